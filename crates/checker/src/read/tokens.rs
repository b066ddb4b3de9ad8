//! The tokens of HOA.

use crate::Checked;

const MARKERS: [&str; 3] = ["--BODY--", "--END--", "--ABORT--"];

#[derive(Default)]
pub(super) struct Tokens<'a> {
    /// As it is written: a header has its colon, and a string its quotes. It is empty at the end,
    /// at a stray character, and at a string or comment that is never closed. Nothing reads past it.
    pub(super) current: &'a str,
    /// The text after the current token.
    pub(super) rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub(super) fn expected(&self, what: &str) -> String {
        match format!("{:.24}{:.16}", self.current, self.rest).lines().next() {
            Some(line) => format!("expected {what}, found {line:?}"),
            None => format!("expected {what}, but the file ends"),
        }
    }

    /// Takes the current token if it is `token`.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        (self.current == token).then(|| self.advance()).is_some()
    }

    pub(super) fn expect(&mut self, token: &str) -> Checked {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(super) fn number(&mut self, bound: u32, what: &str) -> Checked<u32> {
        let number = self.current.parse().ok().filter(|&number| number < bound);
        let number = number.ok_or_else(|| self.expected(&format!("{what} below {bound}")))?;
        self.advance();
        Ok(number)
    }

    /// Takes a string, if one comes next. A backslash stands for the character after it.
    pub(super) fn string(&mut self) -> Option<String> {
        let mut chars = self.current.strip_prefix('"')?.strip_suffix('"')?.chars();
        self.advance();
        let next = || chars.next().and_then(|it| if it == '\\' { chars.next() } else { Some(it) });
        Some(std::iter::from_fn(next).collect())
    }

    /// Goes on to the first token of `text`.
    pub(super) fn resume(&mut self, text: &'a str) {
        let text = after_blanks(text);
        let length = match text.as_bytes() {
            [b'0'..=b'9', ..] => text.bytes().take_while(u8::is_ascii_digit).count(),
            [b'[' | b']' | b'{' | b'}' | b'(' | b')' | b'&' | b'|' | b'!', ..] => 1,
            [b'"', ..] => string_length(text).unwrap_or(0),
            [b'@', ..] => name_length(&text[1..]) + 1,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let length = name_length(text);
                length + usize::from(text[length..].starts_with(':'))
            }
            _ => MARKERS.into_iter().find(|marker| text.starts_with(marker)).map_or(0, str::len),
        };
        (self.current, self.rest) = text.split_at(length);
    }

    /// Takes the current token.
    pub(super) fn advance(&mut self) -> &'a str {
        let taken = self.current;
        self.resume(self.rest);
        taken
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

fn string_length(text: &str) -> Option<usize> {
    let mut place = 1;
    loop {
        place += match text.as_bytes().get(place)? {
            b'"' => return Some(place + 1),
            b'\\' => 2,
            _ => 1,
        };
    }
}

/// Of the name with which `text` starts. A name may hold dashes, yet `t--BODY--` is two tokens.
fn name_length(text: &str) -> usize {
    let ends_name = |(place, byte): (usize, u8)| match byte {
        b'-' => MARKERS.iter().any(|marker| text[place..].starts_with(marker)),
        _ => !(byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'),
    };
    text.bytes().enumerate().position(ends_name).unwrap_or(text.len())
}
