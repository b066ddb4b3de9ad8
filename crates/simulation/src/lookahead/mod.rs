//! Lookahead simulations, after Clemente and Mayr, "Efficient reduction of nondeterministic automata
//! with application to language inclusion testing".
//!
//! In each round the challenger shows a path of `depth` steps, and the simulator answers a non-empty
//! prefix of it. The relations are not transitive, so close them before use. A pair whose round is
//! too large to search counts as lost, which only makes a relation smaller.

#![allow(clippy::missing_errors_doc)]

mod round;

use omegakit_automata_core::internal::explicit::{Lts, Nba};
use omegakit_automata_core::internal::support::{BitMatrix, Meter, bits};
use omegakit_automata_core::{Budget, Limit};

use crate::engine::{Preimages, greatest_simulation};
use round::{Referee, Round};

/// The right side has every flag of the left at every step. Such a relation lies within trace inclusion.
struct Flags<'a> {
    left: &'a [u8],
    right: &'a [u8],
    relation: &'a BitMatrix,
}

impl Referee for Flags<'_> {
    #[inline]
    fn arrive(&self, left: u32, right: u32, _: bool) -> Option<bool> {
        (self.left[left as usize] & !self.right[right as usize] == 0).then_some(false)
    }

    #[inline]
    fn may_stop(&self, left: u32, right: u32, _: bool, _: bool) -> bool {
        self.relation.get(left, right)
    }
}

fn safety(
    left: (&Lts, &[u8]),
    right: (&Lts, &[u8]),
    depth: usize,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let mut relation = BitMatrix::implying(left.1, right.1, budget)?;
    let plain = greatest_simulation(left.0, right.0, relation.copy(budget)?, budget)?;
    if depth <= 1 {
        return Ok(plain);
    }
    let allowed = BitMatrix::implying(&[0, 1, 2, 3], right.1, budget)?;
    let (mut round, preimages) =
        (Round::new(left.0, right.0, depth, budget), Preimages::new(right.0));
    let order = left.0.components(budget)?.postorder;
    let [mut open, mut answering, mut image] = [(); 3].map(|()| vec![0; relation.width()]);
    // A row is looked at again only if a row in which one of its rounds stopped has changed since.
    let mut stops: Vec<Option<Vec<u32>>> = vec![None; order.len()];
    let (mut changed_at, mut checked_at, mut clock) =
        (vec![0u64; order.len()], vec![0u64; order.len()], 0);
    loop {
        let sweep_start = clock;
        for &state in &order {
            let is_stale = |rows: &Vec<u32>| {
                rows.iter().any(|&row| changed_at[row as usize] > checked_at[state as usize])
            };
            if !stops[state as usize].as_ref().is_none_or(is_stale) {
                continue;
            }
            checked_at[state as usize] = clock;
            open.copy_from_slice(relation.row(state));
            bits::subtract(&mut open, plain.row(state));
            round.meter.tick(open.len())?;
            let mut remaining = bits::count(&open);
            while let Some(other) = { bits::members(&open).next() } {
                bits::remove(&mut open, other);
                remaining -= 1;
                if round.is_won(
                    &Flags { left: left.1, right: right.1, relation: &relation },
                    state,
                    other,
                    false,
                )? {
                    continue;
                }
                relation.remove(state, other);
                clock += 1;
                changed_at[state as usize] = clock;
                if remaining < 4 || round.path.is_empty() {
                    continue;
                }
                // One winning path usually beats many: evaluate it backwards for the whole row.
                // A path that was cut short beats only those who cannot follow it to its end.
                let is_cut_short =
                    round.path.len() < depth && !left.0.steps[round.path[0].target].is_empty();
                image.fill(if is_cut_short { !0 } else { 0 });
                for step in &round.path {
                    answering.copy_from_slice(allowed.row(u32::from(left.1[step.target as usize])));
                    bits::intersect(&mut answering, &image);
                    bits::unite(&mut answering, relation.row(step.target));
                    let members = bits::count(&answering);
                    round.meter.tick(preimages.cost(step.letter, members) + image.len())?;
                    preimages.compute(step.letter, &answering, members, &mut image);
                }
                bits::intersect(relation.row_mut(state), &image);
                bits::intersect(&mut open, &image);
                remaining = bits::count(&open);
            }
            stops[state as usize] = Some(round.take_stops());
        }
        if clock == sweep_start {
            return Ok(relation);
        }
    }
}

/// Direct lookahead simulation.
pub fn forward(left: &Nba, right: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
    safety((&left.lts, &left.forward_flags()), (&right.lts, &right.forward_flags()), depth, budget)
}

/// Backward lookahead simulation, which respects accepting and initial states.
pub fn backward(
    left: &Nba,
    right: &Nba,
    depth: usize,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    safety(
        (&left.lts.reversed(), &left.backward_flags()),
        (&right.lts.reversed(), &right.backward_flags()),
        depth,
        budget,
    )
}

