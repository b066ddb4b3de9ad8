//! For each state of the smaller automaton, the minimal sets of states that the larger one can be in
//! after the same finite word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use omegakit_automata_core::internal::explicit::{Path, StepIndex};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Interner, Meter, NONE, bits, is_sorted_subset};
use rustc_hash::{FxHashMap, FxHashSet};

use super::board::Problem;

/// Has a bit for each member of a set, so a subset has a subset of the bits.
type Signature = [u64; 2];

#[derive(Clone, Copy, Debug)]
struct Node {
    state: u32,
    set: u32,
    parent: u32,
    letter: u32,
    is_minimal: bool,
}

#[derive(Debug)]
pub(crate) struct Prefixes<'a> {
    problem: &'a Problem,
    steps: StepIndex<'a>,
    sets: Charged<Interner<u32>>,
    successors: Charged<FxHashMap<(u32, u32), u32>>,
    nodes: Charged<Vec<Node>>,
    seen: Charged<FxHashSet<(u32, u32)>>,
    antichains: Vec<Vec<(Signature, u32)>>,
    /// For the antichains, which hold each node at most once.
    charge: Charge,
    /// Small sets first: they subsume the most, and they lead to the empty set soonest.
    queue: Charged<BinaryHeap<Reverse<(u32, u32)>>>,
    members: Vec<u32>,
    present: Vec<u64>,
    shares_states: bool,
    silent: Option<u32>,
    meter: Meter,
}

impl<'a> Prefixes<'a> {
    pub(crate) fn new(problem: &'a Problem, budget: &Budget) -> Self {
        Self {
            problem,
            steps: StepIndex::new(&problem.pair.larger.lts),
            sets: Charged::new(budget),
            successors: Charged::new(budget),
            nodes: Charged::new(budget),
            seen: Charged::new(budget),
            charge: Charge::new(budget),
            antichains: vec![Vec::new(); problem.pair.smaller.state_count()],
            queue: Charged::new(budget),
            members: Vec::new(),
            present: vec![0; bits::words_for(problem.pair.larger.state_count())],
            shares_states: false,
            silent: None,
            meter: Meter::new(budget),
        }
    }

    /// Says that the two automata differ only in their initial states, so a set covers each of its members.
    pub(crate) fn on_shared_states(self) -> Self {
        Self { shares_states: true, ..self }
    }

    /// Lets either side take steps on this letter alone.
    pub(crate) fn with_silent(self, letter: u32) -> Self {
        Self { silent: Some(letter), ..self }
    }

    /// Finds all minimal sets, or else a counterexample with a prefix that the larger automaton
    /// cannot read.
    pub(crate) fn saturate(&mut self) -> Result<Option<Path<u32>>, Limit> {
        let Some(node) = self.unreadable()? else { return Ok(None) };
        let (smaller, state) = (&self.problem.pair.smaller, self.nodes[node as usize].state);
        let mut word = smaller.word_from(state, self.meter.budget())?;
        word.prefix.splice(..0, self.word_to(node));
        Ok(Some(word))
    }

    /// Finds all minimal sets, or else a node whose set is empty.
    pub(crate) fn unreadable(&mut self) -> Result<Option<u32>, Limit> {
        let smaller = &self.problem.pair.smaller;
        self.members.clone_from(&self.problem.pair.larger.initial);
        self.members.iter().for_each(|&state| bits::insert(&mut self.present, state));
        self.follow_silent_steps()?;
        self.members.sort_unstable();
        self.present.fill(0);
        let start = self.sets.intern(&self.members)?.0;
        for &state in &smaller.initial {
            self.offer(Node { state, set: start, parent: NONE, letter: NONE, is_minimal: true })?;
        }
        while let Some(Reverse((size, parent))) = self.queue.pop() {
            let Node { state, set, is_minimal, .. } = self.nodes[parent as usize];
            if size == 0 {
                return Ok(Some(parent));
            }
            for steps in smaller.lts.by_letter(state).filter(|_| is_minimal) {
                let set = self.successor(set, steps[0].letter)?;
                for step in steps {
                    self.offer(Node {
                        state: step.target,
                        set,
                        parent,
                        letter: step.letter,
                        is_minimal: true,
                    })?;
                }
            }
        }
        Ok(None)
    }

