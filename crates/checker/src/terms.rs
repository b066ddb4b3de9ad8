//! The terms that the rules use: F, may accept, anchor and live.

use crate::automaton::{Automaton, Edge, by_source, reversed};
use crate::condition::Term;
use crate::tables::{Set, id};
use crate::walks::components;

/// F: a run of `right` that visits these states infinitely often accepts.
pub(crate) fn accepting(right: &Automaton) -> Set {
    let condition = &right.condition;
    let accepts = |&q: &u32| match condition.as_buchi() {
        Some(inf) => right.edges[q as usize].iter().all(|edge| condition.counts(inf, edge.marks)),
        None => condition.terms[condition.root] == Term::Constant(true),
    };
    Set::of(right.count(), (0..right.count()).filter(accepts))
}

/// The live part of a left automaton. An accepting run stays in it, and visits an anchor
/// infinitely often.
pub(crate) struct Left<'a> {
    pub(crate) whole: &'a Automaton,
    pub(crate) may_accept: Set,
    pub(crate) anchors: Set,
    pub(crate) live: Set,
    pub(crate) initial: Vec<u32>,
    pub(crate) edges: Vec<Vec<Edge>>,
    scc: Vec<u32>,
}

impl<'a> Left<'a> {
    pub(crate) fn new(whole: &'a Automaton) -> Self {
        let (count, condition, edges) = (whole.count(), &whole.condition, &whole.edges);
        let may_accept = |&state: &u32| match condition.as_buchi() {
            Some(inf) => edges[state as usize].iter().any(|edge| condition.counts(inf, edge.marks)),
            None => true,
        };
        let may_accept = Set::of(count, (0..count).filter(may_accept));

        let targets = |state: u32| edges[state as usize].iter().map(|edge| edge.target);
        let scc = components(count, targets);
        let on_cycle = |state| targets(state).any(|next| scc[next as usize] == scc[state as usize]);
        let reachable = reach(edges, whole.initial.clone());
        let is_anchor = |&p: &u32| may_accept.contains(p) && on_cycle(p) && reachable.contains(p);
        let anchors: Vec<u32> = (0..count).filter(is_anchor).collect();

        let reaching = reach(&reversed(edges), anchors.clone());
        let is_live = |&state: &u32| reachable.contains(state) && reaching.contains(state);
        let between = |edge: &Edge| is_live(&edge.source) && is_live(&edge.target);
        Self {
            whole,
            may_accept,
            anchors: Set::of(count, anchors),
            live: Set::of(count, (0..count).filter(is_live)),
            initial: whole.initial.iter().copied().filter(is_live).collect(),
            edges: by_source(edges.len(), edges.concat().into_iter().filter(between).collect()),
            scc,
        }
    }

    pub(crate) fn is_within_scc(&self, edge: &Edge) -> bool {
        self.scc[edge.source as usize] == self.scc[edge.target as usize]
    }
}

fn reach(edges: &[Vec<Edge>], mut pending: Vec<u32>) -> Set {
    let mut reached = Set::of(id(edges.len()), []);
    while let Some(state) = pending.pop() {
        if reached.insert(state) {
            pending.extend(edges[state as usize].iter().map(|edge| edge.target));
        }
    }
    reached
}
