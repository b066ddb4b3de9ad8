//! Simulation relations, and the reductions that they justify.

mod buchi_game;
mod direct;
mod engine;
mod game;
mod lookahead;
mod mediated;
mod outcome;
mod prune;
mod reduce;
pub mod refinement;
mod relations;

pub use outcome::{Action, Challenge, Outcome, Reply};
pub use reduce::{Config, Method, reduce, reduce_alternating};
pub use relations::{Kind, check, relation, relation_between};

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::direct::{
        backward, backward_bisimulation, bisimulation, covers_initial, extend_forward, forward,
    };
    pub use crate::mediated::Aba;
    pub use crate::prune::{prune_by_sources, prune_by_targets};
    pub use crate::reduce::{Reducer, Rule, saturated};

    /// Lookahead simulations.
    pub mod lookahead {
        pub use crate::lookahead::{backward, delayed, fair, forward, prefix, traces};
    }
}
