//! Automata from text, files, formulas and Spot.

use std::path::{Path, PathBuf};

use omegakit::ltl::{self, Syntax};
use omegakit::shape::reshape;
use omegakit::{AnyAutomaton, Budget, Error, formats};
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

pub fn bytes_in(py: Python<'_>, path: &Path) -> PyResult<Vec<u8>> {
    bytes_of(&py.import("omegakit._files")?.call_method1("contents", (path,))?)
}

fn automaton_in(bytes: &[u8], is_finite: bool, budget: &Budget) -> Result<AnyAutomaton, Error> {
    let automaton = formats::read(bytes, budget)?;
    Ok(if is_finite { automaton.to_finite()?.into() } else { automaton })
}

/// The one automaton in a text: HOA, `.ba`, `.aut`, `.mata`, or AIGER for the machine of a circuit. With `finite`,
/// its words are finite even if the text does not say so.
#[pyfunction]
#[pyo3(signature = (text, *, finite=false, timeout=None, memory=None))]
pub fn parse(
    text: &Bound<'_, PyAny>,
    finite: bool,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Automaton> {
    refuse_path(text, "a .ba text with one state, for which you can pass bytes")?;
    let bytes = bytes_of(text)?;
    Limits(timeout, memory)
        .run(text.py(), bytes.len(), move |budget| automaton_in(&bytes, finite, budget))
        .map(Automaton)
}

/// The one automaton in a file, which may be gzipped. With `finite`, its words are finite even if the file does not
/// say so. A `.ltlf` file gives the minimal automaton of its formulas, where `strong_next` reads `X` as `X[!]`.
#[pyfunction]
#[pyo3(signature = (path, *, finite=false, strong_next=false, timeout=None, memory=None))]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    finite: bool,
    strong_next: bool,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Automaton> {
    let (bytes, has_formulas) = (bytes_in(py, &path)?, ltl::is_finite_formula_file(&path));
    let read = Limits(timeout, memory).attempt(py, bytes.len(), move |budget| {
        if !has_formulas {
            return automaton_in(&bytes, finite, budget);
        }
        let syntax = Syntax::default().strong_next(strong_next);
        let formula = ltl::parse_conjunction(&formats::decode(&bytes)?, &syntax, budget)?;
        Ok(omegakit::translate_finite(&formula, budget)?.into())
    })?;
    read.map(Automaton).map_err(|error| raised_in(&format!("{}: ", path.display()), error))
}

/// An automaton of this shape for a formula. By default it is generalised Büchi, or parity if it is
/// deterministic, with marks on edges. With `finite`, it is the minimal deterministic automaton of finite words.
/// `strong_next` reads `X` in a text as `X[!]`.
#[pyfunction]
#[pyo3(signature = (formula, *, finite=false, strong_next=false, acceptance="any", deterministic=false, complete=false, monitor=false, limit_deterministic=false, marks=None, effort=None, timeout=None, memory=None))]
#[expect(clippy::too_many_arguments, reason = "they are keywords")]
pub fn translate(
    formula: &Bound<'_, PyAny>,
    finite: bool,
    strong_next: bool,
    acceptance: &str,
    deterministic: bool,
    complete: bool,
    monitor: bool,
    limit_deterministic: bool,
    marks: Option<&str>,
    effort: Option<&str>,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Automaton> {
    let (given, shape) = (
        GivenFormula::of_argument(formula)?,
        options::shape(
            acceptance,
            [deterministic, complete, monitor, limit_deterministic],
            marks,
            effort,
        )?,
    );
    if strong_next && matches!(given, GivenFormula::Parsed(_)) {
        return Err(PyTypeError::new_err(
            "a Formula has been read already; pass strong_next where it is made",
        ));
    }
    let has_shape =
        complete || monitor || limit_deterministic || acceptance != "any" || marks.is_some();
    let automaton = Limits(timeout, memory).run(formula.py(), 0, move |budget| {
        let formula = given.parse(&Syntax::default().strong_next(strong_next), budget)?;
        if !finite {
            return omegakit::translate(&formula, &shape, budget);
        }
        let minimal = omegakit::translate_finite(&formula, budget)?;
        if has_shape { reshape(minimal, &shape, budget) } else { Ok(minimal) }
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
    parse(&automaton.call_method1("to_str", ("hoa",))?, false, None, None)
}
