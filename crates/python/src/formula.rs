//! Formulas.

use std::path::PathBuf;

use omegakit::formats;
use omegakit::ltl::{self, Syntax};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};

use crate::automaton::bytes_in;
use crate::errors::{no_truth_value, raised_in};
use crate::limits::Limits;
use crate::operands::GivenFormula;
use crate::options;
use crate::word::Word;

/// A formula of linear temporal logic, read from text in Spot's syntax.
///
/// `&`, `|`, `^` and `~` combine formulas. Text may stand wherever a formula is expected. A word
/// such as `Fail` could be `F ail`, so it must be quoted or be among the `names`. `strong_next` reads `X` as `X[!]`,
/// which on finite words needs a next position.
#[pyclass(module = "omegakit", frozen, eq, hash)]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Formula(pub omegakit::Formula);

/// A `Formula`, or its text.
pub fn formula_of(value: &Bound<'_, PyAny>) -> PyResult<omegakit::Formula> {
    read(value, Syntax::default())
}

fn read(value: &Bound<'_, PyAny>, syntax: Syntax) -> PyResult<omegakit::Formula> {
    match GivenFormula::of(value)? {
        GivenFormula::Parsed(formula) => Ok(formula),
        text => Limits::default().run(value.py(), 0, move |budget| text.parse(&syntax, budget)),
    }
}

#[pymethods]
impl Formula {
    #[new]
    #[pyo3(signature = (text, *, names=None, strong_next=false))]
    fn new(
        text: &Bound<'_, PyAny>,
        names: Option<&Bound<'_, PyAny>>,
        strong_next: bool,
    ) -> PyResult<Self> {
        read(text, Syntax::default().names(options::any_names(names)?).strong_next(strong_next))
            .map(Self)
    }

    /// The conjunction of the requirements in a file, which has one a line. A formula does not record whether its
    /// words are finite, so that of a `.ltlf` file still needs `finite=True` where it is used.
    #[staticmethod]
    #[pyo3(signature = (path, *, names=None, strong_next=false))]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        names: Option<&Bound<'_, PyAny>>,
        strong_next: bool,
    ) -> PyResult<Self> {
        let (bytes, syntax) = (
            bytes_in(py, &path)?,
            Syntax::default().names(options::any_names(names)?).strong_next(strong_next),
        );
        let read = Limits::default().attempt(py, bytes.len(), move |budget| {
            ltl::parse_conjunction(&formats::decode(&bytes)?, &syntax, budget)
        })?;
        read.map(Self).map_err(|error| raised_in(&format!("{}: ", path.display()), error))
    }

    /// The proposition with this name, which may be any text.
    #[staticmethod]
    fn atom(name: &str) -> Self {
        Self(omegakit::Formula::atom(name))
    }

    /// The names of its propositions, from left to right.
    #[getter]
    fn propositions(&self) -> Vec<&str> {
        self.0.propositions().collect()
    }

    /// Whether a word satisfies it.
    fn holds_on(&self, word: &Word) -> PyResult<bool> {
        word.satisfies(&self.0)
    }

    /// `X self`
    fn next(&self) -> Self {
        Self(self.0.clone().next())
    }

    /// `F self`
    fn eventually(&self) -> Self {
        Self(self.0.clone().eventually())
    }

    /// `G self`
    fn always(&self) -> Self {
        Self(self.0.clone().always())
    }

    /// `self -> other`
    fn implies(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().implies(formula_of(other)?)))
    }

    /// `self <-> other`
    fn iff(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().iff(formula_of(other)?)))
    }

    /// `self U other`
    fn until(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().until(formula_of(other)?)))
    }

    /// `self W other`
    fn weak_until(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().weak_until(formula_of(other)?)))
    }

    /// `self R other`
    fn release(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().release(formula_of(other)?)))
    }

    /// `self M other`
    fn strong_release(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().strong_release(formula_of(other)?)))
    }

    fn __and__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone() & formula_of(other)?))
    }

    fn __or__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone() | formula_of(other)?))
    }

    fn __xor__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone() ^ formula_of(other)?))
    }

    fn __rand__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(formula_of(other)? & self.0.clone()))
    }

    fn __ror__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(formula_of(other)? | self.0.clone()))
    }

    fn __rxor__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(formula_of(other)? ^ self.0.clone()))
    }

    fn __invert__(&self) -> Self {
        Self(!self.0.clone())
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value(
            "a formula",
            "use &, | and ~ for `and`, `or` and `not`, or ask `satisfy` or `universal`",
        ))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Formula({})", PyString::new(py, &self.__str__()).repr()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String,)) {
        (py.get_type::<Self>(), (self.__str__(),))
    }
}
