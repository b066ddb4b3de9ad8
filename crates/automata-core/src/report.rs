use std::fmt;

use crate::{Automaton, Limit, StateMap};

/// One step of a longer operation, for statistics. Its name and text may change between releases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    name: String,
    detail: String,
}

impl Stage {
    /// What was done.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it cost or gained.
    #[must_use]
    pub fn detail(&self) -> &str {
        &self.detail
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.detail)
    }
}

/// The stage with this name and detail.
pub fn stage(name: impl Into<String>, detail: impl Into<String>) -> Stage {
    Stage { name: name.into(), detail: detail.into() }
}

/// A smaller automaton with the same language, and how it came about.
#[derive(Clone, Debug)]
pub struct Reduction<A = Automaton> {
    pub(crate) automaton: A,
    pub(crate) map: StateMap,
    pub(crate) stages: Vec<Stage>,
    pub(crate) interrupted: Option<Limit>,
}

impl<A> Reduction<A> {
    /// The result.
    #[must_use]
    pub fn automaton(&self) -> &A {
        &self.automaton
    }

    /// The result, without the rest.
    #[must_use]
    pub fn into_automaton(self) -> A {
        self.automaton
    }

    /// The state that each state of the input was merged into, unless it was removed. It is empty if
    /// the automaton was rebuilt rather than merged, which only the default method of `omegakit` does.
    #[must_use]
    pub fn state_map(&self) -> &StateMap {
        &self.map
    }

    /// The steps that ran, with the states and edges before and after each.
    #[must_use]
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The limit that ended the work early, if any. The result is right all the same.
    #[must_use]
    pub fn interrupted(&self) -> Option<Limit> {
        self.interrupted
    }

    /// The same reduction, with the automaton as a more general type.
    #[doc(hidden)]
    #[must_use]
    pub fn convert<B: From<A>>(self) -> Reduction<B> {
        Reduction {
            automaton: self.automaton.into(),
            map: self.map,
            stages: self.stages,
            interrupted: self.interrupted,
        }
    }
}
