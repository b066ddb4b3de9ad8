//! Lassos and finite words in Spot's syntax.

use omegakit_automata_core::internal::explicit::Path;
use omegakit_automata_core::internal::{
    Draft, Header, LabelIndex, LabelNode, Labels, Link, sorted_actions, syntax_error,
};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Error, Lasso, Letter};

use omegakit_logic::internal::{label_of_letter, quoted_name};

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
    word(text, alphabet, false)
}

/// Reads a finite word such as `a & !b; b`, as [`parse_lasso`] reads a prefix. The empty word is `ε`, or no text.
///
/// # Errors
/// As for that.
pub fn parse_finite_word(text: &str, alphabet: &Alphabet) -> Result<Lasso, Error> {
    word(text, alphabet, true)
}

fn word(text: &str, alphabet: &Alphabet, is_finite: bool) -> Result<Lasso, Error> {
    let (word, Parser { labels, names, .. }) = Parser::read(text, alphabet, is_finite)?;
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
    let word = if is_finite { Lasso::finite(prefix?) } else { Lasso::new(prefix?, cycle?) };
    Ok(word?.over(&alphabet_of(names, alphabet)?))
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
    pattern(text, alphabet, false)
}

/// [`parse_word_pattern`] for a finite word.
///
/// # Errors
/// Fails on a syntax error.
pub fn parse_finite_pattern(text: &str, alphabet: &Alphabet) -> Result<Automaton, Error> {
    pattern(text, alphabet, true)
}

fn pattern(text: &str, alphabet: &Alphabet, is_finite: bool) -> Result<Automaton, Error> {
    let (word, Parser { labels, names, .. }) = Parser::read(text, alphabet, is_finite)?;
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
    if is_finite {
        draft = draft.with_final_states((0..=length).map(|state| state == length));
    }
    Ok(draft.into_automaton())
}

fn alphabet_of(names: Vec<String>, like: &Alphabet) -> Result<Alphabet, Error> {
    if like.is_propositional() { Alphabet::propositions(names) } else { Alphabet::letters(names) }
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
        is_finite: bool,
    ) -> Result<(Path<(usize, LabelIndex)>, Self), Error> {
        let names = alphabet.names().map(str::to_owned).collect();
        let mut parser =
            Self { text, rest: text.trim(), labels: Labels::default(), names, alphabet };
        let mut word = Path { prefix: Vec::new(), cycle: Vec::new() };
        if is_finite {
            word.prefix = parser.finite_word()?;
            return Ok((word, parser));
        }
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

    fn finite_word(&mut self) -> Result<Vec<(usize, LabelIndex)>, Error> {
        let mut letters = Vec::new();
        if matches!(self.rest, "" | "ε") {
            return Ok(letters);
        }
        while !self.eat_cycle() {
            letters.push(self.letter()?);
            if self.rest.is_empty() {
                return Ok(letters);
            }
            self.require(";", "expected `;`")?;
        }
        Err(self.error("a finite word has no cycle"))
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

    /// The offset and the label of the next letter.
    fn letter(&mut self) -> Result<(usize, LabelIndex), Error> {
        let (start, alphabet) = (self.offset(), self.alphabet);
        let names = &mut self.names;
        let mut index_of = |name: &str| {
            let known = alphabet.index_of(name).or_else(|| names.iter().rposition(|it| it == name));
            known.unwrap_or_else(|| (names.len(), names.push(name.to_owned())).0) as u32
        };
        if alphabet.is_propositional() {
            let (label, end) =
                label_of_letter(self.text, start, alphabet, &mut self.labels, index_of)?;
            self.rest = self.text[end..].trim_end();
            return Ok((start, label));
        }
        let (name, rest) = match quoted_name(self.rest) {
            Some(quoted) => quoted,
            None if self.rest.starts_with('"') => {
                return Err(self.error("this quote is never closed"));
            }
            None => {
                let name = self.rest.split([';', '{', '}']).next().unwrap_or_default().trim_end();
                if name.is_empty() {
                    return Err(self.error("expected a name"));
                }
                (name.to_owned(), &self.rest[name.len()..])
            }
        };
        self.rest = rest.trim_start();
        let name = if alphabet.index_of(&name).is_some() {
            name
        } else {
            sorted_actions(name.into()).into()
        };
        Ok((start, self.labels.atom(index_of(&name))))
    }
}
