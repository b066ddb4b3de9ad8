//! The two sides of `include`.

use std::path::Path;

use omegakit::synthesis::{self, circuits};
use omegakit::{Budget, Circuit, Formula, Lasso};

use crate::args::Search;
use crate::failure::Failure;
use crate::operands::{self, Pair, Unparsed};
use crate::session::Session;

/// A circuit that has the names of a formula. It can be checked without its machine.
#[derive(Debug)]
pub struct Controller {
    circuit: Circuit,
    formula: Formula,
    is_finite: bool,
}

impl Controller {
    pub fn counterexample(&self, budget: &Budget) -> Result<Option<Lasso>, Failure> {
        let check =
            if self.is_finite { circuits::finite_counterexample } else { circuits::counterexample };
        Ok(check(&self.circuit, &self.formula, budget)?)
    }
}

#[derive(Debug)]
pub enum Sides {
    Circuit(Controller),
    Languages(Pair),
}

impl Sides {
    /// No file may exceed `room` bytes.
    pub fn read(
        [a, b]: [&Path; 2],
        search: &Search,
        room: usize,
        session: &Session,
    ) -> Result<Self, Failure> {
        let (syntax, budget) = (search.syntax(), &session.budget);
        let (left, right) = operands::unparsed_pair([a, b], &search.param, room, session)?;
        let (Unparsed::Circuit(circuit), Unparsed::Formula(text), false) =
            (&left, &right, search.weak)
        else {
            return Pair::parse(&left, &right, &syntax, session).map(Self::Languages);
        };
        let formula = text.parse(&left.teaching(syntax), budget)?;
        let fitted = match text.specification() {
            Some(it) => circuits::as_controller(circuit, it, budget),
            None => circuits::aligned(circuit, &formula),
        };
        let fitted = fitted.map_err(|error| Failure::in_file(a, error))?;
        let is_finite = session.is_finite() || text.is_finite();
        if is_finite && search.certificate.is_some() {
            return Err("there are no certificates for formulas on finite words".into());
        }
        Ok(Self::Circuit(Controller { circuit: fitted, formula, is_finite }))
    }

    pub fn languages(self, budget: &Budget) -> Result<Pair, Failure> {
        Ok(match self {
            Self::Circuit(Controller { circuit, formula, is_finite }) => Pair {
                left: circuit.to_automaton(budget)?.into(),
                right: match is_finite {
                    true => synthesis::winning_words(&formula, budget)?.into(),
                    false => formula.into(),
                },
                is_finite: false,
            },
            Self::Languages(pair) => pair,
        })
    }
}
