//! Language inclusion, equivalence and universality of ω-automata.
//!
//! It re-exports the types that it takes, so it can be a program's only dependency:
//!
//! ```
//! use omegakit_inclusion::*;
//!
//! let only = |letters: &[&str]| {
//!     let mut builder = Automaton::builder(Alphabet::letters(letters)?, Acceptance::all());
//!     let state = builder.add_state();
//!     builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
//!     builder.build()
//! };
//! let outcome = check(only(&["a", "b"])?, only(&["a"])?, &Config::default(), &Budget::unlimited())?;
//! let word: &Lasso = outcome.counterexample().unwrap();
//! assert!(word.letters().take(10).any(|letter| *letter == Letter::named("b")));
//! # Ok::<(), Error>(())
//! ```

mod alignment;
mod bisimilarity;
mod certificate;
mod check;
mod config;
mod finite;
mod formulas;
mod names;
mod outcome;
mod pair;
mod portfolio;
mod ramsey;
mod systems;
mod witness;

pub use check::{check, equivalence, universality};
pub use config::{Algorithm, Config, Engine, Optimisation, Order};
#[doc(no_inline)]
pub use omegakit_automata_core::{
    Acceptance, AcceptanceKind, AcceptanceView, Alphabet, AlternatingAutomaton, AlternatingBuilder,
    AlternatingEdge, AnyAutomaton, Automaton, AutomatonBuilder, Budget, DeadEnds, Edge, Error,
    Label, LabelId, Lasso, Letter, Limit, Parity, Stage, StateId, SyntaxError, limits, random,
};
#[doc(no_inline)]
pub use omegakit_ltl::{Formula, Operand};
pub use outcome::{Outcome, Side};
pub use portfolio::engine_names;
