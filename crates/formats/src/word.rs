//! Lasso words in Spot's syntax.

use omegakit_automata_core::internal::explicit::Path;
use omegakit_automata_core::internal::{
    Draft, Header, LabelIndex, LabelNode, Labels, Link, syntax_error,
};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Error, Lasso, Letter};

use crate::expression::{Expression, Piece};

/// Spot's spellings. One that starts another comes after it.
const OPERATORS: [(&[&str], Piece); 8] = [
    (&["&&", "&", "/\\", "*", "∧"], Piece::And),
    (&["||", "|", "\\/", "+", "∨"], Piece::Or),
    (&["!", "~", "¬"], Piece::Not),
    (&["^", "⊕"], Piece::Xor),
    (&["->", "-->", "=>", "→"], Piece::Implies),
    (&["<->", "<-->", "<=>", "↔"], Piece::Iff),
    (&["("], Piece::Open),
    (&[")"], Piece::Close),
];

/// Reads a word such as `a & !b; cycle{!a & b}`, as [`Lasso`] displays it.
///
/// `alphabet` says whether names are propositions or letters. Each letter is a conjunction of
/// literals, and a proposition that it does not mention is false.
///
/// # Errors
/// Fails on a syntax error, or a letter that is not a single conjunction.
///
/// ```
/// # use omegakit_automata_core::Alphabet;
/// let word = omegakit_formats::parse_lasso("a; cycle{b}", &Alphabet::propositions(["a", "b"])?)?;
/// assert_eq!(word.to_string(), "a & !b; cycle{!a & b}");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn parse_lasso(text: &str, alphabet: &Alphabet) -> Result<Lasso, Error> {
    let (word, Parser { labels, names, .. }) = Parser::read(text, alphabet)?;
    let letters = word.map(|(offset, label)| {
        let (mut stack, mut holding, mut failing) = (vec![label], Vec::new(), Vec::new());
        while let Some(label) = stack.pop() {
            match labels.get(label) {
                LabelNode::True => {}
                LabelNode::And(operands) => stack.extend(operands),
                LabelNode::Atom(index) => holding.push((label, &names[index])),
                LabelNode::Not(operand) if labels.operands(operand).is_empty() => {
                    failing.push(operand)
                }
                _ => {
                    return Err(syntax_error(
                        text,
                        offset,
                        "a letter must be a conjunction of literals",
                    ));
                }
            }
        }
        if holding.iter().any(|(atom, _)| failing.contains(atom)) {
            return Err(syntax_error(text, offset, "this letter contradicts itself"));
        }
        Ok(if alphabet.is_propositional() {
            Letter::valuation(holding.iter().map(|(_, name)| name))
        } else {
            Letter::named(holding[0].1)
        })
    });
    let [prefix, cycle] =
        [letters.prefix, letters.cycle].map(|part| part.into_iter().collect::<Result<Vec<_>, _>>());
    Ok(Lasso::new(prefix?, cycle?)?.over(&alphabet_of(names, alphabet)?))
}

/// Reads a word whose letters may be any formulas, as the automaton of all the words that fit it.
///
/// `alphabet` says whether names are propositions or letters.
///
/// # Errors
/// Fails on a syntax error.
///
/// ```
/// # use omegakit_automata_core::*;
/// let pattern = omegakit_formats::parse_word_pattern("cycle{a | b}", &Alphabet::propositions(["a", "b"])?)?;
/// assert!(pattern.accepts(&Lasso::new([], [Letter::valuation(["b"])])?)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn parse_word_pattern(text: &str, alphabet: &Alphabet) -> Result<Automaton, Error> {
    let (word, Parser { labels, names, .. }) = Parser::read(text, alphabet)?;
    let mut draft = Draft::new(Header {
        labels,
        ..Header::new(alphabet_of(names, alphabet)?, Acceptance::all())
    });
    let length = word.prefix.len() + word.cycle.len();
    draft.initial.push(0);
    for &(_, label) in word.prefix.iter().chain(&word.cycle) {
        let source = draft.add_state(0);
        let target =
            if draft.state_count() == length { word.prefix.len() as u32 } else { source + 1 };
        draft.links.push((source, Link { label, target, marks: 0 }));
    }
    Ok(draft.into_automaton())
}

fn alphabet_of(names: Vec<String>, like: &Alphabet) -> Result<Alphabet, Error> {
    if like.is_propositional() { Alphabet::propositions(names) } else { Alphabet::letters(names) }
}

fn is_in_name(next: char) -> bool {
    next.is_alphanumeric() || "_.".contains(next)
}

/// Spot reads `Ga` as `G a`, but `G1` as a name.
fn is_temporal(name: &str) -> bool {
    let operand =
        name.strip_prefix(['F', 'G', 'X']).filter(|_| !name.eq_ignore_ascii_case("false"));
    matches!(name, "U" | "R" | "V" | "W" | "M")
        || operand.is_some_and(|rest| !rest.starts_with(|next: char| next.is_ascii_digit()))
}

