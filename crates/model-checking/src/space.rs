//! What a caller implements.

use std::hash::Hash;

/// A transition system, given by its successor function. It may be infinite.
///
/// Both methods append to an empty list, and must give the same items whenever they are asked the same.
pub trait StateSpace {
    /// Each one that is reached is stored once.
    type State: Clone + Eq + Hash;
    /// What leads from one state to the next. Fairness is about these.
    type Action: Clone;
    /// [`Infallible`](std::convert::Infallible) for most.
    type Error: std::error::Error;

    /// The states in which a run may start.
    ///
    /// # Errors
    /// An error ends the check, and comes back from it unchanged.
    fn initial(&self, out: &mut Vec<Self::State>) -> Result<(), Self::Error>;

    /// The actions that are enabled in `state`, each with the state after it.
    ///
    /// # Errors
    /// As for [`initial`](Self::initial).
    fn successors(
        &self,
        state: &Self::State,
        out: &mut Vec<(Self::Action, Self::State)>,
    ) -> Result<(), Self::Error>;
}

impl<S: StateSpace + ?Sized> StateSpace for &S {
    type State = S::State;
    type Action = S::Action;
    type Error = S::Error;

    fn initial(&self, out: &mut Vec<S::State>) -> Result<(), S::Error> {
        S::initial(self, out)
    }

    #[inline]
    fn successors(
        &self,
        state: &S::State,
        out: &mut Vec<(S::Action, S::State)>,
    ) -> Result<(), S::Error> {
        S::successors(self, state, out)
    }
}
