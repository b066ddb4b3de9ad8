//! Specifications: TLSF files with their parameters, and formulas with their `.part` files.

use std::collections::HashSet;
use std::path::Path;

use omegakit::formats::{self, Signals};
use omegakit::{Budget, Specification};

use crate::failure::{Failure, printable};
use crate::operands::{self, FormulaText, Unparsed};
use crate::session::Session;
use crate::{input, names};

/// The values of `--param`.
pub type Parameters = [(String, i64)];

/// The value of `--param`.
pub fn parameter(text: &str) -> Result<(String, i64), &'static str> {
    let pair = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    pair.ok_or("expected a name and a whole number, such as n=4")
}

pub fn has_tlsf_ending(path: &Path) -> bool {
    path.to_string_lossy().to_lowercase().trim_end_matches(".gz").ends_with(".tlsf")
}

/// The operand of a command that tells TLSF by its content too.
pub enum Source {
    Tlsf(Specification),
    Other(Unparsed),
}

impl Source {
    pub fn read(path: &Path, parameters: &Parameters, session: &Session) -> Result<Self, Failure> {
        let budget = &session.budget;
        let other = if let Some(text) = FormulaText::of_operand(path, parameters, session)? {
            if let Some(specification) = text.specification() {
                return Ok(Self::Tlsf(specification.clone()));
            }
            Unparsed::Formula(text)
        } else {
            let bytes = input::bytes(path, budget)?;
            if formats::is_tlsf(&bytes) {
                return tlsf(path, &bytes, parameters, budget).map(Self::Tlsf);
            }
            Unparsed::Automaton(input::automaton_in(path, &bytes, budget)?)
        };
        operands::require_tlsf(parameters, &[&other]).map(|()| Self::Other(other))
    }
}

pub fn tlsf(
    path: &Path,
    bytes: &[u8],
    parameters: &Parameters,
    budget: &Budget,
) -> Result<Specification, Failure> {
    let parameters = Vec::from_iter(parameters.iter().map(|(name, value)| (name.as_str(), *value)));
    formats::read_tlsf(bytes, &parameters, budget).map_err(|error| Failure::in_file(path, error))
}

/// Fails unless `option` is absent or lists the `declared` names, in any order.
pub fn require_declared(
    option: &str,
    values: Option<&[String]>,
    declared: &[String],
) -> Result<(), Failure> {
    let Some(values) = values else { return Ok(()) };
    let listed = names::listed(values, |_| false);
    let known: HashSet<_> = declared.iter().map(String::as_str).collect();
    let cause = if let Some(name) = listed.iter().find(|it| !known.contains(*it)) {
        format!("lists `{}`, which the TLSF file does not have there", printable(name))
    } else if let Some(name) = declared.iter().find(|it| !listed.contains(&it.as_str())) {
        format!("lacks `{name}`, which the TLSF file has there")
    } else {
        return Ok(());
    };
    Err(Failure::Message(format!("{option} {cause}; leave the option out")))
}

/// What `SPEC.part` lists, if it lies beside the formula file `SPEC.ltl`.
pub fn signals_beside(file: &Path, budget: &Budget) -> Result<Option<Signals>, Failure> {
    let path = formats::part_beside(file);
    if file == Path::new("-") || !path.is_file() {
        return Ok(None);
    }
    formats::read_part(&input::bytes(&path, budget)?)
        .map(Some)
        .map_err(|error| Failure::in_file(&path, error))
}
