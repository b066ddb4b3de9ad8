//! Automata.

mod building;
mod edges;
mod parts;
mod pickling;
mod sources;
mod stream;

use std::collections::BTreeMap;
use std::path::PathBuf;

use omegakit::constructions::{self, without_alternation};
use omegakit::formats::{self, Format};
use omegakit::operations::{self, Config};
use omegakit::{Acceptance, AnyAutomaton, Budget, Reduction, StateId, reduction, shape};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyMapping, PyString};

use crate::circuit::Circuit;
use crate::errors::{no_truth_value, raised, warn};
use crate::limits::Limits;
use crate::paths::replace;
use crate::word::{Word, letter_of};
use crate::{Pickled, acceptance, drawing, options};
pub use building::{Builder, numbers};
pub use edges::{_restore_edge, Edge};
pub use parts::{_restore_parts, Parts};
pub use pickling::{_restore, _restore_lettered};
pub use sources::{bytes_in, bytes_of, from_spot, parse, read, translate};
pub use stream::read_all;

/// An automaton over infinite words, or finite ones. It never changes.
///
/// Each edge is `(source, label, target)`, or has its acceptance sets as a fourth item. States are numbers
/// from 0. A label is a formula without temporal operators, or one of the `letters`. `acceptance` is a
/// condition as in HOA: "t" if every run accepts. The `accepting` states are in set 0; with those, or with
/// sets on edges, the condition is by default "Inf(0)". Unless `initial` lists others, state 0 is initial.
/// With `finite`, the words are finite, and a run accepts if it ends in an accepting state.
///
/// `&`, `|`, `-` and `~` are the operations on languages. `str` gives HOA. `==` is identity; `equivalent`
/// compares languages.
#[pyclass(module = "omegakit", frozen)]
pub struct Automaton(pub AnyAutomaton);

/// A picture is no `Format`, since nothing reads it.
const FORMATS: [(&str, Option<Format>); 5] = [
    ("hoa", Some(Format::Hoa)),
    ("ba", Some(Format::Ba)),
    ("aut", Some(Format::Aldebaran)),
    ("mata", Some(Format::Mata)),
    ("dot", None),
];

type Made<A> = Result<A, omegakit::Error>;

impl Automaton {
    fn plain(&self) -> PyResult<&omegakit::Automaton> {
        match &self.0 {
            AnyAutomaton::Nondeterministic(plain) => Ok(plain),
            _ => Err(raised(omegakit::Error::Unsupported(
                "an alternating automaton is in several states at once; `reshape` removes the alternation".into(),
            ))),
        }
    }

    fn derive<A: Into<AnyAutomaton> + Send + 'static>(
        &self,
        py: Python<'_>,
        limits: Limits,
        make: impl Fn(&AnyAutomaton, &Budget) -> Made<A> + Send + Sync + 'static,
    ) -> PyResult<Self> {
        let own = self.0.clone();
        Ok(Self(limits.run(py, self.edge_count(), move |budget| make(&own, budget))?.into()))
    }

    /// Like `derive`, for a result that a limit only leaves larger.
    fn derive_best<A: Into<AnyAutomaton> + Send + 'static>(
        &self,
        py: Python<'_>,
        limits: Limits,
        make: impl Fn(&AnyAutomaton, &Budget) -> Made<Reduction<A>> + Send + Sync + 'static,
    ) -> PyResult<Self> {
        let own = self.0.clone();
        let best = limits.run(py, self.edge_count(), move |budget| make(&own, budget))?;
        if let Some(limit) = best.interrupted() {
            warn(
                py,
                &format!(
                    "{limit}; the result is the smallest sound one so far, and is not proved minimal"
                ),
            )?;
        }
        Ok(Self(best.into_automaton().into()))
    }

    fn has(
        &self,
        py: Python<'_>,
        limits: Limits,
        test: fn(&omegakit::Automaton, &Budget) -> Made<bool>,
    ) -> PyResult<bool> {
        let AnyAutomaton::Nondeterministic(plain) = self.0.clone() else { return Ok(false) };
        limits.run(py, self.edge_count(), move |budget| test(&plain, budget))
    }
}

