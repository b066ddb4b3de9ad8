//! Circuits.

use std::path::{Path, PathBuf};

use omegakit::synthesis::circuits;
use omegakit::{AnyAutomaton, Budget, Error, formats};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::automaton::{Automaton, bytes_in, bytes_of};
use crate::errors::{raised, raised_in};
use crate::limits::Limits;
use crate::paths::{refuse_path, replace};
use crate::{Pickled, drawing, restorer};

/// A circuit of and-gates, inverters and latches, from its text or bytes in AIGER. It never changes.
///
/// All latches are false at first. `str` gives ASCII AIGER.
#[pyclass(module = "omegakit", frozen)]
pub struct Circuit(pub omegakit::Circuit);

impl Circuit {
    /// The circuit of a Mealy machine.
    pub fn of_machine(py: Python<'_>, machine: &Automaton, limits: Limits) -> PyResult<Self> {
        let own = machine.0.clone();
        let make = move |budget: &Budget| match &own {
            AnyAutomaton::Nondeterministic(plain) if own.is_game() => circuits::of_machine(
                plain,
                &Vec::from_iter(own.controllable_propositions()),
                budget,
            ),
            _ => Err(Error::Unsupported(
                "only a machine with outputs, such as `synthesize` gives, has a circuit".into(),
            )),
        };
        limits.run(py, machine.edge_count(), make).map(Self)
    }

    /// Writes `format`, which is 'aiger' or 'aig'.
    pub fn write_aiger(&self, py: Python<'_>, path: &Path, format: &str) -> PyResult<()> {
        let bytes = match format {
            "aig" => formats::to_binary_aiger(&self.0).map_err(raised)?,
            _ => self.__str__()?.into_bytes(),
        };
        replace(py, path, &bytes)
    }
}

#[pymethods]
impl Circuit {
    #[new]
    #[pyo3(signature = (text, *, timeout=None, memory=None))]
    fn new(text: &Bound<'_, PyAny>, timeout: Option<f64>, memory: Option<f64>) -> PyResult<Self> {
        refuse_path(text, "the text of a circuit")?;
        let bytes = bytes_of(text)?;
        Limits(timeout, memory)
            .run(text.py(), bytes.len(), move |budget| formats::read_aiger(&bytes, budget))
            .map(Self)
    }

    /// The circuit in a file of ASCII or binary AIGER, which may be gzipped.
    #[staticmethod]
    #[pyo3(signature = (path, *, timeout=None, memory=None))]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let bytes = bytes_in(py, &path)?;
        let read = Limits(timeout, memory)
            .attempt(py, bytes.len(), move |budget| formats::read_aiger(&bytes, budget))?;
        read.map(Self).map_err(|error| raised_in(&format!("{}: ", path.display()), error))
    }

    /// The names of its inputs.
    #[getter]
    fn inputs(&self) -> Vec<&str> {
        self.0.inputs().collect()
    }

    /// The names of its outputs.
    #[getter]
    fn outputs(&self) -> Vec<&str> {
        self.0.outputs().collect()
    }

    /// The number of latches.
    #[getter]
    fn latch_count(&self) -> usize {
        self.0.latch_count()
    }

    /// The number of and-gates.
    #[getter]
    fn gate_count(&self) -> usize {
        self.0.gate_count()
    }

    /// Whether no gates lead from an input to an output, except through a latch.
    fn is_moore(&self) -> bool {
        self.0.is_moore()
    }

    /// One step, with a value for each of its inputs in their order. It gives the values of the outputs, and
    /// the `latches` for the next step. By default this step is the first.
    #[pyo3(signature = (inputs, latches=None))]
    fn step(
        &self,
        inputs: Vec<bool>,
        latches: Option<Vec<bool>>,
    ) -> PyResult<(Vec<bool>, Vec<bool>)> {
        let mut latches = latches.unwrap_or_else(|| vec![false; self.latch_count()]);
        for (name, given, needed) in [
            ("inputs", inputs.len(), self.0.inputs().len()),
            ("latches", latches.len(), self.latch_count()),
        ] {
            if given != needed {
                return Err(PyValueError::new_err(format!(
                    "{name} has {given} values, but needs {needed}"
                )));
            }
        }
        Ok((self.0.step(&mut latches, &inputs), latches))
    }

    /// Its Mealy machine, which has a state for each reachable value of the latches.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn to_automaton(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Automaton> {
        let own = self.0.clone();
        let machine = Limits(timeout, memory)
            .run(py, own.gate_count(), move |budget| own.to_automaton(budget))?;
        Ok(Automaton(machine.into()))
    }

    /// Its text in 'aiger', or that of its machine in a format for automata.
    #[pyo3(signature = (format="aiger", *, timeout=None, memory=None))]
    fn to_text(
        &self,
        py: Python<'_>,
        format: &str,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<String> {
        match format {
            "aiger" => self.__str__(),
            _ => self.to_automaton(py, timeout, memory)?.to_text(py, format, timeout, memory),
        }
    }

    /// Writes it to a file, whole or not at all. The formats are those of `to_text`, and 'aig' for binary AIGER. By
    /// default the format is that of the file's ending, and else 'aiger'. A further ending `.gz` compresses it.
    #[pyo3(signature = (path, format=None, *, timeout=None, memory=None))]
    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<()> {
        match format.or(formats::format_of_ending(&path)).unwrap_or("aiger") {
            format @ ("aiger" | "aig") => self.write_aiger(py, &path, format),
            format => replace(py, &path, self.to_text(py, format, timeout, memory)?.as_bytes()),
        }
    }

    /// The picture of its Mealy machine.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn show<'py>(
        &self,
        py: Python<'py>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.to_automaton(py, timeout, memory)?.show(py, None)
    }

    #[pyo3(signature = (**_options))]
    fn _repr_mimebundle_<'py>(
        this: &Bound<'py, Self>,
        _options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        drawing::bundle(this)
    }

    pub fn __str__(&self) -> PyResult<String> {
        formats::to_aiger(&self.0).map_err(raised)
    }

    fn __repr__(&self) -> String {
        format!("<Circuit with {} latches and {} gates>", self.latch_count(), self.gate_count())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        let bytes = PyBytes::new(py, &formats::to_binary_aiger(&self.0).map_err(raised)?);
        Ok((restorer(py, "Circuit")?, (bytes,).into_pyobject(py)?))
    }
}
