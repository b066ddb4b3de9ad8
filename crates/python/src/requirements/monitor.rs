//! Requirements against a log.

use omegakit::Budget;
use omegakit::requirements::{self, Log, Report};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyMapping, PyString, PyTuple};

use super::rows::Signals;
use super::{Requirements, finding};
use crate::errors::{Error, no_truth_value, raised, raised_in};
use crate::files::Reader;
use crate::limits::Limits;
use crate::listening::{listen, listening};

/// Follows a run a row at a time, and keeps a verdict on each requirement. Its memory does not grow with the rows.
///
/// After a step has reached the limit on `memory`, or Ctrl-C has ended one halfway, all later steps fail.
#[pyclass(module = "omegakit")]
pub struct Monitor {
    inside: requirements::Monitor,
    signals: std::sync::Arc<Signals>,
}

fn report<'py>(class: &Bound<'py, PyAny>, report: &Report) -> PyResult<Bound<'py, PyAny>> {
    let values = report.values().into_py_dict(class.py())?;
    class.call1((report.name(), report.verdict().to_string(), report.row(), values))
}

impl Monitor {
    fn start(py: Python<'_>, own: &requirements::Requirements, budget: &Budget) -> PyResult<Self> {
        let inside = listen(|| own.monitor(budget).map_err(raised))?;
        Ok(Self { signals: Signals::new(py, inside.signals()).into(), inside })
    }

    fn read_all(&mut self, rows: &Bound<'_, PyAny>, budget: &Budget) -> PyResult<()> {
        let py = rows.py();
        if rows.cast::<PyMapping>().is_ok() {
            return Err(PyTypeError::new_err(
                "expected a list of rows or a table; a dict is one row, so put it in a list",
            ));
        }
        // A table comes first, since pandas makes an attribute of each column, even of one named `read`.
        let is_table = rows.hasattr("columns")?;
        let is_path = rows.is_instance_of::<PyString>() || rows.hasattr("__fspath__")?;
        if is_path || !is_table && rows.hasattr("read")? {
            let (reader, place) = Reader::of(rows)?;
            let fed = Log::new(reader).feed(&mut self.inside, |_| ());
            return fed.map_err(|error| raised_in(&place, error));
        }
        let rows = match is_table {
            true => py.import("omegakit._tables")?.call_method1("rows", (rows, self.signals()))?,
            false => rows.clone(),
        };
        for row in rows.try_iter()? {
            // The rows may come slowly, and a step polls only after much work.
            budget.check().map_err(|limit| raised(limit.into()))?;
            let row = row?;
            let cells = match row.cast::<PyTuple>() {
                Ok(tuple) if is_table => self.signals.in_order(tuple)?,
                _ => self.signals.by_name(&row)?,
            };
            cells.give_to(&mut self.inside)?;
        }
        if self.rows() == 0 { Err(Error::new_err("the log has no rows")) } else { Ok(()) }
    }
}

pub fn whole_log<'py>(
    own: &requirements::Requirements,
    rows: &Bound<'py, PyAny>,
    limits: Limits,
) -> PyResult<Bound<'py, PyAny>> {
    let budget = listening(&limits.budget()?);
    let mut monitor = Monitor::start(rows.py(), own, &budget)?;
    listen(|| monitor.read_all(rows, &budget))?;
    monitor.verdicts(rows.py())
}

#[pymethods]
impl Monitor {
    #[new]
    #[pyo3(signature = (requirements, *, memory=None))]
    fn new(py: Python<'_>, requirements: &Requirements, memory: Option<f64>) -> PyResult<Self> {
        Self::start(py, &requirements.0, &listening(&Limits(None, memory).budget()?))
    }

    /// Takes the next row, a dict of values, and lists the reports of the requirements that this row violates first.
    /// A row that is refused does not count.
    fn step<'py>(
        this: &Bound<'py, Self>,
        row: &Bound<'py, PyAny>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        // Reading a row may run Python code, so the monitor is not held meanwhile.
        let signals = this.try_borrow()?.signals.clone();
        let cells = signals.by_name(row)?;
        if !listen(|| cells.give_to(&mut this.try_borrow_mut()?.inside))? {
            return Ok(Vec::new());
        }
        let news = {
            let inside = &this.try_borrow()?.inside;
            let is_new = |it: &&Report| it.row() == Some(inside.rows());
            Vec::from_iter(inside.reports().iter().filter(is_new).cloned())
        };
        let class = finding(this.py(), "Report")?;
        news.iter().map(|it| report(&class, it)).collect()
    }

    /// The signals that each row must have, sorted. The signal of `level <= 3` is `level`.
    #[getter]
    fn signals(&self) -> Vec<&str> {
        self.inside.signals().collect()
    }

    /// The number of rows so far.
    #[getter]
    fn rows(&self) -> u64 {
        self.inside.rows()
    }

    /// The verdicts after the rows so far. Before the first row, all are pending.
    #[getter]
    fn verdicts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let class = finding(py, "Report")?;
        let reports = self.inside.reports().iter().map(|it| report(&class, it));
        let reports = reports.collect::<PyResult<Vec<_>>>()?;
        finding(py, "Verdicts")?.call1((self.rows(), reports, self.inside.to_string()))
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value("a monitor", "its `verdicts` are true if nothing is violated"))
    }

    fn __str__(&self) -> String {
        self.inside.to_string().trim_end().to_owned()
    }

    fn __repr__(&self) -> String {
        format!("<Monitor after {} rows>", self.rows())
    }

    fn __reduce__(&self) -> PyResult<Py<PyAny>> {
        Err(PyTypeError::new_err(
            "a running Monitor cannot be pickled or copied; its `verdicts` and its Requirements can",
        ))
    }
}
