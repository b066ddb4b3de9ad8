//! Questions about languages.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use omegakit::inclusion::{self, Config};
use omegakit::{Operand, ltl, simulation};
use omegakit_checker::{Failure, Question};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::automaton::{Automaton, bytes_in, bytes_of};
use crate::errors::Error;
use crate::formula::formula_of;
use crate::limits::Limits;
use crate::options;
use crate::word::Word;

/// The answer to a question. It is true for a yes.
#[pyclass(module = "omegakit", frozen, get_all)]
pub struct Outcome {
    /// For a no, a word that one side accepts and the other rejects.
    counterexample: Option<Word>,
    /// Whether it is a yes only because the left side accepts no word.
    is_vacuous: bool,
    /// For a yes with `certify=True`, the text of a proof.
    certificate: Option<String>,
}

#[pymethods]
impl Outcome {
    #[new]
    fn new(counterexample: Option<&Word>, is_vacuous: bool, certificate: Option<String>) -> Self {
        Self { counterexample: counterexample.cloned(), is_vacuous, certificate }
    }

    fn __bool__(&self) -> bool {
        self.counterexample.is_none()
    }

    fn __repr__(&self) -> String {
        self.counterexample
            .as_ref()
            .map_or("<Outcome yes>".into(), |word| format!("<Outcome no: {}>", word.0))
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> (Bound<'py, PyType>, (Option<Word>, bool, Option<String>)) {
        (
            py.get_type::<Self>(),
            (self.counterexample.clone(), self.is_vacuous, self.certificate.clone()),
        )
    }
}

impl From<inclusion::Outcome> for Outcome {
    fn from(outcome: inclusion::Outcome) -> Self {
        Self {
            counterexample: outcome.counterexample().cloned().map(Word),
            is_vacuous: outcome.is_vacuous(),
            certificate: outcome.certificate().map(str::to_owned),
        }
    }
}

/// An `Automaton`, a `Formula`, or the text of a formula.
pub fn operand_of(value: &Bound<'_, PyAny>) -> PyResult<Operand> {
    value
        .cast::<Automaton>()
        .map_or_else(|_| formula_of(value).map(Into::into), |it| Ok((&it.get().0).into()))
}

fn config(certify: bool, threads: usize) -> PyResult<Config> {
    let threads = NonZeroUsize::new(threads)
        .ok_or_else(|| PyValueError::new_err("there must be a thread"))?;
    Ok(Config::default().certify(certify).threads(threads))
}

/// Whether `larger` accepts every word of `smaller`. Either may be a formula.
#[pyfunction]
#[pyo3(signature = (smaller, larger, *, certify=false, threads=1, timeout=None, memory=None))]
pub fn included(
    smaller: &Bound<'_, PyAny>,
    larger: &Bound<'_, PyAny>,
    certify: bool,
    threads: usize,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Outcome> {
    let (left, right, config) =
        (operand_of(smaller)?, operand_of(larger)?, config(certify, threads)?);
    Limits(timeout, memory)
        .run(smaller.py(), move |budget| inclusion::check(&left, &right, &config, budget))
        .map(Into::into)
}

/// Whether the two accept the same words. Either may be a formula.
#[pyfunction]
#[pyo3(signature = (left, right, *, certify=false, threads=1, timeout=None, memory=None))]
pub fn equivalent(
    left: &Bound<'_, PyAny>,
    right: &Bound<'_, PyAny>,
    certify: bool,
    threads: usize,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Outcome> {
    let (one, other, config) = (operand_of(left)?, operand_of(right)?, config(certify, threads)?);
    Limits(timeout, memory)
        .run(left.py(), move |budget| inclusion::equivalence(&one, &other, &config, budget))
        .map(Into::into)
}

/// Whether an automaton accepts every word, or a formula is valid.
#[pyfunction]
#[pyo3(signature = (language, *, certify=false, threads=1, timeout=None, memory=None))]
pub fn universal(
    language: &Bound<'_, PyAny>,
    certify: bool,
    threads: usize,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Outcome> {
    let (operand, config) = (operand_of(language)?, config(certify, threads)?);
    Limits(timeout, memory)
        .run(language.py(), move |budget| inclusion::universality(&operand, &config, budget))
        .map(Into::into)
}

/// A word that satisfies a formula, or None if there is none.
#[pyfunction]
#[pyo3(signature = (formula, *, timeout=None, memory=None))]
pub fn satisfy(
    formula: &Bound<'_, PyAny>,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Option<Word>> {
    let parsed = formula_of(formula)?;
    let outcome = Limits(timeout, memory)
        .run(formula.py(), move |budget| ltl::satisfy(&parsed, &Default::default(), budget))?;
    Ok(outcome.model().cloned().map(Word))
}

/// The pairs `(p, q)` in which the state q of `right` simulates the state p of `left`. By default `right` is
/// `left`. The kinds are 'forward', 'backward', 'mediated', 'delayed' and 'fair'.
#[pyfunction]
#[pyo3(signature = (kind, left, right=None, *, timeout=None, memory=None))]
pub fn relation(
    py: Python<'_>,
    kind: &str,
    left: &Automaton,
    right: Option<&Automaton>,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Vec<(usize, usize)>> {
    let (kind, left, right) =
        (options::relation_kind(kind)?, left.0.clone(), right.map(|it| it.0.clone()));
    let relation = Limits(timeout, memory).run(py, move |budget| match &right {
        Some(right) => simulation::relation_between(kind, &left, right, budget),
        None => simulation::relation(kind, &left, budget),
    })?;
    Ok(relation.pairs().map(|(p, q)| (p.index(), q.index())).collect())
}

/// Whether a certificate proves that the automaton in the file `a` is included in that in `b`, or equivalent
/// to it; without `b`, that it is universal. The checker shares no code with the rest, and has no limits.
#[pyfunction]
#[pyo3(signature = (certificate, a, b=None, *, equivalent=false))]
pub fn check_certificate(
    certificate: &Bound<'_, PyAny>,
    a: PathBuf,
    b: Option<PathBuf>,
    equivalent: bool,
) -> PyResult<bool> {
    let py = certificate.py();
    let (text, left, right) = (
        bytes_of(certificate)?,
        bytes_in(py, &a)?,
        b.as_ref().map(|it| bytes_in(py, it)).transpose()?,
    );
    let question = match &right {
        None => Question::Universality(&left),
        Some(right) if equivalent => Question::Equivalence(&left, right),
        Some(right) => Question::Inclusion(&left, right),
    };
    match py.detach(|| omegakit_checker::check(question, &text)) {
        Err(Failure::BadInput { operand, cause }) => Err(Error::new_err(format!(
            "{}: {cause}",
            b.filter(|_| operand == 1).unwrap_or(a).display()
        ))),
        result => Ok(result.is_ok()),
    }
}
