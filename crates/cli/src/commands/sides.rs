//! The two sides of `include`.

use std::path::Path;

use omegakit::ltl::Syntax;
use omegakit::synthesis::circuits;
use omegakit::{Budget, Circuit, Formula, Operand};

use crate::failure::Failure;
use crate::operands::{self, Unparsed};

#[derive(Debug)]
pub enum Sides {
    /// A circuit that has the names of the formula. It can be checked without its machine.
    Circuit(Circuit, Formula),
    Languages(Operand, Operand),
}

impl Sides {
    /// The arguments are those of [`operands::pair_within`].
    pub fn read(
        a: &Path,
        b: &Path,
        syntax: &Syntax,
        room: usize,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let (left, right) = operands::unparsed_pair(a, b, room, budget)?;
        let (Unparsed::Circuit(circuit), Unparsed::Formula(text)) = (&left, &right) else {
            let (smaller, larger) = operands::parse_pair(&left, &right, syntax, budget)?;
            return Ok(Self::Languages(smaller, larger));
        };
        let formula = text.parse(&left.teaching(syntax.clone()), budget)?;
        let fitted = match text.specification() {
            Some(specification) => circuits::as_controller(circuit, specification, budget),
            None => circuits::aligned(circuit, &formula),
        };
        Ok(Self::Circuit(fitted.map_err(|error| Failure::in_file(a, error))?, formula))
    }

    pub fn languages(self, budget: &Budget) -> Result<(Operand, Operand), Failure> {
        Ok(match self {
            Self::Circuit(circuit, formula) => {
                (circuit.to_automaton(budget)?.into(), formula.into())
            }
            Self::Languages(smaller, larger) => (smaller, larger),
        })
    }
}
