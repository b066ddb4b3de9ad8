//! The tokens of formulas.

use std::cell::OnceCell;
use std::collections::HashSet;

use omegakit_automata_core::internal::syntax_error;
use omegakit_automata_core::{Alphabet, Error, limits};

use super::{Syntax, words};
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
    /// The `X` that spells out the bounds, which is strong after a `!`.
    pub(super) next: Unary,
}

impl From<Unary> for Prefix {
    fn from(operator: Unary) -> Self {
        Self { operator: Some(operator), delay: 0, span: None, next: Unary::Next }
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

pub(super) fn is_in_name(next: char) -> bool {
    next.is_alphanumeric() || "_.".contains(next)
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

/// What the text is, and so where a formula ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mode<'a> {
    Formula,
    /// A requirement of a file, which may have comments.
    Line,
    /// A letter of a word, with the names that its automaton has.
    Letter(&'a Alphabet),
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    mode: Mode<'a>,
    syntax: &'a Syntax,
    /// The names that are beyond doubt anywhere in the text.
    own_names: OnceCell<HashSet<String>>,
    /// Where the last token starts, and the one before it.
    starts: [usize; 2],
    /// The length of the rest of a word whose first letter was an operator.
    pending: usize,
    repetitions: usize,
    /// The number of open parentheses.
    depth: usize,
    /// Whether the last token joins its line to a requirement that could have ended before it.
    pub(super) continues_line: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, offset: usize, mode: Mode<'a>, syntax: &'a Syntax) -> Self {
        Self {
            text,
            rest: &text[offset..],
            mode,
            syntax,
            own_names: OnceCell::new(),
            starts: [offset; 2],
            pending: 0,
            repetitions: 0,
            depth: 0,
            continues_line: false,
        }
    }

    /// Passes blanks and comments, and gives the offset of what follows them, if anything does.
    pub(super) fn next_requirement(&mut self) -> Option<usize> {
        self.skip_blanks();
        (!self.rest.is_empty()).then(|| self.offset())
    }

    pub(super) fn skip(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }

    /// Tells whether it passed the end of a line in a file.
    fn skip_blanks(&mut self) -> bool {
        let (before, is_file) = (self.rest, matches!(self.mode, Mode::Line));
        self.rest = self.rest.trim_start();
        while is_file && (self.rest.starts_with('#') || self.rest.starts_with("//")) {
            self.rest = self.rest.trim_start_matches(|next| next != '\n').trim_start();
        }
        is_file && before[..before.len() - self.rest.len()].contains('\n')
    }

    fn is_letter(&self) -> bool {
        matches!(self.mode, Mode::Letter(_))
    }

    fn is_known(&self, word: &str) -> bool {
        match self.mode {
            Mode::Letter(alphabet) => alphabet.index_of(word).is_some(),
            _ => self.syntax.names.contains(word),
        }
    }

    /// Whether the text goes on with an operator that has two operands.
    fn is_at_infix(&self) -> bool {
        let word = self.rest.split(|next| !is_in_name(next)).next().unwrap_or_default();
        let is_operator = ["U", "W", "R", "V", "M", "xor"].contains(&word) && !self.is_known(word);
        is_operator && !self.rest[word.len()..].trim_start().starts_with(':')
            || INFIXES.iter().flat_map(|it| it.0).any(|it| self.rest.starts_with(it))
    }

    /// The text of the last token, if that is an operator.
    pub(super) fn operator(&self) -> &'a str {
        &self.text[self.starts[0]..self.offset()]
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

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = spellings.iter().find_map(|spelling| self.rest.strip_prefix(spelling));
        rest.map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let may_end = self.skip_blanks() && !wants_operand && self.depth == 0;
        self.starts = [self.offset(), self.starts[0]];
        self.continues_line = may_end && self.is_at_infix();
        if may_end && !self.continues_line {
            return Ok(Token::End);
        }
        let token = self.token(wants_operand)?;
        let is_temporal = match token {
            Token::Prefix(prefix) => prefix.operator != Some(Unary::Not),
            Token::Infix(operator) => operator.is_temporal(),
            _ => false,
        };
        if is_temporal && self.is_letter() {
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
        } else if self.is_letter() && ";}".contains(first) {
            return Ok(Token::End);
        } else if !self.is_letter() && OF_PSL.iter().any(|it| self.rest.starts_with(it)) {
            return Err(self.error("the regular expressions of PSL are not supported"));
        } else if let Some(&(_, operator)) = PREFIXES.iter().find(|it| self.eat(it.0)) {
            return Ok(Token::Prefix(self.as_meant(operator).into()));
        } else if let Some(&(_, operator)) = INFIXES.iter().find(|it| self.eat(it.0)) {
            return Ok(Token::Infix(operator));
        } else if first == '"' {
            let (name, rest) =
                quoted_name(self.rest).ok_or_else(|| self.error("this quote is never closed"))?;
            self.rest = rest;
            return Ok(Token::Operand(Formula::atom(&name)));
        }
        self.rest = &self.rest[first.len_utf8()..];
        self.depth =
            (self.depth + usize::from(first == '(')).saturating_sub(usize::from(first == ')'));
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

    fn word(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let is_whole = self.pending == 0;
        let length = match std::mem::take(&mut self.pending) {
            0 => self.rest.find(|next| !is_in_name(next)).unwrap_or(self.rest.len()),
            pending => pending,
        };
        let (word, after) = self.rest.split_at(length);
        if wants_operand && ["WX", "N"].contains(&word) && words::starts_with_operand(after) {
            self.rest = after;
            return Ok(Token::Prefix(Unary::Next.into()));
        }
        let is_spots_name = self.syntax.cuts_words && ["tt", "ff"].contains(&word);
        let is_name = is_spots_name
            || self.is_known(word)
                && (wants_operand || length > 1)
                && !words::is_applied(word, after);
        let value = words::constant(word).filter(|_| !is_name);
        let infix = match word.as_bytes() {
            [_, b'0'..=b'9', ..] => None,
            _ if wants_operand && length > 1 => None,
            b"xor" => Some(Binary::Xor),
            [b'U', ..] => Some(Binary::Until),
            [b'W', ..] => Some(Binary::WeakUntil),
            [b'R' | b'V', ..] => Some(Binary::Release),
            [b'M', ..] => Some(Binary::StrongRelease),
            _ => None,
        };
        let is_cut =
            !is_name && value.is_none() && (infix.is_some() || words::starts_with_prefix(word));
        if is_cut && infix == Some(Binary::Xor) {
            self.rest = after;
            return Ok(Token::Infix(Binary::Xor));
        } else if is_cut && !(is_whole && self.is_meant_whole(word)?) {
            let prefix = match (infix, word.as_bytes()[0]) {
                (Some(operator), _) => {
                    (self.rest, self.pending) = (&self.rest[1..], length - 1);
                    return Ok(Token::Infix(operator));
                }
                (None, b'X') => Unary::Next,
                (None, b'F') => Unary::Eventually,
                (None, _) => Unary::Always,
            };
            return Ok(Token::Prefix(self.bounds(prefix, length)?));
        }
        self.rest = after;
        let is_number = word.starts_with(|first: char| first.is_ascii_digit());
        if is_number && value.is_none() && !is_name && !self.is_letter() {
            return Err(self.error("a name that starts with a digit needs double quotes"));
        }
        Ok(Token::Operand(value.map_or_else(|| Formula::atom(word), Formula::constant)))
    }

    /// Whether `word`, which starts like an operator and is no known name, is a name all the same.
    /// It is an error if nothing tells.
    fn is_meant_whole(&self, word: &str) -> Result<bool, Error> {
        let (operators, name) = words::cut(word, |name| self.is_known(name));
        let is_plain = name.is_empty() || self.is_known(name) || words::constant(name).is_some();
        // `Go` is the one word of English that looks like the literature's short forms.
        if self.syntax.cuts_words
            || self.is_letter()
            || is_plain
            || words::is_symbol(name) && word != "Go"
        {
            return Ok(false);
        }
        let own = self.own_names.get_or_init(|| words::plain_names(self.text));
        let is_quoted = words::starts_with_prefix(word) && own.contains(word);
        if is_quoted != own.contains(name) {
            return Ok(is_quoted);
        }
        let spaced: String = operators.chars().flat_map(|operator| [operator, ' ']).collect();
        Err(self.error(format!(
            "`{word}` may be a name or `{spaced}{name}`; write \"{word}\" for the name, or {spaced}{name}"
        )))
    }

    fn as_meant(&self, operator: Unary) -> Unary {
        if operator == Unary::Next && self.syntax.is_next_strong {
            Unary::StrongNext
        } else {
            operator
        }
    }

    /// Reads the letter of `operator`, which starts a word of this `length`, and any bounds after it.
    fn bounds(&mut self, operator: Unary, length: usize) -> Result<Prefix, Error> {
        (self.rest, self.pending) = (&self.rest[1..], length - 1);
        let Some(inner) = self.rest.strip_prefix('[').filter(|inner| !inner.starts_with(']'))
        else {
            return Ok(self.as_meant(operator).into());
        };
        let malformed = || self.error("expected bounds such as X[3], F[1..3] or G[2..]");
        let (bounds, rest) = inner.split_once(']').ok_or_else(malformed)?;
        let is_strong =
            bounds.trim().ends_with('!') || self.as_meant(operator) == Unary::StrongNext;
        let next = if is_strong { Unary::StrongNext } else { Unary::Next };
        let bounds = bounds.trim().trim_end_matches('!');
        let number = |text: &str| text.trim().parse::<usize>().map_err(|_| malformed());
        let range = ["..", ":", ",", "to"].into_iter().find_map(|it| bounds.split_once(it));
        let prefix = match (operator, range) {
            (Unary::Next, None) if bounds.is_empty() => next.into(),
            (Unary::Next, None) => {
                Prefix { operator: None, delay: number(bounds)?, span: None, next }
            }
            (Unary::Next, _) | (_, None) => return Err(malformed()),
            (_, Some((from, to))) if ["", "$", "inf"].contains(&to.trim()) => {
                Prefix { delay: number(from)?, next, ..operator.into() }
            }
            (_, Some((from, to))) => {
                let (delay, last) = (number(from)?, number(to)?);
                let span =
                    last.checked_sub(delay).ok_or_else(|| self.error("the bounds are reversed"))?;
                Prefix { operator: Some(operator), delay, span: Some(span), next }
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
