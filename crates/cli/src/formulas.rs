//! Formulas on the command line and in files.

use std::path::Path;

use omegakit::shape::Shape;
use omegakit::{Alphabet, AnyAutomaton, Budget, Formula, Operand, formats, ltl};

use crate::failure::{Failure, display_name};
use crate::{input, output};

/// Whether the doubtful places of a formula are pointed out. Callers of Spot's tools take any word on
/// standard error for a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warnings {
    Shown,
    Hidden,
}

/// `source` is what an error calls the text.
pub fn parse(text: &str, source: &Path, warnings: Warnings) -> Result<Formula, Failure> {
    let (formula, doubts) =
        ltl::parse_with_warnings(text).map_err(|error| Failure::in_file(source, error))?;
    if warnings == Warnings::Shown {
        doubts.iter().for_each(|doubt| output::doubt(doubt));
    }
    Ok(formula)
}

/// A formula that is an argument of the command.
pub fn argument(text: &str, source: &Path, warnings: Warnings) -> Result<Formula, Failure> {
    if warnings == Warnings::Shown && Path::new(text).is_file() {
        output::doubt(&format!(
            "`{text}` is read as a formula; a file of that name takes ltl:@FILE, or -F FILE in translate"
        ));
    }
    parse(text, source, warnings)
}

/// A misspelt name would otherwise decide the verdict unnoticed.
pub fn warn_of_foreign_names(formula: &Formula, system: &Alphabet, path: &Path) {
    let (kind, effect) = match system.is_propositional() {
        true => ("proposition", "may have any value"),
        false => ("letter", "never holds"),
    };
    for name in formula.propositions().filter(|name| system.index_of(name).is_none()) {
        output::doubt(&format!("`{name}` is no {kind} of {}, so it {effect}", display_name(path)));
    }
}

/// The lines of a file, with the `#` comments made blank.
fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    lines.map(|line| if line.trim_start().starts_with('#') { "" } else { line })
}

fn text_of(path: &Path, budget: &Budget) -> Result<String, Failure> {
    let bytes = input::bytes(path, budget)?;
    Ok(formats::decode(&bytes).map_err(|error| Failure::in_file(path, error))?.into_owned())
}

/// One formula for each line that is neither blank nor a `#` comment.
pub fn lines_of(path: &Path, warnings: Warnings, budget: &Budget) -> Result<Vec<Formula>, Failure> {
    let text = text_of(path, budget)?;
    let formula = |(number, line): (usize, &str)| {
        // The blank lines give an error its place in the file.
        parse(line, path, warnings)
            .or_else(|_| parse(&("\n".repeat(number) + line), path, warnings))
    };
    uncommented(&text)
        .enumerate()
        .filter(|(_, line)| !line.trim().is_empty())
        .map(formula)
        .collect()
}

/// The formula of an operand `ltl:TEXT` or `ltl:@FILE`. A file of that name wins.
pub fn operand(path: &Path, budget: &Budget) -> Result<Option<Formula>, Failure> {
    let Some(text) =
        path.to_str().and_then(|it| it.strip_prefix("ltl:")).filter(|_| !path.exists())
    else {
        return Ok(None);
    };
    let Some(file) = text.strip_prefix('@').filter(|it| !it.is_empty()).map(Path::new) else {
        return argument(text, Path::new("FORMULA"), Warnings::Shown).map(Some);
    };
    let text = Vec::from_iter(uncommented(&text_of(file, budget)?)).join("\n");
    if text.trim().is_empty() {
        return Err(Failure::Message(format!(
            "{}:1:1: the file holds no formula",
            display_name(file)
        )));
    }
    parse(&text, file, Warnings::Shown).map(Some)
}

/// The automaton of an operand that is a formula.
pub fn translated(path: &Path, budget: &Budget) -> Result<Option<input::Input>, Failure> {
    let Some(formula) = operand(path, budget)? else { return Ok(None) };
    let automaton = automaton_of(formula.into(), budget)?;
    Ok(Some(input::Input { automaton, format: formats::Format::Hoa, is_last: true }))
}

pub fn automaton_of(operand: Operand, budget: &Budget) -> Result<AnyAutomaton, Failure> {
    match operand {
        Operand::Automaton(automaton) => Ok(automaton),
        Operand::Formula(formula) => {
            Ok(omegakit::translate(&formula, &Shape::default(), budget)?.into())
        }
    }
}
