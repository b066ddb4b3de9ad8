//! Lookahead simulations in which the simulator only has to keep up.

use omegakit_automata_core::internal::explicit::Lts;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, bits};

use super::round::{Referee, Round};
use crate::engine::{Preimages, greatest_simulation};

/// Evaluating a winning path for a whole row costs about as much as this many rounds.
const LEAST_OPEN_FOR_REUSE: usize = 4;

/// A system with up to two flags on each state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side<'a> {
    pub(super) lts: &'a Lts,
    pub(super) flags: &'a [u8],
}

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

pub(super) fn safety(
    left: Side<'_>,
    right: Side<'_>,
    depth: usize,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let relation = BitMatrix::implying(left.flags, right.flags, budget)?;
    if depth <= 1 {
        return greatest_simulation(left.lts, right.lts, relation, budget);
    }
    let row = vec![0; relation.width()];
    let fixpoint = Fixpoint {
        left,
        right,
        depth,
        plain: greatest_simulation(left.lts, right.lts, relation.copy(budget)?, budget)?,
        relation,
        allowed: BitMatrix::implying(&[0, 1, 2, 3], right.flags, budget)?,
        round: Round::new(left.lts, right.lts, depth, budget),
        preimages: Preimages::new(right.lts),
        open: row.clone(),
        answering: row.clone(),
        image: row,
    };
    fixpoint.run(&left.lts.components(budget)?.postorder)
}

/// When a row was last looked at, and the rows in which its rounds stopped then.
#[derive(Clone, Debug)]
struct Check {
    time: u64,
    stops: Vec<u32>,
}

/// `relation` shrinks towards the result, which contains `plain`.
struct Fixpoint<'a> {
    left: Side<'a>,
    right: Side<'a>,
    depth: usize,
    plain: BitMatrix,
    relation: BitMatrix,
    /// For each combination of flags, the right states that have them.
    allowed: BitMatrix,
    round: Round<'a>,
    preimages: Preimages,
    /// The members of the current row that are still to be tested.
    open: Vec<u64>,
    answering: Vec<u64>,
    image: Vec<u64>,
}

impl Fixpoint<'_> {
    /// A row is looked at again only if a row in which one of its rounds stopped has changed since.
    fn run(mut self, order: &[u32]) -> Result<BitMatrix, Limit> {
        let mut checks: Vec<Option<Check>> = vec![None; order.len()];
        let (mut changed_at, mut clock) = (vec![0u64; order.len()], 0);
        loop {
            let sweep_start = clock;
            for &state in order {
                let is_stale = |check: &Check| {
                    check.stops.iter().any(|&row| changed_at[row as usize] > check.time)
                };
                if checks[state as usize].as_ref().is_none_or(is_stale) {
                    let time = clock;
                    if self.shrink_row(state)? {
                        clock += 1;
                        changed_at[state as usize] = clock;
                    }
                    checks[state as usize] = Some(Check { time, stops: self.round.take_stops() });
                }
            }
            if clock == sweep_start {
                return Ok(self.relation);
            }
        }
    }

    /// Plays a round from each pair of a row, and tells whether any was lost.
    fn shrink_row(&mut self, state: u32) -> Result<bool, Limit> {
        self.open.copy_from_slice(self.relation.row(state));
        bits::subtract(&mut self.open, self.plain.row(state));
        self.round.meter.tick(self.open.len())?;
        let (mut remaining, mut has_shrunk) = (bits::count(&self.open), false);
        while let Some(other) = { bits::members(&self.open).next() } {
            bits::remove(&mut self.open, other);
            remaining -= 1;
            let referee =
                Flags { left: self.left.flags, right: self.right.flags, relation: &self.relation };
            if self.round.is_won(&referee, state, other, false)? {
                continue;
            }
            self.relation.remove(state, other);
            has_shrunk = true;
            if remaining >= LEAST_OPEN_FOR_REUSE && !self.round.path.is_empty() {
                self.find_survivors_of_path()?;
                bits::intersect(self.relation.row_mut(state), &self.image);
                bits::intersect(&mut self.open, &self.image);
                remaining = bits::count(&self.open);
            }
        }
        Ok(has_shrunk)
    }

    /// One winning path usually beats many. This evaluates it backwards, and leaves in `image` the
    /// right states that can answer it.
    fn find_survivors_of_path(&mut self) -> Result<(), Limit> {
        let Self { left, round, image, answering, .. } = self;
        // A path that was cut short beats only those who cannot follow it to its end.
        let is_cut_short =
            round.path.len() < self.depth && !left.lts.steps[round.path[0].target].is_empty();
        image.fill(if is_cut_short { !0 } else { 0 });
        for step in &round.path {
            answering
                .copy_from_slice(self.allowed.row(u32::from(left.flags[step.target as usize])));
            bits::intersect(answering, image);
            bits::unite(answering, self.relation.row(step.target));
            let members = bits::count(answering);
            round.meter.tick(self.preimages.cost(step.letter, members) + image.len())?;
            self.preimages.compute(step.letter, answering, members, image);
        }
        Ok(())
    }
}
