//! The one way to make an automaton.

use std::sync::Arc;

use crate::internal::support::{Csr, Interner, sort_unique};
use crate::internal::{Graph, Header, Link};
use crate::{AlternatingAutomaton, Automaton};

/// An automaton under construction. The caller vouches for every number in it.
#[derive(Clone, Debug)]
pub struct Draft {
    pub header: Header,
    pub initial: Vec<u32>,
    pub links: Vec<(u32, Link)>,
    pub state_marks: Vec<u32>,
    pub names: Vec<Option<Box<str>>>,
    pub conjunctions: Interner<u32>,
}

impl Draft {
    pub fn new(header: Header) -> Self {
        Self {
            header,
            initial: vec![],
            links: vec![],
            state_marks: vec![],
            names: vec![],
            conjunctions: Interner::default(),
        }
    }

    pub fn state_count(&self) -> usize {
        self.state_marks.len()
    }

    pub fn add_state(&mut self, marks: u32) -> u32 {
        self.state_marks.push(marks);
        self.state_count() as u32 - 1
    }

    /// Adds a state with the marks and the name of one in `graph`, which has the same header.
    pub fn copy_state(&mut self, graph: &Graph, state: u32) -> u32 {
        let new = self.add_state(graph.state_marks[state as usize]);
        if let Some(name) = graph.state_name(state) {
            self.name_state(new, name);
        }
        new
    }

    pub fn name_state(&mut self, state: u32, name: &str) {
        if self.names.len() <= state as usize {
            self.names.resize(state as usize + 1, None);
        }
        self.names[state as usize] = Some(name.into());
    }

    /// The number that links and initial entries of an alternating automaton use for `states`.
    pub fn conjunction(&mut self, states: &mut Vec<u32>) -> u32 {
        sort_unique(states);
        self.conjunctions.intern(states).0
    }

    pub fn into_automaton(self) -> Automaton {
        debug_assert!(self.conjunctions.is_empty());
        Automaton(self.finish())
    }

    pub fn into_alternating(self) -> AlternatingAutomaton {
        AlternatingAutomaton(self.finish())
    }

    fn finish(self) -> Arc<Graph> {
        let Self { mut header, mut initial, mut links, mut state_marks, names, conjunctions } =
            self;
        let marks_on_edges = links.iter().any(|(_, link)| link.marks != 0);
        for (source, link) in &mut links {
            link.marks = match (state_marks[*source as usize], link.marks) {
                (0, only) | (only, 0) => only,
                (state, own) => {
                    header.intern_marks(&mut [&header.marks[state], &header.marks[own]].concat())
                }
            };
        }
        if marks_on_edges {
            state_marks.fill(0);
        }
        sort_unique(&mut initial);
        let links = Csr::group(state_marks.len(), links.iter().copied()).into_sets();
        let conjunctions = conjunctions.slices().clone();
        Arc::new(Graph { header, initial, links, state_marks, marks_on_edges, names, conjunctions })
    }
}
