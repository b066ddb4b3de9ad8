//! Simulation relations, and the reductions that they justify.
//!
//! It re-exports the types that it takes, so it can be a program's only dependency:
//!
//! ```
//! use omegakit_simulation::*;
//!
//! let mut builder = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::all());
//! let [p, q] = builder.add_states();
//! builder.add_initial(p).add_edge(p, LabelId::TRUE, q).add_edge(q, LabelId::TRUE, p);
//! let (automaton, budget) = (builder.build()?, Budget::unlimited());
//! let forward: Relation = relation(Kind::Forward, &automaton, &budget)?;
//! let smaller: Reduction = reduce(&automaton, &Config::default(), &budget)?;
//! assert!(forward.contains(p, q) && smaller.automaton().state_count() == 1);
//! # Ok::<(), Error>(())
//! ```

mod approximants;
mod buchi_game;
mod direct;
mod direct_strategy;
mod engine;
mod game;
mod letters;
mod lookahead;
mod mediated;
mod outcome;
mod prose;
mod prune;
mod quotient;
mod reduce;
pub mod refinement;
mod relations;
mod removals;
mod sample;
mod symbolic;
mod verdict;

#[doc(no_inline)]
pub use omegakit_automata_core::{
    Acceptance, AcceptanceKind, AcceptanceView, Alphabet, AlternatingAutomaton, AlternatingBuilder,
    AlternatingEdge, AlternatingSystem, AnyAutomaton, Automaton, AutomatonBuilder, Budget, Edge,
    Error, Label, LabelId, Lasso, Letter, Limit, Parity, Reduction, Relation, Stage, StateId,
    StateMap, SyntaxError, SystemBuilder, limits, random,
};
pub use outcome::{Action, Challenge, Outcome, Reply};
pub use reduce::{Config, Method, reduce, reduce_alternating};
pub use relations::{Kind, check, relation, relation_between};

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
/// A function that takes a `Budget` fails if that runs out; only other errors are listed.
#[doc(hidden)]
pub mod internal {
    pub use crate::direct::{
        backward, backward_bisimulation, bisimulation, covers_initial, extend_forward, forward,
        two_way,
    };
    pub use crate::mediated::Aba;
    pub use crate::prune::{prune_by_sources, prune_by_targets};
    pub use crate::reduce::{Reducer, Rule, reduce_with_grant, saturated};
    pub use crate::symbolic::forward_on_labels;

    /// Lookahead simulations.
    pub mod lookahead {
        pub use crate::lookahead::{
            backward, delayed, fair, fair_with_ranks, forward, prefix, traces,
        };
    }
}
