//! The program `omegakit-check`.

#![forbid(unsafe_code)]

mod arguments;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::process;
use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use omegakit_checker::{Failure, Limit, Limits, Question, available_memory, check_within};

use arguments::{Arguments, Request};

const USAGE: &str =
    "expected `[--equiv] A B CERTIFICATE` or `--universal A CERTIFICATE`; see --help";

/// Why there is no verdict.
enum Stop {
    Error(String),
    Limit(Limit),
}

impl From<String> for Stop {
    fn from(cause: String) -> Self {
        Self::Error(cause)
    }
}

fn main() {
    finish(match arguments::parse(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => Ok((0, text.into())),
        Ok(Request::Check(arguments)) => run(&arguments),
        Err(cause) => Err(cause.into()),
    })
}

/// Reports one outcome and ends the process, whichever thread has one first.
fn finish(outcome: Result<(i32, String), Stop>) -> ! {
    static REPORTING: Mutex<()> = Mutex::new(());
    let _alone = REPORTING.lock();
    // The status carries the verdict even if nobody reads the text.
    let (status, _) = match outcome {
        Ok((status, text)) => (status, writeln!(io::stdout(), "{text}")),
        Err(Stop::Error(cause)) => (2, writeln!(io::stderr(), "error: {cause}")),
        Err(Stop::Limit(limit)) => {
            let _ = writeln!(io::stdout(), "unknown");
            (3, writeln!(io::stderr(), "omegakit-check: {limit}"))
        }
    };
    process::exit(status)
}

/// The library's clock does not run while we wait for a pipe.
fn finish_after(timeout: Duration) -> Result<(), Stop> {
    let watch = move || {
        thread::sleep(timeout);
        finish(Err(Stop::Limit(Limit::Time)))
    };
    thread::Builder::new().spawn(watch).map(drop).map_err(|_| Stop::Limit(Limit::Memory))
}

/// The exit status and the output.
fn run(Arguments { questions, paths, timeout, memory }: &Arguments) -> Result<(i32, String), Stop> {
    let mut room = memory.unwrap_or_else(available_memory);
    let mut limits = Limits::default().memory(room);
    if let Some(timeout) = *timeout {
        limits = limits.timeout(timeout);
        finish_after(timeout)?;
    }
    let operands = match (&questions[..], paths.len()) {
        ([] | ["--equiv"], 3) => &paths[..2],
        (["--universal"], 2) => &paths[..1],
        _ => return Err(Stop::Error(USAGE.into())),
    };
    if let Some(path) = operands.iter().find(|it| it.as_encoded_bytes().starts_with(b"ltl:")) {
        return Err(format!("{path:?}: a formula has no certificate; translate it first").into());
    }
    let texts: Vec<_> = paths.iter().map(|path| read(path, &mut room)).collect::<Result<_, _>>()?;
    let question = match questions[..] {
        ["--universal"] => Question::Universality(&texts[0]),
        ["--equiv"] => Question::Equivalence(&texts[0], &texts[1]),
        _ => Question::Inclusion(&texts[0], &texts[1]),
    };
    match check_within(question, &texts[operands.len()], &limits) {
        Ok(()) => Ok((0, "valid".into())),
        Err(Failure::BadInput { operand, cause }) => {
            Err(format!("{:?}: {cause}", paths[operand]).into())
        }
        Err(Failure::Limit(limit)) => Err(Stop::Limit(limit)),
        Err(failure) => Ok((1, failure.to_string())),
    }
}

/// Takes the size of the file from `room`, and reads no further than that.
fn read(path: &OsString, room: &mut usize) -> Result<Vec<u8>, Stop> {
    let (mut bytes, most) = (Vec::new(), (*room as u64).saturating_add(1));
    let result = File::open(path).and_then(|file| {
        bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize)?;
        file.take(most).read_to_end(&mut bytes)
    });
    let count = result.map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => Stop::Limit(Limit::Memory),
        _ => format!("{path:?}: {error}").into(),
    })?;
    *room = room.checked_sub(count).ok_or(Stop::Limit(Limit::Memory))?;
    Ok(bytes)
}
