//! The parts of a limit-deterministic automaton.

use omegakit::{AnyAutomaton, StateId, limit_deterministic};
use pyo3::prelude::*;

use super::{Automaton, Edge};
use crate::limits::Limits;
use crate::{Pickled, restorer};

/// The two parts of a limit-deterministic Büchi automaton.
#[pyclass(module = "omegakit", frozen, get_all, eq)]
#[derive(PartialEq)]
pub struct Parts {
    /// The states from which a choice can be reached. A deterministic automaton has none.
    initial_part: Vec<usize>,
    /// The other states.
    accepting_part: Vec<usize>,
    /// The edges from the initial part into the accepting part. Each reads a letter.
    jumps: Vec<Edge>,
}

impl Parts {
    pub fn of(py: Python<'_>, automaton: &Automaton) -> PyResult<Option<Self>> {
        let AnyAutomaton::Nondeterministic(plain) = automaton.0.clone() else { return Ok(None) };
        let own = automaton.0.clone();
        Limits::default().run(py, automaton.edge_count(), move |budget| {
            Ok(limit_deterministic::Parts::of(&plain, budget)?.map(|parts| Self {
                initial_part: parts.initial_part().map(StateId::index).collect(),
                accepting_part: parts.accepting_part().map(StateId::index).collect(),
                jumps: parts.jumps().map(|jump| Edge::of(&own, jump)).collect(),
            }))
        })
    }
}

#[pymethods]
impl Parts {
    fn __repr__(&self) -> String {
        let (initial, accepting) = (self.initial_part.len(), self.accepting_part.len());
        format!("<Parts of {initial} and {accepting} states, with {} jumps>", self.jumps.len())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        let fields = (&self.initial_part, &self.accepting_part, self.jumps.clone());
        Ok((restorer(py, "_restore_parts")?, fields.into_pyobject(py)?))
    }
}

#[pyfunction]
pub fn _restore_parts(
    initial_part: Vec<usize>,
    accepting_part: Vec<usize>,
    jumps: Vec<Edge>,
) -> Parts {
    Parts { initial_part, accepting_part, jumps }
}
