//! Exploring ahead of the search, on all threads.
//!
//! The search is depth first, and which trace it finds depends on its order. So it stays on one thread, and the
//! others take the costly part off it: breadth first, they compute successors, hash them and look them up.
//! The search then finds the steps of most states stored as numbers.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Csr, bits, parallel};
use rustc_hash::FxBuildHasher;

use crate::StateSpace;

/// The states that a thread expands at a time.
const CHUNK: usize = 64;

/// A state after a step.
pub(crate) enum Target<State> {
    Known(u32),
    /// It was not stored when the batch began. With its hash.
    New(State, u64),
}

/// The steps from some states, end to end, and how many each has. A state at which the space fails has none:
/// the search may never come to it, and else it fails again.
pub(crate) struct Chunk<S: StateSpace> {
    pub(crate) steps: Vec<(S::Action, Target<S::State>)>,
    pub(crate) counts: Vec<usize>,
}

/// [`expand_all`], for the code that cannot know that a space may be shared among threads.
pub(crate) type ExpandAll<S> = fn(
    &S,
    &[<S as StateSpace>::State],
    &HashTable<u32>,
    Range<usize>,
    &Budget,
) -> Result<Vec<Chunk<S>>, Limit>;

/// The steps from the `batch` of the stored `states`, whose `numbers` are known by their hashes.
pub(crate) fn expand_all<S: StateSpace<State: Send + Sync, Action: Send> + Sync>(
    space: &S,
    states: &[S::State],
    numbers: &HashTable<u32>,
    batch: Range<usize>,
    budget: &Budget,
) -> Result<Vec<Chunk<S>>, Limit> {
    let sources = &states[batch];
    parallel::map(sources.len().div_ceil(CHUNK), budget, Vec::new, |index, successors, _| {
        let mut chunk = Chunk { steps: Vec::new(), counts: Vec::new() };
        for (place, source) in sources[index * CHUNK..].iter().take(CHUNK).enumerate() {
            if place % 16 == 0 {
                budget.check()?;
            }
            let is_done = space.successors(source, successors).is_ok();
            chunk.counts.push(if is_done { successors.len() } else { 0 });
            chunk.steps.extend(successors.drain(..).filter(|_| is_done).map(|(action, state)| {
                let hash = FxBuildHasher.hash_one(&state);
                match numbers.find(hash, |&it| states[it as usize] == state) {
                    Some(&known) => (action, Target::Known(known)),
                    None => (action, Target::New(state, hash)),
                }
            }));
        }
        Ok(chunk)
    })
}

/// What has been explored ahead.
pub(crate) struct Scout<S: StateSpace> {
    pub(crate) expand_all: ExpandAll<S>,
    /// The steps of the first states. The search itself expands those without any.
    pub(crate) targets: Charged<Csr<u32>>,
    /// The action of each of those steps.
    pub(crate) actions: Charged<Vec<S::Action>>,
    /// The row of the propositions that hold in each of those states. The search meets the states in another order
    /// than they are stored in, and would wait for each to come from memory.
    pub(crate) valuations: Charged<Vec<u64>>,
    /// The states that the search has met. Only those count as explored, as they would on one thread.
    is_met: Charged<Vec<u64>>,
    pub(crate) met: usize,
}

impl<S: StateSpace> Scout<S> {
    pub(crate) fn new(expand_all: ExpandAll<S>, budget: &Budget) -> Self {
        Self {
            expand_all,
            targets: Charged::new(budget),
            actions: Charged::new(budget),
            valuations: Charged::new(budget),
            is_met: Charged::new(budget),
            met: 0,
        }
    }

    #[inline]
    pub(crate) fn meet(&mut self, states: &[u32]) -> Result<(), Limit> {
        for &state in states {
            self.is_met.pad(bits::words_for(state as usize + 1), 0)?;
            self.met += usize::from(!bits::contains(&self.is_met, state));
            bits::insert(&mut self.is_met, state);
        }
        Ok(())
    }

    /// The actions and targets of `state`, if they are stored.
    #[inline]
    pub(crate) fn steps(&self, state: u32) -> Option<(&[S::Action], &[u32])> {
        let steps = ((state as usize) < self.targets.len()).then(|| self.targets.range(state))?;
        (!steps.is_empty()).then(|| (&self.actions[steps.clone()], &self.targets.items()[steps]))
    }
}
