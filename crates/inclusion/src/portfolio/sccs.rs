//! The parts of a symbolic automaton that accept in a few of its SCCs.

use omegakit_automata_core::internal::explicit::recurring_states;
use omegakit_automata_core::internal::letters::LetterTable;
use omegakit_automata_core::internal::{self, Draft, Formula, Graph, Header, Link};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Lasso, Limit};
use omegakit_support::{Components, Csr, Meter, NONE, number_flagged, reachable, sort_unique};

#[derive(Debug)]
pub(super) struct Sccs<'a> {
    graph: &'a Graph,
    components: Components,
    members: Csr<u32>,
    predecessors: Csr<u32>,
}

impl<'a> Sccs<'a> {
    pub(super) fn new(graph: &'a Graph, budget: &Budget) -> Result<Self, Limit> {
        let targets = |state: u32| graph.links[state].iter().map(|link| link.target);
        let components =
            Components::new(graph.state_count(), graph.initial.iter().copied(), targets, budget)?;
        let predecessors = graph
            .links
            .reversed(graph.state_count(), |source, link| (link.target, source))
            .into_sets();
        Ok(Self { graph, members: components.members(), components, predecessors })
    }

    pub(super) fn count(&self) -> usize {
        self.components.count()
    }

    /// The SCCs, in order, with a cycle through a state that passes `test`.
    pub(super) fn with_cycles(&self, test: impl Fn(u32) -> bool) -> Vec<u32> {
        self.of_all(
            self.graph.states().filter(|&state| self.components.is_on_cycle(state) && test(state)),
        )
    }

    /// The sorted states of `sccs`.
    pub(super) fn states(&self, sccs: &[u32]) -> Vec<u32> {
        let mut states = sccs.iter().flat_map(|&scc| &self.members[scc]).copied().collect();
        sort_unique(&mut states);
        states
    }

    fn of_all(&self, states: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut sccs = states.map(|state| self.components.of[state as usize]).collect();
        sort_unique(&mut sccs);
        sccs
    }

    /// The SCCs, in order, in which some run on `word` visits states that `accepts` flags for ever.
    pub(super) fn accepting_on(
        &self,
        word: &Lasso,
        accepts: &[bool],
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Error> {
        let (graph, table) = (self.graph, &LetterTable::new(self.graph, word, meter.budget())?);
        meter.tick(4 * graph.header.labels.count())?;
        let targets = |state: u32, position: usize| {
            graph.links[state]
                .iter()
                .filter(move |link| table.reads(position as u32, link.label))
                .map(|link| link.target)
        };
        let states = recurring_states(
            &graph.initial,
            [word.prefix().len(), word.cycle().len()],
            targets,
            meter,
        )?;
        Ok(self.of_all(states.into_iter().filter(|&state| accepts[state as usize])))
    }

    /// The Büchi automaton of the runs that end in one of `sccs`, and visit states that `accepts` flags.
    pub(super) fn buchi_part(
        &self,
        sccs: &[u32],
        accepts: &[bool],
        meter: &mut Meter,
    ) -> Result<Automaton, Limit> {
        let mut header = Header::new(self.graph.header.alphabet.clone(), Acceptance::buchi());
        let marked = header.intern_marks(&mut vec![0]);
        let (mut draft, states) = self.leading_to(sccs, header, |_, _| 0, meter)?;
        let counts = |&state: &u32| {
            accepts[state as usize] && sccs.contains(&self.components.of[state as usize])
        };
        draft.state_marks =
            states.iter().map(|state| if counts(state) { marked } else { 0 }).collect();
        Ok(draft.into_automaton())
    }

    /// The automaton of the runs that end in one of `sccs`, and satisfy `condition`.
    pub(super) fn part(
        &self,
        sccs: &[u32],
        condition: &Formula,
        meter: &mut Meter,
    ) -> Result<Automaton, Limit> {
        // One more set holds the edges of the other SCCs.
        let (old, outside) = (&self.graph.header, self.graph.header.acceptance.sets());
        let acceptance =
            internal::acceptance(outside, condition.clone()) & Acceptance::fin(outside);
        let mut header =
            Header { marks: old.marks.clone(), ..Header::new(old.alphabet.clone(), acceptance) };
        let marked = header.intern_marks(&mut vec![outside]);
        let marks = |source: u32, link: &Link| {
            if sccs.contains(&self.components.of[source as usize]) { link.marks } else { marked }
        };
        Ok(self.leading_to(sccs, header, marks, meter)?.0.into_automaton())
    }

    /// The states that reach `sccs`, with only the labels that they use, and their old numbers.
    fn leading_to(
        &self,
        sccs: &[u32],
        header: Header,
        marks: impl Fn(u32, &Link) -> u32,
        meter: &mut Meter,
    ) -> Result<(Draft, Vec<u32>), Limit> {
        let (graph, seeds) = (self.graph, sccs.iter().map(|&scc| self.members[scc][0]));
        let kept =
            reachable(graph.state_count(), seeds, |state| self.predecessors[state].iter().copied());
        let (states, (map, _)) =
            (Vec::from_iter(kept.ones().map(|state| state as u32)), number_flagged(&kept));
        let (mut draft, mut labels) = (Draft::new(header), vec![None; graph.header.labels.count()]);
        meter.tick(map.len() + labels.len() / 4)?;
        for &state in &states {
            let source = draft.add_state(0);
            meter.tick(graph.links[state].len())?;
            for link in graph.links[state].iter().filter(|link| kept[link.target as usize]) {
                let label =
                    draft.header.labels.import_one(&graph.header.labels, link.label, &mut labels);
                draft.links.push((
                    source,
                    Link { label, target: map[link.target as usize], marks: marks(state, link) },
                ));
            }
        }
        meter.tick(16 * (draft.links.len() + draft.header.labels.count()))?;
        draft.initial = graph
            .initial
            .iter()
            .map(|&state| map[state as usize])
            .filter(|&state| state != NONE)
            .collect();
        Ok((draft, states))
    }
}
