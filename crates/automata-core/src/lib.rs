//! The core types of omegakit: ω-automata, lasso words, emptiness, relations and budgets.
//!
//! Most users depend on the `omegakit` crate, which re-exports everything here.

mod acceptance;
mod alphabet;
mod alternating;
mod automaton;
mod budget;
mod builder;
mod emptiness;
mod error;
#[cfg(feature = "petgraph")]
mod interop;
mod journal;
mod label;
mod lasso;
pub mod limits;
mod membership;
pub mod random;
mod relation;
mod report;
mod run;
mod state;
mod storage;
#[cfg(feature = "proptest")]
pub mod strategies;
mod structure;
mod system;

#[doc(hidden)]
pub mod internal;

pub use acceptance::{Acceptance, Parity};
pub use alphabet::Alphabet;
pub use alternating::{AlternatingAutomaton, AlternatingEdge, AnyAutomaton};
pub use automaton::{Automaton, Edge};
pub use budget::{Budget, Limit};
pub use builder::{AlternatingBuilder, AutomatonBuilder};
pub use emptiness::accepted_word;
pub use error::{Error, SyntaxError};
pub use label::{Label, LabelId};
pub use lasso::{Lasso, Letter};
pub use relation::Relation;
pub use report::{Reduction, Stage};
pub use run::{Run, accepting_run};
pub use state::{StateId, StateMap};
pub use structure::{is_complete, is_deterministic, sccs, trim};
pub use system::{AlternatingSystem, SystemBuilder};
