//! The tokens of formulas.

use std::collections::HashSet;

use omegakit_automata_core::internal::syntax_error;
use omegakit_automata_core::{Alphabet, Error, limits};

use crate::{Binary, Formula, Unary};

/// How many operators the bounds in one formula may stand for.
const MOST_REPETITIONS: usize = 10 * limits::NESTING;

#[derive(Clone, Debug)]
pub(super) enum Token {
    Operand(Formula),
    Prefix(Prefix),
    Infix(Binary),
    Open,
    Close,
    End,
}

/// `F[2..3]` has the `delay` 2 and the `span` 1; `X[2]` and `F[2..]` have no `span`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prefix {
    pub(super) operator: Option<Unary>,
    pub(super) delay: usize,
    pub(super) span: Option<usize>,
}

impl From<Unary> for Prefix {
    fn from(operator: Unary) -> Self {
        Self { operator: Some(operator), delay: 0, span: None }
    }
}

/// A longer spelling comes before those that start it.
const INFIXES: [(&[&str], Binary); 5] = [
    (&["&&", "&", "/\\", "*", "∧"], Binary::And),
    (&["||", "|", "\\/", "+", "∨"], Binary::Or),
    (&["^", "⊕"], Binary::Xor),
    (&["->", "-->", "=>", "→", "⇒", "⟶", "⟹"], Binary::Implies),
    (&["<->", "<-->", "<=>", "↔", "⇔", "⟷", "⟺"], Binary::Iff),
];
const PREFIXES: [(&[&str], Unary); 4] = [
    (&["!", "~", "¬"], Unary::Not),
    (&["()", "○", "◯"], Unary::Next),
    (&["<>", "◇", "⋄", "♢", "◊"], Unary::Eventually),
    (&["[]", "□", "⬜", "◻"], Unary::Always),
];
const OF_PSL: [&str; 10] = ["{", "[]->", "[]=>", "<>->", "<>=>", "|->", "|=>", "[*", "[+", "[="];

fn is_in_name(next: char) -> bool {
    next.is_alphanumeric() || "_.".contains(next)
}

/// `Flag1` and `FAIL` are, but not `Fp10` or `GFready`.
fn is_like_a_word(word: &str) -> bool {
    match word.as_bytes() {
        [_, b'F' | b'G' | b'X', ..] => false,
        [_, second, third, _, ..] => second.is_ascii_alphabetic() && third.is_ascii_alphabetic(),
        _ => false,
    }
}

