use std::collections::{HashMap, HashSet};

use crate::internal::AsGraph;
use crate::internal::letters::CompiledLabels;
use crate::{AnyAutomaton, Budget, Error, StateId, limits};
use omegakit_support::{Csr, sort_unique};

/// An immutable alternating transition system, with or without fairness.
///
/// Each state shows an observation. Agent 1 picks one of its actions, which is a set of states,
/// and Agent 2 picks the successor from that set. A run is fair if it visits fair states infinitely
/// often. The accessors panic on a state that does not exist.
///
/// ```
/// # use omegakit_automata_core::AlternatingSystem;
/// let mut builder = AlternatingSystem::builder();
/// let (idle, busy) = (builder.add_state("idle"), builder.add_state("busy"));
/// builder.add_action(idle, [idle, busy]).add_action(busy, [idle]).set_fair_states([idle]);
/// assert_eq!(builder.build()?.initial_state(), idle);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AlternatingSystem {
    observations: Vec<String>,
    initial: StateId,
    fair: Vec<bool>,
    /// The rows of `targets` that belong to each state.
    actions: Csr<u32>,
    targets: Csr<StateId>,
    names: Names,
}

/// The names of states, and of actions by their row.
#[derive(Clone, Debug, Default)]
struct Names {
    states: HashMap<StateId, String>,
    actions: HashMap<u32, String>,
}

impl AlternatingSystem {
    /// Starts a system without states.
    #[must_use]
    pub fn builder() -> SystemBuilder {
        SystemBuilder::default()
    }

    /// Reads a state-labelled automaton as a system: the label that all edges of a state share is
    /// its observation, each edge is an action, and the accepting states are the fair ones. Labels
    /// with the same meaning give the same observation, also across automata.
    ///
    /// # Errors
    /// Fails unless there is one initial state, every state has edges with one label, and the
    /// acceptance is Büchi on states or trivial; or if `budget` runs out.
    pub fn from_automaton(
        automaton: impl Into<AnyAutomaton>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        Self::observing(&automaton.into(), |_| true, budget)
    }

    /// Like [`from_automaton`](Self::from_automaton), but a state shows only what its label says
    /// about `propositions`. Its edges may differ in the others.
    ///
    /// # Errors
    /// Fails as that does, or if the automaton has named letters or lacks one of `propositions`.
    pub fn from_automaton_observing(
        automaton: impl Into<AnyAutomaton>,
        propositions: impl IntoIterator<Item = impl AsRef<str>>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (automaton, mut observed) = (automaton.into(), HashSet::new());
        if !automaton.alphabet().is_propositional() {
            return Err(Error::Unsupported("named letters cannot be observed in part".into()));
        }
        for name in propositions {
            let name = name.as_ref();
            if automaton.alphabet().index_of(name).is_none() {
                return Err(Error::Invalid(format!("{name:?} is not in the alphabet")));
            }
            observed.insert(name.to_owned());
        }
        Self::observing(&automaton, |name| observed.contains(name), budget)
    }

    fn observing(
        automaton: &AnyAutomaton,
        is_observed: impl Fn(&str) -> bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        automaton.graph().require_infinite("an alternating system")?;
        let graph = automaton.graph();
        let [[initial]] =
            graph.initial.iter().map(|start| graph.targets(start)).collect::<Vec<_>>()[..]
        else {
            return Err(Error::Unsupported(
                "a transition system needs exactly one initial state".into(),
            ));
        };
        let fair = graph.require_accepting_states()?;
        let (mut labels, mut texts) =
            (CompiledLabels::in_name_order(graph, budget)?, HashMap::new());
        labels.keep_only(is_observed)?;
        let mut builder = Self::builder();
        for state in graph.states() {
            let links = &graph.links[state];
            let Some(first) = links.first().filter(|first| {
                links.iter().all(|link| labels.meaning(link.label) == labels.meaning(first.label))
            }) else {
                let cause = if links.is_empty() {
                    "has no edge"
                } else {
                    "has edges with different labels"
                };
                return Err(Error::Unsupported(format!(
                    "state {state} {cause}, but a transition system needs a label on each state and at least one action"
                )));
            };
            let meaning = labels.meaning(first.label);
            if let std::collections::hash_map::Entry::Vacant(entry) = texts.entry(meaning) {
                entry.insert(labels.canonical_text(first.label)?);
            }
            let source = builder.add_state(&texts[&meaning]);
            if let Some(name) = graph.state_name(state) {
                builder.set_state_name(source, name);
            }
            for link in links {
                builder
                    .add_action(source, graph.targets(&link.target).iter().copied().map(StateId));
            }
        }
        builder
            .set_initial(StateId(*initial))
            .set_fair_states(graph.states().filter(|&state| fair[state as usize]).map(StateId));
        builder.build()
    }