/// Backward lookahead simulation that respects only the initial states: every word that leads to
/// the left state also leads to the right one.
pub fn prefix(left: &Nba, right: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
    let [one, other] =
        [left, right].map(|nba| Vec::from_iter(nba.backward_flags().iter().map(|flags| flags & 2)));
    safety((&left.lts.reversed(), &one), (&right.lts.reversed(), &other), depth, budget)
}

/// The lookahead simulation that ignores acceptance, which contains the delayed and the fair one.
pub fn traces(left: &Nba, right: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
    safety(
        (&left.lts, &vec![0; left.state_count()]),
        (&right.lts, &vec![0; right.state_count()]),
        depth,
        budget,
    )
}

/// The bit says that no accepting visit of the left is unanswered.
struct Delayed<'a> {
    left: &'a Nba,
    right: &'a Nba,
    relation: &'a BitMatrix,
    /// The pairs from which the simulator can force an answer.
    answerable: &'a BitMatrix,
}

impl Referee for Delayed<'_> {
    #[inline]
    fn arrive(&self, left: u32, right: u32, is_clear: bool) -> Option<bool> {
        Some(self.right.accepts_at(right) || is_clear && !self.left.accepts_at(left))
    }

    #[inline]
    fn may_stop(&self, left: u32, right: u32, is_clear: bool, _: bool) -> bool {
        if is_clear { self.relation } else { self.answerable }.get(left, right)
    }
}

/// The pairs of `relation` outside `known`, successors first.
fn open_pairs(
    left: &Nba,
    relation: &BitMatrix,
    known: &BitMatrix,
    meter: &mut Meter,
) -> Result<Vec<(u32, u32)>, Limit> {
    let mut pairs = Vec::new();
    for state in left.lts.components(meter.budget())?.postorder {
        let before = pairs.len();
        let words =
            relation.row(state).iter().zip(known.row(state)).map(|(all, known)| all & !known);
        pairs.extend(bits::members_of(words).map(|other| (state, other)));
        meter.grow::<(u32, u32)>(pairs.len() - before)?;
    }
    Ok(pairs)
}

/// Keeps the pairs that pass `test`, again and again until all do. Tells whether any went.
fn sweep(
    pairs: &mut Vec<(u32, u32)>,
    mut test: impl FnMut(u32, u32) -> Result<bool, Limit>,
) -> Result<bool, Limit> {
    let count = pairs.len();
    loop {
        let (before, mut kept) = (pairs.len(), 0);
        for index in 0..before {
            pairs[kept] = pairs[index];
            kept += usize::from(test(pairs[index].0, pairs[index].1)?);
        }
        pairs.truncate(kept);
        if kept == before {
            return Ok(kept < count);
        }
    }
}

/// Delayed lookahead simulation within `relation`, which is [`traces`] or a part of it. The pairs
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
        answerable.words_mut().fill(0);
        all.retain(|&(left, right)| relation.get(left, right) && !nba.accepts_at(right));
        sweep(&mut all.clone(), |left, right| {
            let is_won = round.is_won(
                &Delayed { left: nba, right: nba, relation: &relation, answerable: &answerable },
                left,
                right,
                false,
            )?;
            if is_won {
                answerable.insert(left, right);
            }
            Ok(!is_won)
        })?;
        let has_shrunk = sweep(&mut pairs, |left, right| {
            let referee =
                Delayed { left: nba, right: nba, relation: &relation, answerable: &answerable };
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

/// The bit says that the right side has accepted in this round. The three sets are those of the
/// fixpoint "νZ. μX. νY": where a round may stop if the right accepted, in any case, and if the left
/// did not accept.
struct Fair<'a> {
    left: &'a Nba,
    right: &'a Nba,
    sets: [&'a BitMatrix; 3],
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
        self.sets[if has_accepted {
            0
        } else if left_accepted {
            1
        } else {
            2
        }]
        .get(left, right)
    }
}

/// Fair lookahead simulation within `relation`, which is [`traces`] or a part of it. The pairs of
/// `known` must lie within language inclusion. If `is_useful` rejects a bound on the result, the
/// work stops and only `known` is returned.
pub fn fair(
    [left, right]: [&Nba; 2],
    mut relation: BitMatrix,
    known: &BitMatrix,
    depth: usize,
    is_useful: impl Fn(&BitMatrix) -> bool,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let mut round = Round::new(&left.lts, &right.lts, depth, budget);
    bits::unite(relation.words_mut(), known.words());
    let mut candidates = open_pairs(left, &relation, known, &mut round.meter)?;
    let mut staying = relation.copy(budget)?;
    while is_useful(&relation) {
        let (mut won, mut open) = (known.copy(budget)?, candidates.clone());
        loop {
            let mut pairs = open.clone();
            staying.words_mut().copy_from_slice(relation.words());
            round.meter.tick(staying.words().len() / 4)?;
            sweep(&mut pairs, |one, other| {
                let is_won = round.is_won(
                    &Fair { left, right, sets: [&relation, &won, &staying] },
                    one,
                    other,
                    false,
                )?;
                if !is_won {
                    staying.remove(one, other);
                }
                Ok(is_won)
            })?;
            if pairs.is_empty() {
                break;
            }
            pairs.into_iter().for_each(|(one, other)| won.insert(one, other));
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
