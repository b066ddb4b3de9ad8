//! Constructions that make one ω-automaton from others.

mod alternation;
mod buchi;
mod complement;
mod determinize;
mod lazy;
mod matching;
mod product;
mod safra;
mod union;

pub use alternation::accepts;
pub use buchi::to_buchi;
pub use complement::{Algorithm, Config, Quotient, complement, rank_complement};
pub use determinize::to_parity;
pub use product::intersection;
pub use union::union;

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::alternation::word_in_dual;
    pub use crate::complement::complement_with_report;
    pub use crate::determinize::{Preparation, word_outside_buchi};
    pub use crate::product::{has_no_choice, shared_word, word_outside};
    pub use crate::safra::Determinizer;
}
