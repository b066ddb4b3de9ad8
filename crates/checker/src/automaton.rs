//! Automata as the rules see them.

use crate::condition::Condition;
use crate::tables::{Numbering, Set};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) source: u32,
    pub(crate) label: u32,
    pub(crate) target: u32,
    /// The number of a list in [`Condition::marks`].
    pub(crate) marks: u32,
}

impl Edge {
    /// The same edge between the images of its states.
    pub(crate) fn map(self, mut image: impl FnMut(u32) -> u32) -> Self {
        Self { source: image(self.source), target: image(self.target), ..self }
    }
}

/// Files and certificates may number states sparsely, so *states* here are consecutive, and each
/// has such a *number*. One last state, without edges, stands for all other numbers.
pub(crate) struct Automaton {
    numbers: Numbering<u32>,
    pub(crate) initial: Vec<u32>,
    pub(crate) edges: Vec<Vec<Edge>>,
    pub(crate) condition: Condition,
}

impl Automaton {
    /// From initial states and edges that are given by numbers.
    pub(crate) fn new(
        initial: impl IntoIterator<Item = u32>,
        edges: impl IntoIterator<Item = Edge>,
        condition: Condition,
    ) -> Self {
        let mut numbers = Numbering::default();
        let mut state = |number| numbers.number(&number);
        let initial = initial.into_iter().map(&mut state).collect();
        let edges = edges.into_iter().map(|edge| edge.map(&mut state)).collect();
        Self { edges: by_source(numbers.values().len() + 1, edges), numbers, initial, condition }
    }

    pub(crate) fn count(&self) -> u32 {
        self.numbers.len() + 1
    }

    pub(crate) fn state(&self, number: u32) -> u32 {
        self.numbers.find(&number).unwrap_or(self.numbers.len())
    }

    /// The number of a state that is initial or on an edge.
    pub(crate) fn number(&self, state: u32) -> u32 {
        self.numbers[state]
    }

    pub(crate) fn initial_set(&self) -> Set {
        Set::of(self.count(), self.initial.iter().copied())
    }
}

/// A row of edges for each of `count` states, sorted by label and without repeats.
pub(crate) fn by_source(count: usize, mut edges: Vec<Edge>) -> Vec<Vec<Edge>> {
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
