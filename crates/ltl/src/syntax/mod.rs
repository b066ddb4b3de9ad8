//! Formulas as text.

mod display;
mod lexer;
mod parser;

use std::str::FromStr;

use omegakit_automata_core::internal::{LabelIndex, Labels};
use omegakit_automata_core::{Alphabet, Error};

use lexer::Lexer;
pub use lexer::quoted_name;

use crate::Formula;
use crate::labels::Gate;

/// Reads Spot's syntax, and the usual other spellings of its operators.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(parse_with_warnings(text)?.0)
    }
}

/// A formula, and a sentence for each place in its text that probably does not mean what its author
/// thinks.
///
/// # Errors
/// Fails with the place and the cause if `text` is no formula.
///
/// ```
/// let (formula, warnings) = omegakit_ltl::parse_with_warnings("F Grant")?;
/// assert_eq!((formula.to_string().as_str(), warnings.len()), ("F G rant", 1));
/// # Ok::<(), omegakit_ltl::Error>(())
/// ```
pub fn parse_with_warnings(text: &str) -> Result<(Formula, Vec<String>), Error> {
    let mut lexer = Lexer::new(text, 0, None);
    Ok((parser::parse(&mut lexer)?, lexer.warnings()))
}

/// Reads one letter of a word, which starts at `offset` in `text`, and gives its label and the offset of the
/// `;` or `}` after it. A name in `known` is a proposition, whatever it looks like.
///
/// # Errors
/// Fails if it is no Boolean formula.
pub fn label_of_letter(
    text: &str,
    offset: usize,
    known: &Alphabet,
    labels: &mut Labels,
    mut index_of: impl FnMut(&str) -> u32,
) -> Result<(LabelIndex, usize), Error> {
    let mut lexer = Lexer::new(text, offset, Some(known));
    let label = parser::parse(&mut lexer)?.through_gates(|gate| match gate {
        Gate::Constant(value) => [LabelIndex::FALSE, LabelIndex::TRUE][usize::from(value)],
        Gate::Atom(name) => labels.atom(index_of(name)),
        Gate::Not(operand) => labels.not(operand),
        Gate::And(operands) => labels.and(&operands),
        Gate::Or(operands) => labels.or(&operands),
    })?;
    Ok((label, lexer.offset()))
}
