//! Edges, as values of their own.

use std::collections::HashMap;

use omegakit::{AnyAutomaton, StateId};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::raised;
use crate::formula::Formula;
use crate::limits::listed;
use crate::{Pickled, restorer};

/// An edge of an automaton.
#[pyclass(module = "omegakit", frozen, get_all, eq, hash, from_py_object)]
#[derive(Clone, PartialEq, Hash)]
pub struct Edge {
    /// The state that it leaves.
    source: usize,
    /// A formula without temporal operators. Over named letters it is one proposition, the letter.
    label: Formula,
    /// The states that it enters: one, unless the automaton is alternating.
    targets: Vec<usize>,
    /// Its acceptance sets, with those of its source.
    marks: Vec<u32>,
}

impl Edge {
    pub fn of(automaton: &AnyAutomaton, edge: omegakit::Edge<'_>) -> Self {
        Self {
            source: edge.source().index(),
            label: Formula(omegakit::Formula::of_label(&automaton.to_alternating(), edge.label())),
            targets: vec![edge.target().index()],
            marks: edge.marks().to_vec(),
        }
    }
}

#[pymethods]
impl Edge {
    /// The one state that it enters.
    #[getter]
    fn target(&self) -> PyResult<usize> {
        match self.targets[..] {
            [only] => Ok(only),
            _ => Err(raised(omegakit::Error::Unsupported(
                "this edge has several targets, or none".into(),
            ))),
        }
    }

    fn __repr__(&self) -> String {
        format!(
            "<Edge {} -> {:?} on {} in {:?}>",
            self.source, self.targets, self.label.0, self.marks
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        let fields = (self.source, self.label.clone(), &self.targets, &self.marks);
        Ok((restorer(py, "_restore_edge")?, fields.into_pyobject(py)?))
    }
}

#[pyfunction]
pub fn _restore_edge(source: usize, label: &Formula, targets: Vec<usize>, marks: Vec<u32>) -> Edge {
    Edge { source, label: label.clone(), targets, marks }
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
