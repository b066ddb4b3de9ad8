//! The one way to make an automaton.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use super::LabelIndex;
use crate::internal::{Graph, Header, Link};
use crate::{Acceptance, AlternatingAutomaton, Automaton, Budget, Limit, limits};
use omegakit_support::{Charge, Charged, Csr, Interner, Meter, Numbering, Table, sort_unique};

/// An automaton under construction. The caller vouches for every number in it, and debug builds
/// check that at the end. Links may come in any order, and have only their own marks.
#[derive(Clone, Debug)]
pub struct Draft {
    /// What the numbers of labels and marks refer to.
    pub header: Header,
    /// States or conjunctions, in any order and perhaps with repeats.
    pub initial: Vec<u32>,
    /// Each link after its source.
    pub links: Vec<(u32, Link)>,
    /// One set of marks for each state, so its length is the number of states.
    pub state_marks: Vec<u32>,
    /// It may end before the last state.
    pub names: Vec<Option<Box<str>>>,
    /// Sorted sets of states. Empty if targets are states.
    pub conjunctions: Interner<u32>,
    /// As in [`Graph::dead_end_labels`].
    pub dead_end_labels: Vec<(u32, LabelIndex)>,
}

/// What [`Draft::explore`] asks for about one state. States go by keys of the caller's choice.
#[derive(Debug)]
pub struct Expansion<K> {
    /// Takes the labels and marks that the links need.
    pub header: Header,
    /// Counts the caller's work too.
    pub meter: Meter,
    /// The marks of the state; none unless they are set.
    pub marks: u32,
    source: u32,
    states: Charged<Numbering<K>>,
    links: Charged<Vec<(u32, Link)>>,
    most_states: usize,
}

impl<K: Copy + Eq + Hash> Expansion<K> {
    /// Adds an edge from this state. A new `target` is expanded later.
    #[inline]
    pub fn add_link(&mut self, label: LabelIndex, target: K, marks: u32) -> Result<(), Limit> {
        let target = self.number(target)?;
        self.links.push((self.source, Link { label, target, marks }))
    }

    #[inline]
    fn number(&mut self, key: K) -> Result<u32, Limit> {
        self.meter.tick(10)?;
        let state = self.states.number(key)?;
        if (state as usize) < self.most_states { Ok(state) } else { Err(Limit::Memory) }
    }
}

impl Draft {
    /// The automaton of all that `expand` reaches from the `initial` keys, breadth first, and the key
    /// of each state. More than [`limits::STATES`] states count as too much memory.
    pub fn explore<K: Copy + Eq + Hash>(
        header: Header,
        initial: impl IntoIterator<Item = K>,
        budget: &Budget,
        expand: impl FnMut(K, &mut Expansion<K>) -> Result<(), Limit>,
    ) -> Result<(Self, Vec<K>), Limit> {
        Self::explore_at_most(limits::STATES, header, initial, budget, expand)
    }

    fn explore_at_most<K: Copy + Eq + Hash>(
        most_states: usize,
        header: Header,
        initial: impl IntoIterator<Item = K>,
        budget: &Budget,
        mut expand: impl FnMut(K, &mut Expansion<K>) -> Result<(), Limit>,
    ) -> Result<(Self, Vec<K>), Limit> {
        let (states, links, meter) =
            (Charged::new(budget), Charged::new(budget), Meter::new(budget));
        let mut next = Expansion { header, meter, marks: 0, source: 0, states, links, most_states };
        let initial = initial.into_iter().map(|key| next.number(key)).collect::<Result<_, _>>()?;
        let (mut state_marks, mut tables) = (Charged::<Vec<u32>>::new(budget), Charge::new(budget));
        while let Some(key) = next.states.key(state_marks.len()) {
            (next.source, next.marks) = (state_marks.len() as u32, 0);
            expand(key, &mut next)?;
            state_marks.push(next.marks)?;
            // Finishing sorts the links into a second table.
            let sorted = next.links.len() * size_of::<Link>();
            tables.set(sorted + next.header.labels.bytes() + next.header.marks.bytes())?;
        }
        let (links, state_marks) = (next.links.into_inner(), state_marks.into_inner());
        let keys = next.states.into_inner().into_keys();
        Ok((Self { initial, links, state_marks, ..Self::new(next.header) }, keys))
    }

    /// A draft without states.
    pub fn new(header: Header) -> Self {
        Self {
            header,
            initial: vec![],
            links: vec![],
            state_marks: vec![],
            names: vec![],
            conjunctions: Interner::default(),
            dead_end_labels: vec![],
        }
    }

