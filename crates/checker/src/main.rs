//! The program `omegakit-check`.

#![forbid(unsafe_code)]

mod arguments;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::Mutex;
use std::{process, thread};

use omegakit_checker::{
    Failure, Limit, Limits, Question, available_memory, check_finite, check_within,
};

fn main() {
    let arguments::Arguments { questions, is_finite, paths, timeout, memory } =
        arguments::parse(std::env::args_os().skip(1)).unwrap_or_else(|cause| refuse(&cause));
    let mut room = memory.unwrap_or_else(available_memory);
    let mut limits = Limits::default().memory(room);
    if let Some(timeout) = timeout {
        limits = limits.timeout(timeout);
        // The library's clock does not run while we wait for a pipe.
        let watch = move || {
            thread::sleep(timeout);
            give_up(Limit::Time)
        };
        thread::Builder::new().spawn(watch).unwrap_or_else(|_| give_up(Limit::Memory));
    }
    if !matches!((&questions[..], paths.len()), ([] | ["--equiv"], 3) | (["--universal"], 2)) {
        refuse("expected `[--equiv] A B CERTIFICATE` or `--universal A CERTIFICATE`; see --help");
    }
    let texts = Vec::from_iter(paths.iter().map(|path| read(path, &mut room)));
    let question = match questions[..] {
        ["--universal"] => Question::Universality(&texts[0]),
        ["--equiv"] => Question::Equivalence(&texts[0], &texts[1]),
        _ => Question::Inclusion(&texts[0], &texts[1]),
    };
    let check = if is_finite { check_finite } else { check_within };
    match check(question, &texts[texts.len() - 1], &limits) {
        Ok(()) => finish(0, "valid", ""),
        Err(Failure::BadInput { operand: at, cause }) => {
            refuse(&format!("{:?}: {cause}", paths[at]))
        }
        Err(Failure::Limit(limit)) => give_up(limit),
        Err(failure) => finish(1, &failure.to_string(), ""),
    }
}

/// Reports one outcome and ends the process, whichever thread has one first.
fn finish(status: i32, output: &str, complaint: &str) -> ! {
    static REPORTING: Mutex<()> = Mutex::new(());
    let _alone = REPORTING.lock();
    // The status carries the verdict even if nobody reads the text.
    let _ = (!output.is_empty()).then(|| writeln!(io::stdout(), "{output}"));
    let _ = (!complaint.is_empty()).then(|| writeln!(io::stderr(), "{complaint}"));
    process::exit(status)
}

fn refuse(cause: &str) -> ! {
    finish(2, "", &format!("error: {cause}"))
}

fn give_up(limit: Limit) -> ! {
    finish(3, "unknown", &format!("omegakit-check: {limit}"))
}

/// Takes the size of the file from `room`, and reads no further. A formula is its own text.
fn read(path: &OsString, room: &mut usize) -> Vec<u8> {
    if path.as_encoded_bytes().starts_with(b"ltl:") && File::open(path).is_err() {
        return path.as_encoded_bytes().into();
    }
    let (mut bytes, most) = (Vec::new(), (*room as u64).saturating_add(1));
    let result = File::open(path).and_then(|file| {
        bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize)?;
        file.take(most).read_to_end(&mut bytes)
    });
    let count = result.unwrap_or_else(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => give_up(Limit::Memory),
        _ => refuse(&format!("{path:?}: {error}")),
    });
    *room = room.checked_sub(count).unwrap_or_else(|| give_up(Limit::Memory));
    bytes
}
