//! Deterministic parity automata over numbered letters, and the merge step that all methods share.

use omegakit_automata_core::internal::explicit::{Lts, Step};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Components, Csr, NONE, Partition, number_flagged, reachable};

/// The least priority that recurs must be even. Either every state has every letter, or no state has
/// an empty language; so states with the same language have the same letters, in the same order.
/// (Where whole labels stand in for letters, equivalences are just finer than they could be.)
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dpa {
    /// The steps.
    pub lts: Lts,
    /// One for each step. If the automaton is state-based, the steps of a state agree.
    pub priorities: Vec<u32>,
    /// Whether the priorities belong to the states.
    pub is_state_based: bool,
    /// The least priority that the input's convention has: 0 or 1.
    pub lowest: u32,
    /// There is none if the language is empty.
    pub initial: Option<u32>,
}

/// A step with its place among all steps.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    /// Its place among all steps.
    pub index: usize,
    /// The state that it leaves.
    pub source: u32,
    /// The letter that it reads.
    pub letter: u32,
    /// The state that it enters.
    pub target: u32,
    /// Its priority.
    pub priority: u32,
}

impl Dpa {
    pub(crate) fn is_well_formed(&self) -> bool {
        let agrees = |step: Transition| step.priority == self.priority(step.source);
        self.lts.is_well_formed()
            && self.lts.is_deterministic()
            && self.priorities.len() == self.lts.step_count()
            && (!self.is_state_based || self.transitions().all(agrees))
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.lts.state_count()
    }

    /// All states, in order.
    pub fn states(&self) -> std::ops::Range<u32> {
        self.lts.states()
    }

    /// The steps of `source`, by their letters.
    #[inline]
    pub fn from(&self, source: u32) -> impl ExactSizeIterator<Item = Transition> + Clone + '_ {
        self.lts.steps.range(source).map(move |index| {
            let Step { letter, target } = self.lts.steps.items()[index];
            Transition { index, source, letter, target, priority: self.priorities[index] }
        })
    }

    /// All steps, in order.
    pub fn transitions(&self) -> impl Iterator<Item = Transition> + Clone + '_ {
        self.states().flat_map(|source| self.from(source))
    }

    /// The priority of a state of a state-based automaton.
    #[inline]
    pub(crate) fn priority(&self, state: u32) -> u32 {
        self.priorities[self.lts.steps.range(state)].first().copied().unwrap_or(self.lowest)
    }

    pub(crate) fn set_priority(&mut self, state: u32, priority: u32) {
        self.priorities[self.lts.steps.range(state)].fill(priority);
    }

    /// The priorities that occur, in order.
    pub fn distinct_priorities(&self) -> Vec<u32> {
        let mut occurs =
            vec![false; self.priorities.iter().max().map_or(0, |&highest| highest as usize + 1)];
        self.priorities.iter().for_each(|&priority| occurs[priority as usize] = true);
        (0..occurs.len() as u32).filter(|&priority| occurs[priority as usize]).collect()
    }

    /// The SCCs of the steps whose priority exceeds `threshold`, if there is one. Their numbers are
    /// the one linear order that all classes of a merge must share: the lower, the deeper.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn components_above(
        &self,
        threshold: Option<u32>,
        budget: &Budget,
    ) -> Result<Components, Limit> {
        let successors = |state: u32| {
            self.from(state).filter(|step| Some(step.priority) > threshold).map(|step| step.target)
        };
        Components::new(self.state_count(), self.states(), successors, budget)
    }

    /// Gives each step, and the start, the target that `redirect` chooses, and drops the states that
    /// are no longer reached. Returns the new number of each state that stays.
    pub(crate) fn redirect(
        &mut self,
        redirect: impl Fn(Option<Transition>, u32) -> u32,
    ) -> Vec<u32> {
        let targets: Vec<u32> =
            self.transitions().map(|step| redirect(Some(step), step.target)).collect();
        let initial = self.initial.map(|state| redirect(None, state));
        let kept = reachable(self.state_count(), initial, |state| {
            targets[self.lts.steps.range(state)].iter().copied()
        });
        let (map, _) = number_flagged(&kept);
        let (mut steps, mut priorities) = (Csr::default(), Vec::new());
        for state in self.states().filter(|&state| kept[state as usize]) {
            steps.push_row(self.from(state).map(|step| Step {
                letter: step.letter,
                target: map[targets[step.index] as usize],
            }));
            priorities.extend(self.from(state).map(|step| step.priority));
        }
        (self.lts.steps, self.priorities, self.initial) =
            (steps, priorities, initial.map(|state| map[state as usize]));
        debug_assert!(self.is_well_formed());
        map
    }
}

/// For each state, the member of its block with the least `key`; among equals, the first.
pub(crate) fn least_members<K: Ord>(partition: &Partition, key: impl Fn(u32) -> K) -> Vec<u32> {
    let mut best = vec![NONE; partition.count];
    for (state, &block) in (0..).zip(&partition.block) {
        let best = &mut best[block as usize];
        if *best == NONE || key(state) < key(*best) {
            *best = state;
        }
    }
    partition.block.iter().map(|&block| best[block as usize]).collect()
}
