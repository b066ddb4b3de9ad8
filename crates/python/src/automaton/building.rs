//! Between an automaton and lists of edges.

use std::collections::HashMap;

use omegakit::{Alphabet, AnyAutomaton, Automaton, Error, StateId, formats, limits};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::Edge;
use crate::errors::raised;
use crate::formula::{Formula, formula_of};

fn numbers(values: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    values.try_iter()?.map(|value| value?.extract()).collect()
}

/// `states` are the initial ones and the accepting ones.
pub fn build(
    edges: &Bound<'_, PyAny>,
    states: [Option<&Bound<'_, PyAny>>; 2],
    acceptance: &str,
    propositions: Option<Vec<String>>,
    letters: Option<Vec<String>>,
) -> PyResult<Automaton> {
    let (initial, accepting) =
        (states[0].map_or(Ok(vec![0]), numbers)?, states[1].map_or(Ok(vec![]), numbers)?);
    let mut rows = Vec::new();
    for edge in edges.try_iter()? {
        let (source, label, target, marks) = match &edge?.extract::<Vec<Bound<'_, PyAny>>>()?[..] {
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
        let label = match label.cast::<PyString>() {
            Ok(name) if letters.is_some() => omegakit::Formula::atom(&name.to_cow()?),
            _ => formula_of(&label)?,
        };
        rows.push((source, label, target, marks));
    }
    let alphabet = match (propositions, letters) {
        (Some(_), Some(_)) => {
            return Err(PyValueError::new_err("give propositions or letters, not both"));
        }
        (_, Some(letters)) => Alphabet::letters(letters),
        (Some(names), _) => Alphabet::propositions(names),
        (None, None) => {
            let all =
                rows.iter().fold(omegakit::Formula::constant(true), |all, row| all & row.1.clone());
            Alphabet::propositions(all.propositions())
        }
    };
    let built = || {
        let mut builder = Automaton::builder(alphabet?, formats::parse_acceptance(acceptance)?);
        let ends = rows.iter().flat_map(|row| [&row.0, &row.2]);
        let count =
            ends.chain(&initial).chain(&accepting).max().map_or(0, |&last| last as usize + 1);
        if count > limits::STATES {
            return Err(Error::Invalid(format!(
                "{count} states exceed the limit of {}",
                limits::STATES
            )));
        }
        (0..count).for_each(|_| _ = builder.add_state());
        initial.iter().for_each(|&state| _ = builder.add_initial(StateId::new(state)));
        accepting.iter().for_each(|&state| _ = builder.mark_state(StateId::new(state), 0));
        for (source, label, target, marks) in &rows {
            let label = label.to_label(&mut builder)?;
            builder.add_marked_edge(
                StateId::new(*source),
                label,
                StateId::new(*target),
                marks.iter().copied(),
            );
        }
        builder.build()
    };
    built().map_err(raised)
}

pub fn state_in(automaton: &AnyAutomaton, state: u32) -> PyResult<StateId> {
    match automaton.state_count() {
        count if (state as usize) < count => Ok(StateId::new(state)),
        count => Err(PyIndexError::new_err(format!("there is no state {state} among {count}"))),
    }
}

pub fn edges_of(automaton: &AnyAutomaton, states: Vec<StateId>) -> Vec<Edge> {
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
    edges.collect()
}
