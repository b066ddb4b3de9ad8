//! Fair lookahead simulation.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, bits};

use super::pairs::{Pairs, open_pairs, sweep};
use super::round::{Referee, Round};

/// The bit says that the right side has accepted in this round. The three sets are those of the
/// fixpoint "νZ. μX. νY".
struct Fair<'a> {
    left: &'a Nba,
    right: &'a Nba,
    /// Z: where a round may stop if the right side has accepted.
    relation: &'a BitMatrix,
    /// X: where it may stop in any case.
    won: &'a BitMatrix,
    /// Y: where it may stop if the left side has not accepted.
    staying: &'a BitMatrix,
}

impl Referee for Fair<'_> {
    #[inline]
    fn arrive(&self, _: u32, right: u32, has_accepted: bool) -> Option<bool> {
        Some(has_accepted || self.right.accepts_at(right))
    }

    #[inline]
    fn is_noted(&self, left: u32) -> bool {
        self.left.accepts_at(left)
    }

    #[inline]
    fn may_stop(&self, left: u32, right: u32, has_accepted: bool, left_accepted: bool) -> bool {
        let set = match (has_accepted, left_accepted) {
            (true, _) => self.relation,
            (false, true) => self.won,
            (false, false) => self.staying,
        };
        set.get(left, right)
    }
}

/// Fair lookahead simulation within `relation`, which is `traces` or a part of it. The pairs of
/// `known` must lie within language inclusion. If `is_useful` rejects a bound on the result, the
/// work stops and only `known` is returned.
pub fn fair(
    sides: [&Nba; 2],
    relation: BitMatrix,
    known: &BitMatrix,
    depth: usize,
    is_useful: impl Fn(&BitMatrix) -> bool,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    fair_with_ranks(sides, relation, known, depth, is_useful, |_, _, _| {}, budget)
}

/// [`fair`], which tells `note` the rank of each pair outside `known`: the pass of the least fixpoint, from
/// 1, that won it. The last rank of a pair counts.
pub fn fair_with_ranks(
    [left, right]: [&Nba; 2],
    mut relation: BitMatrix,
    known: &BitMatrix,
    depth: usize,
    is_useful: impl Fn(&BitMatrix) -> bool,
    mut note: impl FnMut(u32, u32, u32),
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let mut round = Round::new(&left.lts, &right.lts, depth, budget);
    bits::unite(relation.words_mut(), known.words());
    let mut candidates = open_pairs(left, &relation, known, &mut round.meter)?;
    let mut staying = relation.copy(budget)?;
    while is_useful(&relation) {
        let (mut won, mut open) = (known.copy(budget)?, candidates.try_clone()?);
        for rank in 1.. {
            let pairs = stay_or_progress(
                [left, right],
                [&relation, &won],
                &mut staying,
                &open,
                &mut round,
            )?;
            if pairs.is_empty() {
                break;
            }
            for &(one, other) in pairs.iter() {
                won.insert(one, other);
                note(rank, one, other);
            }
            open.retain(|&(one, other)| !won.get(one, other));
        }
        if open.is_empty() {
            return Ok(won);
        }
        candidates.retain(|&(one, other)| won.get(one, other));
        relation = won;
    }
    known.copy(budget)
}

/// The innermost fixpoint: the `open` pairs from which the simulator accepts, reaches `won`, or keeps
/// the left side from accepting.
fn stay_or_progress(
    [left, right]: [&Nba; 2],
    [relation, won]: [&BitMatrix; 2],
    staying: &mut BitMatrix,
    open: &Pairs,
    round: &mut Round<'_>,
) -> Result<Pairs, Limit> {
    let mut pairs = open.try_clone()?;
    staying.words_mut().copy_from_slice(relation.words());
    round.meter.tick(staying.words().len() / 4)?;
    sweep(&mut pairs, |one, other| {
        let is_won =
            round.is_won(&Fair { left, right, relation, won, staying }, one, other, false)?;
        if !is_won {
            staying.remove(one, other);
        }
        Ok(is_won)
    })?;
    Ok(pairs)
}
