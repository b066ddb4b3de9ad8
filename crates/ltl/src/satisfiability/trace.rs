//! The path of the search, and the lassos that it closes.

use omegakit_automata_core::{Alphabet, Budget, Error, Lasso, Letter, Limit};
use omegakit_support::{Charged, Interner, NONE};

use super::strength::Strength;

/// A new state is compared with so many earlier ones for inclusion, and with all for equality.
const MOST_COMPARED: usize = 64;

/// An eventuality that every step has put off since the one from position `since`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    pub(super) eventuality: u32,
    since: u32,
}

/// A state, with the letter and the end of the promises of the step into it.
#[derive(Clone, Copy, Debug)]
struct Position {
    state: u32,
    letter: u32,
    pending: usize,
    signature: u64,
}

#[derive(Debug)]
pub(super) struct Trace {
    positions: Charged<Vec<Position>>,
    pending: Charged<Vec<Pending>>,
    states: Charged<Interner<u32>>,
    /// For each state, its first position, or [`NONE`].
    firsts: Charged<Vec<u32>>,
    letters: Charged<Interner<u32>>,
    strength: Strength,
}

impl Trace {
    pub(super) fn new(
        initial: &[u32],
        strength: &Strength,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut trace = Self {
            positions: Charged::new(budget),
            pending: Charged::new(budget),
            states: Charged::new(budget),
            firsts: Charged::new(budget),
            letters: Charged::new(budget),
            strength: strength.clone(),
        };
        trace.push(&[], &[], initial).map(|()| trace)
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn states_seen(&self) -> usize {
        self.states.len()
    }

    pub(super) fn last(&self) -> Option<&[u32]> {
        self.positions.last().map(|it| &self.states[it.state])
    }

    /// What the last step has put off, the oldest first.
    pub(super) fn pending(&self) -> &[Pending] {
        &self.pending[self.len().checked_sub(2).map_or(0, |it| self.positions[it].pending)..]
    }

    /// Adds a step. All three sets are sorted.
    pub(super) fn push(
        &mut self,
        letter: &[u32],
        promises: &[u32],
        state: &[u32],
    ) -> Result<(), Limit> {
        let since = self.len().saturating_sub(1) as u32;
        let mut fresh =
            Vec::from_iter(promises.iter().map(|&eventuality| Pending { eventuality, since }));
        for old in self.pending() {
            if let Ok(at) = promises.binary_search(&old.eventuality) {
                fresh[at] = *old;
            }
        }
        fresh.sort_by_key(|it| it.since);
        self.pending.extend(fresh)?;
        let signature = self.strength.signature(state);
        let (state, letter) = (self.states.intern(state)?.0, self.letters.intern(letter)?.0);
        self.firsts.pad(self.states.len(), NONE)?;
        let first = &mut self.firsts[state as usize];
        *first = (self.positions.len() as u32).min(*first);
        self.positions.push(Position { state, letter, pending: self.pending.len(), signature })
    }

    pub(super) fn pop(&mut self) {
        let Some(last) = self.positions.pop() else { return };
        if self.firsts[last.state as usize] as usize == self.len() {
            self.firsts[last.state as usize] = NONE;
        }
        self.pending.truncate(self.positions.last().map_or(0, |it| it.pending));
    }

    /// A position that asks for all that the last one does, and since which no promise has been made throughout.
    pub(super) fn loop_start(&self) -> Option<usize> {
        let last = self.positions.last()?;
        let end = self.pending().first().map_or(self.len() - 1, |oldest| oldest.since as usize);
        let covers = |&at: &usize| {
            let earlier = self.positions[at];
            last.signature & !earlier.signature == 0
                && self.strength.covers(&self.states[earlier.state], &self.states[last.state])
        };
        let equal = Some(self.firsts[last.state as usize] as usize).filter(|&first| first < end);
        (0..end).rev().take(MOST_COMPARED).find(covers).or(equal)
    }

    /// The word that repeats the steps from position `start` on.
    pub(super) fn lasso(&self, start: usize, alphabet: &Alphabet) -> Result<Lasso, Error> {
        let mut letters = vec![None; self.letters.len()];
        let mut prefix = Vec::from_iter(self.positions[1..].iter().map(|position| {
            let names = self.letters[position.letter].iter().map(|&it| alphabet.name(it as usize));
            letters[position.letter as usize]
                .get_or_insert_with(|| Letter::valuation(names))
                .clone()
        }));
        let cycle = prefix.split_off(start);
        Ok(Lasso::new(prefix, cycle)?.shortened().over(alphabet))
    }
}
