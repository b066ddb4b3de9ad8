//! The rules `simulation` and `backward`: each left path has a right one that accepts wherever it does.
//!
//! A pair has a set of right states, and shrinks to one as soon as a known relation allows. A plain
//! simulation always does, and one with lookahead does within a round. Beyond those, this is the search
//! with antichains for finite words.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Interner, Meter, Numbering, is_sorted_subset, sort_unique};

use super::text::Lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// From the initial states.
    Forward,
    /// From the anchors, against the edges.
    Backward,
}

pub(super) struct Traces<'a, R> {
    direction: Direction,
    left: &'a Nba,
    right: &'a Nba,
    /// Holds only where the right state alone has all traces of the left one.
    is_related: R,
    /// Where the left and the right paths start.
    roots: [Vec<u32>; 2],
}

/// The pairs that have been met.
struct Pairs {
    /// Each is a left state and then the right ones.
    all: Charged<Interner<u32>>,
    plain: Charged<Numbering<(u32, u32)>>,
    /// Small sets first, since they subsume the most.
    open: Charged<BinaryHeap<Reverse<(u32, u32)>>>,
}

impl<'a, R: Fn(u32, u32) -> bool> Traces<'a, R> {
    pub(super) fn new(
        direction: Direction,
        [left, right]: [&'a Nba; 2],
        is_related: R,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let roots = match direction {
            Direction::Forward => [left.initial.clone(), right.initial.clone()],
            Direction::Backward => {
                let components = left.lts.components(budget)?;
                let anchors = left.accepting_states().filter(|&it| components.is_on_cycle(it));
                [anchors.collect(), right.accepting_states().collect()]
            }
        };
        Ok(Self { direction, left, right, is_related, roots })
    }

    /// Writes the rule if the relation alone shows inclusion, and tells whether it does.
    pub(super) fn by_relation(&self, text: &mut Lines, budget: &Budget) -> Result<bool, Limit> {
        let ([lefts, rights], mut meter) = (&self.roots, Meter::new(budget));
        for &p in lefts {
            meter.tick(rights.len())?;
            if !rights.iter().any(|&q| (self.is_related)(p, q)) {
                return Ok(false);
            }
        }
        self.by_search(text, budget)
    }

    /// Tells whether the right side has all traces. If not, the text is of no use.
    pub(super) fn by_search(&self, text: &mut Lines, budget: &Budget) -> Result<bool, Limit> {
        let reversed;
        let (rule, [left, right]) = match self.direction {
            Direction::Forward => ("rule simulation", [&self.left.lts, &self.right.lts]),
            Direction::Backward => {
                reversed = [self.left.lts.reversed(), self.right.lts.reversed()];
                ("rule backward", reversed.each_ref())
            }
        };
        let (all, plain, open) = (Charged::new(budget), Charged::new(budget), Charged::new(budget));
        let (mut pairs, mut meter) = (Pairs { all, plain, open }, Meter::new(budget));
        for &p in &self.roots[0] {
            meter.tick(self.roots[1].len())?;
            if !self.add(p, &mut self.roots[1].clone(), &mut pairs)? {
                return Ok(false);
            }
        }
        text.line(rule, [])?;
        let (mut written, mut replies) = (vec![Vec::new(); left.state_count()], Vec::new());
        while let Some(Reverse((size, pair))) = pairs.open.pop() {
            let (p, set) = (pairs.all[pair][0], pairs.all[pair][1..].to_vec());
            let others = if size > 1 { &written[p as usize][..] } else { &[] };
            meter.tick(4 * others.len())?;
            if others.iter().any(|&other: &u32| is_sorted_subset(&pairs.all[other][1..], &set)) {
                continue;
            }
            written[p as usize].push(pair);
            text.line("pair", pairs.all[pair].iter().copied())?;
            for step in &left.steps[p] {
                replies.clear();
                replies
                    .extend(set.iter().flat_map(|&q| right.on(q, step.letter)).map(|it| it.target));
                meter.tick(8 + 4 * replies.len())?;
                if !self.add(step.target, &mut replies, &mut pairs)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Pairs `p` with as few of `states` as will do, and tells whether any will.
    fn add(&self, p: u32, states: &mut Vec<u32>, pairs: &mut Pairs) -> Result<bool, Limit> {
        let mut related = states.iter().copied().filter(|&q| (self.is_related)(p, q));
        // A pair that is there already adds nothing to the proof.
        if related.clone().any(|q| pairs.plain.find((p, q)).is_some()) {
            return Ok(true);
        } else if let Some(q) = related.next() {
            pairs.plain.number((p, q))?;
            *states = vec![q];
        }
        states.retain(|&q| self.right.accepts_at(q) || !self.left.accepts_at(p));
        sort_unique(states);
        let is_initial = |nba: &Nba, state: u32| nba.initial.binary_search(&state).is_ok();
        let may_end = self.direction == Direction::Backward && is_initial(self.left, p);
        if !states.iter().any(|&q| !may_end || is_initial(self.right, q)) {
            return Ok(false);
        }
        let size = states.len() as u32;
        states.insert(0, p);
        if let (pair, true) = pairs.all.intern(states)? {
            pairs.open.push(Reverse((size, pair)))?;
        }
        Ok(true)
    }
}
