//! What a check reports.

use std::fmt;

use omegakit_automata_core::{Error, Limit};

use crate::Trace;

/// The verdict of a check, over states `S` and actions `A`.
#[derive(Clone, Debug)]
pub struct Outcome<S, A> {
    pub(crate) counterexample: Option<Trace<S, A>>,
    pub(crate) is_vacuous: bool,
    pub(crate) explored: Progress,
}

impl<S, A> Outcome<S, A> {
    /// Whether every fair run has the property.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.counterexample.is_none()
    }

    /// Whether it holds only because there is no fair run at all. Where deadlocks are ignored and the
    /// property needed only a small part of a large space, this may go unnoticed.
    #[must_use]
    pub fn is_vacuous(&self) -> bool {
        self.is_vacuous
    }

    /// A fair run without the property. It has been replayed on the space and on the property.
    #[must_use]
    pub fn counterexample(&self) -> Option<&Trace<S, A>> {
        self.counterexample.as_ref()
    }

    /// How far the check went.
    #[must_use]
    pub fn explored(&self) -> Progress {
        self.explored
    }
}

/// How far a check has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub(crate) states: usize,
    pub(crate) product_states: usize,
}

impl Progress {
    /// The caller's states that are stored.
    #[must_use]
    pub fn states(&self) -> usize {
        self.states
    }

    /// The pairs of such a state and one of the property's automaton that the longest search has visited.
    #[must_use]
    pub fn product_states(&self) -> usize {
        self.product_states
    }
}

/// Why a check has no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError<E> {
    /// The state space failed with this error.
    Space(E),
    /// The request was not valid, or the budget ran out.
    Check(Error),
}

impl<E> From<Error> for CheckError<E> {
    fn from(error: Error) -> Self {
        Self::Check(error)
    }
}

impl<E> From<Limit> for CheckError<E> {
    fn from(limit: Limit) -> Self {
        Self::Check(limit.into())
    }
}

impl<E: fmt::Display> fmt::Display for CheckError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Space(error) => error.fmt(f),
            Self::Check(error) => error.fmt(f),
        }
    }
}

impl<E: std::error::Error> std::error::Error for CheckError<E> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Space(error) => error.source(),
            Self::Check(error) => error.source(),
        }
    }
}