    /// Each minimal node with its state and its set, the smallest sets first.
    pub(super) fn minimal(&self) -> Vec<(u32, u32, &[u32])> {
        let nodes = (0..).zip(self.nodes.iter()).filter(|(_, node)| node.is_minimal);
        let mut minimal: Vec<_> =
            nodes.map(|(id, node)| (id, node.state, &self.sets[node.set])).collect();
        minimal.sort_by_key(|&(.., set)| set.len());
        minimal
    }

    pub(crate) fn word_to(&self, node: u32) -> Vec<u32> {
        let nodes = std::iter::successors(Some(&self.nodes[node as usize]), |node| {
            self.nodes.get(node.parent as usize)
        });
        let mut word: Vec<u32> =
            nodes.filter(|node| node.parent != NONE).map(|node| node.letter).collect();
        word.reverse();
        word
    }

    /// The set after `letter`, without the states that another one simulates.
    fn successor(&mut self, set: u32, letter: u32) -> Result<u32, Limit> {
        if Some(letter) == self.silent {
            return Ok(set);
        } else if let Some(&known) = self.successors.get(&(set, letter)) {
            return Ok(known);
        }
        self.members.clear();
        for step in self.sets[set].iter().flat_map(|&state| self.steps.on(state, letter)) {
            if !bits::contains(&self.present, step.target) {
                bits::insert(&mut self.present, step.target);
                self.members.push(step.target);
            }
        }
        self.follow_silent_steps()?;
        self.members.sort_unstable();
        self.meter.tick(4 * (self.sets[set].len() + self.members.len()))?;
        if let Some(forward) = self.problem.forward.as_ref().filter(|_| self.members.len() > 1) {
            self.meter.tick(self.members.len() * (1 + self.present.len() / 4))?;
            self.members.retain(|&state| {
                bits::remove(&mut self.present, state);
                let is_kept = !bits::intersects(forward.row(state), &self.present);
                if is_kept {
                    bits::insert(&mut self.present, state);
                }
                is_kept
            });
        }
        self.members.iter().for_each(|&state| bits::remove(&mut self.present, state));
        let (next, is_new) = self.sets.intern(&self.members)?;
        self.meter.tick(6 + if is_new { self.members.len() } else { 0 })?;
        self.successors.insert((set, letter), next)?;
        Ok(next)
    }

    fn follow_silent_steps(&mut self) -> Result<(), Limit> {
        let (Some(silent), mut done) = (self.silent, 0) else { return Ok(()) };
        while let Some(&state) = self.members.get(done) {
            let steps = self.steps.on(state, silent);
            self.meter.tick(4 + steps.len())?;
            for step in steps {
                if !bits::contains(&self.present, step.target) {
                    bits::insert(&mut self.present, step.target);
                    self.members.push(step.target);
                }
            }
            done += 1;
        }
        Ok(())
    }

    fn offer(&mut self, node: Node) -> Result<(), Limit> {
        let set = &self.sets[node.set];
        self.meter.tick(12)?;
        if !self.seen.insert((node.state, node.set))?
            || self.problem.is_covered(node.state, set)
            || self.shares_states && set.binary_search(&node.state).is_ok()
        {
            return Ok(());
        }
        let mut signature = Signature::default();
        set.iter().for_each(|&state| bits::insert(&mut signature, state % 128));
        let (antichain, mut work) = (&mut self.antichains[node.state as usize], 0);
        let mut is_subset = |one: u32, other: u32| {
            work += 8 + self.sets[one].len() / 2;
            is_sorted_subset(&self.sets[one], &self.sets[other])
        };
        let size = antichain.len();
        if !antichain.iter().any(|(other, id)| {
            bits::is_subset(other, &signature) && is_subset(self.nodes[*id as usize].set, node.set)
        }) {
            antichain.retain(|(other, id)| {
                let is_subsumed = bits::is_subset(&signature, other)
                    && is_subset(node.set, self.nodes[*id as usize].set);
                if is_subsumed {
                    self.nodes[*id as usize].is_minimal = false;
                }
                !is_subsumed
            });
            antichain.push((signature, self.nodes.len() as u32));
            self.queue.push(Reverse((set.len() as u32, self.nodes.len() as u32)))?;
            self.nodes.push(node)?;
            self.charge.set(self.nodes.len() * size_of::<(Signature, u32)>())?;
            self.meter.tick(12)?;
        }
        self.meter.tick(work + size + set.len())
    }
}
