//! The product of the smaller automaton with the lazy deterministic automaton of the larger. A
//! counterexample is a cycle on which the former accepts and the least priority is odd.

use std::collections::hash_map::Entry;

use omegakit_automata_core::internal::explicit::{MarkedGraph, MarkedStep, Path};
use omegakit_automata_core::internal::support::{
    Components, Csr, Interner, Meter, NONE, Numbering,
};
use omegakit_automata_core::internal::{self};
use omegakit_automata_core::{Acceptance, Budget, Limit, Parity};
use omegakit_constructions::internal::{Determinizer, QUIET};
use rustc_hash::FxHashMap;

use super::board::Problem;

/// The explored part is searched for a cycle whenever it has grown by this factor.
const GROWTH_BETWEEN_CHECKS: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Edge {
    source: u32,
    target: u32,
    letter: u32,
    priority: u32,
}

#[derive(Debug)]
pub(super) struct Product<'a> {
    problem: &'a Problem,
    components: Components,
    /// Whether each SCC of the smaller automaton has an accepting state.
    can_accept: Vec<bool>,
    determinizer: Determinizer<'a>,
    successors: FxHashMap<(u32, u32), (u32, u32)>,
    nodes: Numbering<(u32, u32)>,
    /// The node and the letter by which each node was found; [`NONE`] for a root.
    origins: Vec<(u32, u32)>,
    /// The edges of the current exploration that can lie on a counterexample's cycle.
    edges: Vec<Edge>,
    meter: Meter,
}

impl<'a> Product<'a> {
    pub(super) fn new(problem: &'a Problem, budget: &Budget) -> Result<Self, Limit> {
        let components = problem.pair.smaller.lts.components(budget)?;
        let mut can_accept = vec![false; components.count()];
        problem
            .pair
            .smaller
            .accepting_states()
            .for_each(|state| can_accept[components.of[state as usize] as usize] = true);
        Ok(Self {
            problem,
            components,
            can_accept,
            determinizer: Determinizer::new(
                &problem.pair.larger,
                problem.forward.as_ref(),
                budget,
            )?,
            successors: FxHashMap::default(),
            nodes: Numbering::default(),
            origins: Vec::new(),
            edges: Vec::new(),
            meter: Meter::new(budget),
        })
    }

    pub(super) fn is_on_cycle(&self, state: u32) -> bool {
        self.components.is_on_cycle(state)
    }

    /// Finds a word that the smaller automaton accepts from `state` and the larger one rejects from
    /// all of `states`. With `stays`, only the runs within the SCC of `state` count.
    ///
    /// Nodes of earlier calls have no such word, so they are not explored again.
    pub(super) fn explore(
        &mut self,
        state: u32,
        states: &[u32],
        stays: bool,
    ) -> Result<Option<Path<u32>>, Limit> {
        let (problem, first) = (self.problem, self.origins.len() as u32);
        let smaller = &problem.pair.smaller;
        if problem.is_covered(state, states)
            || self.nodes.number((state, self.determinizer.start(states)?)) < first
        {
            return Ok(None);
        }
        self.origins.push((NONE, NONE));
        self.edges.clear();
        let (mut stack, mut next_check) = (vec![first], 32);
        while let Some(source) = stack.pop() {
            let (state, macrostate) = self.nodes.keys()[source as usize];
            for steps in smaller.lts.by_letter(state) {
                let letter = steps[0].letter;
                let mut steps = steps
                    .iter()
                    .filter(|step| !stays || self.components.same(state, step.target))
                    .peekable();
                if steps.peek().is_none() {
                    continue;
                }
                let (next, priority) = match self.successors.entry((macrostate, letter)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(entry) => {
                        self.meter.grow::<u32>(6)?;
                        *entry.insert(self.determinizer.successor(macrostate, letter)?)
                    }
                };
                let reached = self.determinizer.states(next);
                for step in steps {
                    self.meter.tick(32 + reached.len() / 2)?;
                    if reached.is_empty() {
                        let mut word = smaller.word_from(step.target, self.meter.budget())?;
                        word.prefix.splice(..0, self.word_to(source).into_iter().chain([letter]));
                        return Ok(Some(word));
                    } else if problem.is_covered(step.target, reached) {
                        continue;
                    }
                    let target = self.nodes.number((step.target, next));
                    if target as usize == self.origins.len() {
                        self.meter.grow::<u32>(10)?;
                        self.origins.push((source, letter));
                        stack.push(target);
                    }
                    if target >= first
                        && self.components.same(state, step.target)
                        && self.can_accept[self.components.of[state as usize] as usize]
                    {
                        self.meter.charge(4 * size_of::<Edge>())?;
                        self.edges.push(Edge { source, target, letter, priority });
                    }
                }
            }
            if self.edges.len() >= next_check && !stack.is_empty() {
                next_check = GROWTH_BETWEEN_CHECKS * self.edges.len();
                if let Some(word) = self.counterexample(first)? {
                    return Ok(Some(word));
                }
            }
        }
        self.counterexample(first)
    }

    fn word_to(&self, node: u32) -> Vec<u32> {
        let origins = std::iter::successors(Some(self.origins[node as usize]), |&(parent, _)| {
            self.origins.get(parent as usize).copied()
        });
        let mut word: Vec<u32> =
            origins.filter(|&(parent, _)| parent != NONE).map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }

    /// A counterexample among the edges so far, whose nodes are those from `first` on.
    fn counterexample(&mut self, first: u32) -> Result<Option<Path<u32>>, Limit> {
        if self.edges.iter().all(|edge| edge.priority == 2) {
            return Ok(None);
        }
        self.meter.tick(8 * self.edges.len())?;
        // Set 0 is the acceptance of the smaller automaton, and set n is the priority n.
        let quiet = self
            .edges
            .iter()
            .map(|edge| edge.priority)
            .filter(|&priority| priority != QUIET)
            .max()
            .unwrap_or(0)
            | 1;
        let rejects = internal::formula(&Acceptance::parity(Parity::MinEven, quiet)).shifted(1);
        let condition = Acceptance::buchi() & internal::acceptance(quiet + 1, rejects);
        let mut marks = Interner::default();
        for priority in 1..=quiet {
            marks.intern(&[priority]);
            marks.intern(&[0, priority]);
        }
        let count = self.origins.len() - first as usize;
        let steps = self.edges.iter().map(|edge| {
            let accepts =
                self.problem.pair.smaller.accepts_at(self.nodes.keys()[edge.source as usize].0);
            let marks = 2 * (edge.priority.min(quiet) - 1) + u32::from(accepts);
            (
                edge.source - first,
                MarkedStep { target: edge.target - first, marks, origin: edge.letter },
            )
        });
        let graph = MarkedGraph {
            steps: Csr::group(count, steps),
            initial: (0..count as u32).collect(),
            formula: internal::formula(&condition),
            marks: &marks,
        };
        Ok(graph.accepting_lasso(self.meter.budget())?.map(|Path { cycle, .. }| Path {
            prefix: self.word_to(first + cycle[cycle.len() - 1].target),
            cycle: cycle.iter().map(|step| step.origin).collect(),
        }))
    }
}
