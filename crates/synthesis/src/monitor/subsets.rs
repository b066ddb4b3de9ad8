//! A weak nondeterministic automaton, with a latch for each state: the constructions of subsets and of
//! breakpoints (Miyano and Hayashi, "Alternating finite automata on ω-words"), which a circuit does in linear size.

use omegakit_automata_core::internal::{AsGraph, LabelNode, Link};
use omegakit_automata_core::{Automaton, Budget, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Components, sort_unique};

use super::condition::{Conditions, Event};
use omegakit_automata_core::internal::{Gates, Wire};

#[derive(Debug)]
pub(super) struct Subsets {
    pub(super) automaton: Automaton,
    /// For each edge, whether it is on a cycle that accepts.
    is_accepting: Vec<bool>,
}

impl Subsets {
    /// `None` unless the cycles of each SCC of the generalised Büchi `automaton` all accept or all reject.
    pub(super) fn new(automaton: Automaton, budget: &Budget) -> Result<Option<Self>, Limit> {
        let graph = automaton.graph();
        let targets = |state: u32| graph.links[state].iter().map(|link| link.target);
        let components = Components::new(graph.state_count(), graph.states(), targets, budget)?;
        let mut marks = vec![Vec::new(); components.count()];
        let inner =
            || graph.links.entries().filter(|(source, link)| components.same(*source, link.target));
        inner().for_each(|(source, link)| {
            marks[components.of[source as usize] as usize].push(link.marks)
        });
        let accepts = |sets: &[u32]| {
            automaton
                .acceptance()
                .accepts_cycle(&Vec::from_iter(sets.iter().map(|&set| &graph.header.marks[set])))
        };
        let mut accepting = Vec::new();
        for sets in &mut marks {
            sort_unique(sets);
            accepting.push(!sets.is_empty() && accepts(sets));
            if accepting[accepting.len() - 1] && !sets.iter().all(|&set| accepts(&[set])) {
                return Ok(None);
            }
        }
        let is_accepting = |(source, link): (u32, &Link)| {
            components.same(source, link.target)
                && accepting[components.of[source as usize] as usize]
        };
        Ok(Some(Self {
            is_accepting: graph.links.entries().map(is_accepting).collect(),
            automaton: automaton.clone(),
        }))
    }

    /// Adds its latches to `gates`, and gives its condition. It reads the wires of its `labels` while it `is_running`.
    pub(super) fn build(
        &self,
        labels: &[Wire],
        is_running: Wire,
        gates: &mut Gates,
        conditions: &mut Conditions,
    ) -> Result<Function, Limit> {
        let graph = self.automaton.graph();
        let waits = |state: u32| {
            let is_loop = |link: &Link| {
                link.target == state && graph.header.labels.get(link.label) == LabelNode::True
            };
            graph
                .links
                .range(state)
                .zip(&graph.links[state])
                .find(|it| is_loop(it.1))
                .map(|it| it.0)
        };
        let is_final = |state: u32| waits(state).is_some_and(|edge| self.is_accepting[edge]);
        let is_initial = |state: u32| graph.initial.contains(&state);
        // A latch starts as false, so that of an initial state tells that no run is there.
        let latch = |state: u32| {
            if is_initial(state) && waits(state).is_some() || is_final(state) {
                Wire::FALSE
            } else {
                gates.latch()
            }
        };
        let latches = Vec::from_iter(graph.states().map(latch));
        let reached = Vec::from_iter(
            graph.states().map(|it| latches[it as usize].negated_if(is_initial(it))),
        );
        let next = self.image(&reached, labels, |_| true, gates);
        for state in graph.states().filter(|&it| latches[it as usize] != Wire::FALSE) {
            let stored = gates.and(is_running, next[state as usize].negated_if(is_initial(state)));
            gates.connect(latches[state as usize], stored);
        }
        let succeeds =
            gates.any(graph.states().filter(|&it| is_final(it)).map(|it| next[it as usize]));
        let succeeds = conditions.of(Event::Once(gates.and(is_running, succeeds)))?;

        // The runs that have stayed on accepting cycles since the last step in which there was none.
        let stays = |state: u32| {
            !is_final(state) && graph.links.range(state).any(|edge| self.is_accepting[edge])
        };
        let watched = Vec::from_iter(
            graph.states().map(|it| if stays(it) { gates.latch() } else { Wire::FALSE }),
        );
        let surviving = self.image(&watched, labels, |edge| self.is_accepting[edge], gates);
        let is_breakpoint = !gates.any(surviving.iter().copied());
        for state in graph.states().filter(|&it| stays(it)).map(|it| it as usize) {
            let watching = gates.ite(is_breakpoint, next[state], surviving[state]);
            let watching = gates.and(is_running, watching);
            gates.connect(watched[state], watching);
        }
        let breaks = conditions.of(Event::Often(is_breakpoint))?;
        conditions.bdd.or(succeeds, !breaks)
    }

    /// For each state, whether an edge that `is_used` enters it from one of `states`.
    fn image(
        &self,
        states: &[Wire],
        labels: &[Wire],
        is_used: impl Fn(usize) -> bool,
        gates: &mut Gates,
    ) -> Vec<Wire> {
        let mut next = vec![Wire::FALSE; states.len()];
        for (_, (source, link)) in
            self.automaton.graph().links.entries().enumerate().filter(|it| is_used(it.0))
        {
            let is_taken = gates.and(states[source as usize], labels[link.label.index()]);
            next[link.target as usize] = gates.or(next[link.target as usize], is_taken);
        }
        next
    }
}
