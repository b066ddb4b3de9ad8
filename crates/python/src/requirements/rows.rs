//! From Python's values to those of a monitor.

use omegakit::requirements::{Monitor, Value};
use pyo3::exceptions::{PyKeyError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString, PyTuple};

use crate::errors::{Error, raised};

pub enum Cell<'py> {
    Plain(Value<'static>),
    Text(PyBackedStr),
    /// It is refused only when the number of its row is known.
    Foreign(Bound<'py, PyAny>),
}

/// The names of the signals as keys.
pub struct Signals(Vec<Py<PyString>>);

pub enum Row<'py> {
    /// A cell for each signal, in order.
    Whole(Vec<Cell<'py>>),
    /// A signal is missing. These are the keys, from which the library suggests what was meant.
    Lacking(Vec<String>),
}

impl<'py> Cell<'py> {
    fn of(value: Bound<'py, PyAny>) -> PyResult<Self> {
        Ok(if let Ok(truth) = value.cast::<PyBool>() {
            Self::Plain(Value::Bool(truth.is_true()))
        } else if value.is_instance_of::<PyInt>() || value.is_instance_of::<PyFloat>() {
            value.extract().map_or(Self::Foreign(value), |it| Self::Plain(Value::Number(it)))
        } else if value.is_instance_of::<PyString>() {
            Self::Text(value.extract()?)
        } else if value.is_none() {
            Self::Plain(Value::Text(""))
        } else if let Ok(truth) = value.extract() {
            Self::Plain(Value::Bool(truth))
        } else {
            Self::of_other_number(value)?
        })
    }

    /// A scalar of NumPy, a `Decimal` or a `Fraction`.
    fn of_other_number(value: Bound<'py, PyAny>) -> PyResult<Self> {
        let Ok(number) = value.extract::<f64>() else { return Ok(Self::Foreign(value)) };
        // A float32 means the decimal that it shows. Widened, its 0.1 would exceed the 0.1 of a requirement.
        let shown = if number.fract() == 0.0 { None } else { value.str()?.to_cow()?.parse().ok() };
        Ok(Self::Plain(Value::Number(shown.unwrap_or(number))))
    }
}

impl Signals {
    pub fn new<'a>(py: Python<'_>, names: impl Iterator<Item = &'a str>) -> Self {
        Self(names.map(|name| PyString::intern(py, name).unbind()).collect())
    }

    pub fn in_order<'py>(&self, row: &Bound<'py, PyTuple>) -> PyResult<Row<'py>> {
        let mut cells = Vec::with_capacity(self.0.len());
        for value in row {
            cells.push(Cell::of(value)?);
        }
        Ok(Row::Whole(cells))
    }

    pub fn by_name<'py>(&self, row: &Bound<'py, PyAny>) -> PyResult<Row<'py>> {
        let (py, dict) = (row.py(), row.cast_exact::<PyDict>().ok());
        if dict.is_none() && !row.hasattr("keys")? {
            let kind = row.get_type();
            return Err(PyTypeError::new_err(format!("a row is a dict of values, not {kind}")));
        }
        let mut cells = Vec::with_capacity(self.0.len());
        for name in &self.0 {
            let value = match dict {
                Some(dict) => dict.get_item(name)?,
                None => match row.get_item(name) {
                    Err(error) if error.is_instance_of::<PyKeyError>(py) => None,
                    value => Some(value?),
                },
            };
            let Some(value) = value else {
                let keys = row.call_method0("keys")?.try_iter()?.collect::<PyResult<Vec<_>>>()?;
                return Ok(Row::Lacking(keys.iter().filter_map(|it| it.extract().ok()).collect()));
            };
            cells.push(Cell::of(value)?);
        }
        Ok(Row::Whole(cells))
    }
}

impl Row<'_> {
    /// Whether it violates a requirement anew.
    pub fn give_to(&self, monitor: &mut Monitor) -> PyResult<bool> {
        let cells = match self {
            Self::Whole(cells) => cells,
            Self::Lacking(keys) => {
                return monitor.step(keys.iter().map(|key| (&**key, ""))).map_err(raised);
            }
        };
        let mut values = Vec::with_capacity(cells.len());
        for (cell, signal) in cells.iter().zip(monitor.signals()) {
            values.push(match cell {
                Cell::Plain(value) => *value,
                Cell::Text(text) => Value::Text(text),
                Cell::Foreign(value) => {
                    return Err(Error::new_err(format!(
                        "row {}, column `{}`: expected a truth value, a number or a text, but found {:.40}",
                        monitor.rows() + 1,
                        signal.escape_debug(),
                        value.repr()?.to_string()
                    )));
                }
            });
        }
        monitor.step_in_order(&values).map_err(raised)
    }
}
