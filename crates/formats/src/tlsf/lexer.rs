//! The words of TLSF. Each is a slice of the text, and so knows its place.

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::syntax_error;

use crate::encoding::offset_in;

/// Symbols of several characters, each before those that it starts with.
const SYMBOLS: [&str; 15] = [
    "<->", "(+)", "(*)", "(-)", "(\\)", "->", "<-", "<=", ">=", "==", "!=", "/=", "&&", "||", "..",
];

/// The error at `word`, which is a slice of `text`.
pub(super) fn error_at(text: &str, word: &str, cause: impl Into<String>) -> Error {
    syntax_error(text, offset_in(text, word), cause)
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '@'))
}

/// Other syntaxes allow `GF`, which is a name here.
pub(super) fn hint_for_joined_operators(name: &str) -> Option<&'static str> {
    (name.len() > 1 && name.chars().all(|it| "XFG".contains(it)))
        .then_some("; put blanks between temporal operators, as in `G F`")
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    /// The word that comes next; empty at the end.
    pub next: &'a str,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let mut lexer = Self { text, next: &text[..0] };
        lexer.take().map(|_| lexer)
    }

    pub fn take(&mut self) -> Result<&'a str, Error> {
        let rest =
            self.after_blanks(&self.text[offset_in(self.text, self.next) + self.next.len()..])?;
        let span = |belongs: fn(char) -> bool| rest.find(|it| !belongs(it)).unwrap_or(rest.len());
        let length = match rest.chars().next() {
            None => 0,
            Some('0'..='9') => span(|it| it.is_ascii_digit()),
            Some('"') => self.string_length(rest)?,
            Some(_) if is_name(rest) => {
                span(|it| it.is_alphanumeric() || matches!(it, '_' | '@' | '\''))
            }
            Some(first) => SYMBOLS
                .iter()
                .find(|it| rest.starts_with(**it))
                .map_or(first.len_utf8(), |it| it.len()),
        };
        Ok(std::mem::replace(&mut self.next, &rest[..length]))
    }

    fn string_length(&self, rest: &str) -> Result<usize, Error> {
        let mut is_escaped = true;
        let end = rest.bytes().position(|byte| {
            let is_end = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_end
        });
        end.map(|end| end + 1).ok_or_else(|| self.error(rest, "this string is never closed"))
    }

    fn after_blanks(&self, mut rest: &'a str) -> Result<&'a str, Error> {
        loop {
            rest = rest.trim_start();
            if rest.starts_with("//") {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            } else if rest.starts_with("/*") {
                rest = self.after_comment(rest)?;
            } else {
                return Ok(rest);
            }
        }
    }

    /// Comments nest.
    fn after_comment(&self, start: &'a str) -> Result<&'a str, Error> {
        let (mut depth, mut place) = (1_usize, 2);
        while depth > 0 {
            (depth, place) = match start.as_bytes()[place..] {
                [b'/', b'*', ..] => (depth + 1, place + 2),
                [b'*', b'/', ..] => (depth - 1, place + 2),
                [_, ..] => (depth, place + 1),
                [] => return Err(self.error(start, "this comment is never closed")),
            };
        }
        Ok(&start[place..])
    }

    /// The word after the next.
    pub fn second(mut self) -> &'a str {
        self.take().map_or("", |_| self.next)
    }

    pub fn accept(&mut self, word: &str) -> Result<bool, Error> {
        if self.next == word { self.take().map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, word: &str) -> Result<(), Error> {
        if self.accept(word)? { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.next {
            "" => "the end of the file".to_owned(),
            word if word.starts_with('"') => "a string".to_owned(),
            word @ ("&" | "|") => format!("`{word}`; did you mean `{word}{word}`?"),
            word => format!("`{}`", word.escape_debug()),
        };
        let before = self.text[..offset_in(self.text, self.next)].trim_end();
        let previous = before.rsplit(|it: char| !it.is_alphanumeric() && it != '_').next();
        let hint = previous.and_then(hint_for_joined_operators).unwrap_or_default();
        self.error(self.next, format!("expected {what}, found {found}{hint}"))
    }

    pub fn error(&self, word: &str, cause: impl Into<String>) -> Error {
        error_at(self.text, word, cause)
    }
}
