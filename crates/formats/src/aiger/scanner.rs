//! The lines and numbers of AIGER, which may have binary data between them.

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::syntax_error;

/// More than an error shows of a line.
const EXCERPT_BYTES: usize = 256;

/// A number, and the offset at which it is written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Number {
    pub value: u32,
    pub at: usize,
}

#[derive(Debug)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    pub fn error(&self, at: usize, cause: impl Into<String>) -> Error {
        let (before, after) = self.bytes.split_at(at);
        let before = String::from_utf8_lossy(before);
        let after = String::from_utf8_lossy(&after[..after.len().min(EXCERPT_BYTES)]);
        syntax_error(&format!("{before}{after}"), before.len(), cause)
    }

    /// Where `part`, a slice of the file, starts.
    pub fn place(&self, part: &[u8]) -> usize {
        part.as_ptr().addr() - self.bytes.as_ptr().addr()
    }

    /// The next line that has content, trimmed. It is empty at the end of the file.
    pub fn line(&mut self) -> &'a [u8] {
        let rest = self.bytes[self.offset..].trim_ascii_start();
        let length = memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
        self.offset = self.place(rest) + length;
        rest[..length].trim_ascii_end()
    }

    /// The numbers of `line`, of which there must be from `least` to `N`. Missing ones are 0.
    pub fn numbers<const N: usize>(
        &self,
        line: &[u8],
        least: usize,
        expected: &str,
    ) -> Result<[Number; N], Error> {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let mut numbers = [Number::default(); N];
        let wrong = |part: &[u8]| self.error(self.place(part), format!("expected {expected}"));
        for (position, number) in numbers.iter_mut().enumerate() {
            match words.next() {
                Some(word) => *number = self.number(word).unwrap_or_else(|| Err(wrong(word)))?,
                None if position < least => return Err(wrong(&line[line.len()..])),
                None => break,
            }
        }
        words.next().map_or(Ok(numbers), |word| Err(wrong(word)))
    }

    /// `None` unless the word is all digits.
    pub fn number(&self, word: &[u8]) -> Option<Result<Number, Error>> {
        let at = self.place(word);
        let add = |sum: u32, digit: &u8| sum.checked_mul(10)?.checked_add((digit - b'0').into());
        (!word.is_empty() && word.iter().all(u8::is_ascii_digit)).then(|| {
            let value = word.iter().try_fold(0, add);
            Ok(Number {
                value: value.ok_or_else(|| self.error(at, "this number is too large"))?,
                at,
            })
        })
    }

    /// The literal that lies the next binary number below `literal`.
    pub fn below(&mut self, literal: u32) -> Result<Number, Error> {
        let (at, mut difference) = (self.offset, 0);
        for shift in (0..u32::BITS).step_by(7) {
            let Some(&byte) = self.bytes.get(self.offset) else {
                return Err(self.error(at, "the file ends before the last gate of its header"));
            };
            self.offset += 1;
            difference |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && difference <= literal.into() {
                return Ok(Number { value: literal - difference as u32, at });
            } else if byte < 0x80 {
                break;
            }
        }
        Err(self.error(at, format!("the gates are damaged at byte {at}: an operand is below 0")))
    }
}
