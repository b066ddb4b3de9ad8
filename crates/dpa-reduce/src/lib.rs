//! Reduction of deterministic parity automata, with the relations and merges of Löding and
//! Tollkötter, "State space reduction for parity automata".
//!
//! It re-exports the types that it takes, so it can be a program's only dependency:
//!
//! ```
//! use omegakit_dpa_reduce::*;
//!
//! let condition = Acceptance::parity(Parity::MinEven, 3);
//! let mut builder = Automaton::builder(Alphabet::letters(["a"])?, condition);
//! let [p, q] = builder.add_states();
//! builder.add_initial(p).mark_state(p, 0).mark_state(q, 1);
//! builder.add_edge(p, LabelId::TRUE, q).add_edge(q, LabelId::TRUE, p);
//! let smaller: Reduction = reduce(&builder.build()?, &Config::default(), &Budget::unlimited())?;
//! assert_eq!(smaller.state_map().get(q), Some(StateId::new(0)));
//! # Ok::<(), Error>(())
//! ```

mod delayed;
mod dpa;
mod exact;
mod history;
mod language;
mod merges;
mod moore;
mod normalise;
mod path_refinement;
mod reduce;
mod relations;
mod residuals;
mod translation;
mod trial;

#[doc(no_inline)]
pub use omegakit_automata_core::{
    Acceptance, AcceptanceKind, AcceptanceView, Alphabet, Automaton, AutomatonBuilder, Budget,
    Edge, Error, Label, LabelId, Lasso, Letter, Limit, Parity, Reduction, Relation, Stage, StateId,
    StateMap, SyntaxError, limits, random,
};
pub use reduce::{Config, Method, applies_to, reduce};
pub use relations::{
    Equivalence, Kind, delayed_simulation, delayed_simulation_with_resets, state_equivalence,
};

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::dpa::{Dpa, Transition};
    pub use crate::exact::minimal;
    pub use crate::history::history_deterministic;
    pub use crate::normalise::least_priorities;
    pub use crate::reduce::{reduce_with_grant, reduced_dpa};
    pub use crate::residuals::Residuals;
}
