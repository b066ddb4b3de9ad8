//! Named requirements. The results are plain values, whose classes are in `_findings.py`.

mod monitor;
mod rows;

use std::path::PathBuf;

use omegakit::ltl::{self, Requirement, Syntax};
use omegakit::requirements::{self, Config};
use omegakit::{Error, formats};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyMapping, PyString};

use crate::automaton::bytes_in;
use crate::errors::{no_truth_value, raised, raised_in, warn};
use crate::formula::Formula;
use crate::limits::Limits;
use crate::operands::GivenFormula;
use crate::paths::refuse_path;
use crate::specification::named;
use crate::word::Word;
use crate::{Pickled, options, restorer};
pub use monitor::Monitor;

/// Named formulas that are all meant to hold. They never change.
///
/// `source` is a text with one requirement a line, each with an optional `NAME:`, or a dict from names to formulas.
/// With `finite` they speak of finite words. `names` and `strong_next` are those of `Formula`.
#[pyclass(module = "omegakit", frozen, eq)]
#[derive(PartialEq)]
pub struct Requirements(requirements::Requirements);

/// A class of `_findings.py`.
fn finding<'py>(py: Python<'py>, class: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("omegakit._findings")?.getattr(class)
}

fn of_mapping(
    mapping: &Bound<'_, PyMapping>,
    mut syntax: Syntax,
) -> PyResult<requirements::Requirements> {
    let mut given = Vec::new();
    for item in mapping.items()? {
        let (name, value): (String, Bound<'_, PyAny>) = item.extract()?;
        let formula = GivenFormula::of(&value)?;
        // As in a file, a word is a name if another requirement has it beyond doubt.
        syntax = match &formula {
            GivenFormula::Parsed(formula) => syntax.names(formula.propositions()),
            GivenFormula::Text(text) => syntax.names_in(text),
        };
        given.push((name, formula));
    }
    if given.is_empty() {
        return Err(PyValueError::new_err("the dict holds no requirement"));
    }
    let (py, syntax, mut list) = (mapping.py(), std::sync::Arc::new(syntax), Vec::new());
    for (name, formula) in given {
        let syntax = syntax.clone();
        let read =
            Limits::default().attempt(py, 0, move |budget| formula.parse(&syntax, budget))?;
        let formula = read.map_err(|error| raised_in(&format!("{name}: "), error))?;
        list.push(Requirement::new(name, formula));
    }
    requirements::Requirements::new(list).map_err(raised)
}

#[pymethods]
impl Requirements {
    #[new]
    #[pyo3(signature = (source, *, names=None, finite=false, strong_next=false))]
    fn new(
        source: &Bound<'_, PyAny>,
        names: Option<&Bound<'_, PyAny>>,
        finite: bool,
        strong_next: bool,
    ) -> PyResult<Self> {
        let syntax = Syntax::default().names(options::any_names(names)?).strong_next(strong_next);
        let own = if let Ok(mapping) = source.cast::<PyMapping>() {
            of_mapping(mapping, syntax)?
        } else if let Ok(text) = source.cast::<PyString>() {
            refuse_path(source, "one requirement, which you can give a name")?;
            let text = text.to_cow()?.into_owned();
            Limits::default().run(source.py(), text.len(), move |budget| {
                requirements::Requirements::parse(&text, &syntax, budget)
            })?
        } else {
            return Err(PyTypeError::new_err(format!(
                "expected a text or a dict of formulas, not {}; `Requirements.read` takes a path",
                source.get_type()
            )));
        };
        Ok(Self(own.finite(finite)))
    }

    /// The requirements in a file. Those of a `.ltlf` file speak of finite words.
    #[staticmethod]
    #[pyo3(signature = (path, *, names=None, finite=false, strong_next=false))]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        names: Option<&Bound<'_, PyAny>>,
        finite: bool,
        strong_next: bool,
    ) -> PyResult<Self> {
        let syntax = Syntax::default().names(options::any_names(names)?).strong_next(strong_next);
        let bytes = bytes_in(py, &path)?;
        let read = Limits::default().attempt(py, bytes.len(), move |budget| {
            if formats::is_tlsf(&bytes) {
                return Err(Error::Unsupported(
                    "a TLSF file has assumptions, which a list of requirements lacks; \
                     `realize` with core=True analyses it"
                        .into(),
                ));
            }
            requirements::Requirements::parse(&formats::decode(&bytes)?, &syntax, budget)
        })?;
        let own = read.map_err(|error| raised_in(&format!("{}: ", path.display()), error))?;
        Ok(Self(own.finite(finite || ltl::is_finite_formula_file(&path))))
    }

    /// A dict of their formulas by name, in order.
    #[getter]
    fn formulas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        named(self.0.list()).into_py_dict(py)
    }

    /// Whether they speak of finite words.
    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    /// Whether they can hold together, and then which are redundant or vacuous; or else which of them conflict.
    ///
    /// With `outputs`, also whether a controller that sets those can meet them. With `inputs` too, each signal must be
    /// in one of the two lists. Once consistency is known, a limit only leaves questions `unknown`.
    #[pyo3(signature = (outputs=None, *, inputs=None, timeout=None, memory=None))]
    fn analyze<'py>(
        &self,
        py: Python<'py>,
        outputs: Option<&Bound<'py, PyAny>>,
        inputs: Option<&Bound<'py, PyAny>>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if inputs.is_some() && outputs.is_none() {
            return Err(PyTypeError::new_err("name the outputs that the controller sets, too"));
        }
        let [outputs, inputs] = [outputs, inputs].map(|it| it.map(options::names).transpose());
        let config = outputs?.into_iter().fold(Config::default(), Config::outputs);
        let (config, own) = (inputs?.into_iter().fold(config, Config::inputs), self.0.clone());
        let found =
            Limits(timeout, memory).run(py, 0, move |budget| own.analyze(&config, budget))?;
        found.notes().iter().try_for_each(|note| warn(py, note))?;
        let (redundancy, vacuity) = (finding(py, "Redundancy")?, finding(py, "Vacuity")?);
        let redundant =
            found.redundant().iter().map(|it| redundancy.call1((it.name(), it.implied_by())));
        let vacuous = found
            .vacuous()
            .iter()
            .map(|it| vacuity.call1((it.name(), Formula(it.never().clone()))));
        finding(py, "Analysis")?.call1((
            if found.is_consistent() { "consistent" } else { "inconsistent" },
            found.conflict(),
            found.example().cloned().map(Word),
            redundant.collect::<PyResult<Vec<_>>>()?,
            vacuous.collect::<PyResult<Vec<_>>>()?,
            Vec::from_iter(found.doubts().iter().map(ToString::to_string)),
            found.is_realizable(),
            found.blamed(),
            found.to_string(),
        ))
    }

    /// The verdict on each requirement after a whole log.
    ///
    /// `rows` is an iterable of dicts, a table of pandas or Polars, or a CSV log as a path or an open file.
    /// Other columns than the signals are ignored.
    #[pyo3(signature = (rows, *, timeout=None, memory=None))]
    fn monitor<'py>(
        &self,
        rows: &Bound<'py, PyAny>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.0.notes().iter().try_for_each(|note| warn(rows.py(), note))?;
        monitor::whole_log(&self.0, rows, Limits(timeout, memory))
    }

    fn __len__(&self) -> usize {
        self.0.list().len()
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value("a list of requirements", "`analyze` says whether they can hold"))
    }

    fn __str__(&self) -> String {
        let line = |it: &Requirement| format!("{}: {:#}", it.name(), it.formula());
        Vec::from_iter(self.0.list().iter().map(line)).join("\n")
    }

    fn __repr__(&self) -> String {
        format!("<Requirements with {} formulas>", self.__len__())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        let fields = (self.formulas(py)?, self.is_finite());
        Ok((restorer(py, "_restore_requirements")?, fields.into_pyobject(py)?))
    }
}

#[pyfunction]
pub fn _restore_requirements(formulas: &Bound<'_, PyAny>, finite: bool) -> PyResult<Requirements> {
    Requirements::new(formulas, None, finite, false)
}
