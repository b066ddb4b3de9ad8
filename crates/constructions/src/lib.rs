//! Constructions that make one ω-automaton from others.

mod alternation;
mod buchi;
mod complement;
mod determinize;
mod product;
mod safra;
mod union;

pub use buchi::to_buchi;
pub use complement::{Algorithm, Config, Quotient, complement, rank_complement};
pub use determinize::to_parity;
pub use product::intersection;
pub use union::union;

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::complement::negated;
    pub use crate::product::shared_word;
    pub use crate::safra::{Determinizer, QUIET};
}
