//! Options that are given by name, as on the command line.

use omegakit::reduction::Method;
use omegakit::shape::{Condition, Effort, Marks, Shape};
use omegakit::{Parity, parity, simulation};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyString};

/// The items of any collection but a string, which would fall apart into its characters.
pub fn items<'py>(values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
    if values.is_instance_of::<PyString>() {
        return Err(PyTypeError::new_err("expected a list or another collection, not one string"));
    }
    values.try_iter()
}

pub fn names(values: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    items(values)?.map(|name| name?.extract()).collect()
}

pub fn chosen<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices
        .iter()
        .find(|choice| choice.0 == name.replace('_', "-"))
        .map(|choice| choice.1)
        .ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|choice| choice.0));
            PyValueError::new_err(format!(
                "{option} cannot be {name:?}; it is one of {}",
                names.join(", ")
            ))
        })
}

/// The flags are `deterministic`, `complete`, `monitor` and `limit_deterministic`.
pub fn shape(
    acceptance: &str,
    flags: [bool; 4],
    marks: Option<&str>,
    effort: Option<&str>,
) -> PyResult<Shape> {
    let conditions = [
        ("any", Condition::Any),
        ("buchi", Condition::Buchi),
        ("generalized-buchi", Condition::GeneralizedBuchi),
        ("parity", Condition::AnyParity),
        ("parity-min-even", Condition::Parity(Parity::MinEven)),
        ("parity-min-odd", Condition::Parity(Parity::MinOdd)),
        ("parity-max-even", Condition::Parity(Parity::MaxEven)),
        ("parity-max-odd", Condition::Parity(Parity::MaxOdd)),
        ("rabin", Condition::Rabin),
        ("streett", Condition::Streett),
    ];
    let mut shape = Shape::default().acceptance(chosen("acceptance", acceptance, &conditions)?);
    shape = shape.deterministic(flags[0]).complete(flags[1]).monitor(flags[2]);
    shape = shape.limit_deterministic(flags[3]);
    if let Some(name) = marks {
        shape = shape.marks(chosen(
            "marks",
            name,
            &[("states", Marks::States), ("edges", Marks::Edges)],
        )?);
    }
    if let Some(name) = effort {
        shape = shape.effort(chosen(
            "effort",
            name,
            &[("low", Effort::Low), ("medium", Effort::Medium), ("high", Effort::High)],
        )?);
    }
    Ok(shape)
}

pub fn method(name: &str) -> PyResult<Method> {
    let methods = [
        ("auto", Method::Auto),
        ("exact", Method::Exact),
        ("history-deterministic", Method::HistoryDeterministic),
        ("bisimulation", Method::Simulation(simulation::Method::Bisimulation)),
        ("forward", Method::Simulation(simulation::Method::Forward)),
        ("backward", Method::Simulation(simulation::Method::Backward)),
        ("lookahead", Method::Simulation(simulation::Method::Lookahead)),
        ("mediated", Method::Simulation(simulation::Method::Mediated)),
        ("normalise", Method::Parity(parity::Method::Normalise)),
        ("moore", Method::Parity(parity::Method::Moore)),
        ("skip", Method::Parity(parity::Method::Skip)),
        ("delayed", Method::Parity(parity::Method::Delayed)),
        ("iterated-moore", Method::Parity(parity::Method::IteratedMoore)),
        ("path-refinement", Method::Parity(parity::Method::PathRefinement)),
        ("threshold-moore", Method::Parity(parity::Method::ThresholdMoore)),
        ("lsf", Method::Parity(parity::Method::Lsf)),
        ("schewe", Method::Parity(parity::Method::Schewe)),
    ];
    chosen("method", name, &methods)
}

pub fn relation_kind(name: &str) -> PyResult<simulation::Kind> {
    use simulation::Kind::{Backward, Delayed, Fair, Forward, Mediated};
    let kinds = [
        ("forward", Forward),
        ("backward", Backward),
        ("mediated", Mediated),
        ("delayed", Delayed),
        ("fair", Fair),
    ];
    chosen("kind", name, &kinds)
}

/// [`names`], or none.
pub fn any_names(value: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
    value.map_or(Ok(Vec::new()), names)
}

pub fn dead_ends(choice: &str) -> PyResult<omegakit::DeadEnds> {
    match choice {
        "ignore" => Ok(omegakit::DeadEnds::Ignore),
        "repeat" => Ok(omegakit::DeadEnds::Repeat),
        _ => Err(PyValueError::new_err(format!(
            "dead_ends must be 'ignore' or 'repeat', not {choice:?}"
        ))),
    }
}
