//! Lookahead simulations, after Clemente and Mayr, "Efficient reduction of nondeterministic automata
//! with application to language inclusion testing".
//!
//! In each round the challenger shows a path of `depth` steps, and the simulator answers a non-empty
//! prefix of it. The relations are not transitive, so close them before use. A pair whose round is
//! too large to search counts as lost, which only makes a relation smaller.

#![allow(clippy::missing_errors_doc)]

mod delayed;
mod fair;
mod pairs;
mod round;
mod safety;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::BitMatrix;

pub use delayed::delayed;
pub use fair::{fair, fair_with_ranks};
use safety::{Side, safety};

/// Direct lookahead simulation.
pub fn forward(left: &Nba, right: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
    safety(
        Side { lts: &left.lts, flags: &left.forward_flags() },
        Side { lts: &right.lts, flags: &right.forward_flags() },
        depth,
        budget,
    )
}

/// Backward lookahead simulation, which respects accepting and initial states.
pub fn backward(
    left: &Nba,
    right: &Nba,
    depth: usize,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    safety(
        Side { lts: &left.lts.reversed(), flags: &left.backward_flags() },
        Side { lts: &right.lts.reversed(), flags: &right.backward_flags() },
        depth,
        budget,
    )
}

/// Backward lookahead simulation that respects only the initial states: every word that leads to
/// the left state also leads to the right one.
pub fn prefix(left: &Nba, right: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
    let [one, other] =
        [left, right].map(|nba| Vec::from_iter(nba.backward_flags().iter().map(|flags| flags & 2)));
    safety(
        Side { lts: &left.lts.reversed(), flags: &one },
        Side { lts: &right.lts.reversed(), flags: &other },
        depth,
        budget,
    )
}

/// The lookahead simulation that ignores acceptance, which contains the delayed and the fair one.
pub fn traces(left: &Nba, right: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
    safety(
        Side { lts: &left.lts, flags: &vec![0; left.state_count()] },
        Side { lts: &right.lts, flags: &vec![0; right.state_count()] },
        depth,
        budget,
    )
}
