//! The Python package of omegakit. The comments on its items are Python's docstrings.

mod automaton;
mod errors;
mod formula;
mod games;
mod limits;
mod options;
mod questions;
mod word;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `omegakit` command, and returns its exit status. The first argument is its own path.
#[pyfunction]
fn _run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| omegakit_cli::run(arguments.first().map(Into::into), arguments))
}

#[pymodule]
mod _omegakit {
    #[pymodule_export]
    use super::{
        _run_command,
        automaton::{_restore, Automaton, Edge, from_spot, parse, read, translate},
        errors::{Error, InternalError, LimitError, ParseError},
        formula::Formula,
        games::{Game, Solution, parse_game, synthesize},
        questions::{
            Outcome, check_certificate, equivalent, included, relation, satisfy, universal,
        },
        word::Word,
    };
}
