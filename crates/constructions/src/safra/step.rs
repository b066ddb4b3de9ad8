//! One step from a macrostate. It needs no table of macrostates, so each thread can take its own.

use omegakit_support::{BitMatrix, bits, sort_unique};

use super::forest::{Forest, Standing};
use super::macrostate::{Macrostate, OUTSIDE, Packer};
use super::sccs::{Kind, Sccs};

#[derive(Clone, Debug)]
pub(super) struct Stepper<'a> {
    sccs: Sccs,
    simulators: Option<&'a BitMatrix>,
    pub(super) twins: &'a [u32],
    pub(super) counts_on_leaving: bool,
    /// The states after the current step: as a list, as a set, and with the best standing of each.
    /// Between two steps there are none.
    reached: Vec<u32>,
    present: Vec<u64>,
    best: Vec<Standing>,
    forest: Forest,
    packer: Packer,
    work: usize,
}

/// Where a step leads, and what it has cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step<T> {
    pub(super) target: T,
    pub(super) priority: u32,
    pub(super) work: usize,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(states: usize, sccs: Sccs, simulators: Option<&'a BitMatrix>) -> Self {
        Self {
            sccs,
            simulators,
            twins: &[],
            counts_on_leaving: false,
            reached: Vec::new(),
            present: vec![0; bits::words_for(states)],
            best: vec![Standing::UNREACHED; states],
            forest: Forest::default(),
            packer: Packer::default(),
            work: 0,
        }
    }

    pub(super) fn start(&mut self, states: &[u32]) -> Step<&[u32]> {
        for &state in states {
            self.best[state as usize] = Standing::new(0, OUTSIDE);
            bits::insert(&mut self.present, state);
        }
        self.reached.extend(states);
        self.finish(None)
    }

    /// Both macrostates are packed.
    #[inline]
    pub(super) fn step<I: Iterator<Item = u32>>(
        &mut self,
        packed: &[u32],
        targets: impl Fn(u32) -> I,
    ) -> Step<&[u32]> {
        let macrostate = Macrostate::unpack(packed);
        let earliest = self.sccs.earliest(macrostate.states);
        self.move_runs(macrostate, targets);
        self.finish(Some(earliest))
    }

    /// `earliest` is the earliest SCC before the step.
    fn finish(&mut self, earliest: Option<u32>) -> Step<&[u32]> {
        self.merge_twins();
        self.sort_reached();
        self.drop_simulated();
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
        Step { target: self.packer.packed(), priority, work: std::mem::take(&mut self.work) }
    }

    #[inline]
    fn move_runs<I: Iterator<Item = u32>>(
        &mut self,
        macrostate: Macrostate<'_>,
        targets: impl Fn(u32) -> I,
    ) {
        let Macrostate { states, homes, parents } = macrostate;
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
        self.work += 32 + 3 * states.len() + 3 * self.reached.len();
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

    fn drop_simulated(&mut self) {
        let Some(simulators) = self.simulators.filter(|_| self.reached.len() > 1) else {
            return;
        };
        self.work += self.reached.len() * self.reached.len().min(self.present.len());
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
