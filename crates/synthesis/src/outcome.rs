//! The result of synthesis.

use omegakit_automata_core::{Automaton, Circuit, Stage};
use omegakit_ltl::Requirement;

use crate::question::Controller;

/// The answer of [`realize`](crate::realize) and [`synthesize`](crate::synthesize). A strategy has the
/// [form](crate::Config::form) that was asked for, and is `None` in the other.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) is_realizable: bool,
    /// Of whichever player wins.
    pub(crate) strategy: Option<Controller>,
    pub(crate) core: Option<Vec<Requirement>>,
    pub(crate) is_verified: bool,
    pub(crate) notes: Vec<String>,
    pub(crate) stages: Vec<Stage>,
}

impl Outcome {
    /// Whether there is a controller.
    #[must_use]
    pub fn is_realizable(&self) -> bool {
        self.is_realizable
    }

    fn machine_if(&self, is_realizable: bool) -> Option<&Automaton> {
        match &self.strategy {
            Some(Controller::Machine(machine)) if self.is_realizable == is_realizable => {
                Some(machine)
            }
            _ => None,
        }
    }

    fn circuit_if(&self, is_realizable: bool) -> Option<&Circuit> {
        match &self.strategy {
            Some(Controller::Circuit(circuit)) if self.is_realizable == is_realizable => {
                Some(circuit)
            }
            _ => None,
        }
    }

    /// The controller as a machine, or `None` if the specification is unrealizable.
    #[must_use]
    pub fn machine(&self) -> Option<&Automaton> {
        self.machine_if(true)
    }

    /// The controller as a circuit, or `None` if the specification is unrealizable.
    #[must_use]
    pub fn circuit(&self) -> Option<&Circuit> {
        self.circuit_if(true)
    }

    /// The environment's [winning strategy](crate::Config::counter_strategy) as a machine. It sets the inputs of
    /// the specification, and against a Mealy controller it does so before it sees the outputs of the step.
    #[must_use]
    pub fn counter_machine(&self) -> Option<&Automaton> {
        self.machine_if(false)
    }

    /// The same as a circuit, whose outputs are the inputs of the specification.
    #[must_use]
    pub fn counter_circuit(&self) -> Option<&Circuit> {
        self.circuit_if(false)
    }

    /// Guarantees that are unrealizable together, under all the assumptions, and of which none can be left out.
    /// It is `None` for a realizable specification, for an automaton, and unless the caller [insists](crate::Config::core), where there
    /// is only one guarantee or the search takes long.
    #[must_use]
    pub fn unrealizable_core(&self) -> Option<&[Requirement]> {
        self.core.as_deref()
    }

    /// Whether a model checker, which shares nothing with the games, has confirmed that the strategy wins.
    #[must_use]
    pub fn is_verified(&self) -> bool {
        self.is_verified
    }

    /// Sentences about what may surprise the one who asked, such as that the assumptions contradict each other.
    #[must_use]
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The steps that ran, with the sizes of their results.
    #[must_use]
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}
