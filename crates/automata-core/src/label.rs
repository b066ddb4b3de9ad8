use std::fmt;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::internal::{Header, LabelIndex, LabelNode};
use omegakit_support::Csr;

/// A label of one automaton. It means nothing in another, unless that one was
/// [derived](crate::Automaton::derive) from it.
///
/// It carries a fingerprint of its formula, so builders and automata refuse one that would mean
/// something else.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId {
    pub(crate) index: LabelIndex,
    fingerprint: u32,
}

impl fmt::Debug for LabelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LabelId").field(&self.index()).finish()
    }
}

impl LabelId {
    /// The label that no letter satisfies, in every automaton.
    pub const FALSE: Self = Self { index: LabelIndex::FALSE, fingerprint: 0 };
    /// The label that every letter satisfies, in every automaton.
    pub const TRUE: Self = Self { index: LabelIndex::TRUE, fingerprint: 1 };

    /// A number that is smaller for a subformula than for any formula around it.
    #[must_use]
    pub const fn index(self) -> usize {
        self.index.index()
    }
}

/// The outermost operator of a label. Over named letters, every edge has an [`Atom`](Self::Atom).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label<'a> {
    /// No letter.
    False,
    /// Every letter.
    True,
    /// The proposition, or the named letter, at this position of the alphabet.
    Atom(usize),
    /// A negation.
    Not(LabelId),
    /// A conjunction of at least two labels.
    And(&'a [LabelId]),
    /// A disjunction of at least two labels.
    Or(&'a [LabelId]),
}

/// The labels of a header as callers see them. It covers those that were there at its last update.
#[derive(Clone, Debug, Default)]
pub(crate) struct LabelIds {
    ids: Vec<LabelId>,
    operands: Csr<LabelId>,
}

impl LabelIds {
    pub(crate) fn new(header: &Header) -> Self {
        let mut ids = Self::default();
        ids.update(header);
        ids
    }

    pub(crate) fn update(&mut self, header: &Header) {
        for index in (self.ids.len()..header.labels.count()).map(|index| LabelIndex(index as u32)) {
            self.operands.push_row(
                header.labels.operands(index).iter().map(|inner| self.ids[inner.index()]),
            );
            let (node, operands) = (header.labels.get(index), &self.operands[index.0]);
            let hash = match node {
                LabelNode::False | LabelNode::True => u64::from(index.0),
                LabelNode::Atom(position) => FxBuildHasher.hash_one(header.alphabet.name(position)),
                _ => FxBuildHasher.hash_one((matches!(node, LabelNode::Or(_)), operands)),
            };
            self.ids.push(LabelId { index, fingerprint: (hash ^ hash >> 32) as u32 });
        }
    }

    #[inline]
    pub(crate) fn id(&self, index: LabelIndex) -> LabelId {
        self.ids[index.index()]
    }

    pub(crate) fn has(&self, id: LabelId) -> bool {
        self.ids.get(id.index()) == Some(&id)
    }

    /// Panics on a foreign id, whose index would stand for some other formula here.
    pub(crate) fn index_of(&self, id: LabelId) -> LabelIndex {
        assert!(self.has(id), "the label belongs to another automaton");
        id.index
    }

    pub(crate) fn get(&self, header: &Header, id: LabelId) -> Label<'_> {
        match header.labels.get(self.index_of(id)) {
            LabelNode::False => Label::False,
            LabelNode::True => Label::True,
            LabelNode::Atom(position) => Label::Atom(position),
            LabelNode::Not(inner) => Label::Not(self.id(inner)),
            LabelNode::And(_) => Label::And(&self.operands[id.index.0]),
            LabelNode::Or(_) => Label::Or(&self.operands[id.index.0]),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Acceptance, Alphabet, Automaton, Label, LabelId, Letter};

    /// Whichever name is chosen, its label has the same index.
    fn always(name: &str) -> (Automaton, LabelId) {
        let alphabet = Alphabet::propositions(["a", "b"]).unwrap();
        let mut builder = Automaton::builder(alphabet, Acceptance::all());
        let (state, label) = (builder.add_state(), builder.atom(name));
        builder.add_edge(state, label, state);
        (builder.build().unwrap(), label)
    }

    #[test]
    #[should_panic(expected = "another automaton")]
    fn a_foreign_label_has_no_operator() {
        let _ = always("a").0.label(always("b").1);
    }

    #[test]
    #[should_panic(expected = "another automaton")]
    fn a_foreign_label_matches_nothing() {
        let _ = always("a").0.matches(always("b").1, &Letter::valuation(["a"]));
    }

    #[test]
    fn a_derived_automaton_knows_the_label() {
        let (automaton, label) = always("b");
        assert_eq!(automaton.derive().build().unwrap().label(label), Label::Atom(1));
    }
}
