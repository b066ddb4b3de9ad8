use std::sync::Arc;

use crate::automaton::shared_accessors;
use crate::internal::{Graph, Header};
use crate::{Acceptance, Alphabet, AlternatingBuilder, Automaton, LabelId, StateId};

/// An immutable alternating ω-automaton. Clones are cheap.
///
/// A run chooses one edge and continues from *all* of its targets; an edge without targets
/// accepts at once. Every infinite path of the run must meet the acceptance condition.
///
/// ```
/// # use omegakit_automata_core::*;
/// // `a` forever, as the conjunction of two copies.
/// let mut builder = AlternatingAutomaton::builder(Alphabet::letters(["a"])?, Acceptance::all());
/// let [p, q] = builder.add_states();
/// let a = builder.atom("a");
/// builder.add_initial([p]).add_edge(p, a, [p, q]).add_edge(q, a, []);
/// assert_eq!(builder.build()?.edge_count(), 2);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct AlternatingAutomaton(pub(crate) Arc<Graph>);

/// An edge of an [`AlternatingAutomaton`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AlternatingEdge<'a> {
    source: StateId,
    label: LabelId,
    targets: &'a [u32],
    marks: &'a [u32],
}

impl<'a> AlternatingEdge<'a> {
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

    /// The states that must all accept the rest of the word, in order.
    pub fn targets(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<'a> {
        self.targets.iter().copied().map(StateId)
    }

    /// The acceptance sets of the edge, sorted. They include those of its source.
    #[must_use]
    pub fn marks(&self) -> &'a [u32] {
        self.marks
    }
}

impl AlternatingAutomaton {
    /// Starts an automaton without states.
    #[must_use]
    pub fn builder(alphabet: Alphabet, acceptance: Acceptance) -> AlternatingBuilder {
        AlternatingBuilder::new(Header::new(alphabet, acceptance))
    }

    /// Starts an automaton without states that has this one's name, alphabet, acceptance and labels.
    #[must_use]
    pub fn derive(&self) -> AlternatingBuilder {
        AlternatingBuilder::new(Header { marks_on_edges: false, ..self.0.header.clone() })
    }

    shared_accessors!();

    /// The ways to start. A run chooses one and starts from all of its states.
    pub fn initial_conjunctions(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = StateId> + Clone> {
        self.0.initial.iter().map(|start| self.0.targets(start).iter().copied().map(StateId))
    }

    /// The edges that leave `source`.
    ///
    /// # Panics
    /// Panics if there is no such state.
    pub fn edges_from(
        &self,
        source: StateId,
    ) -> impl ExactSizeIterator<Item = AlternatingEdge<'_>> + Clone {
        self.0.links[source.0].iter().map(move |link| AlternatingEdge {
            source,
            label: self.0.label_ids().id(link.label),
            targets: self.0.targets(&link.target),
            marks: &self.0.header.marks[link.marks],
        })
    }

    /// All edges, by source.
    pub fn edges(&self) -> impl Iterator<Item = AlternatingEdge<'_>> + Clone {
        self.states().flat_map(|state| self.edges_from(state))
    }

    /// Whether some run on `word` accepts.
    ///
    /// # Errors
    /// Fails if only one of the two has named letters, or the condition is not Büchi, co-Büchi or
    /// trivial; convert such an automaton to Büchi first.
    pub fn accepts(&self, word: &crate::Lasso) -> Result<bool, crate::Error> {
        crate::membership::alternating_accepts(self, word, &crate::Budget::unlimited())
    }
}

impl From<Automaton> for AlternatingAutomaton {
    fn from(automaton: Automaton) -> Self {
        Self(automaton.0)
    }
}

impl std::fmt::Debug for AlternatingAutomaton {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.describe("AlternatingAutomaton", f)
    }
}

/// An automaton of either kind, as a file may hold it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyAutomaton {
    /// Every edge has one target.
    Nondeterministic(Automaton),
    /// Edges may have several targets.
    Alternating(AlternatingAutomaton),
}

impl AnyAutomaton {
    /// As [`Automaton::to_finite`].
    ///
    /// # Errors
    /// Fails as that does, and for an alternating automaton.
    pub fn to_finite(&self) -> Result<Automaton, crate::Error> {
        match self {
            Self::Nondeterministic(automaton) => automaton.to_finite(),
            Self::Alternating(automaton) if automaton.is_finite() => {
                Ok(Automaton(automaton.0.clone()))
            }
            Self::Alternating(_) => Err(crate::Error::Unsupported(
                "an alternating automaton cannot be read as one of finite words".into(),
            )),
        }
    }

    /// What the automaton reads.
    #[must_use]
    pub fn alphabet(&self) -> &Alphabet {
        &crate::internal::AsGraph::graph(self).header.alphabet
    }

    /// The propositions that a controller sets (HOA's `controllable-AP`), in the alphabet's order.
    pub fn controllable_propositions(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        crate::internal::AsGraph::graph(self).header.controllable_propositions()
    }

    /// Whether it says which propositions a controller sets, even if those are none.
    #[must_use]
    pub fn is_game(&self) -> bool {
        crate::internal::AsGraph::graph(self).header.controllable.is_some()
    }

    /// Whether its words are finite.
    #[must_use]
    pub fn is_finite(&self) -> bool {
        crate::internal::AsGraph::graph(self).header.is_finite
    }

    /// The number of states.
    #[must_use]
    pub fn state_count(&self) -> usize {
        crate::internal::AsGraph::graph(self).state_count()
    }

    /// The automaton seen as an alternating one, which either kind is. This copies nothing.
    #[must_use]
    pub fn to_alternating(&self) -> AlternatingAutomaton {
        match self {
            Self::Nondeterministic(automaton) => automaton.clone().into(),
            Self::Alternating(automaton) => automaton.clone(),
        }
    }
}

impl From<Automaton> for AnyAutomaton {
    fn from(automaton: Automaton) -> Self {
        Self::Nondeterministic(automaton)
    }
}

impl From<AlternatingAutomaton> for AnyAutomaton {
    fn from(automaton: AlternatingAutomaton) -> Self {
        Self::Alternating(automaton)
    }
}

impl From<&Automaton> for AnyAutomaton {
    fn from(automaton: &Automaton) -> Self {
        automaton.clone().into()
    }
}

impl From<&AlternatingAutomaton> for AnyAutomaton {
    fn from(automaton: &AlternatingAutomaton) -> Self {
        automaton.clone().into()
    }
}

impl From<&AnyAutomaton> for AnyAutomaton {
    fn from(automaton: &AnyAutomaton) -> Self {
        automaton.clone()
    }
}
