//! Arguments that give a language.

use omegakit::ltl::{self, Syntax};
use omegakit::{Budget, Error, Operand};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::automaton::Automaton;
use crate::circuit::Circuit;
use crate::formula::Formula;
use crate::paths::refuse_path_as_formula;
use crate::specification::Specification;

/// A formula whose text is parsed under the limits of the call, since its bounds can be large.
#[derive(Debug)]
pub enum GivenFormula {
    Parsed(omegakit::Formula),
    Text(String),
}

impl GivenFormula {
    pub fn of(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(formula) = value.cast::<Formula>() {
            return Ok(Self::Parsed(formula.get().0.clone()));
        }
        let wrong = |_| {
            PyTypeError::new_err(format!(
                "expected a Formula or its text, not {}",
                value.get_type()
            ))
        };
        Ok(Self::Text(value.cast::<PyString>().map_err(wrong)?.to_cow()?.into_owned()))
    }

    /// [`of`](Self::of), for a call in which the text may as well be meant as a path.
    pub fn of_argument(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        refuse_path_as_formula(value)?;
        Self::of(value)
    }

    pub fn parse(&self, syntax: &Syntax, budget: &Budget) -> Result<omegakit::Formula, Error> {
        match self {
            Self::Parsed(formula) => Ok(formula.clone()),
            Self::Text(text) => ltl::parse(text, syntax, budget),
        }
    }
}

/// An `Automaton`, a `Circuit`, a `Specification`, a `Formula`, or the text of a formula.
#[derive(Debug)]
pub enum Given {
    Automaton(omegakit::AnyAutomaton),
    Circuit(omegakit::Circuit),
    Specification(Box<omegakit::Specification>),
    Formula(GivenFormula),
}

impl Given {
    pub fn of(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(automaton) = value.cast::<Automaton>() {
            Ok(Self::Automaton(automaton.get().0.clone()))
        } else if let Ok(circuit) = value.cast::<Circuit>() {
            Ok(Self::Circuit(circuit.get().0.clone()))
        } else if let Ok(specification) = value.cast::<Specification>() {
            Ok(Self::Specification(specification.get().inside.clone().into()))
        } else if value.is_instance_of::<Formula>() || value.is_instance_of::<PyString>() {
            GivenFormula::of_argument(value).map(Self::Formula)
        } else {
            let kind = value.get_type();
            Err(PyTypeError::new_err(format!(
                "expected an Automaton, a Formula or its text, not {kind}"
            )))
        }
    }

    pub fn parse(&self, syntax: &Syntax, budget: &Budget) -> Result<Operand, Error> {
        match self {
            Self::Automaton(automaton) => Ok(automaton.into()),
            Self::Circuit(circuit) => Ok(circuit.to_automaton(budget)?.into()),
            Self::Specification(it) if it.is_finite() => {
                Ok(omegakit::translate_finite(it.formula(), budget)?.into())
            }
            Self::Specification(it) => Ok(it.formula().clone().into()),
            Self::Formula(formula) => formula.parse(syntax, budget).map(Into::into),
        }
    }

    /// [`parse`](Self::parse), where the names of `other` and the `declared` ones are known.
    pub fn beside(
        &self,
        other: &Self,
        declared: &[String],
        budget: &Budget,
    ) -> Result<Operand, Error> {
        let syntax = Syntax::default().names(declared);
        let syntax = match other {
            _ if !matches!(self, Self::Formula(GivenFormula::Text(_))) => syntax,
            Self::Automaton(automaton) => syntax.names(automaton.alphabet().names()),
            Self::Circuit(circuit) => syntax.names(circuit.inputs().chain(circuit.outputs())),
            Self::Specification(it) => syntax.names(it.formula().propositions()),
            Self::Formula(GivenFormula::Parsed(formula)) => syntax.names(formula.propositions()),
            Self::Formula(GivenFormula::Text(text)) => syntax.names_in(text),
        };
        self.parse(&syntax, budget)
    }
}

/// The edges of an operand, or none for a formula.
pub fn size_of(operand: &Bound<'_, PyAny>) -> usize {
    operand.cast::<Automaton>().map_or(0, |automaton| automaton.get().edge_count())
}
