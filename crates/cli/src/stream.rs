//! HOA streams: each automaton is handled as soon as it has arrived, so a pipe never stalls.

use std::io::BufReader;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use omegakit::formats::{Format, Stream, StreamError};
use omegakit::{AnyAutomaton, Limit};

use crate::failure::{Failure, display_name};
use crate::input::{self, Input};
use crate::session::Session;

/// What a pipe holds, so a larger buffer would save no system call.
const BUFFER: usize = 1 << 16;
/// Under a limit, how long to wait after an automaton to learn whether it is the last. Only for the
/// last does a result outlast the limit. Waiting longer would slow a dialogue over a pipe.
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
    if let Some(input) = crate::operands::translated(path, &session.budget)? {
        return handle(input).map(|()| 1);
    }
    let failed = |error| match error {
        StreamError::Read(error) => Failure::in_file(path, error),
        other => Failure::Message(format!("{}: {other}", display_name(path))),
    };
    let source = BufReader::with_capacity(BUFFER, input::open(path)?.0);
    let stream = Stream::new(source, &session.budget).map_err(failed)?;
    let (format, mut count) = (stream.format(), 0);
    let mut handle = |automaton: Result<AnyAutomaton, StreamError>, is_last: bool| {
        count += 1;
        let automaton = session.with_dead_ends(automaton.map_err(failed)?)?;
        session.budget.check().map_err(Failure::Limit)?;
        handle(Input { automaton, format, is_last })
    };
    // Only a HOA stream in a pipe can keep us waiting for what follows an automaton.
    if format != Format::Hoa || path != Path::new("-") && path.is_file() {
        let mut stream = stream.peekable();
        while let Some(automaton) = stream.next() {
            handle(automaton, stream.peek().is_none())?;
        }
    } else if session.options.timeout.is_some() || session.memory().is_some() {
        read_ahead(stream, handle)?;
    } else {
        { stream }.try_for_each(|automaton| handle(automaton, false))?;
    }
    Ok(count)
}

/// Calls `handle` on each item, and tells it whether the items were seen to end there.
fn read_ahead<T: Send + 'static>(
    mut items: impl Iterator<Item = T> + Send + 'static,
    mut handle: impl FnMut(T, bool) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (sender, receiver) = mpsc::sync_channel(0);
    let read = move || _ = items.try_for_each(|item| sender.send(item));
    std::thread::Builder::new().spawn(read).map_err(|_| Failure::Limit(Limit::Memory))?;
    let mut early = None;
    while let Some(item) = early.take().or_else(|| receiver.recv().ok()) {
        let next = receiver.recv_timeout(PATIENCE);
        handle(item, matches!(next, Err(RecvTimeoutError::Disconnected)))?;
        early = next.ok();
    }
    Ok(())
}
