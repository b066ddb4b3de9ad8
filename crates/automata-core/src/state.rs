use std::fmt;

/// A state of an automaton or a transition system. States are numbered from 0 without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state with this number.
    #[must_use]
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The number of this state.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for StateId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Where each state of an input went in the result of an operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateMap(pub(crate) Vec<u32>);

impl StateMap {
    /// The state that took the place of `old`, or `None` if it was removed.
    #[must_use]
    pub fn get(&self, old: StateId) -> Option<StateId> {
        self.0
            .get(old.index())
            .filter(|&&new| new != omegakit_support::NONE)
            .map(|&new| StateId(new))
    }

    /// Every surviving old state with its new state, in the order of the old ones.
    pub fn iter(&self) -> impl Iterator<Item = (StateId, StateId)> + '_ {
        (0..self.0.len() as u32).map(StateId).filter_map(|old| Some((old, self.get(old)?)))
    }
}
