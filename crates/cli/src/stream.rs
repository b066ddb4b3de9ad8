//! HOA streams: each automaton is handled as soon as it has arrived, so a pipe never stalls.

use std::io::BufReader;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use omegakit::formats::{Format, Stream, StreamError};
use omegakit::{AnyAutomaton, Circuit, Formula, Limit};

use crate::failure::{Failure, display_name};
use crate::input::{self, Input, Source};
use crate::operands;
use crate::session::Session;

/// What a pipe holds, so a larger buffer would save no system call.
const BUFFER: usize = 1 << 16;
/// Under a limit, how long to wait after an automaton to learn whether it is the last. Only for the
/// last does a result outlast the limit. Waiting longer would slow a dialogue over a pipe.
const PATIENCE: Duration = Duration::from_millis(50);

/// A file whose format is known, and whose automata are still to be read.
#[derive(Debug)]
pub struct Opened<'a> {
    path: &'a Path,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Translation(Input),
    Automata(Box<Stream<BufReader<Source>>>),
}

impl<'a> Opened<'a> {
    pub fn new(path: &'a Path, session: &Session) -> Result<Self, Failure> {
        if let Some((formula, is_finite)) = operands::formula(path, &Default::default(), session)? {
            return Self::of_formula(path, formula, is_finite, session);
        }
        let source = BufReader::with_capacity(BUFFER, input::open(path)?.0);
        let stream = Stream::new(source, &session.budget).map_err(|error| failure(path, error))?;
        Ok(Self { path, content: Content::Automata(Box::new(stream)) })
    }

    /// The translation of the formula that has been read from `path`.
    pub fn of_formula(
        path: &'a Path,
        formula: Formula,
        is_finite: bool,
        session: &Session,
    ) -> Result<Self, Failure> {
        let automaton = operands::automaton_of(formula.into(), is_finite, &session.budget)?;
        Ok(Self {
            path,
            content: Content::Translation(Input { automaton, format: Format::Hoa, is_last: true }),
        })
    }

    /// The circuit, if the file is AIGER.
    pub fn circuit(&self) -> Option<&Circuit> {
        match &self.content {
            Content::Automata(stream) => stream.circuit(),
            Content::Translation(_) => None,
        }
    }

    /// Whether the format is one of finite words only.
    pub fn is_mata(&self) -> bool {
        matches!(&self.content, Content::Automata(stream) if stream.format() == Format::Mata)
    }

    /// Calls `handle` on every automaton, in order.
    pub fn for_each(
        self,
        session: &Session,
        mut handle: impl FnMut(Input) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let name = display_name(self.path);
        match self.try_for_each(session, &mut handle)? {
            0 => Err(Failure::Message(format!("{name}:1:1: the file holds no automaton"))),
            _ => Ok(()),
        }
    }

    /// Like [`for_each`](Self::for_each), but no automaton at all is fine. Returns their number.
    pub fn try_for_each(
        self,
        session: &Session,
        handle: &mut impl FnMut(Input) -> Result<(), Failure>,
    ) -> Result<usize, Failure> {
        let (path, stream) = match self.content {
            Content::Translation(input) => return handle(input).map(|()| 1),
            Content::Automata(stream) => (self.path, stream),
        };
        let (format, mut count) = (stream.format(), 0);
        let mut handle = |automaton: Result<AnyAutomaton, StreamError>, is_last: bool| {
            count += 1;
            let automaton = automaton.map_err(|error| failure(path, error))?;
            let automaton = session.words_of(&Input { automaton, format, is_last });
            let automaton = session
                .with_dead_ends(automaton.map_err(|error| Failure::in_file(path, error))?)?;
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
}

fn failure(path: &Path, error: StreamError) -> Failure {
    match error {
        StreamError::Read(error) => Failure::in_file(path, error),
        other => Failure::Message(format!("{}: {other}", display_name(path))),
    }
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
