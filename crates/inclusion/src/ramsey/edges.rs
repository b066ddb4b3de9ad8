//! The A-edges of metagraphs.
//!
//! Every counterexample has a run of A that loops on an accepting state, so only two kinds of edge
//! are kept. Those from [`START`] are the paper's edges with the label L; they can stand on the
//! left of a lasso. Those from an accepting state can stand on the right, and all have the label 1.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Meter, bits, sort_unique};

/// The source that stands for all initial states. It sorts last.
pub(super) const START: u32 = u32::MAX;

/// The source and the target of a path.
pub(super) type Edge = (u32, u32);

#[derive(Debug)]
pub(super) struct Edges<'a> {
    nba: &'a Nba,
    forward: BitMatrix,
    /// For each state, those that it simulates.
    below: BitMatrix,
    /// For each state, those that it or a state after it simulates: the sources it can return to.
    can_close: BitMatrix,
    /// The simulation of A by B.
    across: Option<BitMatrix>,
}

impl<'a> Edges<'a> {
    pub(super) fn new(
        nba: &'a Nba,
        forward: BitMatrix,
        across: Option<BitMatrix>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let below = forward.transposed(budget)?;
        let (mut can_close, mut meter) = (below.copy(budget)?, Meter::new(budget));
        let mut set = vec![0; below.width()];
        for members in nba.lts.components(budget)?.members().rows() {
            set.fill(0);
            for state in members.iter().flat_map(|&state| nba.lts.targets(state).chain([state])) {
                meter.tick(1 + set.len() / 4)?;
                bits::unite(&mut set, can_close.row(state));
            }
            members.iter().for_each(|&state| can_close.row_mut(state).copy_from_slice(&set));
        }
        Ok(Self { nba, forward, below, can_close, across })
    }

    /// The edges of the empty word.
    pub(super) fn identity(&self) -> Vec<Edge> {
        let loops = self.nba.accepting_states().map(|state| (state, state));
        loops.chain(self.nba.initial.iter().map(|&state| (START, state))).collect()
    }

    /// Every extension of `edges` by one letter, sorted by that letter.
    pub(super) fn extend(&self, edges: &[Edge], out: &mut Vec<(u32, Edge)>) {
        out.clear();
        for &(source, target) in edges {
            let steps = self.nba.lts.steps[target].iter();
            let useful =
                steps.filter(|step| source == START || self.can_close.get(step.target, source));
            out.extend(useful.map(|step| (step.letter, (source, step.target))));
        }
        sort_unique(out);
    }

    /// Min_f: the maximal edges, one of any that are equivalent.
    pub(super) fn minimise(&self, extended: &[(u32, Edge)], out: &mut Vec<Edge>) {
        out.clear();
        for siblings in extended.chunk_by(|(_, one), (_, other)| one.0 == other.0) {
            let is_below = |target: u32, other: u32| {
                self.forward.get(target, other)
                    && (other < target || !self.forward.get(other, target))
            };
            let edges = siblings.iter().map(|&(_, edge)| edge);
            out.extend(
                edges.clone().filter(|&(_, target)| {
                    !edges.clone().any(|(_, other)| is_below(target, other))
                }),
            );
        }
    }

    /// Condition C: no counterexample starts with a word after which B, in one of the `reached`
    /// states, simulates A.
    pub(super) fn drop_simulated(&self, edges: &mut Vec<Edge>, reached: &[u64]) {
        if let Some(across) = &self.across {
            edges.retain(|&(source, target)| {
                source != START || !bits::intersects(across.row(target), reached)
            });
        }
    }

    /// Drops those of `edges` that are below one of `others`. Both are sorted.
    #[inline]
    pub(super) fn drop_subsumed(&self, edges: &mut Vec<Edge>, mut others: &[Edge]) {
        edges.retain(|&(source, target)| {
            while others.first().is_some_and(|other| other.0 < source) {
                others = &others[1..];
            }
            !others
                .iter()
                .take_while(|other| other.0 == source)
                .any(|other| self.forward.get(target, other.1))
        });
    }

    /// The states from which a cycle may go on after one of the edges from [`START`].
    pub(super) fn left_set(&self, edges: &[Edge]) -> Vec<u64> {
        let mut set = vec![0; self.below.width()];
        edges[edges.len() - labelled(edges)..]
            .iter()
            .for_each(|&(_, target)| bits::unite(&mut set, self.below.row(target)));
        set
    }

    /// The accepting states from which the word of `edges` can be repeated forever.
    pub(super) fn right_set(&self, edges: &[Edge]) -> Vec<u64> {
        let closing = edges
            .iter()
            .filter(|&&(source, target)| source != START && self.forward.get(source, target));
        bits::set_of(self.nba.state_count(), closing.map(|&(source, _)| source))
    }
}

/// How many of the sorted `edges` have the label L.
pub(super) fn labelled(edges: &[Edge]) -> usize {
    edges.iter().rev().take_while(|edge| edge.0 == START).count()
}
