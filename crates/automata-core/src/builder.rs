use crate::internal::{Draft, Header, LabelIndex, LabelNode, Labels, Link};
use crate::label::LabelIds;
use crate::{Alphabet, AlternatingAutomaton, Automaton, Error, LabelId, StateId, limits};

/// A draft that remembers the first mistake, so that calls chain and only `build` can fail.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub(crate) draft: Draft,
    pub(crate) ids: LabelIds,
    /// The alphabet of the result, if it was changed. That of the draft has the old names too.
    pub(crate) alphabet: Option<Alphabet>,
    mistake: Option<String>,
}

impl Checked {
    pub(crate) fn require(&mut self, holds: bool, mistake: impl FnOnce() -> String) -> bool {
        if !holds {
            self.mistake.get_or_insert_with(mistake);
        }
        holds
    }

    fn has_state(&mut self, state: StateId) -> bool {
        let exists = state.index() < self.draft.state_count();
        self.require(exists, || format!("state {state} has not been added"))
    }

    pub(crate) fn proposition(&mut self, name: &str) -> Option<usize> {
        let alphabet = &self.draft.header.alphabet;
        let position = alphabet.index_of(name).filter(|_| alphabet.is_propositional());
        self.require(position.is_some(), || {
            format!("{name:?} is not a proposition of the alphabet")
        });
        position
    }

    pub(crate) fn label(&mut self, label: LabelId) -> LabelIndex {
        let exists =
            self.require(self.ids.has(label), || "a label belongs to another automaton".into());
        if exists { label.index } else { LabelIndex::FALSE }
    }

    fn labels(&mut self, labels: impl IntoIterator<Item = LabelId>) -> Vec<LabelIndex> {
        labels.into_iter().map(|label| self.label(label)).collect()
    }

    pub(crate) fn add_label(&mut self, make: impl FnOnce(&mut Labels) -> LabelIndex) -> LabelId {
        let index = make(&mut self.draft.header.labels);
        self.ids.update(&self.draft.header);
        self.ids.id(index)
    }

    pub(crate) fn marks(&mut self, mut marks: Vec<u32>) -> u32 {
        let sets = self.draft.header.acceptance.sets();
        for &mark in &marks {
            self.require(mark < sets, || {
                format!("mark {mark} is not among the {sets} acceptance sets")
            });
        }
        self.draft.header.intern_marks(&mut marks)
    }

    fn conjunction(&mut self, states: impl IntoIterator<Item = StateId>) -> u32 {
        let known = states.into_iter().filter(|&state| self.has_state(state));
        let mut states = known.map(|state| state.0).collect();
        self.draft.conjunction(&mut states)
    }

    fn add_link(&mut self, source: StateId, label: LabelId, target: u32, marks: Vec<u32>) {
        let link = Link { label: self.label(label), target, marks: self.marks(marks) };
        if self.has_state(source) {
            self.draft.links.push((source.0, link));
        }
    }

    fn finish(mut self) -> Result<Draft, Error> {
        let (states, sets) = (self.draft.state_count(), self.draft.header.acceptance.sets());
        self.require(states <= limits::STATES, || format!("{states} states exceed the limit"));
        self.require(sets <= limits::ACCEPTANCE_SETS, || {
            format!("{sets} acceptance sets exceed the limit")
        });
        let Draft { header, links, conjunctions, .. } = &self.draft;
        let is_plain = || {
            header.acceptance.is(crate::AcceptanceKind::Buchi)
                && !header.marks_on_edges
                && conjunctions.is_empty()
                && links.iter().all(|(_, link)| link.marks == 0)
        };
        self.require(!header.is_finite || is_plain(), || {
            "an automaton of finite words needs Büchi marks on its states, and no alternation"
                .into()
        });
        if let Some(mistake) = self.mistake {
            return Err(Error::Invalid(mistake));
        }
        if let Some(alphabet) = self.alphabet {
            crate::editing::change_alphabet(&mut self.draft, alphabet)?;
        }
        if !self.draft.header.alphabet.is_propositional() {
            spell_out_letters(&mut self.draft);
        }
        Ok(self.draft)
    }
}

