//! Files of formulas: one requirement a line.

use std::collections::HashSet;
use std::path::Path;

use omegakit_automata_core::internal::syntax_error;
use omegakit_automata_core::{Budget, Error};

use super::lexer::{Lexer, Mode, is_in_name};
use super::{Syntax, parser, words};
use crate::Formula;

/// One formula of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    name: String,
    formula: Formula,
}

impl Requirement {
    /// Gives `formula` a name.
    #[must_use]
    pub fn new(name: impl Into<String>, formula: Formula) -> Self {
        Self { name: name.into(), formula }
    }

    /// The name before its colon, or else the number of its first line.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it requires.
    #[must_use]
    pub fn formula(&self) -> &Formula {
        &self.formula
    }
}

/// Whether the ending of `path`, before any `.gz`, says that it holds formulas.
#[must_use]
pub fn is_formula_file(path: &Path) -> bool {
    [".ltl", ".pltl", ".ltlf"].iter().any(|ending| has_ending(path, ending))
}

/// Whether the ending of `path`, before any `.gz`, says that it holds formulas over finite words.
#[must_use]
pub fn is_finite_formula_file(path: &Path) -> bool {
    has_ending(path, ".ltlf")
}

/// Whether `text` has FRET's `LAST`, in one of the two forms that FRET writes. It then speaks of finite words.
#[must_use]
pub fn has_last_position(text: &str) -> bool {
    text.contains("LAST V") || text.contains("(! LAST) U")
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.to_string_lossy().to_lowercase().trim_end_matches(".gz").ends_with(ending)
}

/// Reads a file of formulas.
///
/// Each line is a requirement, with an optional `NAME:` before it. A line goes on while a bracket is open or
/// an operator lacks an operand. `#`, `//` and `--` start comments.
///
/// # Errors
/// As for [`parse`](super::parse); also if two requirements have one name.
///
/// ```
/// use omegakit_logic::{Budget, Syntax, parse_requirements};
/// let text = "answer: G(req ->  # soon\n  F ack)\nG !error";
/// let all = parse_requirements(text, &Syntax::default(), &Budget::unlimited())?;
/// assert_eq!(Vec::from_iter(all.iter().map(|it| it.name())), ["answer", "3"]);
/// # Ok::<(), omegakit_logic::Error>(())
/// ```
pub fn parse_requirements(
    text: &str,
    syntax: &Syntax,
    budget: &Budget,
) -> Result<Vec<Requirement>, Error> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    let mut lexer = Lexer::new(text, 0, Mode::Line, syntax);
    let (mut all, mut names) = (Vec::new(), HashSet::new());
    let (mut line, mut counted) = (1, 0);
    while let Some(start) = lexer.next_requirement() {
        line += text[counted..start].matches('\n').count();
        counted = start;
        let (name, rest) = name_at(&text[start..]);
        lexer.is_nusmv = text[start..].starts_with("LTLSPEC") && rest.len() < text.len() - start;
        lexer.skip(text.len() - start - rest.len());
        if let Some(name) = name.filter(|&name| !names.insert(name)) {
            return Err(syntax_error(text, start, format!("two requirements are named `{name}`")));
        }
        let name = name.map_or_else(|| line.to_string(), str::to_owned);
        all.push(Requirement { name, formula: parser::parse(&mut lexer, budget)? });
    }
    Ok(all)
}

/// The conjunction of the [requirements](parse_requirements) of a file, which is what the file means.
///
/// # Errors
/// As for [`parse_requirements`]; also if there is none.
pub fn parse_conjunction(text: &str, syntax: &Syntax, budget: &Budget) -> Result<Formula, Error> {
    let formulas = parse_requirements(text, syntax, budget)?.into_iter().map(|it| it.formula);
    formulas
        .reduce(|all, next| all & next)
        .ok_or_else(|| syntax_error(text, 0, "the file holds no formula"))
}

/// The name with which a requirement starts, if any, and the text after it. NuSMV writes `LTLSPEC NAME name :=`.
fn name_at(text: &str) -> (Option<&str>, &str) {
    let (text, colon) = match words::first(text) {
        ("LTLSPEC", rest) if words::starts_with_operand(rest.trim_start()) => {
            match words::first(rest.trim_start()) {
                ("NAME", named) => (named, ":="),
                _ => return (None, rest),
            }
        }
        _ => (text, ":"),
    };
    let end = text.find(|next| !is_in_name(next) && !"- \t".contains(next)).unwrap_or(0);
    match text[end..].strip_prefix(colon).filter(|_| end > 0) {
        Some(rest) => (Some(text[..end].trim()), rest),
        None => (None, text),
    }
}
