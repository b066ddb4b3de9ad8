//! The program `omegakit-check`.

#![forbid(unsafe_code)]

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use omegakit_checker::{Failure, Question, check};

const VERSION: &str = concat!("omegakit-check ", env!("CARGO_PKG_VERSION"));
const HELP: &str = "\
Checks a certificate that `omegakit include`, `equiv` or `universal` wrote with --certificate.

Usage: omegakit-check A B CERTIFICATE            B accepts every word of A
       omegakit-check --equiv A B CERTIFICATE    A and B accept the same words
       omegakit-check --universal A CERTIFICATE  A accepts every word

A and B are HOA, .ba or .aut files without alternation, and may be packed with gzip.

Options:
  -h, --help     Print this help
  -V, --version  Print the version

Exit status: 0 valid, 1 not valid, 2 bad usage or bad input.";

const USAGE: &str =
    "expected `[--equiv] A B CERTIFICATE` or `--universal A CERTIFICATE`; see --help";

fn main() -> ExitCode {
    // The status carries the verdict even if nobody reads the text.
    match run(std::env::args_os().skip(1)) {
        Ok((status, text)) => {
            let _ = writeln!(io::stdout(), "{text}");
            ExitCode::from(status)
        }
        Err(cause) => {
            let _ = writeln!(io::stderr(), "error: {cause}");
            ExitCode::from(2)
        }
    }
}

/// The exit status and the output, or the cause of an error.
fn run(mut arguments: impl Iterator<Item = OsString>) -> Result<(u8, String), String> {
    let (mut options, mut paths) = (Vec::new(), Vec::new());
    while let Some(argument) = arguments.next() {
        match &*argument.to_string_lossy() {
            "-h" | "--help" => return Ok((0, HELP.into())),
            "-V" | "--version" => return Ok((0, VERSION.into())),
            "--" => paths.extend(arguments.by_ref()),
            "--equiv" => options.push("--equiv"),
            "--universal" => options.push("--universal"),
            other if other.starts_with('-') => return Err(format!("unknown option {other:?}")),
            _ => paths.push(argument),
        }
    }
    let read = |path: &OsString| std::fs::read(path).map_err(|error| format!("{path:?}: {error}"));
    let operand = |path: &OsString| match path.as_encoded_bytes().starts_with(b"ltl:") {
        true => Err(format!("{path:?}: a formula has no certificate; translate it first")),
        false => read(path),
    };
    let outcome = match (&options[..], &paths[..]) {
        ([], [a, b, c]) => check(Question::Inclusion(&operand(a)?, &operand(b)?), &read(c)?),
        (["--equiv"], [a, b, c]) => {
            check(Question::Equivalence(&operand(a)?, &operand(b)?), &read(c)?)
        }
        (["--universal"], [a, c]) => check(Question::Universality(&operand(a)?), &read(c)?),
        _ => return Err(USAGE.into()),
    };
    match outcome {
        Ok(()) => Ok((0, "valid".into())),
        Err(Failure::BadInput { operand, cause }) => Err(format!("{:?}: {cause}", paths[operand])),
        Err(failure) => Ok((1, failure.to_string())),
    }
}
