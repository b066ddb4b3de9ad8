//! Acceptance conditions. Python's `Acceptance` is a `str`, which no class from here can extend, so it wraps this one.

use omegakit::{Acceptance, AcceptanceKind, AcceptanceView, Parity, formats, limits};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::automaton::numbers;
use crate::errors::raised;
use crate::options::chosen;

const KINDS: [(&str, AcceptanceKind); 11] = [
    ("all", AcceptanceKind::All),
    ("none", AcceptanceKind::None),
    ("buchi", AcceptanceKind::Buchi),
    ("co-buchi", AcceptanceKind::CoBuchi),
    ("generalized-buchi", AcceptanceKind::GeneralizedBuchi),
    ("generalized-co-buchi", AcceptanceKind::GeneralizedCoBuchi),
    ("rabin", AcceptanceKind::Rabin),
    ("streett", AcceptanceKind::Streett),
    ("parity", AcceptanceKind::Parity),
    ("generalized-rabin", AcceptanceKind::GeneralizedRabin),
    ("emerson-lei", AcceptanceKind::EmersonLei),
];

type Family = fn(u32) -> Acceptance;

const FAMILIES: [(&str, Family); 7] = [
    ("generalized-buchi", Acceptance::generalized_buchi),
    ("rabin", Acceptance::rabin),
    ("streett", Acceptance::streett),
    ("parity-min-even", |sets| Acceptance::parity(Parity::MinEven, sets)),
    ("parity-min-odd", |sets| Acceptance::parity(Parity::MinOdd, sets)),
    ("parity-max-even", |sets| Acceptance::parity(Parity::MaxEven, sets)),
    ("parity-max-odd", |sets| Acceptance::parity(Parity::MaxOdd, sets)),
];

#[pyclass(module = "omegakit._omegakit", name = "_Condition", frozen)]
pub struct Condition(Acceptance);

/// An `Acceptance`, or its text.
pub fn acceptance_of(value: &Bound<'_, PyAny>) -> PyResult<Acceptance> {
    if let Some(inside) = value.getattr_opt("_condition")? {
        return Ok(inside.cast::<Condition>()?.get().0.clone());
    }
    let kind = value.get_type();
    let wrong = |_| PyTypeError::new_err(format!("expected an Acceptance or its text, not {kind}"));
    formats::parse_acceptance(&value.cast::<PyString>().map_err(wrong)?.to_cow()?).map_err(raised)
}

pub fn to_python(py: Python<'_>, acceptance: Acceptance) -> PyResult<Bound<'_, PyAny>> {
    py.import("omegakit._acceptance")?.call_method1("wrapped", (Condition(acceptance),))
}

#[pymethods]
impl Condition {
    #[new]
    fn new(text: &Bound<'_, PyAny>) -> PyResult<Self> {
        acceptance_of(text).map(Self)
    }

    #[staticmethod]
    fn standard(family: &str, size: u32) -> PyResult<Self> {
        let (make, most) = (chosen("the family", family, &FAMILIES)?, limits::ACCEPTANCE_SETS);
        let made = (size <= most).then(|| make(size)).filter(|it| it.sets() <= most);
        made.map(Self).ok_or_else(|| PyValueError::new_err(format!("the limit is {most} sets")))
    }

    fn sets(&self) -> u32 {
        self.0.sets()
    }

    fn name(&self) -> Option<String> {
        self.0.name()
    }

    fn kind(&self) -> &str {
        let own = self.0.kind();
        KINDS.iter().find(|it| it.1 == own).map_or("emerson-lei", |it| it.0)
    }

    fn is_a(&self, kind: &str) -> PyResult<bool> {
        Ok(self.0.is(chosen("kind", kind, &KINDS)?))
    }

    /// The outermost operator, its set and its operands.
    fn view(&self) -> (&str, Option<u32>, Vec<Self>) {
        let wrapped = |parts: Vec<Acceptance>| parts.into_iter().map(Self).collect();
        match self.0.view() {
            AcceptanceView::True => ("true", None, vec![]),
            AcceptanceView::False => ("false", None, vec![]),
            AcceptanceView::Inf(set) => ("inf", Some(set), vec![]),
            AcceptanceView::Fin(set) => ("fin", Some(set), vec![]),
            AcceptanceView::InfOutside(set) => ("inf_outside", Some(set), vec![]),
            AcceptanceView::FinOutside(set) => ("fin_outside", Some(set), vec![]),
            AcceptanceView::And(parts) => ("and", None, wrapped(parts)),
            AcceptanceView::Or(parts) => ("or", None, wrapped(parts)),
            _ => unreachable!("the crates are released together"),
        }
    }

    fn accepts_cycle(&self, edges: Vec<Bound<'_, PyAny>>) -> PyResult<bool> {
        let marks = edges.iter().map(numbers).collect::<PyResult<Vec<_>>>()?;
        Ok(self.0.accepts_cycle(&Vec::from_iter(marks.iter().map(Vec::as_slice))))
    }

    fn conjoin(&self, other: &Self) -> Self {
        Self(self.0.clone() & other.0.clone())
    }

    fn negate(&self) -> Self {
        Self(!self.0.clone())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