/// Over named letters, replaces each edge with a formula by one edge for each of its letters.
fn spell_out_letters(draft: &mut Draft) {
    let labels = &mut draft.header.labels;
    let is_atom = |(_, link): &(u32, Link)| matches!(labels.get(link.label), LabelNode::Atom(_));
    let (atoms, formulas): (Vec<_>, Vec<_>) = draft.links.drain(..).partition(is_atom);
    draft.links = atoms;
    if formulas.is_empty() {
        return;
    }
    for letter in 0..draft.header.alphabet.names().len() {
        let label = labels.atom(letter as u32);
        let truth = labels.evaluate(|atom| u64::from(atom == letter));
        let enabled = formulas.iter().filter(|(_, link)| truth[link.label.index()] & 1 == 1);
        draft.links.extend(enabled.map(|&(source, link)| (source, Link { label, ..link })));
    }
}

/// The methods that read the same in both builders.
macro_rules! shared_methods {
    () => {
        pub(crate) fn new(header: Header) -> Self {
            let ids = LabelIds::new(&header);
            Self(Checked { ids, draft: Draft::new(header), alphabet: None, mistake: None })
        }

        /// Names the automaton.
        pub fn set_name(&mut self, name: &str) -> &mut Self {
            self.0.draft.header.name = Some(name.to_owned());
            self
        }

        /// Says which propositions a controller sets. The environment sets the others.
        pub fn set_controllable_propositions(
            &mut self,
            names: impl IntoIterator<Item = impl AsRef<str>>,
        ) -> &mut Self {
            let names: Vec<String> = names.into_iter().map(|name| name.as_ref().into()).collect();
            for name in &names {
                self.0.proposition(name);
            }
            self.0.draft.header.controllable = Some(names);
            self
        }

        /// Puts the marks on edges, even if none of them gets any. Those of states move there.
        pub fn put_marks_on_edges(&mut self) -> &mut Self {
            self.0.draft.header.marks_on_edges = true;
            self
        }

        /// Adds a state. States are numbered in the order in which they are added.
        pub fn add_state(&mut self) -> StateId {
            StateId(self.0.draft.add_state(0))
        }

        /// Adds as many states as the pattern on the left has names.
        pub fn add_states<const N: usize>(&mut self) -> [StateId; N] {
            std::array::from_fn(|_| self.add_state())
        }

        /// Names a state.
        pub fn set_state_name(&mut self, state: StateId, name: &str) -> &mut Self {
            if self.0.has_state(state) {
                self.0.draft.name_state(state.0, name);
            }
            self
        }

        /// Puts a state, and so every edge that leaves it, in an acceptance set.
        pub fn mark_state(&mut self, state: StateId, set: u32) -> &mut Self {
            if self.0.has_state(state) {
                let old = &self.0.draft.header.marks[self.0.draft.state_marks[state.index()]];
                self.0.draft.state_marks[state.index()] = self.0.marks([old, &[set]].concat());
            }
            self
        }

        /// The label that holds where this proposition is true, or on this named letter.
        pub fn atom(&mut self, name: &str) -> LabelId {
            let index = self.0.draft.header.alphabet.index_of(name);
            self.0.require(index.is_some(), || format!("{name:?} is not in the alphabet"));
            index.map_or(LabelId::FALSE, |index| self.0.add_label(|all| all.atom(index as u32)))
        }

        /// The label that holds where `label` does not.
        pub fn not(&mut self, label: LabelId) -> LabelId {
            let label = self.0.label(label);
            self.0.add_label(|all| all.not(label))
        }

        /// The label that holds where all of `labels` do.
        pub fn and(&mut self, labels: impl IntoIterator<Item = LabelId>) -> LabelId {
            let labels = self.0.labels(labels);
            self.0.add_label(|all| all.and(&labels))
        }

        /// The label that holds where one of `labels` does.
        pub fn or(&mut self, labels: impl IntoIterator<Item = LabelId>) -> LabelId {
            let labels = self.0.labels(labels);
            self.0.add_label(|all| all.or(&labels))
        }
    };
}

