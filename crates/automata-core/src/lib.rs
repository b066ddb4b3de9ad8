//! The core types of omegakit: ω-automata, lasso words, emptiness, relations and budgets.
//!
//! Most users depend on the `omegakit` crate, which re-exports everything here. This one is enough
//! to build automata and ask what they accept:
//!
//! ```
//! use omegakit_automata_core::*;
//!
//! let mut builder = Automaton::builder(Alphabet::letters(["a", "b"])?, Acceptance::co_buchi());
//! let (state, a, b) = (builder.add_state(), builder.atom("a"), builder.atom("b"));
//! builder.add_initial(state).add_marked_edge(state, a, state, [0]).add_edge(state, b, state);
//! let word = accepted_word(&builder.build()?, &Budget::unlimited())?;
//! assert_eq!(word.unwrap().to_string(), "cycle{b}");
//! # Ok::<(), Error>(())
//! ```

mod acceptance;
mod actions;
mod alphabet;
mod alternating;
mod automaton;
mod builder;
mod circuit;
mod dead_ends;
mod editing;
mod emptiness;
mod error;
mod finite;
mod fooling;
#[cfg(feature = "petgraph")]
mod interop;
mod journal;
mod label;
mod lasso;
pub mod limits;
mod membership;
mod nearest;
pub mod random;
mod relation;
mod replay;
mod report;
mod run;
mod state;
mod stepping;
mod storage;
#[cfg(feature = "proptest")]
pub mod strategies;
mod structure;
mod system;

#[doc(hidden)]
pub mod internal;

pub use acceptance::{Acceptance, AcceptanceKind, AcceptanceView, Parity};
pub use alphabet::Alphabet;
pub use alternating::{AlternatingAutomaton, AlternatingEdge, AnyAutomaton};
pub use automaton::{Automaton, Edge};
pub use builder::{AlternatingBuilder, AutomatonBuilder};
pub use circuit::Circuit;
pub use dead_ends::{DeadEnds, with_dead_ends};
pub use emptiness::{accepted_word, is_empty};
pub use error::{Error, SyntaxError};
pub use label::{Label, LabelId};
pub use lasso::{Lasso, Letter};
pub use omegakit_support::{Budget, Limit};
pub use relation::Relation;
pub use report::{Reduction, Stage};
pub use run::{Run, accepting_run};
pub use state::{StateId, StateMap};
pub use structure::{is_colored, is_complete, is_deterministic, sccs, trim};
pub use system::{AlternatingSystem, SystemBuilder};
