//! HOA streams: each automaton is handled as soon as it has arrived, so a pipe never stalls.

use std::io::ErrorKind;
use std::path::Path;

use omegakit::Budget;
use omegakit::formats::Reader;

use crate::failure::{Failure, display_name};
use crate::input::{self, Input};

/// Calls `handle` on every automaton of a file, in order.
pub fn for_each(
    path: &Path,
    budget: &Budget,
    mut handle: impl FnMut(Input) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if try_for_each(path, budget, &mut handle)? == 0 {
        return Err(Failure::Message(format!(
            "{}:1:1: the file holds no automaton",
            display_name(path)
        )));
    }
    Ok(())
}

/// Like [`for_each`], but no automaton at all is fine. Returns their number.
pub fn try_for_each(
    path: &Path,
    budget: &Budget,
    handle: &mut impl FnMut(Input) -> Result<(), Failure>,
) -> Result<usize, Failure> {
    let (mut source, size) = input::open(path)?;
    let (mut count, mut lines) = (0, 0);
    let mut handle_text = |text: &[u8], is_end: bool| {
        let failed = |error| Failure::in_file(path, lines, error);
        let reader = Reader::new(text, budget).map_err(failed)?;
        let format = reader.format();
        if count > 0 && format != omegakit::formats::Format::Hoa {
            return Err(Failure::Message(format!(
                "{}:{}: expected `HOA:` after `--END--`",
                display_name(path),
                lines + 1
            )));
        }
        let mut reader = reader.peekable();
        while let Some(automaton) = reader.next() {
            handle(Input {
                automaton: automaton.map_err(failed)?,
                format,
                is_last: is_end && reader.peek().is_none(),
            })?;
            count += 1;
        }
        lines += text.iter().filter(|&&byte| byte == b'\n').count();
        Ok(())
    };
    let (mut text, mut chunk, mut scanner) = (Vec::new(), vec![0; 1 << 16], Scanner::default());
    while !text.ends_with(&[0; 4]) {
        budget.check().map_err(Failure::Limit)?;
        match source.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) if text.len() + length > input::MOST_BYTES => {
                return Err(input::too_large(path));
            }
            Ok(length) => text.extend(&chunk[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(Failure::io(path, &error)),
        }
        if let Some(end) =
            (size == 0 && text.starts_with(b"HOA:")).then(|| scanner.last_end(&text)).flatten()
        {
            handle_text(&text[..end], false)?;
            text.drain(..end);
            scanner = Scanner::default();
        }
    }
    handle_text(&text, true)?;
    Ok(count)
}

/// Follows strings and comments, in which `--END--` is only text.
#[derive(Debug, Default)]
struct Scanner {
    position: usize,
    comments: usize,
    in_string: bool,
}

impl Scanner {
    /// The end of the last line so far that closes an automaton.
    fn last_end(&mut self, text: &[u8]) -> Option<usize> {
        // No marker spans lines, so whole lines can be scanned without looking back later.
        let start = self.position.min(text.len());
        let lines = &text[..start + text[start..].iter().rposition(|&byte| byte == b'\n')? + 1];
        let mut end = None;
        while self.position < lines.len() {
            let rest = &lines[self.position..];
            self.position += 1;
            match (rest, self.in_string, self.comments) {
                ([b'\\', ..], true, _) => self.position += 1,
                ([b'"', ..], _, 0) => self.in_string ^= true,
                ([b'/', b'*', ..], false, _) => {
                    (self.comments, self.position) = (self.comments + 1, self.position + 1)
                }
                ([b'*', b'/', ..], false, 1..) => {
                    (self.comments, self.position) = (self.comments - 1, self.position + 1)
                }
                ([b'-', ..], false, 0) if rest.starts_with(b"--END--\n") => {
                    end = Some(self.position + 7)
                }
                _ => {}
            }
        }
        end
    }
}
