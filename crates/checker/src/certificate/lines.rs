//! The lines of a certificate, and their fields.

use crate::Checked;
use crate::tables::Numbering;

pub(super) struct Lines<'a> {
    lines: std::str::Lines<'a>,
    pub(super) line_number: usize,
    /// What is left of the current line, without blanks around it.
    rest: &'a str,
    /// Whether the keyword of the current line has been taken.
    is_started: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), line_number: 0, rest: "", is_started: true }
    }

    /// Ends the current line, and starts the next if it has this keyword. The keyword of the end
    /// of the file is empty.
    pub(super) fn start(&mut self, keyword: &str) -> Checked<bool> {
        if self.is_started {
            require!(self.rest.is_empty(), "unexpected {:?}", crate::read::excerpt(self.rest));
            while self.rest.is_empty()
                && let Some(line) = self.lines.next()
            {
                (self.rest, self.line_number) = (line.trim_ascii(), self.line_number + 1);
            }
        }
        self.is_started = self.eat(keyword);
        Ok(self.is_started)
    }

    pub(super) fn expect(&mut self, keyword: &str) -> Checked {
        require!(self.start(keyword)?, "expected `{keyword}`");
        Ok(())
    }

    /// Takes the first `length` bytes, if a field ends there.
    fn take(&mut self, length: usize) -> bool {
        let ends = self.rest.as_bytes().get(length).is_none_or(u8::is_ascii_whitespace);
        if ends {
            self.rest = self.rest[length..].trim_ascii_start();
        }
        ends
    }

    /// Takes the next field if it is `word`.
    pub(super) fn eat(&mut self, word: &str) -> bool {
        self.rest.starts_with(word) && self.take(word.len())
    }

    pub(super) fn word(&mut self) -> &'a str {
        let word = self.rest.split_ascii_whitespace().next().unwrap_or_default();
        self.take(word.len());
        word
    }

    /// Takes the next field if it is a number.
    pub(super) fn number(&mut self) -> Result<u32, &'static str> {
        let digits = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let number = self.rest[..digits].parse().ok().filter(|_| self.take(digits));
        number.ok_or("expected a number below 2^32")
    }

    pub(super) fn numbers(&mut self) -> Vec<u32> {
        std::iter::from_fn(|| self.number().ok()).collect()
    }

    /// The number of one of `count` things.
    pub(super) fn below(&mut self, count: usize, thing: &str) -> Checked<u32> {
        let number = self.number()?;
        require!((number as usize) < count, "{thing} {number} is not defined");
        Ok(number)
    }

    /// The names on the rest of the line.
    pub(super) fn names(&mut self) -> Checked<Numbering<String>> {
        let mut names = Numbering::default();
        while !self.rest.is_empty() {
            let name = self.name().ok_or("expected a name in double quotes")?;
            require!(names.find(&name).is_none(), "the name {name:?} comes twice");
            names.number(&name);
        }
        Ok(names)
    }

    fn name(&mut self) -> Option<String> {
        let (mut chars, mut name) = (self.rest.strip_prefix('"')?.chars(), String::new());
        loop {
            name.push(match chars.next()? {
                '"' => return self.take(self.rest.len() - chars.as_str().len()).then_some(name),
                '\\' => match chars.next()? {
                    escaped @ ('"' | '\\') => escaped,
                    'u' => {
                        let (hex, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                        chars = rest.chars();
                        let code = u32::from_str_radix(hex, 16).ok();
                        char::from_u32(code.filter(|_| !hex.starts_with('+'))?)?
                    }
                    _ => return None,
                },
                plain => plain,
            });
        }
    }
}
