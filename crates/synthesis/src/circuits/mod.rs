//! Circuits: making them from machines, making them smaller, and checking them.

mod check;
mod encoding;
mod finite;
mod fitting;
mod functions;
mod resubstitution;
mod tableau;

pub use check::counterexample;
pub use encoding::of_machine;
pub use finite::finite_counterexample;
pub use fitting::{aligned, as_controller};
pub(crate) use functions::gates_between;
pub use resubstitution::optimised;
