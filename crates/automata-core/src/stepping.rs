//! Between words and edges.

use crate::internal::{LabelNode, Link};
use crate::{Acceptance, Alphabet, Automaton, Edge, Error, Lasso, Letter, Run, StateId};

impl Automaton {
    /// The deterministic automaton of `word` alone, with a state for each of its positions and
    /// trivial acceptance, or a final state for a finite word. Propositions outside `alphabet` are left unconstrained.
    ///
    /// # Errors
    /// Fails if only one of the two has named letters, or `alphabet` lacks one of those.
    pub fn from_lasso(alphabet: &Alphabet, word: &Lasso) -> Result<Self, Error> {
        word.require_letters_of(alphabet)?;
        let acceptance = if word.is_finite() { Acceptance::buchi() } else { Acceptance::all() };
        let mut builder = Self::builder(alphabet.clone(), acceptance);
        let letters = word.prefix().iter().chain(word.cycle());
        let mut states: Vec<StateId> = letters.clone().map(|_| builder.add_state()).collect();
        if word.is_finite() {
            states.push(builder.add_state());
            builder.mark_state(states[word.prefix().len()], 0);
        }
        builder.add_initial(states[0]);
        for (position, letter) in letters.enumerate() {
            let label = if let Some(name) = letter.name() {
                builder.atom(name)
            } else {
                let literals = Vec::from_iter(alphabet.names().map(|name| {
                    let atom = builder.atom(name);
                    if letter.has(name) { atom } else { builder.not(atom) }
                }));
                builder.and(literals)
            };
            let next = states.get(position + 1).unwrap_or(&states[word.prefix().len()]);
            builder.add_edge(states[position], label, *next);
        }
        if word.is_finite() { builder.build()?.to_finite() } else { builder.build() }
    }

    /// The edges that leave `source` and read `letter`. Only the labels of that state are looked at.
    ///
    /// # Panics
    /// Panics if there is no such state.
    ///
    /// ```
    /// # use omegakit_automata_core::*;
    /// let [a, b] = ["a", "b"].map(Letter::named);
    /// let word = Lasso::new([a.clone()], [b])?;
    /// let automaton = Automaton::from_lasso(&Alphabet::letters(["a", "b"])?, &word)?;
    /// let targets = automaton.edges_on(StateId::new(0), &a).map(|edge| edge.target());
    /// assert_eq!(Vec::from_iter(targets), [StateId::new(1)]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn edges_on<'a, 'b>(
        &'a self,
        source: StateId,
        letter: &'b Letter,
    ) -> impl Iterator<Item = Edge<'a>> + Clone + use<'a, 'b> {
        let (alphabet, labels) = (self.alphabet(), &self.0.header.labels);
        let named = letter.name().and_then(|name| alphabet.index_of(name)).map(LabelNode::Atom);
        let reads = move |link: &&Link| {
            if alphabet.is_propositional() {
                labels.holds(link.label, |atom| letter.has(alphabet.name(atom)))
            } else {
                Some(labels.get(link.label)) == named
            }
        };
        self.0.links[source.0].iter().filter(reads).map(move |link| self.edge(source, link))
    }
}

impl Run {
    /// The edge of each step, with its marks: those of the prefix, then those of the cycle.
    ///
    /// # Errors
    /// Fails if this is not a run of `automaton`.
    pub fn edges<'a>(&self, automaton: &'a Automaton) -> Result<Vec<Edge<'a>>, Error> {
        let (graph, steps) = (&*automaton.0, self.prefix().iter().chain(self.cycle()));
        let targets = steps.clone().skip(1).chain(self.cycle().first()).map(Some).chain([None]);
        let edges = steps.zip(targets).zip(&self.links).map(|(((source, letter), next), &at)| {
            let link = graph.links.items().get(at as usize)?;
            let edge = automaton.edge(*source, link);
            let fits = source.index() < graph.state_count()
                && graph.links[source.0].binary_search(link).is_ok()
                && next.is_none_or(|next| edge.target() == next.0)
                && automaton.matches(edge.label(), letter);
            fits.then_some(edge)
        });
        let edges: Option<Vec<_>> = edges.collect();
        edges.ok_or_else(|| Error::Invalid("the run belongs to another automaton".into()))
    }
}
