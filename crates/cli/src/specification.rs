//! Specifications: TLSF files with their parameters, and formulas with their `.part` files.

use std::collections::HashSet;
use std::path::Path;

use omegakit::formats::{self, Signals};
use omegakit::{Budget, Specification};

use crate::failure::{Failure, display_name, printable};
use crate::operands::{FormulaText, Unparsed};
use crate::{input, names};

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
    pub fn read(
        path: &Path,
        parameters: &[(String, i64)],
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let file = path.to_str().and_then(|it| it.strip_prefix("ltl:@")).map_or(path, Path::new);
        if has_tlsf_ending(file) {
            return tlsf(file, &input::bytes(file, budget)?, parameters, budget).map(Self::Tlsf);
        }
        let other = if let Some(text) = FormulaText::of_operand(path, budget)? {
            Unparsed::Formula(text)
        } else {
            let bytes = input::bytes(path, budget)?;
            if formats::is_tlsf(&bytes) {
                return tlsf(path, &bytes, parameters, budget).map(Self::Tlsf);
            }
            Unparsed::Automaton(input::automaton_in(path, &bytes, budget)?)
        };
        if parameters.is_empty() {
            Ok(Self::Other(other))
        } else {
            Err("only a TLSF file has parameters for --param".into())
        }
    }
}

pub fn tlsf(
    path: &Path,
    bytes: &[u8],
    parameters: &[(String, i64)],
    budget: &Budget,
) -> Result<Specification, Failure> {
    let parameters = Vec::from_iter(parameters.iter().map(|(name, value)| (name.as_str(), *value)));
    formats::read_tlsf(bytes, &parameters, budget).map_err(|error| Failure::in_file(path, error))
}

/// The specification of a TLSF file whose formula is to speak of infinite words.
pub fn infinite(path: &Path, bytes: &[u8], budget: &Budget) -> Result<Specification, Failure> {
    require_infinite(path, tlsf(path, bytes, &[], budget)?)
}

pub fn require_infinite(
    path: &Path,
    specification: Specification,
) -> Result<Specification, Failure> {
    if specification.is_finite() {
        let name = display_name(path);
        return Err(Failure::Message(format!(
            "{name}: its SEMANTICS is Finite, which only `convert --to ltl` supports"
        )));
    }
    Ok(specification)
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
    let unpacked =
        if formats::has_gzip_ending(file) { file.with_extension("") } else { file.to_owned() };
    let path = unpacked.with_extension("part");
    if file == Path::new("-") || !path.is_file() {
        return Ok(None);
    }
    formats::read_part(&input::bytes(&path, budget)?)
        .map(Some)
        .map_err(|error| Failure::in_file(&path, error))
}
