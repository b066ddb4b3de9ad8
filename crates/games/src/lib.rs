//! Two-player games on graphs: reachability, safety, Büchi, co-Büchi and parity.
//!
//! Every solver returns both winning regions and both positional strategies, and [`verify`]
//! checks a solution without using any of their code.
//!
//! It re-exports the types that it takes, so it can be a program's only dependency:
//!
//! ```
//! use omegakit_games::*;
//!
//! let budget = Budget::unlimited();
//! let arena = random_arena(&random::Config::new(100, 7), &budget)?;
//! let solution = solve(&arena, &Objective::Parity, &Config::default(), &budget)?;
//! assert_eq!(verify(&arena, &Objective::Parity, &solution, &budget)?, None);
//! # Ok::<(), Error>(())
//! ```

mod arena;
mod generate;
#[cfg(feature = "petgraph")]
mod interop;
mod progress_measures;
mod promotion;
mod solution;
mod solve;
#[cfg(feature = "proptest")]
mod strategies;
mod subgame;
mod tangles;
mod verify;
mod zielonka;

pub use arena::{Arena, ArenaBuilder, Player, VertexId};
pub use generate::random_arena;
#[doc(no_inline)]
pub use omegakit_automata_core::{Budget, Error, Limit, limits, random};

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
