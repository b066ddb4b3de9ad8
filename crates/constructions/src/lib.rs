//! Constructions that make one ω-automaton from others.

mod alternation;
mod complement;
mod complete;
mod conditions;
mod determinize;
mod edges;
mod finite;
mod lazy;
pub mod limit_deterministic;
mod matching;
mod ncsb;
pub mod operations;
mod parts;
mod polish;
mod product;
mod race;
mod rank;
mod reduced_parity;
pub mod reduction;
mod routes;
mod safra;
pub mod shape;
mod subsets;
mod union;

pub use alternation::{accepted_word, accepted_word_among, accepts};

pub use complement::{Algorithm, Config, Quotient, complement};
pub use conditions::{simplify_acceptance, to_buchi, without_alternation};
pub use determinize::to_parity;
pub use product::intersection;
pub use rank::rank_complement;
pub use reduced_parity::determinize;
pub use union::union;

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
/// A function that takes a `Budget` fails if that runs out; only other errors are listed.
#[doc(hidden)]
pub mod internal {
    pub use crate::alternation::word_in_dual;
    pub use crate::complement::{complement_by, complement_with_report};
    pub use crate::complete::{completed, negated};
    pub use crate::conditions::{
        as_buchi, buchi_copies, by_cycle_decomposition, by_zones, marks_on_edges,
    };
    pub use crate::determinize::{Preparation, over_labels, word_outside_buchi};
    pub use crate::finite::marker::EndMarker;
    pub use crate::finite::weak::{WeakSystems, as_system, has_weak_trace, without_silent};
    pub use crate::parts::joined;
    pub use crate::polish::{by_simulation, reduced_parity};
    pub use crate::product::{has_no_choice, shared_word, word_outside};
    pub use crate::race::smallest;
    pub use crate::rank::{RankRoute, by_ranks};
    pub use crate::reduction::auto::auto as reduce_by_default;
    pub use crate::routes::{Route, determinized};
    pub use crate::safra::Determinizer;
    pub use crate::shape::route::limit_deterministic;
    pub use crate::subsets::marked_subsets;
}
