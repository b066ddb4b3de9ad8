//! Automata over numbered letters, and the search for accepting lassos.

mod bisimulation;
mod cycle;
mod lts;
mod nba;
mod priorities;
mod spelling;
mod word_product;

pub use cycle::{MarkedGraph, MarkedStep, Path, shortest_path};
pub use lts::{Lts, Step, StepIndex};
pub use nba::Nba;
pub use priorities::compressed_priorities;
pub use word_product::{Visit, WordProduct};