/// What follows a backslash: `u{HEX}` for a control character, or any character for itself.
fn escaped(chars: &mut std::str::Chars<'_>) -> Option<char> {
    let coded = chars.as_str().strip_prefix("u{").and_then(|rest| {
        let (code, rest) = rest.split_once('}')?;
        Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest))
    });
    match coded {
        Some((control, rest)) if control.is_control() => {
            *chars = rest.chars();
            Some(control)
        }
        _ => chars.next(),
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    labels: Labels,
    /// Those of the alphabet, then the new ones.
    names: Vec<String>,
    alphabet: &'a Alphabet,
}

impl<'a> Parser<'a> {
    /// The label of each letter, with its offset.
    fn read(
        text: &'a str,
        alphabet: &'a Alphabet,
    ) -> Result<(Path<(usize, LabelIndex)>, Self), Error> {
        let names = alphabet.names().map(str::to_owned).collect();
        let mut parser =
            Self { text, rest: text.trim(), labels: Labels::default(), names, alphabet };
        let mut word = Path { prefix: Vec::new(), cycle: Vec::new() };
        while !parser.eat_cycle() {
            word.prefix.push(parser.letter()?);
            parser.require(";", "expected `;`, and at the end `cycle{…}`")?;
        }
        word.cycle.push(parser.letter()?);
        while parser.eat(";") {
            word.cycle.push(parser.letter()?);
        }
        parser.require("}", "expected `;` or `}`")?;
        if parser.rest.is_empty() {
            Ok((word, parser))
        } else {
            Err(parser.error("unexpected text after the cycle"))
        }
    }

    fn offset(&self) -> usize {
        crate::encoding::offset_in(self.text, self.rest)
    }

    fn error(&self, cause: &str) -> Error {
        syntax_error(self.text, self.offset(), cause)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn eat_cycle(&mut self) -> bool {
        self.rest.strip_prefix("cycle").is_some_and(|rest| rest.trim_start().starts_with('{'))
            && self.eat("cycle")
            && self.eat("{")
    }

    fn require(&mut self, token: &str, cause: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.error(cause)) }
    }

    fn letter(&mut self) -> Result<(usize, LabelIndex), Error> {
        let start = self.offset();
        if !self.alphabet.is_propositional() {
            return Ok((start, self.operand(|next| !";{}".contains(next))?));
        }
        let mut expression = Expression::default();
        while !self.rest.is_empty() && !self.rest.starts_with([';', '}']) {
            let offset = self.offset();
            let is_xor = self.rest.split(|next| !is_in_name(next)).next() == Some("xor");
            let operator =
                OPERATORS.iter().find(|(tokens, _)| tokens.iter().any(|token| self.eat(token)));
            let piece = match operator {
                Some(&(_, piece)) => piece,
                None if is_xor && expression.after_operand() && self.eat("xor") => Piece::Xor,
                None => Piece::Operand(self.operand(is_in_name)?),
            };
            expression
                .push(piece, &mut self.labels)
                .map_err(|cause| syntax_error(self.text, offset, cause))?;
        }
        Ok((start, expression.finish(&mut self.labels).map_err(|cause| self.error(cause))?))
    }

    fn operand(&mut self, is_bare: impl Fn(char) -> bool) -> Result<LabelIndex, Error> {
        let name = if let Some(inner) = self.rest.strip_prefix('"') {
            let (mut chars, mut name) = (inner.chars(), String::new());
            loop {
                match chars.next() {
                    Some('"') => break,
                    Some('\\') => name.extend(escaped(&mut chars)),
                    Some(next) => name.push(next),
                    None => return Err(self.error("this quote is never closed")),
                }
            }
            self.rest = chars.as_str().trim_start();
            name
        } else {
            let name = self.rest.split(|next| !is_bare(next)).next().unwrap_or_default().trim_end();
            if name.is_empty() {
                return Err(self.error("expected a name"));
            }
            let is_free =
                self.alphabet.is_propositional() && self.alphabet.index_of(name).is_none();
            if is_free && is_temporal(name) {
                return Err(self.error(
                    "a letter cannot hold a temporal operator; if this is a name, quote it",
                ));
            }
            self.eat(name);
            let spelling = if is_free { name.to_ascii_lowercase() } else { name.to_owned() };
            match spelling.as_str() {
                "1" | "true" if self.alphabet.is_propositional() => return Ok(LabelIndex::TRUE),
                "0" | "false" if self.alphabet.is_propositional() => return Ok(LabelIndex::FALSE),
                _ => name.to_owned(),
            }
        };
        let known = self
            .alphabet
            .index_of(&name)
            .or_else(|| self.names.iter().rposition(|other| *other == name));
        let index = known.unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        });
        Ok(self.labels.atom(index as u32))
    }
}
