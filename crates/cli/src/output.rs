//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::failure::{Failure, Status, printable};

/// Set once the reader of standard output has gone; nothing more is worth computing then.
static IS_CLOSED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);

/// Set by commands whose status sums up several verdicts: cut short, it is unknown.
pub static HAS_VERDICTS: std::sync::OnceLock<()> = std::sync::OnceLock::new();

/// A closed pipe is no error. The first write that meets one is dropped, so that a verdict keeps
/// its exit status; a second one, as in a stream, ends the process.
pub fn print(text: &str) -> Result<(), Failure> {
    let text = if io::stdout().is_terminal() { &for_terminal(text) } else { text };
    write(text.as_bytes())
}

pub fn print_binary(bytes: &[u8]) -> Result<(), Failure> {
    if io::stdout().is_terminal() {
        return Err("a terminal cannot show a binary file; name one with --output".into());
    }
    write(bytes)
}

fn write(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Message(format!("standard output: {error}")))
        }
        Err(_) if IS_CLOSED.swap(true, std::sync::atomic::Ordering::Relaxed) => {
            std::process::exit(HAS_VERDICTS.get().map_or(Status::Yes, |()| Status::Unknown) as i32)
        }
        _ => Ok(()),
    }
}

pub fn warn(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// HOA and Promela have no escapes for control characters, which a terminal would obey.
fn for_terminal(text: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').map(printable)).join("\t");
    Vec::from_iter(text.split('\n').map(line)).join("\n")
}

#[test]
fn a_terminal_gets_no_control_characters_but_the_layout() {
    assert_eq!(for_terminal("\"a\x1b[31m\"\tb\n"), "\"a\\u{1b}[31m\"\tb\n");
}
