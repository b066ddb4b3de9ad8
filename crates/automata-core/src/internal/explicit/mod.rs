//! Automata over numbered letters, and the search for accepting lassos.

mod bisimulation;
mod cycle;
mod lts;
mod nba;
mod path;
mod priorities;
mod search;
mod spelling;
mod word_product;

pub use bisimulation::Blocks;
pub use cycle::{Arc, MarkedGraph, MarkedStep};
pub use lts::{Lts, Step, StepIndex, Triple};
pub use nba::Nba;
pub use path::Path;
pub(crate) use path::shortest_path;
pub use priorities::compressed_priorities;
pub use search::{LassoSearch, Space};
pub use word_product::{Visit, WordProduct, recurring_states};
