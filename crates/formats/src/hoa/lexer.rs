//! HOA's tokens.

use std::borrow::Cow;

use omegakit_automata_core::internal::syntax_error;
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::Meter;

/// The characters of a token that an error quotes: enough to know it by, and a message stays a line.
const MOST_QUOTED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name that a colon follows.
    Header(&'a str),
    Word(&'a str),
    Alias(&'a str),
    /// The text between quotes, still with its escapes.
    Text(&'a str),
    /// Saturates, so every range check refuses a number that overflows.
    Number(u32),
    Symbol(u8),
    Body,
    End,
    EndOfFile,
}

/// Why the current automaton is given up.
#[derive(Debug)]
pub(super) enum Stop {
    Aborted,
    Failed(Box<Error>),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Failed(Box::new(limit.into()))
    }
}

#[derive(Debug)]
pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) token: Token<'a>,
    /// Where the current token starts.
    pub(super) start: usize,
    position: usize,
    pub(super) meter: Meter,
}

pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut chars = text.chars();
    std::iter::from_fn(|| {
        chars.next().and_then(|next| if next == '\\' { chars.next() } else { Some(next) })
    })
    .collect()
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, offset: usize, budget: &Budget) -> Self {
        Self {
            text,
            token: Token::EndOfFile,
            start: offset,
            position: offset,
            meter: Meter::new(budget),
        }
    }

    /// Where the current token ends.
    pub(super) fn end(&self) -> usize {
        self.position
    }

    #[cold]
    pub(super) fn error_at(&self, offset: usize, cause: impl Into<String>) -> Stop {
        Stop::Failed(Box::new(syntax_error(self.text, offset, cause)))
    }

    #[cold]
    pub(super) fn error(&self, cause: impl Into<String>) -> Stop {
        self.error_at(self.start, cause)
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Stop {
        if self.token == Token::EndOfFile {
            return self.error(format!("expected {what}, but the file ends"));
        }
        let found: String =
            self.text[self.start..self.position].chars().take(MOST_QUOTED).collect();
        self.error(format!("expected {what}, found {found:?}"))
    }

    /// Takes the current token if it is `symbol`.
    #[inline]
    pub(super) fn eat(&mut self, symbol: u8) -> Result<bool, Stop> {
        if matches!(self.token, Token::Symbol(found) if found == symbol) {
            self.advance().map(|()| true)
        } else {
            Ok(false)
        }
    }

    pub(super) fn require(&mut self, symbol: u8) -> Result<(), Stop> {
        if self.eat(symbol)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", symbol as char)))
        }
    }

    /// Takes a number below `bound`; `rule` says where the bound comes from.
    #[inline]
    pub(super) fn number(
        &mut self,
        what: &str,
        bound: usize,
        rule: impl Fn() -> String,
    ) -> Result<u32, Stop> {
        let Token::Number(number) = self.token else {
            return Err(self.expected(&format!("the {what}")));
        };
        if number as usize >= bound {
            let digits: String =
                self.text[self.start..self.position].chars().take(MOST_QUOTED).collect();
            return Err(self.error(format!("{what} {digits} is out of range: {}", rule())));
        }
        self.advance().map(|()| number)
    }

    pub(super) fn string(&mut self) -> Result<Option<Cow<'a, str>>, Stop> {
        let Token::Text(text) = self.token else { return Ok(None) };
        self.advance().map(|()| Some(unescaped(text)))
    }

    /// The text from the current `[` to the next `]`, which may be inside a comment.
    pub(super) fn bracketed(&self) -> Option<&'a str> {
        let rest = &self.text[self.position..];
        memchr::memchr(b']', rest.as_bytes()).map(|end| &rest[..=end])
    }

    pub(super) fn skip(&mut self, bytes: usize) {
        self.position += bytes;
    }

    pub(super) fn skip_line(&mut self) {
        self.take_while(|byte| byte != b'\n' && byte != b'\r');
    }

    #[inline]
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.bytes().position(|byte| !test(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Result<(), Stop> {
        self.meter.tick(2)?;
        let bytes = self.text.as_bytes();
        while bytes.get(self.position).is_some_and(u8::is_ascii_whitespace) {
            self.position += 1;
        }
        self.start = self.position;
        self.token = match bytes.get(self.position) {
            Some(b'0'..=b'9') => {
                let mut number = 0u32;
                while let Some(digit @ b'0'..=b'9') = bytes.get(self.position) {
                    number = number.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
                    self.position += 1;
                }
                Token::Number(number)
            }
            Some(&symbol @ (b'[' | b']' | b'{' | b'}' | b'(' | b')' | b'&' | b'|' | b'!')) => {
                self.position += 1;
                Token::Symbol(symbol)
            }
            _ => return self.advance_slowly(),
        };
        Ok(())
    }

    /// Comments, and the tokens that are rare in a body.
    fn advance_slowly(&mut self) -> Result<(), Stop> {
        let rest = &self.text[self.position..];
        self.token = match rest.as_bytes() {
            [] => Token::EndOfFile,
            [b'/', b'*', ..] | [0xef, 0xbb, 0xbf, ..] => {
                self.skip_comments()?;
                return self.advance();
            }
            [b'"', ..] => {
                let mut is_escaped = true;
                let closes = |byte: u8| {
                    let closes = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    closes
                };
                let end = rest
                    .bytes()
                    .position(closes)
                    .ok_or_else(|| self.error("this string is never closed"))?;
                self.position += end + 1;
                Token::Text(&rest[1..end])
            }
            [b'@', ..] => {
                self.position += 1;
                Token::Alias(self.name())
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let name = self.name();
                let is_header = rest[name.len()..].starts_with(':');
                self.position += usize::from(is_header);
                if is_header { Token::Header(name) } else { Token::Word(name) }
            }
            _ => {
                let Some((marker, token)) =
                    MARKERS.into_iter().find(|(marker, _)| rest.starts_with(marker))
                else {
                    return Err(self.error(format!(
                        "unexpected character {:?}",
                        rest.chars().next().unwrap_or_default()
                    )));
                };
                self.position += marker.len();
                token.ok_or(Stop::Aborted)?
            }
        };
        Ok(())
    }

    fn name(&mut self) -> &'a str {
        let start = self.position;
        let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte));
        // Names may hold dashes, yet `t--BODY--` is two tokens.
        let marker = MARKERS
            .iter()
            .filter(|_| name.len() > "--END--".len())
            .filter_map(|(marker, _)| name.find(marker))
            .min();
        self.position = start + marker.unwrap_or(name.len());
        &self.text[start..self.position]
    }

    /// Also skips the byte-order marks that joining files leaves between automata.
    fn skip_comments(&mut self) -> Result<(), Stop> {
        let mut depth = 0usize;
        loop {
            self.meter.tick(1)?;
            self.position += match (&self.text.as_bytes()[self.position..], depth) {
                ([b'/', b'*', ..], _) => {
                    self.start = if depth == 0 { self.position } else { self.start };
                    depth += 1;
                    2
                }
                ([b'*', b'/', ..], 1..) => {
                    depth -= 1;
                    2
                }
                ([0xef, 0xbb, 0xbf, ..], _) => 3,
                ([byte, ..], _) if depth > 0 || byte.is_ascii_whitespace() => 1,
                (_, 0) => return Ok(()),
                _ => return Err(self.error("this comment is never closed")),
            };
        }
    }
}

const MARKERS: [(&str, Option<Token<'static>>); 3] =
    [("--BODY--", Some(Token::Body)), ("--END--", Some(Token::End)), ("--ABORT--", None)];
