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

mod forest;
mod macrostate;
mod sccs;

use std::rc::Rc;

use omegakit_automata_core::internal::explicit::{Nba, StepIndex};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Charged, Interner, Meter, bits, sort_unique};

use forest::{Forest, Standing};
use macrostate::{Macrostate, OUTSIDE, Packer};
use sccs::{Kind, Sccs};

/// The priority of a step on which no node succeeds or dies. It is odd, and above all others.
pub(crate) const QUIET: u32 = u32::MAX;

/// The deterministic automaton of a Büchi automaton, built as far as it is asked for. A word is
/// accepted if the least priority that recurs is even. Priorities start at 1.
#[derive(Debug)]
pub struct Determinizer<'a> {
    steps: Rc<StepIndex<'a>>,
    sccs: Sccs,
    simulators: Option<&'a BitMatrix>,
    twins: &'a [u32],
    counts_on_leaving: bool,
    macrostates: Charged<Interner<u32>>,
    /// The states after the current step: as a list, as a set, and with the best standing of each.
    /// Between two steps there are none.
    reached: Vec<u32>,
    present: Vec<u64>,
    best: Vec<Standing>,
    forest: Forest,
    packer: Packer,
    meter: Meter,
}

impl<'a> Determinizer<'a> {
    /// `forward`, if given, is a preorder within direct trace inclusion.
    pub fn new(
        nba: &'a Nba,
        forward: Option<&'a BitMatrix>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        Ok(Self {
            steps: Rc::new(StepIndex::new(&nba.lts)),
            sccs: Sccs::new(nba, budget)?,
            simulators: forward.filter(|forward| forward.count() > nba.state_count()),
            twins: &[],
            counts_on_leaving: false,
            macrostates: Charged::new(budget),
            reached: Vec::new(),
            present: vec![0; bits::words_for(nba.state_count())],
            best: vec![Standing::UNREACHED; nba.state_count()],
            forest: Forest::default(),
            packer: Packer::default(),
            meter: Meter::new(budget),
        })
    }

    /// Once a step has counted whether a state accepts, it keeps that state's twin instead, which has the
    /// same edges and SCC.
    pub(crate) fn with_twins(self, twins: &'a [u32]) -> Self {
        Self { twins, ..self }
    }

    /// Lets a run accept when it leaves an accepting state, not when it enters one. Large results get
    /// smaller by that, but twins rule it out.
    pub(crate) fn count_on_leaving(&mut self) {
        self.counts_on_leaving = self.twins.is_empty();
    }

    /// The macrostate that starts from these states.
    pub fn start(&mut self, states: &[u32]) -> Result<u32, Limit> {
        for &state in states {
            self.best[state as usize] = Standing::new(0, OUTSIDE);
            bits::insert(&mut self.present, state);
        }
        self.reached.extend(states);
        Ok(self.finish(None)?.0)
    }

    /// How many macrostates there are so far. They are numbered from 0.
    pub fn count(&self) -> usize {
        self.macrostates.len()
    }

    /// The sorted states of a macrostate, whose languages make up its own.
    #[inline]
    pub fn states(&self, macrostate: u32) -> &[u32] {
        Macrostate::unpack(&self.macrostates[macrostate]).states
    }

    /// For each node of a macrostate, by age: the states in or below it, and those strictly below it.
    pub fn slots(&self, macrostate: u32) -> impl Iterator<Item = (Vec<u32>, Vec<u32>)> {
        let Macrostate { states, homes, parents } =
            Macrostate::unpack(&self.macrostates[macrostate]);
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
        let steps = self.steps.clone();
        self.step(macrostate, |state| steps.on(state, letter).iter().map(|step| step.target))
    }

    /// The step on which the edges of all the sorted `letters` are taken at once.
    pub fn successor_on_any(
        &mut self,
        macrostate: u32,
        letters: &[u32],
    ) -> Result<(u32, u32), Limit> {
        let steps = self.steps.clone();
        self.step(macrostate, |state| steps.on_any(state, letters))
    }

    /// The step on which the runs end that leave the set `allowed`.
    pub fn successor_within(
        &mut self,
        macrostate: u32,
        letter: u32,
        allowed: &[u64],
    ) -> Result<(u32, u32), Limit> {
        let steps = self.steps.clone();
        self.step(macrostate, |state| {
            let targets = steps.on(state, letter).iter().map(|step| step.target);
            targets.filter(|&target| bits::contains(allowed, target))
        })
    }

    #[inline]
    fn step<I: Iterator<Item = u32>>(
        &mut self,
        macrostate: u32,
        targets: impl Fn(u32) -> I,
    ) -> Result<(u32, u32), Limit> {
        let earliest = self.sccs.earliest(self.states(macrostate));
        self.move_runs(macrostate, targets)?;
        self.finish(Some(earliest))
    }

    /// `earliest` is the earliest SCC before the step.
    fn finish(&mut self, earliest: Option<u32>) -> Result<(u32, u32), Limit> {
        self.merge_twins();
        self.sort_reached();
        self.drop_simulated()?;
        if Some(self.sccs.earliest(&self.reached)) != earliest {
            self.replant_closed_sccs();
        }
        let breakpoint = self.settle_states();
        self.packer.start(&self.reached);
        let priority = self
            .forest
            .remove_empty_and_collapse_successful(breakpoint.unwrap_or(OUTSIDE), &mut self.packer);
        let refilled = (breakpoint == Some(OUTSIDE)).then(|| self.packer.add_node(OUTSIDE));
        self.hand_states_to_heirs(refilled);
        let (macrostate, is_new) = self.macrostates.intern(self.packer.packed())?;
        self.meter.tick(if is_new { self.packer.packed().len() + 4 } else { 0 })?;
        Ok((macrostate, priority))
    }

    #[inline]
    fn move_runs<I: Iterator<Item = u32>>(
        &mut self,
        macrostate: u32,
        targets: impl Fn(u32) -> I,
    ) -> Result<(), Limit> {
        let Macrostate { states, homes, parents } =
            Macrostate::unpack(&self.macrostates[macrostate]);
        self.forest.sprout(parents);
        for (&state, &home) in states.iter().zip(homes) {
            // A table spares the branches.
            let offers = self.forest.offers(home);
            targets(state).for_each(|target| {
                let stays = self.sccs.of(target) == self.sccs.of(state);
                let counted = if self.counts_on_leaving { state } else { target };
                let accepts = (self.sccs.kind(counted) == Kind::Accepting)
                    & (stays | !self.counts_on_leaving);
                let offer = offers[usize::from(stays)][usize::from(accepts)];
                self.best[target as usize] = self.best[target as usize].min(offer);
                bits::insert(&mut self.present, target);
                self.reached.push(target);
            });
        }
        self.meter.tick(32 + 3 * states.len() + 3 * self.reached.len())
    }

    #[inline]
    fn merge_twins(&mut self) {
        for state in self.reached.iter_mut().take_while(|_| !self.twins.is_empty()) {
            let standing = std::mem::replace(&mut self.best[*state as usize], Standing::UNREACHED);
            bits::remove(&mut self.present, *state);
            *state = self.twins[*state as usize];
            self.best[*state as usize] = self.best[*state as usize].min(standing);
            bits::insert(&mut self.present, *state);
        }
    }

    #[inline]
    fn sort_reached(&mut self) {
        if self.present.len() <= self.reached.len() {
            self.reached.clear();
            self.reached.extend(bits::members(&self.present));
        } else {
            sort_unique(&mut self.reached);
        }
    }

    fn drop_simulated(&mut self) -> Result<(), Limit> {
        let Some(simulators) = self.simulators.filter(|_| self.reached.len() > 1) else {
            return Ok(());
        };
        self.meter.tick(self.reached.len() * self.reached.len().min(self.present.len()))?;
        let rank = |state: u32| (self.sccs.of(state), self.best[state as usize].place());
        for &state in self.reached.iter().rev() {
            let is_better = |other: u32| other != state && rank(other) <= rank(state);
            let is_dropped = if self.reached.len() < self.present.len() {
                self.reached.iter().any(|&other| {
                    simulators.get(state, other)
                        && bits::contains(&self.present, other)
                        && is_better(other)
                })
            } else {
                let words = simulators.row(state).iter().zip(&self.present);
                bits::members_of(words.map(|(above, present)| above & present)).any(is_better)
            };
            if is_dropped {
                bits::remove(&mut self.present, state);
            }
        }
        self.reached.retain(|&state| {
            let is_kept = bits::contains(&self.present, state);
            if !is_kept {
                self.best[state as usize] = Standing::UNREACHED;
            }
            is_kept
        });
        Ok(())
    }

    /// Replaces the forest by a bare root for each general SCC that no run can enter any more.
    fn replant_closed_sccs(&mut self) {
        let earliest = self.sccs.earliest(&self.reached);
        let sccs = self.reached.iter().map(|&state| self.sccs.of(state));
        let mut closed: Vec<u32> = sccs.filter(|&scc| self.sccs.is_closed(scc, earliest)).collect();
        sort_unique(&mut closed);
        self.forest.plant(closed.len());
        for &state in &self.reached {
            let root = closed.binary_search(&self.sccs.of(state));
            self.best[state as usize] = Standing::new(0, root.map_or(OUTSIDE, |root| root as u32));
        }
    }

    /// Puts each state in its node. If any lies in a weak SCC, it returns the breakpoint: the node
    /// that holds such states, or [`OUTSIDE`] if that has run empty.
    #[inline]
    fn settle_states(&mut self) -> Option<u32> {
        let (mut breakpoint, mut has_weak) = (OUTSIDE, false);
        for &state in &self.reached {
            let (home, is_weak) =
                (self.best[state as usize].node(), self.sccs.kind(state) == Kind::Weak);
            has_weak |= is_weak;
            if self.forest.occupy(home) && is_weak {
                breakpoint = home;
            }
        }
        has_weak.then_some(breakpoint)
    }

    /// A `refilled` breakpoint takes all states of weak SCCs.
    #[inline]
    fn hand_states_to_heirs(&mut self, refilled: Option<u32>) {
        for (home, state) in self.packer.homes().iter_mut().zip(self.reached.drain(..)) {
            let node =
                std::mem::replace(&mut self.best[state as usize], Standing::UNREACHED).node();
            bits::remove(&mut self.present, state);
            *home = refilled
                .filter(|_| self.sccs.kind(state) == Kind::Weak)
                .unwrap_or(self.forest.heir(node));
        }
    }
}
