use std::sync::Arc;

use crate::internal::{Graph, Link};
use crate::{AutomatonBuilder, Budget, Error, LabelId, Lasso, StateId};

/// The accessors that read the same in both kinds of automaton.
macro_rules! shared_accessors {
    () => {
        /// The name of the automaton, if it has one.
        #[must_use]
        pub fn name(&self) -> Option<&str> {
            self.0.header.name.as_deref()
        }

        /// The same automaton under this name, or under none.
        #[must_use]
        pub fn with_name(&self, name: Option<&str>) -> Self {
            let mut graph = Graph::clone(&self.0);
            graph.header.name = name.map(str::to_owned);
            Self(Arc::new(graph))
        }

        /// The same automaton, in which each state has the name that `name_of` gives it, if any.
        #[must_use]
        pub fn with_state_names<S: AsRef<str>>(
            &self,
            name_of: impl FnMut(StateId) -> Option<S>,
        ) -> Self {
            let names = self.states().map(name_of).map(|it| Some(it?.as_ref().into()));
            Self(Arc::new(self.0.with_names(names.collect())))
        }

        /// What the automaton reads.
        #[must_use]
        pub fn alphabet(&self) -> &$crate::Alphabet {
            &self.0.header.alphabet
        }

        /// The propositions that a controller sets (HOA's `controllable-AP`), in the alphabet's order.
        pub fn controllable_propositions(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
            self.0.header.controllable_propositions()
        }

        /// Which runs accept.
        #[must_use]
        pub fn acceptance(&self) -> &$crate::Acceptance {
            &self.0.header.acceptance
        }

        /// Whether its words are finite. Then a run accepts if it ends in a state with the mark 0.
        #[must_use]
        pub fn is_finite(&self) -> bool {
            self.0.header.is_finite
        }

        /// The number of states.
        #[must_use]
        pub fn state_count(&self) -> usize {
            self.0.state_count()
        }

        /// The number of edges.
        #[must_use]
        pub fn edge_count(&self) -> usize {
            self.0.links.items().len()
        }

        /// All states, in order.
        pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
            (0..self.state_count() as u32).map(StateId)
        }

        /// The name of `state`, if it has one.
        #[must_use]
        pub fn state_name(&self, state: StateId) -> Option<&str> {
            self.0.state_name(state.0)
        }

        /// Whether the marks are on states rather than on edges.
        #[must_use]
        pub fn is_state_based(&self) -> bool {
            !self.0.header.marks_on_edges
        }

        /// The acceptance sets of `state`, sorted. Empty unless the automaton is state-based.
        ///
        /// # Panics
        /// Panics if there is no such state.
        #[must_use]
        pub fn state_marks(&self, state: StateId) -> &[u32] {
            &self.0.header.marks[self.0.state_marks[state.index()]]
        }

        /// The outermost operator of a label.
        ///
        /// # Panics
        /// Panics if the label belongs to another automaton.
        #[must_use]
        pub fn label(&self, label: LabelId) -> $crate::Label<'_> {
            self.0.label_ids().get(&self.0.header, label)
        }

        /// Whether `letter` satisfies `label`, in time linear in that label.
        ///
        /// # Panics
        /// Panics if the label belongs to another automaton.
        #[must_use]
        pub fn matches(&self, label: LabelId, letter: &$crate::Letter) -> bool {
            let has = |atom| letter.has(self.alphabet().name(atom));
            self.0.header.labels.holds(self.0.label_ids().index_of(label), has)
        }
    };
}
pub(crate) use shared_accessors;

/// An immutable, nondeterministic ω-automaton with any Emerson–Lei acceptance, or an automaton of
/// [finite words](Self::to_finite). Clones are cheap.
///
/// ```
/// # use omegakit_automata_core::*;
/// // Infinitely many `a`.
/// let mut builder = Automaton::builder(Alphabet::letters(["a", "b"])?, Acceptance::buchi());
/// let [waiting, seen] = builder.add_states();
/// let (a, b) = (builder.atom("a"), builder.atom("b"));
/// builder.add_initial(waiting).mark_state(seen, 0);
/// for state in [waiting, seen] {
///     builder.add_edge(state, a, seen).add_edge(state, b, waiting);
/// }
/// let automaton = builder.build()?;
///
/// assert!(automaton.accepts(&Lasso::new([], ["a", "b"].map(Letter::named))?)?);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Automaton(pub(crate) Arc<Graph>);

