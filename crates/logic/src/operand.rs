//! Either way to give a language.

use omegakit_automata_core::AnyAutomaton;

use crate::Formula;

/// An automaton or a formula. The calls that take one accept either, by value or by reference.
#[derive(Clone, Debug)]
pub enum Operand {
    /// The words that it accepts.
    Automaton(AnyAutomaton),
    /// The words that satisfy it.
    Formula(Formula),
}

impl<A: Into<AnyAutomaton>> From<A> for Operand {
    fn from(automaton: A) -> Self {
        Self::Automaton(automaton.into())
    }
}

impl From<Formula> for Operand {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl From<&Formula> for Operand {
    fn from(formula: &Formula) -> Self {
        Self::Formula(formula.clone())
    }
}

impl From<&Operand> for Operand {
    fn from(operand: &Self) -> Self {
        operand.clone()
    }
}
