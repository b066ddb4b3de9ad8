//! The Python package of omegakit. The comments on its items are Python's docstrings.

mod acceptance;
mod automaton;
mod circuit;
mod drawing;
mod errors;
mod files;
mod formula;
mod games;
mod limits;
mod listening;
mod operands;
mod options;
mod paths;
mod questions;
mod requirements;
mod specification;
mod synthesis;
mod word;

use std::ffi::OsString;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Runs the `omegakit` command, and returns its exit status. The first argument is its own path.
#[pyfunction]
fn _run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| omegakit_cli::run(arguments.first().map(Into::into), arguments))
}

/// A function that stored pickles name. So each keeps its name, and accepts the arguments of every release.
fn restorer<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("omegakit._omegakit")?.getattr(name)
}

/// What `__reduce__` returns: a function and its arguments.
type Pickled<'py> = PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)>;

#[pymodule]
mod _omegakit {
    #[pymodule_export]
    use super::{
        _run_command,
        acceptance::Condition,
        automaton::{
            _restore, _restore_edge, _restore_lettered, _restore_parts, Automaton, Builder, Edge,
            Parts, from_spot, parse, read, read_all, translate,
        },
        circuit::Circuit,
        errors::{Error, InternalError, LimitError, OmegakitWarning, ParseError},
        formula::Formula,
        games::{_restore_solution, Game, Solution, parse_game},
        limits::_panic,
        questions::{
            _restore_outcome, Outcome, check_certificate, equivalent, included, relation, satisfy,
            universal,
        },
        requirements::{_restore_requirements, Monitor, Requirements},
        specification::{_restore_specification, Specification},
        synthesis::{_restore_realization, Realization, realize, synthesize},
        word::Word,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
