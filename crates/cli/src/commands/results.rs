//! What the commands that write automata share.

use std::path::Path;

use omegakit::{AnyAutomaton, Budget, Limit, Reduction};

use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::session::Session;
use crate::sink::{Rendered, Sink};
use crate::stream::Opened;
use crate::{output, watchdog};

/// A right result, and the limit that kept it from being smaller, if one did.
#[derive(Debug)]
pub struct Best {
    pub automaton: AnyAutomaton,
    pub limit: Option<Limit>,
}

impl Best {
    pub fn of<A: Into<AnyAutomaton>>(reduction: Reduction<A>, session: &Session) -> Self {
        session.stats(reduction.stages());
        Self { limit: reduction.interrupted(), automaton: reduction.into_automaton().into() }
    }

    /// The caller must hold the terminal.
    pub fn announce(limit: Limit) {
        output::warn(format_args!(
            "omegakit: {limit}; the result is the smallest sound one so far, and not proved minimal"
        ));
    }
}

/// Writes the text that `step` makes of each automaton in a file.
pub fn transform(
    a: &Path,
    output: Output,
    session: &Session,
    step: impl FnMut(Input, &Sink) -> Result<Rendered, Failure>,
) -> Result<Status, Failure> {
    transform_opened(Opened::new(a, session)?, output, session, step)
}

pub fn transform_opened(
    file: Opened<'_>,
    output: Output,
    session: &Session,
    mut step: impl FnMut(Input, &Sink) -> Result<Rendered, Failure>,
) -> Result<Status, Failure> {
    let holds_one =
        output.target().and_then(Target::lettered_ending).filter(|_| !session.options.json);
    let (mut sink, mut is_first) = (Sink::new(output, session.options.json), true);
    file.try_for_each(session, &mut |input: Input| {
        if !std::mem::take(&mut is_first)
            && let Some(ending) = holds_one
        {
            return Err(Failure::Message(format!(
                "the input holds several automata, but a {ending} file can hold only one"
            )));
        }
        let is_last = input.is_last;
        let result = step(input, &sink)?;
        if is_last {
            watchdog::settle();
        }
        sink.write(result)
    })?;
    watchdog::settle();
    sink.close().map(|()| Status::Yes)
}

/// Like [`transform`], for a `step` that still has a result when a limit cuts its reduction short.
/// A shape can cost far more than the step, so it has a budget of its own.
pub fn transform_to_best(
    file: Opened<'_>,
    output: Output,
    session: &Session,
    shaping: &Budget,
    mut step: impl FnMut(&Input, &Sink) -> Result<Best, Failure>,
) -> Result<Status, Failure> {
    transform_opened(file, output, session, |input, sink| {
        if input.is_last {
            watchdog::leave_deadline_to_library();
        }
        let best = step(&input, sink)?;
        let best = Best { automaton: sink.shaped(&best.automaton, input.format, shaping)?, ..best };
        if input.is_last {
            watchdog::settle();
        }
        // A result that is ready is written even after the deadline.
        let result = sink.spell(&best.automaton, input.format, &session.untimed().budget)?;
        let _terminal = watchdog::terminal();
        best.limit.into_iter().for_each(Best::announce);
        Ok(result)
    })
}
