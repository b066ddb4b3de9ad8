//! A deterministic parity automaton, with its state in binary.

use omegakit_automata_core::internal::{AsGraph, LabelNode, Link};
use omegakit_automata_core::{Automaton, Budget, Error, Limit, is_complete};
use omegakit_bdd::Function;
use omegakit_support::{Components, Numbering, sort_unique};

use super::condition::{Conditions, Event};
use omegakit_automata_core::internal::{Gates, Wire, bits_for};

#[derive(Debug)]
pub(super) struct Encoded {
    pub(super) automaton: Automaton,
    is_complete: bool,
    /// The states that have a code, by their codes. The initial one has 0; one that accepts every word has none.
    states: Numbering<u32>,
    /// For each edge on a cycle, its priority. The least recurring one must be even.
    priorities: Vec<Option<u32>>,
}

impl Encoded {
    pub(super) fn new(automaton: Automaton, budget: &Budget) -> Result<Self, Error> {
        let graph = automaton.graph();
        let ranking = graph
            .header
            .formula()
            .priorities()
            .ok_or_else(|| Error::Internal("a skeleton lacks a parity condition".into()))?;
        let priority = |link: &Link| ranking.of(&graph.header.marks[link.marks]);
        let is_universal = |state: u32| {
            let reads_all = |link: &Link| graph.header.labels.get(link.label) == LabelNode::True;
            matches!(&graph.links[state], [only] if only.target == state && reads_all(only) && priority(only) % 2 == 0)
        };
        let mut states = Numbering::default();
        let others = graph.states().filter(|&state| !is_universal(state));
        graph.initial.iter().copied().chain(others).for_each(|state| _ = states.number(state));
        let targets = |state: u32| graph.links[state].iter().map(|link| link.target);
        let components = Components::new(graph.state_count(), graph.states(), targets, budget)?;
        let on_cycle = |(source, link): (u32, &Link)| {
            (components.same(source, link.target) && states.find(source).is_some())
                .then(|| priority(link))
        };
        let priorities = graph.links.entries().map(on_cycle).collect();
        Ok(Self { is_complete: is_complete(&automaton, budget)?, states, priorities, automaton })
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
        if graph.initial.is_empty() {
            return Ok(Function::FALSE);
        }
        let bits = Vec::from_iter((0..bits_for(self.states.keys().len())).map(|_| gates.latch()));
        // The wire that tells that the edge of this step is one that `is_meant`.
        let mut taking = |is_meant: &dyn Fn(usize, &Link) -> bool| {
            let mut in_state = |&state: &u32| {
                let edges = graph.links.range(state).zip(&graph.links[state]);
                gates.any(
                    edges
                        .filter(|(edge, link)| is_meant(*edge, link))
                        .map(|(_, link)| labels[link.label.index()]),
                )
            };
            let cases = Vec::from_iter(self.states.keys().iter().map(&mut in_state));
            gates.select(&bits, &cases)
        };
        let code = |link: &Link| self.states.find(link.target);
        let next = Vec::from_iter(
            (0..bits.len())
                .map(|bit| taking(&|_, link| code(link).is_some_and(|it| it >> bit & 1 == 1))),
        );
        let fails = if self.is_complete { Wire::FALSE } else { !taking(&|_, _| true) };
        let succeeds = taking(&|_, link| code(link).is_none());
        let mut recurring = Vec::from_iter(self.priorities.iter().flatten().copied());
        sort_unique(&mut recurring);
        let mut condition =
            Function::constant(recurring.pop().is_some_and(|highest| highest % 2 == 0));
        for priority in recurring.into_iter().rev() {
            let seen = conditions.of(Event::Often(taking(&|edge, _| {
                self.priorities[edge].is_some_and(|it| it <= priority)
            })))?;
            condition =
                conditions.bdd.ite(seen, Function::constant(priority % 2 == 0), condition)?;
        }
        for (bit, next) in bits.into_iter().zip(next) {
            let next = gates.and(is_running, next);
            gates.connect(bit, next);
        }
        Self::with_endings(
            [fails, succeeds].map(|it| gates.and(is_running, it)),
            condition,
            gates,
            conditions,
        )
    }

    /// A run that fails or succeeds goes on in the initial state, so only the first of the two may count.
    fn with_endings(
        [mut fails, mut succeeds]: [Wire; 2],
        endless: Function,
        gates: &mut Gates,
        conditions: &mut Conditions,
    ) -> Result<Function, Limit> {
        if endless == Function::FALSE && fails != Wire::FALSE {
            let has_failed = conditions.before(fails, gates);
            (succeeds, fails) = (gates.and(succeeds, !has_failed), Wire::FALSE);
        } else if succeeds != Wire::FALSE {
            let has_succeeded = conditions.before(succeeds, gates);
            fails = gates.and(fails, !has_succeeded);
        }
        let succeeds = if endless == Function::TRUE { Wire::FALSE } else { succeeds };
        let (fails, succeeds) =
            (conditions.of(Event::Once(fails))?, conditions.of(Event::Once(succeeds))?);
        let otherwise = conditions.bdd.or(succeeds, endless)?;
        conditions.bdd.and(!fails, otherwise)
    }
}
