//! Questions about languages.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use omegakit::inclusion::{self, Config, Side};
use omegakit::synthesis::circuits;
use omegakit::{Budget, Limit, Operand, ltl, simulation};
use omegakit_checker::{Failure, Question};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::automaton::{Automaton, bytes_in, bytes_of};
use crate::circuit::Circuit;
use crate::errors::{Error, raised, warn};
use crate::limits::{Limits, listed};
use crate::operands::{Given, GivenFormula, size_of};
use crate::paths::refuse_path;
use crate::word::Word;
use crate::{Pickled, options, restorer};

/// What Python takes for a tuple of two numbers in a list.
const PAIR_BYTES: usize = 128;

/// The answer to a question. It is true for a yes.
#[pyclass(module = "omegakit", frozen, get_all, eq, hash)]
#[derive(PartialEq, Hash)]
pub struct Outcome {
    /// For a no, a word that one side accepts and the other rejects.
    counterexample: Option<Word>,
    /// For a no, the side that accepts that word: 'left' or 'right'. For `universal`, the left is all words.
    accepted_by: Option<String>,
    /// Whether it is a yes only because the left side accepts no word.
    is_vacuous: bool,
    /// For a yes with `certify=True`, the text of a proof.
    certificate: Option<String>,
}

#[pymethods]
impl Outcome {
    fn __bool__(&self) -> bool {
        self.counterexample.is_none()
    }

    fn __repr__(&self) -> String {
        self.counterexample
            .as_ref()
            .map_or("<Outcome yes>".into(), |word| format!("<Outcome no: {}>", word.0))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        let Self { counterexample, accepted_by, is_vacuous, certificate } = self;
        let fields = (counterexample.clone(), accepted_by, is_vacuous, certificate);
        Ok((restorer(py, "_restore_outcome")?, fields.into_pyobject(py)?))
    }
}

#[pyfunction]
pub fn _restore_outcome(
    counterexample: Option<&Word>,
    accepted_by: Option<String>,
    is_vacuous: bool,
    certificate: Option<String>,
) -> Outcome {
    Outcome { counterexample: counterexample.cloned(), accepted_by, is_vacuous, certificate }
}

impl From<inclusion::Outcome> for Outcome {
    fn from(outcome: inclusion::Outcome) -> Self {
        Self {
            counterexample: outcome.counterexample().cloned().map(Word),
            accepted_by: outcome
                .accepted_by()
                .map(|side| if side == Side::Left { "left" } else { "right" }.into()),
            is_vacuous: outcome.is_vacuous(),
            certificate: outcome.certificate().map(str::to_owned),
        }
    }
}

fn noted(py: Python<'_>, outcome: inclusion::Outcome) -> PyResult<Outcome> {
    outcome.notes().iter().try_for_each(|note| warn(py, note))?;
    Ok(outcome.into())
}

fn config(certify: bool, threads: isize) -> PyResult<Config> {
    let threads = usize::try_from(threads)
        .ok()
        .and_then(NonZeroUsize::new)
        .ok_or_else(|| PyValueError::new_err("threads must be 1 or more"))?;
    Ok(Config::default().certify(certify).threads(threads))
}

/// [`included`] for a circuit against a formula or a specification. Only finite words need its machine.
fn model_check(
    py: Python<'_>,
    circuit: &Circuit,
    property: Given,
    finite: bool,
    limits: Limits,
) -> PyResult<Outcome> {
    let own = circuit.0.clone();
    let word = limits.run(py, own.gate_count(), move |budget| {
        let (formula, fitted, is_finite) = if let Given::Specification(whole) = &property {
            let fitted = circuits::as_controller(&own, whole, budget)?;
            (whole.formula().clone(), fitted, finite || whole.is_finite())
        } else {
            let Operand::Formula(formula) =
                property.beside(&Given::Circuit(own.clone()), &[], budget)?
            else {
                unreachable!("the property is a formula or a specification")
            };
            let fitted = circuits::aligned(&own, &formula)?;
            (formula, fitted, finite)
        };
        let check =
            if is_finite { circuits::finite_counterexample } else { circuits::counterexample };
        check(&fitted, &formula, budget)
    })?;
    let accepted_by = word.is_some().then(|| "left".into());
    Ok(Outcome {
        counterexample: word.map(Word),
        accepted_by,
        is_vacuous: false,
        certificate: None,
    })
}

