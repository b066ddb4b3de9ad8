//! Simulation relations, and the reductions that they justify.

mod direct;
mod engine;
mod prune;

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::direct::{
        backward, backward_bisimulation, bisimulation, covers_initial, extend_forward, forward,
    };
    pub use crate::prune::{prune_by_sources, prune_by_targets};
}
