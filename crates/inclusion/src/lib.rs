//! Language inclusion, equivalence and universality of ω-automata.

mod alignment;
mod check;
mod config;
mod outcome;
mod pair;
mod ramsey;
mod witness;

pub use check::{check, equivalence, universality};
pub use config::{Config, Engine, Optimisation, Order};
pub use outcome::{Outcome, Side};
