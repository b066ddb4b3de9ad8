//! The record that a reduction keeps of its steps.

#![allow(clippy::missing_errors_doc)]

use crate::internal::stage;
use crate::{Error, Limit, Reduction, Stage, StateMap};
use omegakit_support::compose;

/// Where each state of the input has gone, and which steps took it there. It ends as a [`Reduction`].
#[derive(Clone, Debug)]
pub struct Journal {
    map: Vec<u32>,
    stages: Vec<Stage>,
    /// The limit that ended the work early.
    pub interrupted: Option<Limit>,
}

impl Journal {
    /// Starts with each state mapped to itself.
    pub fn new(states: usize) -> Self {
        Self { map: (0..states as u32).collect(), stages: Vec::new(), interrupted: None }
    }

    /// Goes on from a finished reduction, and gives its result.
    pub fn after<A>(earlier: Reduction<A>) -> (Self, A) {
        let Reduction { automaton, map, stages, interrupted } = earlier;
        (Self { map: map.0, stages, interrupted }, automaton)
    }

    /// Follows the states through one more renaming.
    pub fn rename(&mut self, map: &[u32]) {
        compose(&mut self.map, map);
    }

    /// Notes a step with the states and edges before and after it.
    pub fn record(&mut self, name: &str, before: (usize, usize), after: (usize, usize)) {
        self.stages.push(stage(
            name,
            format!("{} -> {} states, {} -> {} edges", before.0, after.0, before.1, after.1),
        ));
    }

    /// Notes a step that was too costly to run.
    pub fn skip(&mut self, name: &str) {
        self.stages.push(stage(name, "skipped, too much work or memory at this size"));
    }

    /// Appends a reduction of the current automaton, and returns its result.
    pub fn absorb<A>(&mut self, next: Reduction<A>) -> A {
        self.rename(&next.map.0);
        self.stages.extend(next.stages);
        self.interrupted = self.interrupted.or(next.interrupted);
        next.automaton
    }

    /// The reduction to `result`. If a limit came before there was one, that is the `input` itself.
    pub fn conclude<A: Clone>(
        mut self,
        result: Result<A, Error>,
        input: &A,
    ) -> Result<Reduction<A>, Error> {
        let automaton = match result {
            Err(Error::Limit(limit)) => {
                self = Self { interrupted: Some(limit), ..Self::new(self.map.len()) };
                input.clone()
            }
            result => result?,
        };
        Ok(Reduction {
            automaton,
            map: StateMap(self.map),
            stages: self.stages,
            interrupted: self.interrupted,
        })
    }
}