/// The name in the quotes with which `text` starts, and the text after them. A backslash protects the next
/// character, and `\u{a}` is a control character.
#[must_use]
pub fn quoted_name(text: &str) -> Option<(String, &str)> {
    let (mut chars, mut name) = (text.strip_prefix('"')?.chars(), String::new());
    loop {
        match chars.next()? {
            '"' => return Some((name, chars.as_str())),
            '\\' => {
                let coded = chars.as_str().strip_prefix("u{").and_then(|rest| {
                    let (code, rest) =
                        rest.split_at_checked(rest.bytes().take(7).position(|it| it == b'}')?)?;
                    Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, &rest[1..]))
                });
                match coded.filter(|(code, _)| code.is_control()) {
                    Some((control, rest)) => (_, chars) = (name.push(control), rest.chars()),
                    None => name.extend(chars.next()),
                }
            }
            next => name.push(next),
        }
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    /// Given for a letter of a word: the names that its automaton has.
    known: Option<&'a Alphabet>,
    /// Where the last token starts, and the one before it.
    starts: [usize; 2],
    /// The length of the rest of a word whose first letter was an operator.
    pending: usize,
    repetitions: usize,
    /// Capitalised words that were read as an operator and a name, and names that stand alone.
    split: Vec<&'a str>,
    whole: HashSet<&'a str>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, offset: usize, known: Option<&'a Alphabet>) -> Self {
        let (split, whole) = Default::default();
        let rest = &text[offset..];
        Self { text, rest, known, starts: [offset; 2], pending: 0, repetitions: 0, split, whole }
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// An error at the last token.
    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        syntax_error(self.text, self.starts[0], cause)
    }

    /// The error for an operand after an operand. Either may be meant as an operator that LTL lacks.
    pub(super) fn missing_operator(&self) -> Error {
        let word = |start: usize| self.text[start..].split(|next| !is_in_name(next)).next();
        let (start, name) = match self.starts.map(word) {
            [Some("S"), _] => (self.starts[0], "S (since)"),
            [Some("T"), _] => (self.starts[0], "T (triggered)"),
            [_, Some("Y" | "Z")] => (self.starts[1], "Y or Z (yesterday)"),
            [_, Some("O")] => (self.starts[1], "O (once)"),
            [_, Some("H")] => (self.starts[1], "H (historically)"),
            [_, Some("A" | "E" | "AG" | "AF" | "AX" | "EG" | "EF" | "EX")] => {
                return syntax_error(
                    self.text,
                    self.starts[1],
                    "LTL has no path quantifiers, as CTL does",
                );
            }
            _ => return self.error("expected an operator, such as `&` or `|`"),
        };
        syntax_error(self.text, start, format!("the past operator {name} is not supported"))
    }

    pub(super) fn warnings(mut self) -> Vec<String> {
        self.split.retain(|word| !self.whole.contains(&word[1..]) && self.whole.insert(word));
        let warning = |word: &str| {
            let (operator, name) = word.split_at(1);
            format!(
                "`{word}` means `{operator} {name}`; for a proposition of that name, write \"{word}\""
            )
        };
        self.split.into_iter().map(warning).collect()
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = spellings.iter().find_map(|spelling| self.rest.strip_prefix(spelling));
        rest.map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next(&mut self, wants_operand: bool) -> Result<Token, Error> {
        self.rest = self.rest.trim_start();
        self.starts = [self.offset(), self.starts[0]];
        let token = self.token(wants_operand)?;
        let is_temporal = match token {
            Token::Prefix(prefix) => prefix.operator != Some(Unary::Not),
            Token::Infix(operator) => operator.is_temporal(),
            _ => false,
        };
        if is_temporal && self.known.is_some() {
            return Err(
                self.error("a letter cannot hold a temporal operator; if this is a name, quote it")
            );
        }
        Ok(token)
    }

    fn token(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        if is_in_name(first) {
            return self.word(wants_operand);
        } else if self.known.is_some() && ";}".contains(first) {
            return Ok(Token::End);
        } else if self.known.is_none() && OF_PSL.iter().any(|it| self.rest.starts_with(it)) {
            return Err(self.error("the regular expressions of PSL are not supported"));
        } else if let Some(&(_, operator)) = PREFIXES.iter().find(|it| self.eat(it.0)) {
            return Ok(Token::Prefix(operator.into()));
        } else if let Some(&(_, operator)) = INFIXES.iter().find(|it| self.eat(it.0)) {
            return Ok(Token::Infix(operator));
        } else if first == '"' {
            let (name, rest) =
                quoted_name(self.rest).ok_or_else(|| self.error("this quote is never closed"))?;
            self.rest = rest;
            return Ok(Token::Operand(Formula::atom(&name)));
        }
        self.rest = &self.rest[first.len_utf8()..];
        match first {
            '(' => Ok(Token::Open),
            ')' => Ok(Token::Close),
            '=' | '<' | '>' | '[' | '-' => Err(self.error(format!(
                "unexpected `{first}`; a comparison or any other text is a proposition only in double quotes"
            ))),
            '“' | '”' | '„' | '\'' | '‘' | '’' => Err(self.error("names go in plain double quotes")),
            _ => Err(self.error(format!("unexpected `{}`", first.escape_debug()))),
        }
    }

    /// As in Spot, `F`, `G` and `X` at the start of a word are operators, unless a digit follows.
    fn word(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let is_whole = self.pending == 0;
        let length = match std::mem::take(&mut self.pending) {
            0 => self.rest.find(|next| !is_in_name(next)).unwrap_or(self.rest.len()),
            pending => pending,
        };
        let word = &self.rest[..length];
        let is_name =
            wants_operand && self.known.is_some_and(|known| known.index_of(word).is_some());
        let is_constant = ["true", "false"].map(|it| word.eq_ignore_ascii_case(it)).contains(&true);
        let stands_alone = !word.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
        let (operator, length) = match word.as_bytes()[0] {
            _ if is_name || is_constant || !stands_alone => (None, length),
            b'X' => (Some(Token::Prefix(self.bounds(Unary::Next, length)?)), 0),
            b'F' => (Some(Token::Prefix(self.bounds(Unary::Eventually, length)?)), 0),
            b'G' => (Some(Token::Prefix(self.bounds(Unary::Always, length)?)), 0),
            b'x' if word == "xor" && !wants_operand => (Some(Token::Infix(Binary::Xor)), length),
            _ if wants_operand && length > 1 => (None, length),
            b'U' => (Some(Token::Infix(Binary::Until)), 1),
            b'W' => (Some(Token::Infix(Binary::WeakUntil)), 1),
            b'R' | b'V' => (Some(Token::Infix(Binary::Release)), 1),
            b'M' => (Some(Token::Infix(Binary::StrongRelease)), 1),
            _ => (None, length),
        };
        self.rest = &self.rest[length..];
        if let Some(token) = operator {
            self.split.extend((is_whole && length == 0 && is_like_a_word(word)).then_some(word));
            return Ok(token);
        }
        self.whole.extend(is_whole.then_some(word));
        if !is_name && (is_constant || word == "0" || word == "1") {
            return Ok(Token::Operand(Formula::constant(word.starts_with(['1', 't', 'T']))));
        } else if self.known.is_none() && word.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(self.error("a name that starts with a digit needs double quotes"));
        }
        Ok(Token::Operand(Formula::atom(word)))
    }

    /// Reads the letter of `operator`, which starts a word of this `length`, and any bounds after it.
    fn bounds(&mut self, operator: Unary, length: usize) -> Result<Prefix, Error> {
        (self.rest, self.pending) = (&self.rest[1..], length - 1);
        let Some(inner) = self.rest.strip_prefix('[').filter(|inner| !inner.starts_with(']'))
        else {
            return Ok(operator.into());
        };
        let malformed = || self.error("expected bounds such as X[3], F[1..3] or G[2..]");
        let (bounds, rest) = inner.split_once(']').ok_or_else(malformed)?;
        // On infinite words, the strong next `X[!]` is `X`.
        let bounds = bounds.trim().trim_end_matches('!');
        let number = |text: &str| text.trim().parse::<usize>().map_err(|_| malformed());
        let range = ["..", ":", ",", "to"].into_iter().find_map(|it| bounds.split_once(it));
        let prefix = match (operator, range) {
            (Unary::Next, None) if bounds.is_empty() => operator.into(),
            (Unary::Next, None) => Prefix { operator: None, delay: number(bounds)?, span: None },
            (Unary::Next, _) | (_, None) => return Err(malformed()),
            (_, Some((from, to))) if ["", "$", "inf"].contains(&to.trim()) => {
                Prefix { delay: number(from)?, ..operator.into() }
            }
            (_, Some((from, to))) => {
                let (delay, last) = (number(from)?, number(to)?);
                let span =
                    last.checked_sub(delay).ok_or_else(|| self.error("the bounds are reversed"))?;
                Prefix { operator: Some(operator), delay, span: Some(span) }
            }
        };
        self.repetitions = self.repetitions.saturating_add(prefix.delay + prefix.span.unwrap_or(0));
        if self.repetitions > MOST_REPETITIONS {
            return Err(self
                .error(format!("the bounds add up to more than the limit of {MOST_REPETITIONS}")));
        }
        self.rest = rest;
        Ok(prefix)
    }
}
