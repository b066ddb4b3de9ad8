//! Two-player games on graphs: reachability, safety, Büchi, co-Büchi and parity.
//!
//! Every solver returns both winning regions and both positional strategies, and [`verify`]
//! checks a solution without using any of their code.

mod arena;
#[cfg(feature = "petgraph")]
mod interop;
mod progress_measures;
mod random;
mod solution;
mod solve;
#[cfg(feature = "proptest")]
mod strategies;
mod subgame;
mod verify;
mod zielonka;

pub use arena::{Arena, ArenaBuilder, Player, VertexId};
pub use random::random_arena;
pub use solution::Solution;
pub use solve::{Algorithm, Config, Objective, attractor, solve};
#[cfg(feature = "proptest")]
pub use strategies::any_arena;
pub use verify::{Flaw, verify};

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::arena::arena;
}
