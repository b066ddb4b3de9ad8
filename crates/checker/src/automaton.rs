//! Automata as the rules see them, and the terms F, may accept, anchor and live.

use std::ops::Range;

use crate::Checked;
use crate::certificate::Fact;
use crate::condition::{Condition, Term};
use crate::limits::Meter;
use crate::tables::{Numbering, Set, id};
use crate::walks::components;

/// What an edge costs in the tables of its file, its image, its live part and their reversals.
pub(crate) const EDGE_BYTES: usize = 6 * size_of::<Edge>();
/// The same for a state: its number, its rows of edges, and its place in sets and in a search.
const STATE_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) source: u32,
    pub(crate) label: u32,
    pub(crate) target: u32,
    /// A number of [`Condition::marks`].
    pub(crate) marks: u32,
}

impl Edge {
    /// The same edge between the images of its states.
    pub(crate) fn map(self, mut image: impl FnMut(u32) -> u32) -> Self {
        Self { source: image(self.source), target: image(self.target), ..self }
    }
}

/// When a right automaton accepts a word. Only the rule `product` takes any but the first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// If some run accepts.
    SomeRun,
    /// At least if there is a run, no run ends, and every run accepts.
    EveryRun,
    /// If every infinite run accepts.
    Dual,
}

/// Files and certificates may number states sparsely, so *states* here are consecutive, and each
/// has such a *number*. One last state, without edges, stands for all other numbers.
pub(crate) struct Automaton {
    states: Numbering<u32>,
    /// These come first.
    pub(crate) initial: Range<u32>,
    pub(crate) edges: Vec<Vec<Edge>>,
    pub(crate) condition: Condition,
    pub(crate) mode: Mode,
}

impl Automaton {
    /// From initial states and edges that are given by numbers. The edges are paid for.
    pub(crate) fn new(
        initial: Vec<u32>,
        mut edges: Vec<Edge>,
        condition: Condition,
        meter: &Meter<'_>,
    ) -> Checked<Self> {
        let mut states = Numbering::default();
        initial.iter().try_for_each(|it| states.charged(it, STATE_BYTES, meter).map(drop))?;
        let initial = 0..states.len();
        for edge in &mut edges {
            edge.source = states.charged(&edge.source, STATE_BYTES, meter)?;
            edge.target = states.charged(&edge.target, STATE_BYTES, meter)?;
        }
        let edges = by_source(states.values.len() + 1, edges);
        Ok(Self { edges, states, initial, condition, mode: Mode::SomeRun })
    }

    pub(crate) fn count(&self) -> u32 {
        self.states.len() + 1
    }

    pub(crate) fn state(&self, number: u32) -> u32 {
        self.states.numbers.get(&number).copied().unwrap_or(self.states.len())
    }

    /// The number of a state that is initial or on an edge.
    pub(crate) fn number(&self, state: u32) -> u32 {
        self.states[state]
    }
}

/// A row of edges for each of `count` states, sorted by label and without repeats.
fn by_source(count: usize, mut edges: Vec<Edge>) -> Vec<Vec<Edge>> {
    edges.sort_unstable();
    edges.dedup();
    let mut rows = vec![Vec::new(); count];
    for row in edges.chunk_by(|edge, next| edge.source == next.source) {
        rows[row[0].source as usize] = row.to_vec();
    }
    rows
}

/// The edges turned round.
pub(crate) fn reversed(edges: &[Vec<Edge>]) -> Vec<Vec<Edge>> {
    let turn = |edge: &Edge| Edge { source: edge.target, target: edge.source, ..*edge };
    by_source(edges.len(), edges.iter().flatten().map(turn).collect())
}

/// F: a run of `right` that visits these states infinitely often accepts.
pub(crate) fn accepting(right: &Automaton) -> Set {
    let condition = &right.condition;
    let accepts = |&q: &u32| match condition.as_buchi() {
        Some(inf) => right.edges[q as usize].iter().all(|edge| condition.counts(inf, edge.marks)),
        None => condition.terms[condition.root] == Term::Constant(true),
    };
    Set::of(right.count(), (0..right.count()).filter(accepts))
}

/// The live part of a left automaton. Each accepting run of the case recurs at an anchor of it.
pub(crate) struct Left<'a> {
    pub(crate) whole: &'a Automaton,
    pub(crate) condition: Condition,
    pub(crate) may_accept: Set,
    pub(crate) anchors: Set,
    pub(crate) live: Set,
    pub(crate) initial: Vec<u32>,
    pub(crate) edges: Vec<Vec<Edge>>,
    pub(crate) scc: Vec<u32>,
}

impl<'a> Left<'a> {
    pub(crate) fn new(whole: &'a Automaton, case: &[(Fact, bool)]) -> Self {
        let (count, condition, edges) = (whole.count(), &whole.condition, &whole.edges);
        let may_accept = |&state: &u32| match condition.as_buchi() {
            Some(inf) => edges[state as usize].iter().any(|edge| condition.counts(inf, edge.marks)),
            None => true,
        };
        let may_accept = Set::of(count, (0..count).filter(may_accept));

        let targets = |state: u32| edges[state as usize].iter().map(|edge| edge.target);
        let scc = components(count, targets);
        let on_cycle = |state| targets(state).any(|next| scc[next as usize] == scc[state as usize]);
        let reachable = reach(edges, whole.initial.clone().collect());
        let is_anchor = |&p: &u32| may_accept.contains(p) && on_cycle(p) && reachable.contains(p);
        let mut anchors: Vec<u32> = (0..count).filter(is_anchor).collect();
        let mut condition = condition.clone();
        for &(fact, holds) in case {
            let shares_scc = |p: u32, number| scc[p as usize] == scc[whole.state(number) as usize];
            match fact {
                Fact::EndsWith(number) => anchors.retain(|&p| shares_scc(p, number) == holds),
                Fact::Recurs(inf) => condition.require(Term::Atom(inf), holds),
            }
        }

        let reaching = reach(&reversed(edges), anchors.clone());
        let is_live = |&state: &u32| reachable.contains(state) && reaching.contains(state);
        let between = |edge: &Edge| is_live(&edge.source) && is_live(&edge.target);
        let edges = by_source(edges.len(), edges.concat().into_iter().filter(between).collect());
        let initial = whole.initial.clone().filter(is_live).collect();
        let (anchors, live) = (Set::of(count, anchors), Set::of(count, (0..count).filter(is_live)));
        Self { whole, condition, may_accept, anchors, live, initial, edges, scc }
    }
}

pub(crate) fn reach(edges: &[Vec<Edge>], mut pending: Vec<u32>) -> Set {
    let mut reached = Set::of(id(edges.len()), []);
    while let Some(state) = pending.pop() {
        if reached.insert(state) {
            pending.extend(edges[state as usize].iter().map(|edge| edge.target));
        }
    }
    reached
}
