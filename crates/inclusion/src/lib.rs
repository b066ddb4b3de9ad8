//! Language inclusion, equivalence and universality of ω-automata.

mod alignment;
mod check;
mod config;
mod deterministic;
mod outcome;
mod pair;
mod portfolio;
mod ramsey;
mod witness;

pub use check::{check, equivalence, universality};
pub use config::{Algorithm, Config, Optimisation, Order};
pub use outcome::{Outcome, Side};
#[doc(hidden)]
pub use portfolio::engine_names;
