//! Between an automaton and lists of edges.

use std::collections::HashMap;

use omegakit::{Alphabet, AnyAutomaton, Automaton, Error, StateId, formats, limits, ltl};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyMapping, PyString};

use super::Edge;
use crate::errors::raised;
use crate::formula::{Formula, formula_of};
use crate::limits::{Limits, listed};

fn numbers(values: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    // `[False, True]` and `{0: False, 1: True}` would both be read as `[0, 1]`.
    let flags = || PyTypeError::new_err("expected a list of numbers, not a truth value for each");
    if values.cast::<PyMapping>().is_ok() {
        return Err(flags());
    }
    let number = |value: Bound<'_, PyAny>| {
        if value.is_instance_of::<PyBool>() { Err(flags()) } else { value.extract() }
    };
    values.try_iter()?.map(|value| number(value?)).collect()
}

/// `states` are the initial ones and the accepting ones.
pub fn build(
    edges: &Bound<'_, PyAny>,
    states: [Option<&Bound<'_, PyAny>>; 2],
    acceptance: Option<&str>,
    propositions: Option<Vec<String>>,
    letters: Option<Vec<String>>,
) -> PyResult<Automaton> {
    let (initial, accepting) =
        (states[0].map_or(Ok(vec![0]), numbers)?, states[1].map_or(Ok(vec![]), numbers)?);
    let alphabet = match (propositions, letters) {
        (Some(_), Some(_)) => {
            return Err(PyValueError::new_err("give propositions or letters, not both"));
        }
        (_, Some(names)) => Some(Alphabet::letters(names).map_err(raised)?),
        (names, None) => names.map(Alphabet::propositions).transpose().map_err(raised)?,
    };
    // Labels repeat, so each is read once, and a row has its position.
    let (py, positions) = (edges.py(), PyDict::new(edges.py()));
    let (mut rows, mut labels) = (Vec::new(), Vec::new());
    let mut says_what_accepts = acceptance.is_some() || states[1].is_some();
    for edge in edges.try_iter()? {
        py.check_signals()?;
        let parts: Vec<Bound<'_, PyAny>> = edge?.extract()?;
        says_what_accepts |= parts.len() > 3;
        let (source, label, target, marks) = match &parts[..] {
            [source, label, target, marks @ ..] if marks.len() <= 1 => (
                source.extract::<u32>()?,
                label.clone(),
                target.extract::<u32>()?,
                marks.first().map_or(Ok(vec![]), numbers)?,
            ),
            _ => {
                return Err(PyValueError::new_err(
                    "an edge is (source, label, target) or (source, label, target, marks)",
                ));
            }
        };
        let position: usize = match positions.get_item(&label)? {
            Some(position) => position.extract()?,
            None => {
                labels.push(match (label.cast::<PyString>(), &alphabet) {
                    (Ok(text), Some(it)) => {
                        ltl::parse_label(&text.to_cow()?, it).map_err(raised)?
                    }
                    _ => formula_of(&label)?,
                });
                positions.set_item(label, labels.len() - 1)?;
                labels.len() - 1
            }
        };
        rows.push((source, position, target, marks));
    }
    let acceptance = formats::parse_acceptance(acceptance.unwrap_or("Inf(0)")).map_err(raised)?;
    let ends = rows.iter().flat_map(|row| [&row.0, &row.2]);
    let count = ends.chain(&initial).chain(&accepting).max().map_or(0, |&last| last as usize + 1);
    Limits::default().run(py, rows.len().max(count), move |_| {
        let mentioned = || {
            let all =
                labels.iter().cloned().fold(omegakit::Formula::constant(true), |all, it| all & it);
            Alphabet::propositions(all.propositions())
        };
        let alphabet = alphabet.clone().map_or_else(mentioned, Ok)?;
        let mut builder = Automaton::builder(alphabet, acceptance.clone());
        if count > limits::STATES {
            return Err(Error::Invalid(format!(
                "{count} states exceed the limit of {}",
                limits::STATES
            )));
        }
        (0..count).for_each(|_| _ = builder.add_state());
        initial.iter().for_each(|&state| _ = builder.add_initial(StateId::new(state)));
        accepting.iter().for_each(|&state| _ = builder.mark_state(StateId::new(state), 0));
        let labels =
            labels.iter().map(|it| it.to_label(&mut builder)).collect::<Result<Vec<_>, _>>()?;
        for (source, position, target, marks) in &rows {
            builder.add_marked_edge(
                StateId::new(*source),
                labels[*position],
                StateId::new(*target),
                marks.iter().copied(),
            );
        }
        let automaton = builder.build()?;
        if !says_what_accepts && !rows.is_empty() {
            return Err(Error::Invalid(
                "nothing says which runs accept, so it could be all or none; pass acceptance=\"t\" for a system \
                 whose runs all count, or list the `accepting` states".into(),
            ));
        }
        Ok(automaton)
    })
}

pub fn state_in(automaton: &AnyAutomaton, state: i64) -> PyResult<StateId> {
    let count = automaton.state_count();
    match u32::try_from(state) {
        Ok(state) if (state as usize) < count => Ok(StateId::new(state)),
        _ => Err(PyIndexError::new_err(format!("there is no state {state} among {count}"))),
    }
}

pub fn edges_of<'py>(
    py: Python<'py>,
    automaton: &AnyAutomaton,
    states: Vec<StateId>,
) -> PyResult<Bound<'py, PyList>> {
    let (view, mut labels) = (automaton.to_alternating(), HashMap::new());
    let edges = states.into_iter().flat_map(|state| view.edges_from(state)).map(|edge| {
        let label = labels
            .entry(edge.label())
            .or_insert_with(|| omegakit::Formula::of_label(&view, edge.label()));
        Edge {
            source: edge.source().index(),
            label: Formula(label.clone()),
            targets: edge.targets().map(StateId::index).collect(),
            marks: edge.marks().to_vec(),
        }
    });
    listed(py, edges)
}
