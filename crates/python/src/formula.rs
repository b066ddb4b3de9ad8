//! Formulas.

use std::collections::HashMap;
use std::path::PathBuf;

use omegakit::formats;
use omegakit::ltl::{self, Syntax, View};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyMapping, PyString, PyType};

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

    /// Its outermost operator, by the name of the method that applies that, such as 'always' or 'weak_until'; or
    /// 'atom', 'true', 'false', 'not', 'and', 'or', 'xor', 'strong_next', 'weak_yesterday' or 'triggered'.
    #[getter]
    fn kind(&self) -> &str {
        match self.0.view() {
            View::Constant(true) => "true",
            View::Constant(false) => "false",
            View::Atom(_) => "atom",
            View::Unary(operator, _) => operator.name(),
            View::Binary(operator, ..) => operator.name(),
            _ => unreachable!("the crates are released together"),
        }
    }

    /// The operands of that operator: none, one or two. Bounds are spelled out, so `F[0..1] a` is `a | X a`.
    #[getter]
    fn children(&self) -> Vec<Self> {
        self.0.operands().cloned().map(Self).collect()
    }

    /// The name of an atom, and None for any other formula.
    #[getter]
    fn name(&self) -> Option<&str> {
        if let View::Atom(name) = self.0.view() { Some(name) } else { None }
    }

    /// The same operator over other operands.
    fn with_children(&self, children: &Bound<'_, PyAny>) -> PyResult<Self> {
        let given = options::items(children)?.map(|it| formula_of(&it?));
        Ok(Self(match (self.0.view(), &given.collect::<PyResult<Vec<_>>>()?[..]) {
            (View::Constant(_) | View::Atom(_), []) => self.0.clone(),
            (View::Unary(operator, _), [only]) => omegakit::Formula::unary(operator, only.clone()),
            (View::Binary(operator, ..), [left, right]) => {
                omegakit::Formula::binary(operator, left.clone(), right.clone())
            }
            (_, given) => {
                let (kind, own, given) = (self.kind(), self.0.operands().count(), given.len());
                return Err(PyValueError::new_err(format!(
                    "'{kind}' takes {own} children, not {given}"
                )));
            }
        }))
    }

    /// Replaces propositions, all at once, by the formulas or truth values that a dict has for their names.
    /// Names that it does not mention are ignored.
    fn substitute(&self, replacements: &Bound<'_, PyMapping>) -> PyResult<Self> {
        let (mut formulas, names) =
            (HashMap::new(), Syntax::default().names(self.0.propositions()));
        for (name, value) in replacements.items()?.extract::<Vec<(String, Bound<'_, PyAny>)>>()? {
            let formula = match value.cast::<PyBool>() {
                Ok(truth) => omegakit::Formula::constant(truth.is_true()),
                Err(_) => read(&value, names.clone())?,
            };
            formulas.insert(name, formula);
        }
        Ok(Self(self.0.substitute(|name| formulas.get(name).cloned())))
    }

    /// A formula that means the same on infinite words, or on finite ones with `finite`, and is no longer.
    /// It rewrites by rules, so it may miss that a part is valid or unsatisfiable.
    #[pyo3(signature = (*, finite=false, timeout=None, memory=None))]
    fn simplify(
        &self,
        py: Python<'_>,
        finite: bool,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let own = self.0.clone();
        let simplify =
            if finite { omegakit::Formula::simplify_finite } else { omegakit::Formula::simplify };
        Limits(timeout, memory).run(py, 0, move |budget| simplify(&own, budget)).map(Self)
    }

    /// Whether it has a past operator.
    fn has_past(&self) -> bool {
        self.0.has_past()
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

    /// `Y self`
    fn yesterday(&self) -> Self {
        Self(self.0.clone().yesterday())
    }

    /// `O self`
    fn once(&self) -> Self {
        Self(self.0.clone().once())
    }

    /// `H self`
    fn historically(&self) -> Self {
        Self(self.0.clone().historically())
    }

    /// `self S other`
    fn since(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.clone().since(formula_of(other)?)))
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

    /// The format '#' gives long chains such as `a | X(a | X ...)` their bounds back, as `repr` does.
    fn __format__(&self, format: &str) -> PyResult<String> {
        match format {
            "" => Ok(self.__str__()),
            "#" => Ok(format!("{:#}", self.0)),
            _ => Err(PyValueError::new_err("the only format of a formula is '#'; pad its `str`")),
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Formula({})", PyString::new(py, &format!("{:#}", self.0)).repr()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String,)) {
        (py.get_type::<Self>(), (self.__str__(),))
    }
}
