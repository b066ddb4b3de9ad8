//! Safra and Piterman's determinisation, as a lazy successor function.
//!
//! A macrostate gives each reached state the innermost node of a Safra tree that holds it; nodes are
//! numbered by age. The SCCs of the automaton keep the tree small:
//!
//! - A run that changes its SCC starts afresh outside all nodes, so states of SCCs that cannot accept
//!   are a plain subset.
//! - All SCCs in which every state accepts share one node, which is refilled only when it has run
//!   empty: the breakpoint construction.
//! - A state is dropped when another simulates it from a later SCC, or from the same SCC and a place
//!   in the tree that is at least as good. A run can move on in this way only finitely often, or to
//!   the left, as in any merge of Safra's.
//! - Whenever the earliest SCC has been left, which happens finitely often, the trees are forgotten.
//!   Each SCC that no run can enter any more then gets one root, whose success merges all its nodes.
//!   Without that root it would keep a forest, of which there are many times more than trees.

#![allow(clippy::missing_errors_doc)]

mod foresight;
mod forest;
mod macrostate;
mod sccs;
mod step;

use std::collections::VecDeque;

use omegakit_automata_core::internal::explicit::{Nba, StepIndex};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Charged, Interner, Meter, bits};

use foresight::Chunk;
use macrostate::Macrostate;
use sccs::Sccs;
use step::{Step, Stepper};

/// The priority of a step on which no node succeeds or dies. It is odd, and above all others.
pub(crate) const QUIET: u32 = u32::MAX;

/// The deterministic automaton of a Büchi automaton, built as far as it is asked for. A word is
/// accepted if the least priority that recurs is even. Priorities start at 1.
#[derive(Debug)]
pub struct Determinizer<'a> {
    steps: StepIndex<'a>,
    stepper: Stepper<'a>,
    table: Table,
    foreseen: VecDeque<Chunk>,
}

#[derive(Debug)]
struct Table {
    macrostates: Charged<Interner<u32>>,
    meter: Meter,
}

impl<'a> Determinizer<'a> {
    /// `forward`, if given, is a preorder within direct trace inclusion.
    pub fn new(
        nba: &'a Nba,
        forward: Option<&'a BitMatrix>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let simulators = forward.filter(|forward| forward.count() > nba.state_count());
        Ok(Self {
            steps: StepIndex::new(&nba.lts),
            stepper: Stepper::new(nba.state_count(), Sccs::new(nba, budget)?, simulators),
            table: Table { macrostates: Charged::new(budget), meter: Meter::new(budget) },
            foreseen: VecDeque::new(),
        })
    }

    /// Once a step has counted whether a state accepts, it keeps that state's twin instead, which has the
    /// same edges and SCC.
    pub(crate) fn with_twins(mut self, twins: &'a [u32]) -> Self {
        self.stepper.twins = twins;
        self
    }

    /// Lets a run accept when it leaves an accepting state, not when it enters one. Large results get
    /// smaller by that, but twins rule it out.
    pub(crate) fn count_on_leaving(&mut self) {
        self.stepper.counts_on_leaving = self.stepper.twins.is_empty();
    }

    /// The macrostate that starts from these states.
    pub fn start(&mut self, states: &[u32]) -> Result<u32, Limit> {
        Ok(self.table.enter(self.stepper.start(states))?.0)
    }

    /// How many macrostates there are so far. They are numbered from 0.
    pub fn count(&self) -> usize {
        self.table.macrostates.len()
    }

    /// The sorted states of a macrostate, whose languages make up its own.
    #[inline]
    pub fn states(&self, macrostate: u32) -> &[u32] {
        Macrostate::unpack(&self.table.macrostates[macrostate]).states
    }

    /// For each node of a macrostate, by age: the states in or below it, and those strictly below it.
    pub fn slots(&self, macrostate: u32) -> impl Iterator<Item = (Vec<u32>, Vec<u32>)> {
        let Macrostate { states, homes, parents } =
            Macrostate::unpack(&self.table.macrostates[macrostate]);
        let mut slots = vec![(Vec::new(), Vec::new()); parents.len()];
        for (&state, &home) in states.iter().zip(homes) {
            let mut node = home;
            while let Some((all, below)) = slots.get_mut(node as usize) {
                all.push(state);
                below.extend((node != home).then_some(state));
                node = parents[node as usize];
            }
        }
        slots.into_iter()
    }

    /// The next macrostate, and the priority of the step.
    pub fn successor(&mut self, macrostate: u32, letter: u32) -> Result<(u32, u32), Limit> {
        let targets = |state| self.steps.on(state, letter).iter().map(|step| step.target);
        self.table.enter(self.stepper.step(&self.table.macrostates[macrostate], targets))
    }

    /// The step on which the edges of all the sorted `letters` are taken at once.
    pub fn successor_on_any(
        &mut self,
        macrostate: u32,
        letters: &[u32],
    ) -> Result<(u32, u32), Limit> {
        if let Some(foreseen) = self.take_foreseen(macrostate) {
            return foreseen;
        }
        let targets = |state| self.steps.on_any(state, letters);
        self.table.enter(self.stepper.step(&self.table.macrostates[macrostate], targets))
    }

    /// The step on which the runs end that leave the set `allowed`.
    pub fn successor_within(
        &mut self,
        macrostate: u32,
        letter: u32,
        allowed: &[u64],
    ) -> Result<(u32, u32), Limit> {
        let targets = |state| {
            let targets = self.steps.on(state, letter).iter().map(|step| step.target);
            targets.filter(|&target| bits::contains(allowed, target))
        };
        self.table.enter(self.stepper.step(&self.table.macrostates[macrostate], targets))
    }
}

impl Table {
    #[inline]
    fn enter(&mut self, step: Step<&[u32]>) -> Result<(u32, u32), Limit> {
        let (macrostate, is_new) = self.macrostates.intern(step.target)?;
        self.meter.tick(step.work + if is_new { step.target.len() + 4 } else { 0 })?;
        Ok((macrostate, step.priority))
    }
}
