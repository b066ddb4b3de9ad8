//! Automata from text, files, formulas and Spot.

use std::path::PathBuf;

use omegakit::formats;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::Automaton;
use crate::errors::raised_in;
use crate::limits::Limits;
use crate::operands::GivenFormula;
use crate::options;
use crate::paths::refuse_path;

/// The bytes of a `str` or of `bytes`.
pub fn bytes_of(text: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    if let Ok(bytes) = text.cast::<PyBytes>() {
        return Ok(bytes.as_bytes().to_vec());
    }
    let wrong = |_| PyTypeError::new_err(format!("expected str or bytes, not {}", text.get_type()));
    Ok(text.cast::<PyString>().map_err(wrong)?.to_cow()?.into_owned().into_bytes())
}

pub fn bytes_in(py: Python<'_>, path: &PathBuf) -> PyResult<Vec<u8>> {
    bytes_of(&py.import("omegakit._files")?.call_method1("contents", (path,))?)
}

/// The one automaton in a text: HOA, `.ba`, `.aut`, or AIGER for the machine of a circuit.
#[pyfunction]
#[pyo3(signature = (text, *, timeout=None, memory=None))]
pub fn parse(
    text: &Bound<'_, PyAny>,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Automaton> {
    refuse_path(text, "a .ba text with one state, for which you can pass bytes")?;
    let bytes = bytes_of(text)?;
    Limits(timeout, memory)
        .run(text.py(), bytes.len(), move |budget| formats::read(&bytes, budget))
        .map(Automaton)
}

/// The one automaton in a file, which may be gzipped.
#[pyfunction]
#[pyo3(signature = (path, *, timeout=None, memory=None))]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Automaton> {
    let bytes = bytes_in(py, &path)?;
    let read = Limits(timeout, memory)
        .attempt(py, bytes.len(), move |budget| formats::read(&bytes, budget))?;
    read.map(Automaton).map_err(|error| raised_in(&format!("{}: ", path.display()), error))
}

/// An automaton of this shape for a formula. By default it is generalised Büchi, or parity if it is
/// deterministic, with marks on edges.
#[pyfunction]
#[pyo3(signature = (formula, *, acceptance="any", deterministic=false, complete=false, monitor=false, marks=None, effort=None, timeout=None, memory=None))]
#[expect(clippy::too_many_arguments, reason = "they are keywords")]
pub fn translate(
    formula: &Bound<'_, PyAny>,
    acceptance: &str,
    deterministic: bool,
    complete: bool,
    monitor: bool,
    marks: Option<&str>,
    effort: Option<&str>,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Automaton> {
    let (given, shape) = (
        GivenFormula::of_argument(formula)?,
        options::shape(acceptance, [deterministic, complete, monitor], marks, effort)?,
    );
    let automaton = Limits(timeout, memory).run(formula.py(), 0, move |budget| {
        omegakit::translate(&given.parse(&Default::default(), budget)?, &shape, budget)
    })?;
    Ok(Automaton(automaton.into()))
}

/// The automaton of one in Spot's Python package.
#[pyfunction]
pub fn from_spot(automaton: &Bound<'_, PyAny>) -> PyResult<Automaton> {
    if !automaton.hasattr("to_str")? {
        let kind = automaton.get_type();
        return Err(PyTypeError::new_err(format!("expected an automaton of Spot, not {kind}")));
    }
    parse(&automaton.call_method1("to_str", ("hoa",))?, None, None)
}