#[pymethods]
impl Automaton {
    #[new]
    #[pyo3(signature = (edges, *, initial=None, accepting=None, acceptance=None, propositions=None, letters=None, finite=false, name=None))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        edges: &Bound<'_, PyAny>,
        initial: Option<&Bound<'_, PyAny>>,
        accepting: Option<&Bound<'_, PyAny>>,
        acceptance: Option<&Bound<'_, PyAny>>,
        propositions: Option<Vec<String>>,
        letters: Option<Vec<String>>,
        finite: bool,
        name: Option<String>,
    ) -> PyResult<Self> {
        Builder::new(edges.py(), acceptance, propositions, letters, finite, name)?
            .all_at_once(edges, [initial, accepting])
    }

    /// Its name, if it has one.
    #[getter]
    fn name(&self) -> Option<String> {
        self.0.to_alternating().name().map(str::to_owned)
    }

    /// The same automaton under this name, or under none.
    fn with_name(&self, name: Option<&str>) -> Self {
        Self(match &self.0 {
            AnyAutomaton::Nondeterministic(plain) => plain.with_name(name).into(),
            other => other.to_alternating().with_name(name).into(),
        })
    }

    /// The same automaton with other names of states: a list with one or None for each, or a dict with those that change.
    fn with_state_names(&self, names: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (view, mut all) = (self.0.to_alternating(), Vec::<Option<String>>::new());
        if let Ok(changes) = names.cast::<PyMapping>() {
            all.extend(view.states().map(|it| view.state_name(it).map(str::to_owned)));
            for (state, name) in changes.items()?.extract::<Vec<(i64, Option<String>)>>()? {
                all[building::state_in(&self.0, state)?.index()] = name;
            }
        } else {
            all = options::items(names)?.map(|name| name?.extract()).collect::<PyResult<_>>()?;
        }
        if all.len() != self.state_count() {
            let (given, count) = (all.len(), self.state_count());
            return Err(PyValueError::new_err(format!(
                "there are {given} names for {count} states"
            )));
        }
        let name_of = |state: StateId| all[state.index()].as_deref();
        Ok(Self(match &self.0 {
            AnyAutomaton::Nondeterministic(plain) => plain.with_state_names(name_of).into(),
            _ => view.with_state_names(name_of).into(),
        }))
    }

    /// The number of states.
    #[getter]
    fn state_count(&self) -> usize {
        self.0.state_count()
    }

    /// The number of edges.
    #[getter]
    pub fn edge_count(&self) -> usize {
        self.0.to_alternating().edge_count()
    }

    /// The names of its propositions, or of its letters.
    #[getter]
    fn alphabet(&self) -> Vec<&str> {
        self.0.alphabet().names().collect()
    }

    /// Whether its letters have names, as in `.ba`, and are not valuations of propositions.
    #[getter]
    fn has_named_letters(&self) -> bool {
        !self.0.alphabet().is_propositional()
    }

    /// Its condition. An `Acceptance` is also its text in HOA.
    #[getter]
    fn acceptance<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        acceptance::to_python(py, self.0.to_alternating().acceptance().clone())
    }

    /// Whether an edge or a start leads to several states at once.
    fn is_alternating(&self) -> bool {
        matches!(self.0, AnyAutomaton::Alternating(_))
    }

    /// The states in which a run may start. Under alternation, all that some start has.
    #[getter]
    fn initial_states(&self) -> Vec<usize> {
        self.0.to_alternating().initial_conjunctions().flatten().map(StateId::index).collect()
    }

    /// Whether its words are finite.
    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    /// The same states and edges as an automaton of finite words, whose final states are the accepting ones.
    fn to_finite(&self, py: Python<'_>) -> PyResult<Self> {
        self.derive(py, Limits::default(), |own, _| own.to_finite())
    }

    /// Whether a run on a finite word may end in `state`.
    fn is_final(&self, state: i64) -> PyResult<bool> {
        match &self.0 {
            AnyAutomaton::Nondeterministic(plain) if plain.is_finite() => {
                Ok(!plain.state_marks(building::state_in(&self.0, state)?).is_empty())
            }
            _ => Err(raised(omegakit::Error::Unsupported(
                "only an automaton of finite words has final states".into(),
            ))),
        }
    }

    /// The state that a letter leads to, or None if no run goes on. It fails if there are several.
    ///
    /// A letter is a dict of values, the set of the propositions that hold, or a string for a named letter.
    fn step(&self, state: i64, letter: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        let (state, letter) =
            (building::state_in(&self.0, state)?, letter_of(letter, &mut Vec::new())?);
        Ok(self.plain()?.step(state, &letter).map_err(raised)?.map(StateId::index))
    }

    /// All states that a letter leads to, in order.
    fn successors(&self, state: i64, letter: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        let (state, letter) =
            (building::state_in(&self.0, state)?, letter_of(letter, &mut Vec::new())?);
        let targets = self.plain()?.successors(state, &letter).map_err(raised)?;
        Ok(targets.into_iter().map(StateId::index).collect())
    }

    /// The acceptance sets of a state. It has none if the marks are on edges.
    fn state_marks(&self, state: i64) -> PyResult<Vec<u32>> {
        Ok(self.0.to_alternating().state_marks(building::state_in(&self.0, state)?).to_vec())
    }

    /// The strongly connected components, each before those that can reach it.
    fn sccs(&self, py: Python<'_>) -> PyResult<Vec<Vec<usize>>> {
        let own = self.plain()?.clone();
        let all =
            Limits::default().run(py, self.edge_count(), move |it| omegakit::sccs(&own, it))?;
        Ok(all.into_iter().map(|it| it.into_iter().map(StateId::index).collect()).collect())
    }

    /// Its initial and its accepting part, with the jumps between. None unless it is a limit-deterministic Büchi automaton.
    fn parts(&self, py: Python<'_>) -> PyResult<Option<Parts>> {
        Parts::of(py, self)
    }

    /// The same without the states and edges that no accepting run uses.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn trim(&self, py: Python<'_>, timeout: Option<f64>, memory: Option<f64>) -> PyResult<Self> {
        let own = self.plain()?.clone();
        self.derive(py, Limits(timeout, memory), move |_, budget| {
            Ok(omegakit::trim(&own, budget)?.into_automaton())
        })
    }

    /// The name of a state, if it has one.
    fn state_name(&self, state: i64) -> PyResult<Option<String>> {
        Ok(self
            .0
            .to_alternating()
            .state_name(building::state_in(&self.0, state)?)
            .map(str::to_owned))
    }

    /// The edges that leave `state`, or all edges.
    #[pyo3(signature = (state=None))]
    fn edges<'py>(&self, py: Python<'py>, state: Option<i64>) -> PyResult<Bound<'py, PyList>> {
        let states = match state {
            Some(state) => vec![building::state_in(&self.0, state)?],
            None => self.0.to_alternating().states().collect(),
        };
        edges::edges_of(py, &self.0, states)
    }

    /// Whether it has at most one run on each word, and no alternation.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn is_deterministic(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<bool> {
        self.has(py, Limits(timeout, memory), omegakit::is_deterministic)
    }

    /// Whether it has at least one run on each word, and no alternation.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn is_complete(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<bool> {
        self.has(py, Limits(timeout, memory), omegakit::is_complete)
    }

    /// Whether it accepts no word.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn is_empty(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<bool> {
        if self.is_alternating() {
            return Ok(self.accepted_word(py, timeout, memory)?.is_none());
        }
        self.has(py, Limits(timeout, memory), omegakit::is_empty)
    }

    /// Whether it accepts a word, which may be text such as 'a & !b; cycle{b}'. There a letter may leave
    /// propositions open, unless the answer depends on them.
    #[pyo3(signature = (word, *, timeout=None, memory=None))]
    fn accepts(
        &self,
        word: &Bound<'_, PyAny>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<bool> {
        let (own, limits) = (self.0.clone(), Limits(timeout, memory));
        if let Ok(text) = word.cast::<PyString>() {
            let text = text.to_cow()?.into_owned();
            return limits.run(word.py(), self.edge_count(), move |budget| {
                omegakit::accepts(&own, &text, budget)
            });
        }
        let lasso = word.cast::<Word>()?.get().0.clone();
        limits.run(word.py(), self.edge_count(), move |budget| {
            constructions::accepts(&own, &lasso, budget)
        })
    }

    /// A word that it accepts, or None if it is empty.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn accepted_word(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Option<Word>> {
        let own = self.0.clone();
        Ok(Limits(timeout, memory)
            .run(py, self.edge_count(), move |budget| constructions::accepted_word(&own, budget))?
            .map(Word))
    }

    /// A word that both accept, or None. It builds little more of their product than the word needs.
    #[pyo3(signature = (other, *, timeout=None, memory=None))]
    fn shared_word(
        &self,
        py: Python<'_>,
        other: &Self,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Option<Word>> {
        let (size, own, other) =
            (self.edge_count() + other.edge_count(), self.0.clone(), other.0.clone());
        let word = Limits(timeout, memory).run(py, size, move |budget| {
            let (left, right) =
                (without_alternation(&own, budget)?, without_alternation(&other, budget)?);
            operations::shared_word(&left, &right, budget)
        })?;
        Ok(word.map(Word))
    }

    /// The words that both accept.
    #[pyo3(signature = (other, *, timeout=None, memory=None))]
    fn product(
        &self,
        py: Python<'_>,
        other: &Self,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let other = other.0.clone();
        self.derive(py, Limits(timeout, memory), move |own, budget| {
            let (left, right) =
                (without_alternation(own, budget)?, without_alternation(&other, budget)?);
            Ok(operations::product(&left, &right, &Config::default(), budget)?.into_automaton())
        })
    }

    /// The words that either accepts.
    #[pyo3(signature = (other, *, timeout=None, memory=None))]
    fn union(
        &self,
        py: Python<'_>,
        other: &Self,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let other = other.0.clone();
        self.derive(py, Limits(timeout, memory), move |own, budget| {
            let (left, right) =
                (without_alternation(own, budget)?, without_alternation(&other, budget)?);
            Ok(operations::union(&left, &right, &Config::default(), budget)?.into_automaton())
        })
    }

    /// The words that it accepts and `other` rejects.
    #[pyo3(signature = (other, *, timeout=None, memory=None))]
    fn difference(
        &self,
        py: Python<'_>,
        other: &Self,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let other = other.0.clone();
        self.derive(py, Limits(timeout, memory), move |own, budget| {
            Ok(operations::difference(
                &without_alternation(own, budget)?,
                &other,
                &Config::default(),
                budget,
            )?
            .into_automaton())
        })
    }

    /// A Büchi automaton, or one of finite words, for the words that it rejects.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn complement(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        self.derive(py, Limits(timeout, memory), |own, budget| {
            constructions::complement(own, &Default::default(), budget)
        })
    }

    /// A reduced deterministic parity automaton. For finite words, the minimal deterministic automaton.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn determinize(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        self.derive_best(py, Limits(timeout, memory), |own, budget| {
            omegakit::determinize(own, budget)
        })
    }

    /// A smaller automaton of the same kind, by these methods in order. At a limit it is the smallest so far.
    /// 'exact' gives a deterministic one with the fewest states. With `weak`, a transition system keeps only its weak traces.
    #[pyo3(signature = (*methods, weak=false, timeout=None, memory=None))]
    fn reduce(
        &self,
        py: Python<'_>,
        methods: Vec<String>,
        weak: bool,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let methods =
            methods.iter().map(|name| options::method(name)).collect::<PyResult<Vec<_>>>()?;
        let config = if methods.is_empty() {
            reduction::Config::default()
        } else {
            reduction::Config::default().methods(methods)
        }
        .weak(weak);
        self.derive_best(py, Limits(timeout, memory), move |own, budget| {
            reduction::reduce(own, &config, budget)
        })
    }

    /// An automaton of this shape, without alternation. Only `monitor` changes the language.
    /// `limit_deterministic` gives a Büchi automaton that is good for MDPs.
    #[pyo3(signature = (*, acceptance="any", deterministic=false, complete=false, monitor=false, limit_deterministic=false, marks=None, effort=None, timeout=None, memory=None))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn reshape(
        &self,
        py: Python<'_>,
        acceptance: &str,
        deterministic: bool,
        complete: bool,
        monitor: bool,
        limit_deterministic: bool,
        marks: Option<&str>,
        effort: Option<&str>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let shape = options::shape(
            acceptance,
            [deterministic, complete, monitor, limit_deterministic],
            marks,
            effort,
        )?;
        self.derive(py, Limits(timeout, memory), move |own, budget| {
            shape::reshape(own, &shape, budget)
        })
    }

    /// Hides these propositions, or erases these letters from each word.
    #[pyo3(signature = (*hidden, timeout=None, memory=None))]
    fn project(
        &self,
        py: Python<'_>,
        hidden: Vec<String>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        self.derive(py, Limits(timeout, memory), move |own, budget| {
            operations::project(&without_alternation(own, budget)?, &hidden, budget)
        })
    }

    /// Replaces each name by its value in `names`, all at once.
    #[pyo3(signature = (names, *, timeout=None, memory=None))]
    fn rename(
        &self,
        py: Python<'_>,
        names: BTreeMap<String, String>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Self> {
        let pairs = Vec::from_iter(names);
        self.derive(py, Limits(timeout, memory), move |own, budget| {
            operations::rename(&without_alternation(own, budget)?, &pairs, budget)
        })
    }

    /// Its text in a format: 'hoa', 'ba', 'aut', 'mata', 'dot' or, for a Mealy machine, 'aiger'.
    #[pyo3(signature = (format="hoa", *, timeout=None, memory=None))]
    pub fn to_text(
        &self,
        py: Python<'_>,
        format: &str,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<String> {
        if format == "aiger" {
            return Circuit::of_machine(py, self, Limits(timeout, memory))?.__str__();
        }
        let (format, own) = (options::chosen("format", format, &FORMATS)?, self.0.clone());
        format.and_then(|it| it.caveat(&own)).map_or(Ok(()), |caveat| warn(py, &caveat))?;
        Limits(timeout, memory).run(py, self.edge_count(), move |budget| match format {
            Some(format) => formats::write(&own, format, budget),
            None => Ok(formats::to_dot(&own)),
        })
    }

    /// Writes its text to a file, whole or not at all. By default the format is that of the file's ending, and
    /// else HOA. A further ending `.gz` compresses it.
    #[pyo3(signature = (path, format=None, *, timeout=None, memory=None))]
    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<()> {
        match format.or(formats::format_of_ending(&path)).unwrap_or("hoa") {
            "aig" => Circuit::of_machine(py, self, Limits(timeout, memory))?
                .write_aiger(py, &path, "aig"),
            format => replace(py, &path, self.to_text(py, format, timeout, memory)?.as_bytes()),
        }
    }

    /// The same automaton in Spot's Python package.
    fn to_spot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("spot")?.call_method1("automaton", (self.__str__(py)?,))
    }

    fn __and__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.product(py, other, None, None)
    }

    fn __or__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.union(py, other, None, None)
    }

    fn __sub__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.difference(py, other, None, None)
    }

    fn __invert__(&self, py: Python<'_>) -> PyResult<Self> {
        self.complement(py, None, None)
    }

    /// A machine is true, since `synthesize` gives one or None.
    fn __bool__(&self) -> PyResult<bool> {
        if self.0.is_game() && *self.0.to_alternating().acceptance() == Acceptance::all() {
            return Ok(true);
        }
        Err(no_truth_value(
            "an automaton",
            "use &, | and ~ for `and`, `or` and `not`, or ask `is_empty()` or `is None`",
        ))
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.to_text(py, "hoa", None, None)
    }

    fn __repr__(&self) -> String {
        format!(
            "<Automaton with {} states, {} edges, {}>",
            self.state_count(),
            self.edge_count(),
            if self.is_finite() {
                "finite words".into()
            } else {
                self.0.to_alternating().acceptance().to_string()
            }
        )
    }

    /// Its picture, however large. With a `word`, a run that accepts that is red.
    #[pyo3(signature = (word=None))]
    pub fn show<'py>(&self, py: Python<'py>, word: Option<&Word>) -> PyResult<Bound<'py, PyAny>> {
        let Some(Word(word)) = word.cloned() else {
            return drawing::picture(py, self.to_text(py, "dot", None, None)?);
        };
        let own = self.plain()?.clone();
        let dot = Limits::default().run(py, self.edge_count(), move |budget| {
            let rejected = || omegakit::Error::Invalid(format!("no run accepts {word}"));
            let run = omegakit::accepting_run(&own, &word, budget)?.ok_or_else(rejected)?;
            Ok(formats::run_to_dot(&own, &run))
        })?;
        drawing::picture(py, dot)
    }

    #[pyo3(signature = (**_options))]
    fn _repr_mimebundle_<'py>(
        this: &Bound<'py, Self>,
        _options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        drawing::bundle(this)
    }

    /// The picture that Jupyter shows, or None.
    fn _repr_svg_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        drawing::bundle(this)?.call_method1("get", ("image/svg+xml",))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        pickling::pickled(py, self)
    }
}
