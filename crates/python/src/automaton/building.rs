//! Between an automaton and lists of edges.

use omegakit::{Acceptance, Alphabet, AnyAutomaton, Automaton, Error, StateId, limits, ltl};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyMapping, PyString};

use crate::acceptance::acceptance_of;
use crate::errors::raised;
use crate::formula::formula_of;
use crate::limits::Limits;

pub fn numbers(values: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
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

/// Builds an automaton a state and an edge at a time. The keywords and the labels are those of `Automaton`.
#[pyclass(module = "omegakit")]
pub struct Builder {
    plan: Plan,
    /// Labels repeat, so each is read once, and this has its position.
    positions: Py<PyDict>,
}

#[derive(Clone, Default)]
struct Plan {
    name: Option<String>,
    alphabet: Option<Alphabet>,
    acceptance: Option<Acceptance>,
    is_finite: bool,
    /// Whether some state or edge has been given its sets, even if those were none.
    has_marks: bool,
    state_count: usize,
    initial: Vec<u32>,
    state_marks: Vec<(u32, u32)>,
    state_names: Vec<(u32, String)>,
    labels: Vec<omegakit::Formula>,
    /// A source, the position of a label, a target, and marks.
    rows: Vec<(u32, usize, u32, Vec<u32>)>,
}

fn require_states(count: usize) -> Result<(), Error> {
    if count > limits::STATES {
        return Err(Error::Invalid(format!(
            "{count} states exceed the limit of {}",
            limits::STATES
        )));
    }
    Ok(())
}

impl Plan {
    fn carry_out(&self) -> Result<Automaton, Error> {
        let mentioned = || {
            let all = self.labels.iter().cloned();
            let all = all.fold(omegakit::Formula::constant(true), |all, it| all & it);
            Alphabet::propositions(all.propositions())
        };
        let alphabet = self.alphabet.clone().map_or_else(mentioned, Ok)?;
        let acceptance = self.acceptance.clone().unwrap_or_else(Acceptance::buchi);
        let mut builder = Automaton::builder(alphabet, acceptance);
        require_states(self.state_count)?;
        self.name.iter().for_each(|name| _ = builder.set_name(name));
        (0..self.state_count).for_each(|_| _ = builder.add_state());
        self.initial.iter().for_each(|&state| _ = builder.add_initial(StateId::new(state)));
        for &(state, set) in &self.state_marks {
            builder.mark_state(StateId::new(state), set);
        }
        for (state, name) in &self.state_names {
            builder.set_state_name(StateId::new(*state), name);
        }
        let labels = self
            .labels
            .iter()
            .map(|it| it.to_label(&mut builder))
            .collect::<Result<Vec<_>, _>>()?;
        for (source, position, target, marks) in &self.rows {
            builder.add_marked_edge(
                StateId::new(*source),
                labels[*position],
                StateId::new(*target),
                marks.iter().copied(),
            );
        }
        let automaton = builder.build()?;
        if self.acceptance.is_none() && !self.has_marks && !self.rows.is_empty() {
            return Err(Error::Invalid(
                "nothing says which runs accept, so it could be all or none; pass acceptance=\"t\" for a system \
                 whose runs all count, or list the `accepting` states".into(),
            ));
        }
        if self.is_finite { automaton.to_finite() } else { Ok(automaton) }
    }

    fn finish(self, py: Python<'_>) -> PyResult<super::Automaton> {
        let size = self.rows.len().max(self.state_count);
        Ok(super::Automaton(Limits::default().run(py, size, move |_| self.carry_out())?.into()))
    }
}

impl Builder {
    fn push_edge(
        &mut self,
        [source, target]: [u32; 2],
        label: &Bound<'_, PyAny>,
        marks: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let (plan, positions) = (&mut self.plan, self.positions.bind(label.py()));
        let sets = marks.map_or(Ok(vec![]), numbers)?;
        let position: usize = match positions.get_item(label)? {
            Some(position) => position.extract()?,
            None => {
                plan.labels.push(match (label.cast::<PyString>(), &plan.alphabet) {
                    (Ok(text), Some(it)) => {
                        ltl::parse_label(&text.to_cow()?, it).map_err(raised)?
                    }
                    _ => formula_of(label)?,
                });
                positions.set_item(label, plan.labels.len() - 1)?;
                plan.labels.len() - 1
            }
        };
        plan.has_marks |= marks.is_some();
        plan.rows.push((source, position, target, sets));
        Ok(())
    }

    /// The automaton of these `edges`. `states` are the initial ones and the accepting ones.
    pub fn all_at_once(
        mut self,
        edges: &Bound<'_, PyAny>,
        states: [Option<&Bound<'_, PyAny>>; 2],
    ) -> PyResult<super::Automaton> {
        let (initial, accepting) =
            (states[0].map_or(Ok(vec![0]), numbers)?, states[1].map_or(Ok(vec![]), numbers)?);
        for edge in edges.try_iter()? {
            edges.py().check_signals()?;
            match &edge?.extract::<Vec<Bound<'_, PyAny>>>()?[..] {
                [source, label, target, marks @ ..] if marks.len() <= 1 => {
                    self.push_edge([source.extract()?, target.extract()?], label, marks.first())?;
                }
                _ => {
                    return Err(PyValueError::new_err(
                        "an edge is (source, label, target) or (source, label, target, marks)",
                    ));
                }
            }
        }
        let ends = self.plan.rows.iter().flat_map(|row| [&row.0, &row.2]);
        let last = ends.chain(&initial).chain(&accepting).max();
        let plan = Plan {
            state_count: last.map_or(0, |&last| last as usize + 1),
            has_marks: self.plan.has_marks || states[1].is_some(),
            state_marks: accepting.iter().map(|&state| (state, 0)).collect(),
            initial,
            ..self.plan
        };
        plan.finish(edges.py())
    }
}

#[pymethods]
impl Builder {
    #[new]
    #[pyo3(signature = (*, acceptance=None, propositions=None, letters=None, finite=false, name=None))]
    pub fn new(
        py: Python<'_>,
        acceptance: Option<&Bound<'_, PyAny>>,
        propositions: Option<Vec<String>>,
        letters: Option<Vec<String>>,
        finite: bool,
        name: Option<String>,
    ) -> PyResult<Self> {
        let alphabet = match (propositions, letters) {
            (Some(_), Some(_)) => {
                return Err(PyValueError::new_err("give propositions or letters, not both"));
            }
            (_, Some(names)) => Some(Alphabet::letters(names).map_err(raised)?),
            (names, None) => names.map(Alphabet::propositions).transpose().map_err(raised)?,
        };
        let acceptance = acceptance.map(acceptance_of).transpose()?;
        let plan = Plan { name, alphabet, acceptance, is_finite: finite, ..Plan::default() };
        Ok(Self { plan, positions: PyDict::new(py).unbind() })
    }

    /// Adds a state, and gives its number. If it is `accepting` it is in set 0; `marks` are any sets.
    #[pyo3(signature = (name=None, *, initial=false, accepting=None, marks=None))]
    fn add_state(
        &mut self,
        name: Option<String>,
        initial: bool,
        accepting: Option<bool>,
        marks: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<u32> {
        let (plan, mut sets) = (&mut self.plan, marks.map_or(Ok(vec![]), numbers)?);
        require_states(plan.state_count + 1).map_err(raised)?;
        let state = plan.state_count as u32;
        sets.extend((accepting == Some(true)).then_some(0));
        plan.state_count += 1;
        plan.has_marks |= accepting.is_some() || marks.is_some();
        plan.initial.extend(initial.then_some(state));
        plan.state_names.extend(name.map(|name| (state, name)));
        plan.state_marks.extend(sets.into_iter().map(|set| (state, set)));
        Ok(state)
    }

    /// Adds an edge between states that have been added. `marks` are its acceptance sets.
    #[pyo3(signature = (source, label, target, marks=None))]
    fn add_edge(
        &mut self,
        source: i64,
        label: &Bound<'_, PyAny>,
        target: i64,
        marks: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let count = self.plan.state_count;
        self.push_edge([state_among(count, source)?, state_among(count, target)?], label, marks)
    }

    /// The automaton so far. If no state was made initial, the first is. More may be added afterwards.
    fn build(&self, py: Python<'_>) -> PyResult<super::Automaton> {
        let mut plan = self.plan.clone();
        if plan.initial.is_empty() && plan.state_count > 0 {
            plan.initial.push(0);
        }
        plan.finish(py)
    }

    fn __repr__(&self) -> String {
        format!("<Builder with {} states, {} edges>", self.plan.state_count, self.plan.rows.len())
    }
}

fn state_among(count: usize, state: i64) -> PyResult<u32> {
    let known = u32::try_from(state).ok().filter(|&it| (it as usize) < count);
    known.ok_or_else(|| PyIndexError::new_err(format!("there is no state {state} among {count}")))
}

pub fn state_in(automaton: &AnyAutomaton, state: i64) -> PyResult<StateId> {
    state_among(automaton.state_count(), state).map(StateId::new)
}
