//! Boolean formulas, and the Emerson–Lei acceptance conditions that they make.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::Checked;
use crate::limits::Meter;
use crate::tables::Numbering;

/// The three terms and the set of marks that a priority has in its condition.
const PRIORITY_BYTES: usize = 512;

/// A subformula of a label or a condition. Its operands have lower numbers than it has, so one pass
/// evaluates them all.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Term<Atom> {
    Constant(bool),
    Atom(Atom),
    Not(u32),
    And(u32, u32),
    Or(u32, u32),
}

/// `Inf(set)`, or `Inf(!set)` if `outside`. `Fin` is its negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Inf {
    pub(crate) set: u32,
    pub(crate) outside: bool,
}

/// A condition, and the marks that edges have under it.
#[derive(Clone, Default)]
pub(crate) struct Condition {
    pub(crate) terms: Numbering<Term<Inf>>,
    pub(crate) root: u32,
    /// An edge holds the number of the sets that it is in; 0 is for none.
    pub(crate) marks: Numbering<BTreeSet<u32>>,
}

impl Condition {
    /// A condition of one term.
    pub(crate) fn new(term: Term<Inf>) -> Self {
        let mut condition = Self::default();
        condition.root = condition.terms.number(&term);
        condition.marks.number(&BTreeSet::new());
        condition
    }

    /// `Inf(0)`. The marks of an edge are 1 if it accepts.
    pub(crate) fn buchi() -> Self {
        let mut buchi = Self::new(Term::Atom(Inf { set: 0, outside: false }));
        buchi.marks.number(&BTreeSet::from([0]));
        buchi
    }

    /// The least priority is even. The marks of an edge are its priority, from 1 to `highest`.
    pub(crate) fn min_even(highest: u32, meter: &Meter<'_>) -> Checked<Self> {
        meter.charge((highest as usize).saturating_mul(PRIORITY_BYTES))?;
        let mut parity = Self::new(Term::Constant(false));
        for set in (1..=highest).rev() {
            let inf = parity.terms.number(&Term::Atom(Inf { set, outside: false }));
            let term = match set % 2 {
                0 => Term::Or(inf, parity.root),
                _ => Term::And(parity.terms.number(&Term::Not(inf)), parity.root),
            };
            parity.root = parity.terms.number(&term);
        }
        (1..=highest).for_each(|set| _ = parity.marks.number(&BTreeSet::from([set])));
        Ok(parity)
    }

    /// Adds the demand that `term` has this value.
    pub(crate) fn require(&mut self, term: Term<Inf>, value: bool) {
        let term = self.terms.number(&term);
        let literal = if value { term } else { self.terms.number(&Term::Not(term)) };
        self.root = self.terms.number(&Term::And(literal, self.root));
    }

    /// The condition itself, if it is `Inf(x)`.
    pub(crate) fn as_buchi(&self) -> Option<Inf> {
        match self.terms[self.root] {
            Term::Atom(inf) if !inf.outside => Some(inf),
            _ => None,
        }
    }

    /// Whether an edge with these marks counts for `inf`.
    pub(crate) fn counts(&self, inf: Inf, marks: u32) -> bool {
        self.marks[marks].contains(&inf.set) != inf.outside
    }

    /// The value of each term on a run in which exactly these marks recur.
    pub(crate) fn values(&self, seen: &FxHashSet<u32>, meter: &Meter<'_>) -> Checked<Vec<bool>> {
        let mut values: Vec<bool> = Vec::new();
        for &term in &self.terms.values {
            meter.tick(seen.len())?;
            values.push(match term {
                Term::Constant(value) => value,
                Term::Atom(inf) => seen.iter().any(|&marks| self.counts(inf, marks)),
                Term::Not(x) => !values[x as usize],
                Term::And(x, y) => values[x as usize] && values[y as usize],
                Term::Or(x, y) => values[x as usize] || values[y as usize],
            });
        }
        Ok(values)
    }
}
