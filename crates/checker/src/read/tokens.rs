//! The tokens of HOA.

use super::excerpt;
use crate::Checked;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name that a colon follows.
    Header(&'a str),
    Word(&'a str),
    Alias(&'a str),
    /// What is between quotes, still with its escapes.
    Quoted(&'a str),
    /// `u32::MAX` stands for all that are larger, and is out of every range.
    Number(u32),
    Symbol(u8),
    Body,
    End,
    Abort,
    EndOfFile,
    /// A stray character, or a string or comment that is never closed. Nothing reads past it.
    Bad,
}

const MARKERS: [(&str, Token<'static>); 3] =
    [("--BODY--", Token::Body), ("--END--", Token::End), ("--ABORT--", Token::Abort)];

pub(super) struct Tokens<'a> {
    pub(super) current: Token<'a>,
    /// The text from the current token on.
    here: &'a str,
    /// The text after the current token.
    pub(super) rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Self { current: Token::Bad, here: text, rest: text };
        tokens.advance();
        tokens
    }

    /// The line of the current token in the whole `text`.
    pub(super) fn line(&self, text: &str) -> usize {
        text[..text.len() - self.here.len()].matches('\n').count() + 1
    }

    pub(super) fn expected(&self, what: &str) -> String {
        match self.here.lines().next() {
            Some(line) => format!("expected {what}, found {:?}", excerpt(line)),
            None => format!("expected {what}, but the file ends"),
        }
    }

    /// Takes the current token if it is `token`.
    pub(super) fn eat(&mut self, token: Token<'_>) -> bool {
        (self.current == token).then(|| self.advance()).is_some()
    }

    pub(super) fn expect(&mut self, token: Token<'_>, what: &str) -> Checked {
        if self.eat(token) { Ok(()) } else { Err(self.expected(what)) }
    }

    pub(super) fn number(&mut self, bound: u32, what: &str) -> Checked<u32> {
        match self.current {
            Token::Number(number) if number < bound => {
                self.advance();
                Ok(number)
            }
            _ => Err(self.expected(&format!("{what} below {bound}"))),
        }
    }

    /// Takes a string, if one comes next. A backslash stands for the character after it.
    pub(super) fn string(&mut self) -> Option<String> {
        let Token::Quoted(text) = self.current else { return None };
        self.advance();
        let mut chars = text.chars();
        let next = || chars.next().and_then(|it| if it == '\\' { chars.next() } else { Some(it) });
        Some(std::iter::from_fn(next).collect())
    }

    /// Passes `length` bytes after the current token, and goes on to the next.
    pub(super) fn skip(&mut self, length: usize) {
        self.rest = &self.rest[length..];
        self.advance();
    }

    pub(super) fn advance(&mut self) {
        let here = after_blanks(self.rest);
        let (token, length) = match here.as_bytes() {
            [] => (Token::EndOfFile, 0),
            [b'0'..=b'9', ..] => {
                let digits = here.bytes().take_while(u8::is_ascii_digit).count();
                (Token::Number(here[..digits].parse().unwrap_or(u32::MAX)), digits)
            }
            [symbol @ (b'[' | b']' | b'{' | b'}' | b'(' | b')' | b'&' | b'|' | b'!'), ..] => {
                (Token::Symbol(*symbol), 1)
            }
            [b'"', ..] => match closing_quote(here) {
                Some(end) => (Token::Quoted(&here[1..end]), end + 1),
                None => (Token::Bad, 0),
            },
            [b'@', ..] => {
                let name = name(&here[1..]);
                (Token::Alias(name), name.len() + 1)
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => match name(here) {
                name if here[name.len()..].starts_with(':') => {
                    (Token::Header(name), name.len() + 1)
                }
                name => (Token::Word(name), name.len()),
            },
            _ => (MARKERS.iter().find(|(marker, _)| here.starts_with(marker)))
                .map_or((Token::Bad, 0), |&(marker, token)| (token, marker.len())),
        };
        (self.current, self.here, self.rest) = (token, here, &here[length..]);
    }
}

/// Passes blanks, byte-order marks and comments, but not a comment that is never closed.
fn after_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_start();
        match text.strip_prefix('\u{feff}').or_else(|| after_comment(text)) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// Comments nest.
fn after_comment(text: &str) -> Option<&str> {
    let (mut rest, mut depth) = (text.strip_prefix("/*")?.as_bytes(), 1usize);
    while depth > 0 {
        (rest, depth) = match rest {
            [b'/', b'*', rest @ ..] => (rest, depth + 1),
            [b'*', b'/', rest @ ..] => (rest, depth - 1),
            [_, rest @ ..] => (rest, depth),
            [] => return None,
        };
    }
    Some(&text[text.len() - rest.len()..])
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut place = 1;
    loop {
        place += match text.as_bytes().get(place)? {
            b'"' => return Some(place),
            b'\\' => 2,
            _ => 1,
        };
    }
}

/// The name with which `text` starts. It may hold dashes, yet `t--BODY--` is two tokens.
fn name(text: &str) -> &str {
    let ends_name = |(place, byte): (usize, u8)| match byte {
        b'-' => MARKERS.iter().any(|(marker, _)| text[place..].starts_with(marker)),
        _ => !(byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'),
    };
    &text[..text.bytes().enumerate().position(ends_name).unwrap_or(text.len())]
}