fn compare(
    question: fn(Operand, Operand, &Config, &Budget) -> Result<inclusion::Outcome, omegakit::Error>,
    [left, right]: [&Bound<'_, PyAny>; 2],
    config: Config,
    dead_ends: Option<&str>,
    absent: Option<&Bound<'_, PyAny>>,
    limits: Limits,
) -> PyResult<Outcome> {
    let (one, other, absent) = (Given::of(left)?, Given::of(right)?, options::any_names(absent)?);
    let choice = dead_ends.map(options::dead_ends).transpose()?;
    let config = choice.into_iter().fold(config.absent(&absent), Config::dead_ends);
    let outcome = limits.run(left.py(), size_of(left) + size_of(right), move |budget| {
        question(
            one.beside(&other, &absent, budget)?,
            other.beside(&one, &absent, budget)?,
            &config,
            budget,
        )
    })?;
    noted(left.py(), outcome)
}

/// Whether `larger` accepts every word of `smaller`. Either may be a formula, a specification or a circuit.
///
/// `dead_ends` is 'ignore' or 'repeat'. `absent` lists names of a formula that never occur in the system.
/// `finite` reads both as languages of finite words, and `weak` hides the actions `tau` and `i`.
#[pyfunction]
#[pyo3(signature = (smaller, larger, *, finite=false, weak=false, certify=false, threads=1, dead_ends=None, absent=None, timeout=None, memory=None))]
#[expect(clippy::too_many_arguments, reason = "they are keywords")]
pub fn included(
    smaller: &Bound<'_, PyAny>,
    larger: &Bound<'_, PyAny>,
    finite: bool,
    weak: bool,
    certify: bool,
    threads: isize,
    dead_ends: Option<&str>,
    absent: Option<&Bound<'_, PyAny>>,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Outcome> {
    if !weak
        && let Ok(circuit) = smaller.cast::<Circuit>()
        && let property @ (Given::Formula(_) | Given::Specification(_)) = Given::of(larger)?
    {
        if certify {
            return Err(PyValueError::new_err(
                "a certificate needs a machine; call `to_automaton` first",
            ));
        }
        return model_check(smaller.py(), circuit.get(), property, finite, Limits(timeout, memory));
    }
    compare(
        inclusion::check,
        [smaller, larger],
        config(certify, threads)?.finite(finite).weak(weak),
        dead_ends,
        absent,
        Limits(timeout, memory),
    )
}

/// Whether the two accept the same words. The keywords are those of `included`.
#[pyfunction]
#[pyo3(signature = (left, right, *, finite=false, weak=false, certify=false, threads=1, dead_ends=None, absent=None, timeout=None, memory=None))]
#[expect(clippy::too_many_arguments, reason = "they are keywords")]
pub fn equivalent(
    left: &Bound<'_, PyAny>,
    right: &Bound<'_, PyAny>,
    finite: bool,
    weak: bool,
    certify: bool,
    threads: isize,
    dead_ends: Option<&str>,
    absent: Option<&Bound<'_, PyAny>>,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Outcome> {
    compare(
        inclusion::equivalence,
        [left, right],
        config(certify, threads)?.finite(finite).weak(weak),
        dead_ends,
        absent,
        Limits(timeout, memory),
    )
}

/// Whether an automaton accepts every word, or a formula is valid.
#[pyfunction]
#[pyo3(signature = (language, *, finite=false, certify=false, threads=1, timeout=None, memory=None))]
pub fn universal(
    language: &Bound<'_, PyAny>,
    finite: bool,
    certify: bool,
    threads: isize,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Outcome> {
    let (operand, config) = (Given::of(language)?, config(certify, threads)?.finite(finite));
    Limits(timeout, memory)
        .run(language.py(), size_of(language), move |budget| {
            inclusion::universality(operand.parse(&Default::default(), budget)?, &config, budget)
        })
        .and_then(|outcome| noted(language.py(), outcome))
}

/// A word that satisfies a formula, or None if there is none. With `finite`, it is a shortest finite one.
#[pyfunction]
#[pyo3(signature = (formula, *, finite=false, timeout=None, memory=None))]
pub fn satisfy(
    formula: &Bound<'_, PyAny>,
    finite: bool,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Option<Word>> {
    let given = GivenFormula::of_argument(formula)?;
    let model = Limits(timeout, memory).run(formula.py(), 0, move |budget| {
        let formula = given.parse(&Default::default(), budget)?;
        match finite {
            true => omegakit::finite_model(&formula, budget),
            false => Ok(ltl::satisfy(&formula, &Default::default(), budget)?.model().cloned()),
        }
    })?;
    Ok(model.map(Word))
}

/// The pairs `(p, q)` in which the state q of `right` simulates the state p of `left`. By default `right` is
/// `left`. The kinds are 'forward', 'backward', 'mediated', 'delayed' and 'fair'.
#[pyfunction]
#[pyo3(signature = (kind, left, right=None, *, timeout=None, memory=None))]
pub fn relation<'py>(
    py: Python<'py>,
    kind: &str,
    left: &Automaton,
    right: Option<&Automaton>,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Bound<'py, PyList>> {
    let (limits, size) =
        (Limits(timeout, memory), left.edge_count() + right.map_or(0, Automaton::edge_count));
    let (kind, left, right) =
        (options::relation_kind(kind)?, left.0.clone(), right.map(|it| it.0.clone()));
    let relation = limits.run(py, size, move |budget| match &right {
        Some(right) => simulation::relation_between(kind, &left, right, budget),
        None => simulation::relation(kind, &left, budget),
    })?;
    if !limits.has_room_for(relation.pair_count().saturating_mul(PAIR_BYTES)) {
        return Err(raised(Limit::Memory.into()));
    }
    listed(py, relation.pairs().map(|(p, q)| (p.index(), q.index())))
}

/// Whether a certificate proves that the automaton in the file `left` is included in that in `right`, or
/// `equivalent` to it; without `right`, that it is universal. `finite` reads the files as `read` does.
#[pyfunction]
#[pyo3(signature = (certificate, left, right=None, *, equivalent=false, finite=false, timeout=None, memory=None))]
pub fn check_certificate(
    certificate: &Bound<'_, PyAny>,
    left: PathBuf,
    right: Option<PathBuf>,
    equivalent: bool,
    finite: bool,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<bool> {
    if equivalent && right.is_none() {
        return Err(PyValueError::new_err("equivalence needs two files"));
    }
    refuse_path(certificate, "the text of a certificate, for which you can pass bytes")?;
    let py = certificate.py();
    let (text, first) = (bytes_of(certificate)?, bytes_in(py, &left)?);
    let second = right.as_ref().map(|path| bytes_in(py, path)).transpose()?;
    let limits = Limits(timeout, memory);
    let verdict = limits.run(py, text.len() + first.len(), move |budget| {
        let question = match &second {
            None => Question::Universality(&first),
            Some(second) if equivalent => Question::Equivalence(&first, second),
            Some(second) => Question::Inclusion(&first, second),
        };
        let watched = budget.clone();
        let own = omegakit_checker::Limits::default().cancel_when(move || watched.check().is_err());
        let own = if memory.is_some() { own.memory(limits.bytes()) } else { own };
        let check =
            if finite { omegakit_checker::check_finite } else { omegakit_checker::check_within };
        match check(question, &text, &own) {
            Err(Failure::Limit(_)) => Err(budget.check().err().unwrap_or(Limit::Memory).into()),
            verdict => Ok(verdict),
        }
    })?;
    if let Err(Failure::BadInput { operand, cause }) = verdict {
        let path = right.filter(|_| operand == 1).unwrap_or(left);
        return Err(Error::new_err(format!("{}: {cause}", path.display())));
    }
    Ok(verdict.is_ok())
}
