//! HOA streams: each automaton is handled as soon as it has arrived, so a pipe never stalls.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use omegakit::formats::Reader;

use crate::failure::{Failure, display_name};
use crate::input::{self, Input, Source};
use crate::session::Session;

const CHUNK: usize = 1 << 16;
/// Under a limit, how long to wait after an automaton to learn whether it is the last. Only for the
/// last can `reduce` give a whole answer when the limit ends the process.
const PATIENCE: Duration = Duration::from_millis(50);

/// Calls `handle` on every automaton of a file, in order.
pub fn for_each(
    path: &Path,
    session: &Session,
    mut handle: impl FnMut(Input) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if try_for_each(path, session, &mut handle)? == 0 {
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
    session: &Session,
    handle: &mut impl FnMut(Input) -> Result<(), Failure>,
) -> Result<usize, Failure> {
    let budget = &session.budget;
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
    let (source, size) = input::open(path)?;
    if size > 0 && path.is_file() {
        handle_text(&input::bytes(path, budget)?, true)?;
        return Ok(count);
    }
    let is_limited = session.options.timeout.is_some() || session.memory().is_some();
    let chunks = chunks(source).map_err(|error| Failure::io(path, &error))?;
    let (mut text, mut scanner, mut early) = (Vec::new(), Scanner::default(), None);
    while !text.ends_with(&[0; 4]) {
        budget.check().map_err(Failure::Limit)?;
        let Some(chunk) = early.take().or_else(|| chunks.recv().ok()) else { break };
        let chunk = chunk.map_err(|error| Failure::io(path, &error))?;
        if text.len() + chunk.len() > input::MOST_BYTES {
            return Err(input::too_large(path));
        }
        text.extend(&chunk);
        // Scanning only at a line end keeps one long line from being searched again and again.
        if chunk.contains(&b'\n')
            && text.starts_with(b"HOA:")
            && let Some(end) = scanner.last_end(&text)
        {
            if is_limited {
                match chunks.recv_timeout(PATIENCE) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    next => early = next.ok(),
                }
            }
            handle_text(&text[..end], false)?;
            text.drain(..end);
            scanner = Scanner::default();
        }
    }
    handle_text(&text, true)?;
    Ok(count)
}

/// Reads ahead on a thread of its own. The channel closes at the end of the input.
fn chunks(mut source: Source) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    std::thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; CHUNK];
        loop {
            let chunk = match source.read(&mut buffer) {
                Ok(0) => break,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                read => read.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(chunk).is_err() {
                break;
            }
        }
    })?;
    Ok(receiver)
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
                ([b'-', ..], false, 0) if rest.starts_with(b"--END--\r\n") => {
                    end = Some(self.position + 8)
                }
                _ => {}
            }
        }
        end
    }
}
