//! The two sides of `include`.

use std::path::Path;

use omegakit::synthesis::{self, circuits};
use omegakit::{Budget, Circuit, Formula};

use crate::args::Search;
use crate::failure::Failure;
use crate::operands::{self, Pair, Unparsed};
use crate::session::Session;

#[derive(Debug)]
pub enum Sides {
    /// A circuit that has the names of the formula. It can be checked without its machine.
    Circuit(Circuit, Formula),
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
        if !session.is_finite() && !text.is_finite() {
            return Ok(Self::Circuit(fitted, formula));
        } else if search.certificate.is_some() {
            return Err("there are no certificates for formulas on finite words".into());
        }
        let (left, right) =
            (fitted.to_automaton(budget)?, synthesis::winning_words(&formula, budget)?);
        Ok(Self::Languages(Pair { left: left.into(), right: right.into(), is_finite: false }))
    }

    pub fn languages(self, budget: &Budget) -> Result<Pair, Failure> {
        Ok(match self {
            Self::Circuit(circuit, formula) => Pair {
                left: circuit.to_automaton(budget)?.into(),
                right: formula.into(),
                is_finite: false,
            },
            Self::Languages(pair) => pair,
        })
    }
}
