//! Delayed lookahead simulation.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::BitMatrix;

use super::pairs::{Pairs, open_pairs, sweep};
use super::round::{Referee, Round};

/// The bit says that no accepting visit of the left is unanswered.
struct Delayed<'a> {
    nba: &'a Nba,
    relation: &'a BitMatrix,
    /// The pairs from which the simulator can force an answer.
    answerable: &'a BitMatrix,
}

impl Referee for Delayed<'_> {
    #[inline]
    fn arrive(&self, left: u32, right: u32, is_clear: bool) -> Option<bool> {
        Some(self.nba.accepts_at(right) || is_clear && !self.nba.accepts_at(left))
    }

    #[inline]
    fn may_stop(&self, left: u32, right: u32, is_clear: bool, _: bool) -> bool {
        if is_clear { self.relation } else { self.answerable }.get(left, right)
    }
}

/// Delayed lookahead simulation within `relation`, which is `traces` or a part of it. The pairs
/// of `known`, a direct lookahead simulation, are taken for granted.
pub fn delayed(
    nba: &Nba,
    mut relation: BitMatrix,
    known: &BitMatrix,
    depth: usize,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let mut round = Round::new(&nba.lts, &nba.lts, depth, budget);
    let mut answerable = BitMatrix::empty(relation.rows(), relation.columns(), budget)?;
    known.pairs().for_each(|(left, right)| relation.insert(left, right));
    let mut pairs = open_pairs(nba, &relation, known, &mut round.meter)?;
    let mut all = open_pairs(nba, &relation, &answerable, &mut round.meter)?;
    loop {
        all.retain(|&(left, right)| relation.get(left, right) && !nba.accepts_at(right));
        find_answerable(nba, &relation, &mut answerable, all.try_clone()?, &mut round)?;
        let has_shrunk = sweep(&mut pairs, |left, right| {
            let referee = Delayed { nba, relation: &relation, answerable: &answerable };
            let is_won = answerable.get(left, right)
                || referee.arrive(left, right, true) == Some(true)
                    && round.is_won(&referee, left, right, true)?;
            if !is_won {
                relation.remove(left, right);
            }
            Ok(is_won)
        })?;
        if !has_shrunk {
            return Ok(relation);
        }
    }
}

/// The least fixpoint: the `candidates` from which the simulator can force an answer, and then be
/// in `relation`.
fn find_answerable(
    nba: &Nba,
    relation: &BitMatrix,
    answerable: &mut BitMatrix,
    mut candidates: Pairs,
    round: &mut Round<'_>,
) -> Result<(), Limit> {
    answerable.words_mut().fill(0);
    sweep(&mut candidates, |left, right| {
        let is_won = round.is_won(&Delayed { nba, relation, answerable }, left, right, false)?;
        if is_won {
            answerable.insert(left, right);
        }
        Ok(!is_won)
    })
    .map(drop)
}