    /// The draft that `graph`, which has no alternation, would be finished from.
    pub fn copy_of(graph: &Graph) -> Self {
        let own =
            |(source, link): (u32, &Link)| (source, Link { marks: graph.own_marks(link), ..*link });
        Self {
            initial: graph.initial.clone(),
            links: graph.links.entries().map(own).collect(),
            state_marks: graph.state_marks.clone(),
            names: graph.names.clone(),
            ..Self::new(graph.header.clone())
        }
    }

    /// The number of states so far.
    pub fn state_count(&self) -> usize {
        self.state_marks.len()
    }

    /// Adds a state with this set of marks, and returns its number.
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

    /// Puts a Büchi automaton under a `condition` that means the same, or is generalised Büchi.
    /// It stays as it is where the condition cannot tell its two sorts of state apart.
    #[must_use]
    pub fn under(mut self, condition: &Acceptance) -> Self {
        let atoms = condition.formula.substituted(|_| None).atoms();
        let sets = |negated: bool| {
            atoms.iter().filter(move |atom| atom.negated == negated).map(|atom| atom.set)
        };
        let mut marks = [sets(true).collect::<Vec<_>>(), sets(false).collect()];
        let fits =
            |&old: &u32| condition.accepts_cycle(&[&marks[usize::from(old != 0)]]) == (old != 0);
        let sorts = [0, 1]
            .into_iter()
            .filter(|&sort| self.state_marks.iter().any(|&old| old.min(1) == sort));
        if { sorts }.all(|sort| fits(&sort)) {
            self.header = self.header.with_acceptance(condition.clone());
            let marks = marks.each_mut().map(|sets| self.header.intern_marks(sets));
            self.state_marks.iter_mut().for_each(|old| *old = marks[usize::from(*old != 0)]);
        }
        self
    }

    /// Names a state, which need not exist yet.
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

    /// Finishes a draft that has no conjunctions.
    pub fn into_automaton(self) -> Automaton {
        debug_assert!(self.conjunctions.is_empty());
        Automaton(self.finish())
    }

    /// Finishes a draft as an alternating automaton.
    pub fn into_alternating(self) -> AlternatingAutomaton {
        AlternatingAutomaton(self.finish())
    }

    fn finish(self) -> Arc<Graph> {
        let Self {
            mut header,
            mut initial,
            mut links,
            mut state_marks,
            names,
            conjunctions,
            dead_end_labels,
        } = self;
        debug_assert!(header.marks[0].is_empty(), "set 0 is the empty set of marks");
        header.marks_on_edges |= links.iter().any(|(_, link)| link.marks != 0);
        for (source, link) in &mut links {
            link.marks = match (state_marks[*source as usize], link.marks) {
                (0, only) | (only, 0) => only,
                (state, own) => {
                    header.intern_marks(&mut [&header.marks[state], &header.marks[own]].concat())
                }
            };
        }
        if header.marks_on_edges {
            state_marks.fill(0);
        }
        sort_unique(&mut initial);
        let links = Csr::group(state_marks.len(), links.iter().copied()).into_sets();
        let conjunctions = conjunctions.slices().clone();
        let graph = Graph {
            header,
            initial,
            links,
            state_marks,
            names,
            conjunctions,
            dead_end_labels,
            label_ids: OnceLock::new(),
        };
        debug_assert!(graph.is_well_formed());
        Arc::new(graph)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Alphabet;

    fn ring(states: u32, most: usize, marks_on_edges: bool) -> Result<Automaton, Limit> {
        let header = Header::new(Alphabet::propositions(["a"]).unwrap(), Acceptance::buchi());
        let (header, budget) = (Header { marks_on_edges, ..header }, Budget::unlimited());
        let explored = Draft::explore_at_most(most, header, [0], &budget, |key, next| {
            next.add_link(LabelIndex::TRUE, (key + 1) % states, 0)
        });
        explored.map(|(draft, _)| draft.into_automaton())
    }

    #[test]
    fn exploring_stops_at_the_state_limit() {
        assert_eq!(ring(5, 5, false).map(|ring| ring.state_count()), Ok(5));
        assert_eq!(ring(6, 5, false).err(), Some(Limit::Memory));
    }

    #[test]
    fn marks_stay_on_edges_even_if_there_are_none() {
        let is_state_based = |on_edges| ring(2, 2, on_edges).unwrap().is_state_based();
        assert_eq!([false, true].map(is_state_based), [true, false]);
    }
}
