//! Boolean formulas, for labels and for acceptance conditions.

use crate::tables::id;

/// A subformula. Its operands are the numbers of earlier ones.
#[derive(Clone, Copy)]
pub(crate) enum Term<Atom> {
    Constant(bool),
    Atom(Atom),
    Not(u32),
    And(u32, u32),
    Or(u32, u32),
}

/// Subformulas, numbered from 0. One pass in that order evaluates them all.
#[derive(Clone)]
pub(crate) struct Terms<Atom>(pub(crate) Vec<Term<Atom>>);

impl<Atom> Terms<Atom> {
    pub(crate) fn add(&mut self, term: Term<Atom>) -> u32 {
        self.0.push(term);
        id(self.0.len() - 1)
    }
}
