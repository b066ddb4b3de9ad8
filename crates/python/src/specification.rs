//! Specifications for synthesis.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use omegakit::formats;
use omegakit::ltl::{self, Requirement, Syntax};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::automaton::{bytes_in, bytes_of};
use crate::errors::{no_truth_value, raised_in};
use crate::formula::Formula;
use crate::limits::Limits;
use crate::operands::GivenFormula;
use crate::paths::refuse_path;
use crate::{Pickled, options, restorer};

type Parameters = BTreeMap<String, i64>;

/// What a controller is asked to do: a formula, and the `outputs` that the controller sets. It never changes.
///
/// With `inputs`, each name must be in one of the two lists, and a listed one may be unused. With `moore`, the
/// controller sets the outputs of a step before it sees the inputs. With `finite`, it wins as soon as the word so far
/// satisfies the formula.
#[pyclass(module = "omegakit", frozen)]
pub struct Specification {
    pub inside: omegakit::Specification,
    /// A pickle holds this source, since the formula does not tell the sections.
    tlsf: Option<(Vec<u8>, Parameters)>,
}

impl Specification {
    /// `place` starts the message of an error.
    fn of_tlsf(
        py: Python<'_>,
        bytes: Vec<u8>,
        parameters: Parameters,
        place: &str,
        limits: Limits,
    ) -> PyResult<Self> {
        let tlsf = Some((bytes.clone(), parameters.clone()));
        let read = limits.attempt(py, bytes.len(), move |budget| {
            let values = Vec::from_iter(parameters.iter().map(|(name, &value)| (&**name, value)));
            formats::read_tlsf(&bytes, &values, budget)
        })?;
        Ok(Self { inside: read.map_err(|error| raised_in(place, error))?, tlsf })
    }

    fn of_formulas(
        py: Python<'_>,
        path: &Path,
        strong_next: bool,
        limits: Limits,
    ) -> PyResult<Self> {
        let failed = |path: &Path, error| raised_in(&format!("{}: ", path.display()), error);
        let (bytes, part) = (bytes_in(py, path)?, formats::part_beside(path));
        let formats::Signals { inputs, outputs, .. } =
            formats::read_part(&bytes_in(py, &part)?).map_err(|error| failed(&part, error))?;
        let syntax = Syntax::default()
            .names(outputs.iter().chain(inputs.iter().flatten()))
            .strong_next(strong_next);
        let read = limits.attempt(py, bytes.len(), move |budget| {
            ltl::parse_conjunction(&formats::decode(&bytes)?, &syntax, budget)
        })?;
        let plain =
            omegakit::Specification::new(read.map_err(|error| failed(path, error))?, outputs)
                .finite(ltl::is_finite_formula_file(path));
        Ok(Self {
            inside: inputs.into_iter().fold(plain, omegakit::Specification::with_inputs),
            tlsf: None,
        })
    }
}

/// The name and the formula of each.
pub fn named(requirements: &[Requirement]) -> Vec<(String, Formula)> {
    requirements.iter().map(|it| (it.name().to_owned(), Formula(it.formula().clone()))).collect()
}

#[pymethods]
impl Specification {
    #[new]
    #[pyo3(signature = (formula, outputs, inputs=None, moore=false, finite=false))]
    fn new(
        formula: &Bound<'_, PyAny>,
        outputs: &Bound<'_, PyAny>,
        inputs: Option<&Bound<'_, PyAny>>,
        moore: bool,
        finite: bool,
    ) -> PyResult<Self> {
        let (given, outputs) = (GivenFormula::of_argument(formula)?, options::names(outputs)?);
        let inputs = inputs.map(options::names).transpose()?;
        let syntax = Syntax::default().names(outputs.iter().chain(inputs.iter().flatten()));
        let formula =
            Limits::default().run(formula.py(), 0, move |budget| given.parse(&syntax, budget))?;
        let plain = omegakit::Specification::new(formula, outputs).moore(moore).finite(finite);
        Ok(Self {
            inside: inputs.into_iter().fold(plain, omegakit::Specification::with_inputs),
            tlsf: None,
        })
    }

    /// The specification in a text in TLSF. `parameters` replace the values that it gives them.
    #[staticmethod]
    #[pyo3(signature = (text, *, parameters=None, timeout=None, memory=None))]
    fn parse(
        text: &Bound<'_, PyAny>,
        parameters: Option<Parameters>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        refuse_path(text, "a text in TLSF")?;
        Self::of_tlsf(
            text.py(),
            bytes_of(text)?,
            parameters.unwrap_or_default(),
            "",
            Limits(timeout, memory),
        )
    }

    /// The specification in a TLSF file. `parameters` replace the values that it gives them.
    ///
    /// Or that in a formula file such as `SPEC.ltlf`, with `SPEC.part` beside it. There `strong_next` reads `X` as `X[!]`.
    #[staticmethod]
    #[pyo3(signature = (path, *, parameters=None, strong_next=false, timeout=None, memory=None))]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        parameters: Option<Parameters>,
        strong_next: bool,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        if ltl::is_formula_file(&path) {
            if parameters.is_some() {
                return Err(PyValueError::new_err("only a TLSF file has parameters"));
            }
            return Self::of_formulas(py, &path, strong_next, Limits(timeout, memory));
        }
        let (bytes, place) = (bytes_in(py, &path)?, format!("{}: ", path.display()));
        Self::of_tlsf(py, bytes, parameters.unwrap_or_default(), &place, Limits(timeout, memory))
    }

    /// The one formula that it means.
    #[getter]
    fn formula(&self) -> Formula {
        Formula(self.inside.formula().clone())
    }

    /// What the environment sets.
    #[getter]
    fn inputs(&self) -> Vec<&str> {
        let outputs = self.outputs();
        match self.inside.inputs() {
            Some(listed) => listed.iter().map(String::as_str).collect(),
            None => {
                self.inside.formula().propositions().filter(|it| !outputs.contains(it)).collect()
            }
        }
    }

    /// What the controller sets.
    #[getter]
    fn outputs(&self) -> Vec<&str> {
        self.inside.outputs().iter().map(String::as_str).collect()
    }

    /// What the controller must do: pairs of a name, which says where it was written, and a formula.
    #[getter]
    fn guarantees(&self) -> Vec<(String, Formula)> {
        named(self.inside.guarantees())
    }

    /// Whether it asks for a Moore machine, and not for a Mealy machine.
    fn is_moore(&self) -> bool {
        self.inside.is_moore()
    }

    /// Whether its formula speaks of finite words.
    fn is_finite(&self) -> bool {
        self.inside.is_finite()
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value("a specification", "`realize` says whether it has a controller"))
    }

    fn __repr__(&self) -> String {
        format!(
            "<Specification with {} inputs and {} outputs>",
            self.inputs().len(),
            self.outputs().len()
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        if let Some((bytes, parameters)) = &self.tlsf {
            let source = (PyBytes::new(py, bytes), parameters).into_pyobject(py)?;
            return Ok((restorer(py, "_restore_specification")?, source));
        }
        let fields = (
            self.formula(),
            self.outputs(),
            self.inside.inputs(),
            self.is_moore(),
            self.is_finite(),
        );
        Ok((restorer(py, "Specification")?, fields.into_pyobject(py)?))
    }
}

#[pyfunction]
pub fn _restore_specification(
    text: &Bound<'_, PyAny>,
    parameters: Parameters,
) -> PyResult<Specification> {
    Specification::parse(text, Some(parameters), None, None)
}