/// An edge of an [`Automaton`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge<'a> {
    source: StateId,
    label: LabelId,
    target: StateId,
    marks: &'a [u32],
}

impl<'a> Edge<'a> {
    /// The state that the edge leaves.
    #[must_use]
    pub fn source(&self) -> StateId {
        self.source
    }

    /// The letters that the edge reads.
    #[must_use]
    pub fn label(&self) -> LabelId {
        self.label
    }

    /// The state that the edge enters.
    #[must_use]
    pub fn target(&self) -> StateId {
        self.target
    }

    /// The acceptance sets of the edge, sorted. They include those of its source.
    #[must_use]
    pub fn marks(&self) -> &'a [u32] {
        self.marks
    }
}

impl Automaton {
    /// Starts an automaton without states.
    #[must_use]
    pub fn builder(alphabet: crate::Alphabet, acceptance: crate::Acceptance) -> AutomatonBuilder {
        AutomatonBuilder::new(crate::internal::Header::new(alphabet, acceptance))
    }

    /// Starts an automaton without states that has this one's name, alphabet, acceptance and labels.
    #[must_use]
    pub fn derive(&self) -> AutomatonBuilder {
        AutomatonBuilder::new(crate::internal::Header {
            marks_on_edges: false,
            ..self.0.header.clone()
        })
    }

    shared_accessors!();

    /// The initial states, in order.
    pub fn initial_states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + '_ {
        self.0.initial.iter().copied().map(StateId)
    }

    /// The edges that leave `source`.
    ///
    /// # Panics
    /// Panics if there is no such state.
    pub fn edges_from(&self, source: StateId) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        self.0.links[source.0].iter().map(move |link| self.edge(source, link))
    }

    pub(crate) fn edge(&self, source: StateId, link: &Link) -> Edge<'_> {
        Edge {
            source,
            label: self.0.label_ids().id(link.label),
            target: StateId(link.target),
            marks: &self.0.header.marks[link.marks],
        }
    }

    /// The states that `letter` leads to from `source`, in order.
    ///
    /// # Errors
    /// Fails if only one of the letter and the alphabet has names for letters.
    ///
    /// # Panics
    /// Panics if there is no such state.
    pub fn successors(
        &self,
        source: StateId,
        letter: &crate::Letter,
    ) -> Result<Vec<StateId>, Error> {
        if letter.name().is_some() == self.alphabet().is_propositional() {
            return Err(Error::Invalid(match letter.name() {
                Some(_) => "the automaton reads values of propositions, not named letters".into(),
                None => "the automaton reads named letters, not values of propositions".into(),
            }));
        }
        let taken = self.edges_from(source).filter(|edge| self.matches(edge.label(), letter));
        let mut targets = taken.map(|edge| edge.target()).collect();
        omegakit_support::sort_unique(&mut targets);
        Ok(targets)
    }

    /// The state that `letter` leads to from `source`. With `None`, no run goes on.
    ///
    /// # Errors
    /// Fails if it leads to several states, or if only one of the letter and the alphabet has names for letters.
    ///
    /// # Panics
    /// Panics if there is no such state.
    pub fn step(&self, source: StateId, letter: &crate::Letter) -> Result<Option<StateId>, Error> {
        let mut targets = self.successors(source, letter)?.into_iter();
        let first = targets.next();
        if targets.next().is_some() {
            return Err(Error::Unsupported(format!(
                "the letter leads from state {source} to several states; determinise the automaton first"
            )));
        }
        Ok(first)
    }

    /// All edges, by source.
    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> + Clone {
        self.states().flat_map(|state| self.edges_from(state))
    }

    /// Whether some run on `word` accepts: [`accepting_run`](crate::accepting_run) without a limit.
    ///
    /// # Errors
    /// Fails if only one of the two has named letters, or is finite.
    pub fn accepts(&self, word: &Lasso) -> Result<bool, Error> {
        crate::replay::accepts(self, word, &Budget::unlimited())
    }
}

impl std::fmt::Debug for Automaton {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.describe("Automaton", f)
    }
}
