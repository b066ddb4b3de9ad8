//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::failure::{Failure, Status};

/// Set once the reader of standard output has gone; nothing more is worth computing then.
static IS_CLOSED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);

/// Set by commands whose status sums up several verdicts: cut short, it is unknown.
pub static HAS_VERDICTS: std::sync::OnceLock<()> = std::sync::OnceLock::new();

/// A closed pipe is no error. The first write that meets one is dropped, so that a verdict keeps
/// its exit status; a second one, as in a stream, ends the process.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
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
