/// A label of one automaton. It means nothing in another, unless that one was
/// [derived](crate::Automaton::derive) from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub(crate) u32);

impl LabelId {
    /// The label that no letter satisfies, in every automaton.
    pub const FALSE: Self = Self(0);
    /// The label that every letter satisfies, in every automaton.
    pub const TRUE: Self = Self(1);

    /// A number that is smaller for a subformula than for any formula around it.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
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
