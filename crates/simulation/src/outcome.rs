//! Answers to "does the right side simulate the left?".

use omegakit_automata_core::{Letter, StateId};

use crate::prose::Side;

/// Whether one side simulates the other and, if not, how the challenger shows it.
///
/// It displays as a heading and one numbered line for each entry of the strategy, where A is the left
/// side and B the right. States and actions go by their names, with control characters escaped.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) holds: bool,
    pub(crate) strategy: Vec<Challenge>,
    pub(crate) sides: Option<[Side; 2]>,
    pub(crate) is_backward: bool,
}

impl Outcome {
    pub(crate) fn new(holds: bool, strategy: Vec<Challenge>) -> Self {
        Self { holds, strategy, sides: None, is_backward: false }
    }

    /// Whether the right side simulates the left from the initial states.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// The challenger's winning strategy, from the initial pair on: one entry for each position that
    /// the simulator can steer into. Every play ends with the simulator stuck, or goes on forever
    /// with the left side accepting and the right side not.
    ///
    /// Empty if the simulation holds, if the right side has no initial state, for mediated simulation,
    /// and for alternating automata. For backward simulation the plays go against the edges, and end.
    #[must_use]
    pub fn strategy(&self) -> &[Challenge] {
        &self.strategy
    }
}

/// What the challenger does at one position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Challenge {
    pub(crate) pair: (StateId, StateId),
    pub(crate) action: Action,
    pub(crate) next: Vec<usize>,
}

impl Challenge {
    /// The left and the right state.
    #[must_use]
    pub fn pair(&self) -> (StateId, StateId) {
        self.pair
    }

    /// The challenger's move.
    #[must_use]
    pub fn action(&self) -> &Action {
        &self.action
    }

    /// The entries of the strategy that the simulator's answers lead to. With none, it is stuck.
    #[must_use]
    pub fn next(&self) -> &[usize] {
        &self.next
    }
}

/// A move of the challenger.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// None is needed: the two states differ in their observation or acceptance, or, for backward
    /// simulation, only the left is initial.
    Mismatch,
    /// The left automaton takes an edge.
    #[non_exhaustive]
    Step {
        /// What it reads.
        letter: Letter,
        /// The state that it enters.
        target: StateId,
    },
    /// Agent 1 of the left system takes an action.
    #[non_exhaustive]
    Choice {
        /// The action, given by its successors.
        successors: Vec<StateId>,
        /// What the challenger does against each action of the right system.
        replies: Vec<Reply>,
    },
    /// The left automaton goes back along an edge.
    #[non_exhaustive]
    StepBack {
        /// What the edge reads.
        letter: Letter,
        /// The state that the edge leaves.
        source: StateId,
    },
}

/// The challenger's answer to one action of the right system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    pub(crate) offer: Vec<StateId>,
    pub(crate) pick: StateId,
}

impl Reply {
    /// The action of the right system, given by its successors.
    #[must_use]
    pub fn offer(&self) -> &[StateId] {
        &self.offer
    }

    /// The successor that the challenger picks.
    #[must_use]
    pub fn pick(&self) -> StateId {
        self.pick
    }
}
