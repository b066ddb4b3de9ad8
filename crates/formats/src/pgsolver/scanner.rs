//! The tokens of PGSolver's formats. Reading dominates the time to solve most games.

use std::borrow::Cow;

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::syntax_error;

/// Always stands on a token, or at the end.
#[derive(Debug)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    pub(super) position: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut scanner = Self { text, position: 0 };
        scanner.skip(0);
        scanner
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    #[inline(always)]
    fn skip(&mut self, bytes: usize) {
        self.position += bytes;
        while self.peek().is_some_and(|byte| byte <= b' ') {
            self.position += 1;
        }
    }

    #[cold]
    pub(super) fn error_at(&self, offset: usize, cause: &str) -> Error {
        syntax_error(self.text, offset, cause)
    }

    #[inline(always)]
    pub(super) fn eat(&mut self, symbol: u8) -> bool {
        let is_there = self.peek() == Some(symbol);
        if is_there {
            self.skip(1);
        }
        is_there
    }

    /// Reads `keyword number;` if the keyword comes next.
    pub(super) fn header(&mut self, keyword: &str) -> Result<Option<u32>, Error> {
        if !self.text[self.position..].starts_with(keyword) {
            return Ok(None);
        }
        self.skip(keyword.len());
        let number = self.number("expected a number")?;
        self.end_statement().map(|()| Some(number))
    }

    #[inline(always)]
    pub(super) fn end_statement(&mut self) -> Result<(), Error> {
        if self.eat(b';') {
            Ok(())
        } else {
            Err(self.error_at(self.text[..self.position].trim_end().len(), "expected `;`"))
        }
    }

    #[inline(always)]
    pub(super) fn number(&mut self, otherwise: &str) -> Result<u32, Error> {
        let rest = &self.text.as_bytes()[self.position..];
        if let Some(&eight) = rest.first_chunk::<8>() {
            // Up to seven digits at once: find the first other byte, then add up pairs of lanes.
            let lanes = u64::from_le_bytes(eight) ^ 0x3030_3030_3030_3030;
            let length = ((lanes.wrapping_add(0x7676_7676_7676_7676) | lanes)
                & 0x8080_8080_8080_8080)
                .trailing_zeros()
                / 8;
            if (1..8).contains(&length) {
                let digits = lanes << (64 - 8 * length);
                let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
                let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
                self.skip(length as usize);
                return Ok((fours as u32) * 10_000 + (fours >> 32) as u32);
            }
        }
        self.long_number(otherwise)
    }

    #[cold]
    fn long_number(&mut self, otherwise: &str) -> Result<u32, Error> {
        let rest = &self.text[self.position..];
        let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
        let cause =
            if digits.is_empty() { otherwise } else { "this number does not fit in 32 bits" };
        let number = digits.parse().map_err(|_| self.error_at(self.position, cause))?;
        self.skip(digits.len());
        Ok(number)
    }

    #[inline(always)]
    pub(super) fn name(&mut self) -> Result<Option<Cow<'a, str>>, Error> {
        if self.peek() != Some(b'"') {
            return Ok(None);
        }
        let (rest, mut has_escapes) = (&self.text[self.position + 1..], false);
        for (length, _) in rest.bytes().enumerate().filter(|&(_, byte)| byte == b'"') {
            let name = &rest[..length];
            if name.ends_with('\\') && !ends_statement(&rest[length + 1..]) {
                has_escapes = true;
                continue;
            }
            self.skip(length + 2);
            return Ok(Some(if has_escapes {
                name.replace("\\\"", "\"").into()
            } else {
                name.into()
            }));
        }
        Err(self.error_at(self.position, "this name is never closed"))
    }
}

/// PGSolver has no escapes, so its names may end in a backslash. Then the line ends with the `;`,
/// or the next vertex follows.
fn ends_statement(after_quote: &str) -> bool {
    let rest = after_quote.trim_start().strip_prefix(';');
    let next = rest.map(|rest| rest.trim_start_matches([' ', '\t']).bytes().next());
    matches!(next, Some(None | Some(b'\r' | b'\n' | b'0'..=b'9')))
}
