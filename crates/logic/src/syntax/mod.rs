//! Formulas as text.

mod bounds;
mod comparisons;
mod display;
mod file;
mod lbt;
mod lexer;
mod parser;
mod words;

use std::collections::HashSet;
use std::str::FromStr;

use omegakit_automata_core::internal::{LabelIndex, Labels, actions_of};
use omegakit_automata_core::{Alphabet, Budget, Error};

pub(crate) use bounds::Bounds;
pub(crate) use display::LEAST_FOLDED;
pub use file::{
    Requirement, has_last_position, is_finite_formula_file, is_formula_file, parse_conjunction,
    parse_requirements,
};
pub use lbt::parse_lbt;
pub(crate) use lexer::is_in_name;
pub use lexer::quoted_name;
use lexer::{Lexer, Mode};

use crate::Formula;
use crate::labels::Gate;

/// What [`parse`] knows beyond the text. It decides whether a word such as `Fail` is a name or `F ail`.
#[derive(Clone, Debug, Default)]
pub struct Syntax {
    names: HashSet<String>,
    cuts_words: bool,
    is_next_strong: bool,
}

impl Syntax {
    /// Adds names that the system or the signature has. Such a word is a proposition, whatever it looks like.
    #[must_use]
    pub fn names(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        for name in names {
            self.names.extend(actions_of(name.as_ref()).into_iter().map(str::to_owned));
        }
        self
    }

    /// Adds the names that are beyond doubt in the `text` of another formula.
    #[must_use]
    pub fn names_in(mut self, text: &str) -> Self {
        self.names.extend(words::plain_names(text));
        self
    }

    /// Reads as Spot does: `F`, `G` and `X` at the start of any word are operators, and `tt` and `ff` are
    /// names. This suits text that Spot wrote, where `Fgrant` is `F grant`.
    #[must_use]
    pub fn like_spot(mut self, on: bool) -> Self {
        self.cuts_words = on;
        self
    }

    /// Reads `X` as `X[!]`, as many tools for finite words do. `WX` and `N` stay weak.
    #[must_use]
    pub fn strong_next(mut self, on: bool) -> Self {
        self.is_next_strong = on;
        self
    }
}

/// [`parse`] with the default [`Syntax`] and no limit.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, &Syntax::default(), &Budget::unlimited())
    }
}

/// Reads one formula in Spot's syntax, with past operators, comparisons and the usual other spellings.
///
/// # Errors
/// Fails with the place and the cause if `text` is no formula, or has a word that may be a name as well as
/// operators and a shorter name. Bounds are spelled out, so it also fails if `budget` runs out.
///
/// ```
/// use omegakit_logic::{Budget, Formula, Syntax, parse};
/// assert!("G !Fail".parse::<Formula>().is_err());
/// let formula = parse("G !Fail", &Syntax::default().names(["Fail"]), &Budget::unlimited())?;
/// assert_eq!(formula, (!Formula::atom("Fail")).always());
/// # Ok::<(), omegakit_logic::Error>(())
/// ```
pub fn parse(text: &str, syntax: &Syntax, budget: &Budget) -> Result<Formula, Error> {
    parser::parse(&mut Lexer::new(text, 0, Mode::Formula, syntax), budget)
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
    let syntax = Syntax::default();
    let mut lexer = Lexer::new(text, offset, Mode::Letter(known), &syntax);
    let label =
        parser::parse(&mut lexer, &Budget::unlimited())?.through_gates(|gate| match gate {
            Gate::Constant(value) => [LabelIndex::FALSE, LabelIndex::TRUE][usize::from(value)],
            Gate::Atom(name) => labels.atom(index_of(name)),
            Gate::Not(operand) => labels.not(operand),
            Gate::And(operands) => labels.and(&operands),
            Gate::Or(operands) => labels.or(&operands),
        })?;
    Ok((label, lexer.offset()))
}
