//! Automata from text, files, formulas, Spot and pickles.

use std::path::PathBuf;

use omegakit::{Alphabet, AnyAutomaton, Error, formats};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::Automaton;
use crate::errors::{raised, raised_in};
use crate::formula::formula_of;
use crate::limits::Limits;
use crate::options;

/// The bytes of a `str` or of `bytes`.
pub fn bytes_of(text: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    match text.cast::<PyBytes>() {
        Ok(bytes) => Ok(bytes.as_bytes().to_vec()),
        Err(_) => Ok(text.cast::<PyString>()?.to_cow()?.into_owned().into_bytes()),
    }
}

/// The bytes of a file. Python's own call raises the errors that its users expect.
pub fn bytes_in(py: Python<'_>, path: &PathBuf) -> PyResult<Vec<u8>> {
    let bytes = path.into_pyobject(py)?.call_method0("read_bytes")?;
    let is_packed = bytes.cast::<PyBytes>()?.as_bytes().starts_with(&[0x1f, 0x8b]);
    bytes_of(&if is_packed {
        py.import("gzip")?.call_method1("decompress", (bytes,))?
    } else {
        bytes
    })
}

/// The one automaton in a text: HOA, `.ba` or `.aut`.
#[pyfunction]
#[pyo3(signature = (text, *, timeout=None, memory=None))]
pub fn parse(
    text: &Bound<'_, PyAny>,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Automaton> {
    let bytes = bytes_of(text)?;
    Limits(timeout, memory)
        .run(text.py(), move |budget| formats::read(&bytes, budget))
        .map(Automaton)
}

/// The one automaton in a file, which may be gzipped.
#[pyfunction]
#[pyo3(signature = (path, *, timeout=None, memory=None))]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Automaton> {
    let bytes = bytes_in(py, &path)?;
    let read = Limits(timeout, memory).attempt(py, move |budget| formats::read(&bytes, budget))?;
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
    memory: Option<usize>,
) -> PyResult<Automaton> {
    let (parsed, shape) = (
        formula_of(formula)?,
        options::shape(acceptance, [deterministic, complete, monitor], marks, effort)?,
    );
    let automaton = Limits(timeout, memory)
        .run(formula.py(), move |budget| omegakit::translate(&parsed, &shape, budget))?;
    Ok(Automaton(automaton.into()))
}

/// The automaton of one in Spot's Python package.
#[pyfunction]
pub fn from_spot(automaton: &Bound<'_, PyAny>) -> PyResult<Automaton> {
    parse(&automaton.call_method1("to_str", ("hoa",))?, None, None)
}

/// HOA has only propositions. So named letters are written as those, and a flag says what they were.
pub fn pickled(automaton: &AnyAutomaton) -> Result<(String, bool), Error> {
    let has_named_letters = !automaton.alphabet().is_propositional();
    let written = if has_named_letters {
        over(Alphabet::propositions(automaton.alphabet().names())?, automaton)?
    } else {
        automaton.clone()
    };
    Ok((formats::to_hoa(written)?, has_named_letters))
}

/// The automaton of a pickle. Stored pickles name this function and hold its arguments, so both stay.
#[pyfunction]
pub fn _restore(text: &Bound<'_, PyAny>, has_named_letters: bool) -> PyResult<Automaton> {
    let read = parse(text, None, None)?;
    if !has_named_letters {
        return Ok(read);
    }
    Alphabet::letters(read.0.alphabet().names())
        .and_then(|it| over(it, &read.0))
        .map(Automaton)
        .map_err(raised)
}

/// The same states and edges, whose labels are single names, over the other kind of alphabet.
fn over(alphabet: Alphabet, automaton: &AnyAutomaton) -> Result<AnyAutomaton, Error> {
    let old =
        omegakit::constructions::without_alternation(automaton, &omegakit::Budget::unlimited())?;
    let mut builder = omegakit::Automaton::builder(alphabet, old.acceptance().clone());
    if !old.is_state_based() {
        builder.put_marks_on_edges();
    }
    for state in old.states() {
        builder.add_state();
        old.state_name(state).into_iter().for_each(|name| _ = builder.set_state_name(state, name));
        old.state_marks(state).iter().for_each(|&set| _ = builder.mark_state(state, set));
    }
    old.initial_states().for_each(|state| _ = builder.add_initial(state));
    let view = automaton.to_alternating();
    for edge in old.edges() {
        let label = omegakit::Formula::of_label(&view, edge.label()).to_label(&mut builder)?;
        let marks = edge.marks().iter().copied().filter(|_| !old.is_state_based());
        builder.add_marked_edge(edge.source(), label, edge.target(), marks);
    }
    Ok(builder.build()?.into())
}