/// Builds an [`Automaton`]. Mistakes are reported by [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct AutomatonBuilder(pub(crate) Checked);

impl AutomatonBuilder {
    shared_methods!();

    /// Makes a state initial.
    pub fn add_initial(&mut self, state: StateId) -> &mut Self {
        if self.0.has_state(state) {
            self.0.draft.initial.push(state.0);
        }
        self
    }

    /// Adds an edge. Repeats are ignored.
    pub fn add_edge(&mut self, source: StateId, label: LabelId, target: StateId) -> &mut Self {
        self.add_marked_edge(source, label, target, [])
    }

    /// Adds an edge that is in the acceptance sets `marks`.
    pub fn add_marked_edge(
        &mut self,
        source: StateId,
        label: LabelId,
        target: StateId,
        marks: impl IntoIterator<Item = u32>,
    ) -> &mut Self {
        if self.0.has_state(target) {
            self.0.add_link(source, label, target.0, marks.into_iter().collect());
        }
        self
    }

    /// Finishes the automaton. If any edge has marks, those of the states move to the edges.
    ///
    /// # Errors
    /// Reports the first unknown state, name, label or mark, or a size beyond the [`limits`].
    pub fn build(self) -> Result<Automaton, Error> {
        Ok(self.0.finish()?.into_automaton())
    }
}

/// Builds an [`AlternatingAutomaton`]. Mistakes are reported by [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct AlternatingBuilder(Checked);

impl AlternatingBuilder {
    shared_methods!();

    /// Adds a way to start: from all of `states` at once.
    pub fn add_initial(&mut self, states: impl IntoIterator<Item = StateId>) -> &mut Self {
        let conjunction = self.0.conjunction(states);
        self.0.draft.initial.push(conjunction);
        self
    }

    /// Adds an edge to all of `targets` at once. Repeats are ignored.
    pub fn add_edge(
        &mut self,
        source: StateId,
        label: LabelId,
        targets: impl IntoIterator<Item = StateId>,
    ) -> &mut Self {
        self.add_marked_edge(source, label, targets, [])
    }

    /// Adds an edge that is in the acceptance sets `marks`.
    pub fn add_marked_edge(
        &mut self,
        source: StateId,
        label: LabelId,
        targets: impl IntoIterator<Item = StateId>,
        marks: impl IntoIterator<Item = u32>,
    ) -> &mut Self {
        let conjunction = self.0.conjunction(targets);
        self.0.add_link(source, label, conjunction, marks.into_iter().collect());
        self
    }

    /// Finishes the automaton. If any edge has marks, those of the states move to the edges.
    ///
    /// # Errors
    /// Reports the first unknown state, name, label or mark, or a size beyond the [`limits`].
    pub fn build(self) -> Result<AlternatingAutomaton, Error> {
        Ok(self.0.finish()?.into_alternating())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Acceptance;

    fn builder() -> AutomatonBuilder {
        Automaton::builder(Alphabet::propositions(["a", "b"]).unwrap(), Acceptance::all())
    }

    #[test]
    fn a_label_of_another_automaton_is_refused_unless_it_means_the_same() {
        let with_foreign = |own: &str, foreign: &str| {
            let (mut other, mut this) = (builder(), builder());
            let [_, label] = [(&mut this, own), (&mut other, foreign)].map(|(builder, name)| {
                let atom = builder.atom(name);
                builder.not(atom)
            });
            let state = this.add_state();
            this.add_edge(state, label, state);
            this.build().map(drop)
        };
        assert_eq!(with_foreign("a", "a"), Ok(()));
        assert!(matches!(with_foreign("a", "b"), Err(Error::Invalid(_))));
    }
}