    /// The number of states.
    #[must_use]
    pub fn state_count(&self) -> usize {
        self.observations.len()
    }

    /// All states, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    /// Where runs start.
    #[must_use]
    pub fn initial_state(&self) -> StateId {
        self.initial
    }

    /// What `state` shows.
    #[must_use]
    pub fn observation(&self, state: StateId) -> &str {
        &self.observations[state.index()]
    }

    /// The name of `state`, if it has one.
    #[must_use]
    pub fn state_name(&self, state: StateId) -> Option<&str> {
        self.names.states.get(&state).map(String::as_str)
    }

    /// The names of the [`actions`](Self::actions) at `state`, in the same order.
    pub fn action_names(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = Option<&str>> + Clone {
        self.actions[state.0].iter().map(|row| self.names.actions.get(row).map(String::as_str))
    }

    /// Whether `state` is fair. In a system without fairness, all are.
    #[must_use]
    pub fn is_fair(&self, state: StateId) -> bool {
        self.fair[state.index()]
    }

    /// The actions of Agent 1 at `state`, each as its possible successors in order.
    pub fn actions(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = StateId> + Clone> + Clone {
        self.actions[state.0].iter().map(|&action| self.targets[action].iter().copied())
    }
}

/// Builds an [`AlternatingSystem`]. Mistakes are reported by [`build`](Self::build).
#[derive(Clone, Debug, Default)]
pub struct SystemBuilder {
    observations: Vec<String>,
    initial: Option<StateId>,
    fair: Option<Vec<StateId>>,
    sources: Vec<StateId>,
    names: Names,
    targets: Csr<StateId>,
}

impl SystemBuilder {
    /// Adds a state. The first one is initial unless another is chosen.
    pub fn add_state(&mut self, observation: &str) -> StateId {
        self.observations.push(observation.to_owned());
        StateId(self.observations.len() as u32 - 1)
    }

    /// Chooses the initial state.
    pub fn set_initial(&mut self, state: StateId) -> &mut Self {
        self.initial = Some(state);
        self
    }

    /// Makes exactly these states fair. Without this call, all are.
    pub fn set_fair_states(&mut self, states: impl IntoIterator<Item = StateId>) -> &mut Self {
        self.fair = Some(states.into_iter().collect());
        self
    }

    /// Adds an action of Agent 1, after which Agent 2 picks one of `successors`.
    pub fn add_action(
        &mut self,
        source: StateId,
        successors: impl IntoIterator<Item = StateId>,
    ) -> &mut Self {
        let mut successors = successors.into_iter().collect();
        sort_unique(&mut successors);
        self.sources.push(source);
        self.targets.push_row(successors);
        self
    }

    /// Adds an action with a name for explanations. Simulation does not compare names.
    pub fn add_named_action(
        &mut self,
        source: StateId,
        name: &str,
        successors: impl IntoIterator<Item = StateId>,
    ) -> &mut Self {
        self.names.actions.insert(self.sources.len() as u32, name.to_owned());
        self.add_action(source, successors)
    }

    /// Names a state for explanations.
    pub fn set_state_name(&mut self, state: StateId, name: &str) -> &mut Self {
        self.names.states.insert(state, name.to_owned());
        self
    }

    /// Finishes the system.
    ///
    /// # Errors
    /// Fails if a state has not been added or has no action, or an action has no successor.
    pub fn build(self) -> Result<AlternatingSystem, Error> {
        let (count, initial) = (self.observations.len(), self.initial.unwrap_or(StateId(0)));
        let used = self
            .sources
            .iter()
            .chain(self.targets.items())
            .chain(self.fair.iter().flatten())
            .chain(self.names.states.keys())
            .chain([&initial]);
        if let Some(state) = used.max().filter(|state| state.index() >= count.min(limits::STATES)) {
            return Err(Error::Invalid(format!(
                "state {state} has not been added, or exceeds the limit"
            )));
        } else if let Some(action) = self.targets.rows().position(<[StateId]>::is_empty) {
            return Err(Error::Invalid(format!(
                "an action of state {} has no successor",
                self.sources[action]
            )));
        }
        let actions = Csr::group(count, self.sources.iter().map(|source| source.0).zip(0..));
        if let Some(state) = actions.rows().position(<[u32]>::is_empty) {
            return Err(Error::Invalid(format!("state {state} has no action")));
        }
        let mut fair = vec![self.fair.is_none(); count];
        self.fair.iter().flatten().for_each(|state| fair[state.index()] = true);
        Ok(AlternatingSystem {
            observations: self.observations,
            initial,
            fair,
            actions,
            targets: self.targets,
            names: self.names,
        })
    }
}
