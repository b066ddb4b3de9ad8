//! A finite word as an infinite one, in which a new letter follows it for ever.
//!
//! This keeps inclusion, so the engines, reductions and certificates for Büchi automata serve finite words too.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::{AsGraph, Draft, Header, LabelNode, Link};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error, Lasso, Letter};
use omegakit_support::NONE;

use crate::operations::{assign, respell};

/// The certificate checker gives the same name to the marker and to its state.
const NAME: &str = "(end)";

/// A named letter or a proposition that stands for the end of a word.
#[derive(Debug)]
pub struct EndMarker(String);

impl EndMarker {
    /// A marker that is not in `alphabet`.
    #[must_use]
    pub fn outside(alphabet: &Alphabet) -> Self {
        let mut name = NAME.to_owned();
        while alphabet.index_of(&name).is_some() {
            name.push('\'');
        }
        Self(name)
    }

    /// The Büchi automaton of the words of `finite`, each with the marker after it. Its new state 0 reads
    /// the marker and is the only one that accepts. The others follow in their order.
    pub fn append(&self, finite: &Automaton) -> Result<Automaton, Error> {
        let (graph, is_propositional) = (finite.graph(), finite.alphabet().is_propositional());
        let names = finite.alphabet().names().chain([self.0.as_str()]);
        let alphabet = if is_propositional {
            Alphabet::propositions(names)
        } else {
            Alphabet::letters(names)
        }?;
        let mut header = Header {
            labels: graph.header.labels.clone(),
            is_finite: false,
            ..graph.header.blank(alphabet, Acceptance::buchi())
        };
        let (labels, position) = (&mut header.labels, finite.alphabet().names().len() as u32);
        let (end, mut guarded) = (labels.atom(position), vec![None; graph.header.labels.count()]);
        let mut links = vec![(0, Link { label: end, target: 0, marks: 0 })];
        for state in graph.states() {
            links.extend(graph.links[state].iter().map(|link| {
                let label = *guarded[link.label.index()].get_or_insert_with(|| {
                    let before_end = is_propositional.then(|| labels.not(end));
                    before_end.map_or(link.label, |guard| labels.and(&[link.label, guard]))
                });
                (state + 1, Link { label, target: link.target + 1, marks: 0 })
            }));
            links.extend(graph.is_final(state).then_some((state + 1, links[0].1)));
        }
        let mut state_marks = vec![0; 1 + graph.state_count()];
        state_marks[0] = header.intern_marks(&mut vec![0]);
        let initial = graph.initial.iter().map(|state| state + 1).collect();
        let mut draft = Draft { initial, links, state_marks, ..Draft::new(header) };
        draft.name_state(0, NAME);
        for state in graph.states() {
            graph.state_name(state).into_iter().for_each(|name| draft.name_state(state + 1, name));
        }
        Ok(draft.into_automaton())
    }

    /// The automaton of finite words over `alphabet` behind a trimmed Büchi automaton that has the language
    /// of a result of [`append`](Self::append). States keep their numbers.
    pub(super) fn remove(
        &self,
        buchi: &Automaton,
        alphabet: &Alphabet,
        budget: &Budget,
    ) -> Result<Automaton, Error> {
        let (mut draft, end);
        if alphabet.is_propositional() {
            end = Letter::valuation([&self.0]);
            draft = Draft::copy_of(assign(buchi, &[(&self.0, false)], budget)?.graph());
            draft.header.alphabet = alphabet.clone();
        } else {
            (draft, end) = (Draft::copy_of(buchi.graph()), Letter::named(&self.0));
            let count = alphabet.names().len();
            let labels = &draft.header.labels;
            draft.links.retain(|(_, link)| labels.get(link.label) != LabelNode::Atom(count));
            let positions = Vec::from_iter((0..count as u32).chain([NONE]));
            respell(&mut draft, alphabet.clone(), &positions);
        }
        draft.names.iter_mut().for_each(|name| _ = name.take_if(|name| **name == *NAME));
        let finals = buchi.states().map(|state| buchi.edges_on(state, &end).next().is_some());
        Ok(draft.with_final_states(finals).into_automaton())
    }

    /// The letters before the marker, which `word` must have.
    pub fn cut(&self, word: &Lasso) -> Result<Lasso, Error> {
        let letters = word.prefix().iter().chain(word.cycle());
        Lasso::finite(letters.take_while(|letter| !letter.has(&self.0)).cloned())
    }
}
