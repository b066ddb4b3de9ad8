//! Infinite words.

use std::hash::{Hash, Hasher};

use omegakit::{Alphabet, Lasso, Letter};
use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PyString, PyTuple, PyType};

use crate::errors::raised;
use crate::options::{items, names};

/// An infinite word: a prefix, and a cycle that repeats for ever.
///
/// A letter is the collection of the propositions that hold, or a string for a named letter. The text of
/// the word also mentions the `propositions` that are false throughout. `==` compares prefixes and cycles.
#[pyclass(module = "omegakit", frozen, eq, hash)]
#[derive(Clone, PartialEq)]
pub struct Word(pub Lasso);

impl Hash for Word {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.prefix(), self.0.cycle()).hash(state);
    }
}

fn letters_of(letters: &Bound<'_, PyAny>) -> PyResult<Vec<Letter>> {
    let letter = |value: Bound<'_, PyAny>| match value.cast::<PyString>() {
        Ok(name) => Ok(Letter::named(&name.to_cow()?)),
        Err(_) => names(&value).map(Letter::valuation),
    };
    items(letters)?.map(|value| letter(value?)).collect()
}

fn tuple_of<'py>(py: Python<'py>, letters: &[Letter]) -> PyResult<Bound<'py, PyTuple>> {
    let value = |letter: &Letter| match letter.name() {
        Some(name) => Ok(PyString::new(py, name).into_any()),
        None => PyFrozenSet::new(py, letter.propositions()).map(Bound::into_any),
    };
    PyTuple::new(py, letters.iter().map(value).collect::<PyResult<Vec<_>>>()?)
}

#[pymethods]
impl Word {
    #[new]
    #[pyo3(signature = (prefix, cycle, propositions=None))]
    fn new(
        prefix: &Bound<'_, PyAny>,
        cycle: &Bound<'_, PyAny>,
        propositions: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let word = Lasso::new(letters_of(prefix)?, letters_of(cycle)?).map_err(raised)?;
        Ok(Self(
            word.over(&Alphabet::propositions(propositions.unwrap_or_default()).map_err(raised)?),
        ))
    }

    /// The letters before the cycle.
    #[getter]
    fn prefix<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        tuple_of(py, self.0.prefix())
    }

    /// The letters that repeat.
    #[getter]
    fn cycle<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        tuple_of(py, self.0.cycle())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Word {}>", self.0)
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
        let arguments = (self.prefix(py)?, self.cycle(py)?, Vec::from_iter(self.0.propositions()));
        Ok((py.get_type::<Self>(), arguments.into_pyobject(py)?))
    }
}
