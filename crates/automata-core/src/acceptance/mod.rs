pub(crate) mod formula;

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use crate::internal::{Atom, Formula, Term};

/// Which priority decides a run, and which parity it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parity {
    /// The least priority seen infinitely often must be even.
    MinEven,
    /// The least priority seen infinitely often must be odd.
    MinOdd,
    /// The greatest priority seen infinitely often must be even.
    MaxEven,
    /// The greatest priority seen infinitely often must be odd.
    MaxOdd,
}

/// An Emerson–Lei condition: a Boolean formula over the sets that a run meets infinitely often.
///
/// It displays as in HOA, without the number of sets.
///
/// ```
/// # use omegakit_automata_core::Acceptance;
/// let rabin = Acceptance::fin(0) & Acceptance::inf(1);
/// assert_eq!((!rabin).to_string(), "Inf(0) | Fin(1)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Acceptance {
    pub(crate) sets: u32,
    pub(crate) formula: Formula,
}

impl Acceptance {
    /// Every infinite run accepts.
    #[must_use]
    pub fn all() -> Self {
        Self { sets: 0, formula: Formula::constant(true) }
    }

    /// No run accepts.
    #[must_use]
    pub fn none() -> Self {
        !Self::all()
    }

    /// Set 0 is met infinitely often.
    #[must_use]
    pub fn buchi() -> Self {
        Self::inf(0)
    }

    /// Set 0 is met finitely often.
    #[must_use]
    pub fn co_buchi() -> Self {
        Self::fin(0)
    }

    /// Each of the first `sets` sets is met infinitely often.
    #[must_use]
    pub fn generalized_buchi(sets: u32) -> Self {
        (0..sets).map(Self::inf).reduce(BitAnd::bitand).unwrap_or_else(Self::all)
    }

    /// The parity condition whose priorities are the first `sets` sets.
    #[must_use]
    pub fn parity(convention: Parity, sets: u32) -> Self {
        let max = matches!(convention, Parity::MaxEven | Parity::MaxOdd);
        let odd = matches!(convention, Parity::MinOdd | Parity::MaxOdd);
        if sets == 0 {
            return if max == odd { Self::all() } else { Self::none() };
        }
        let order = (0..sets).map(|rank| if max { sets - 1 - rank } else { rank });
        let accepts = |set: u32| (set % 2 == 1) == odd;
        let atoms = order.clone().map(|set| {
            let atom = Atom { set, negated: false };
            if accepts(set) { Term::Inf(atom) } else { Term::Fin(atom) }
        });
        let operators =
            order.rev().skip(1).map(|set| if accepts(set) { Term::Or } else { Term::And });
        Self { sets, formula: Formula(atoms.chain(operators).collect()) }
    }

    /// `set` is met infinitely often.
    #[must_use]
    pub fn inf(set: u32) -> Self {
        let formula = Formula(vec![Term::Inf(Atom { set, negated: false })]);
        Self { sets: set.saturating_add(1), formula }
    }

    /// `set` is met finitely often.
    #[must_use]
    pub fn fin(set: u32) -> Self {
        !Self::inf(set)
    }

    /// Edges outside `set` are taken infinitely often. Negate it for HOA's `Fin(!set)`.
    #[must_use]
    pub fn inf_outside(set: u32) -> Self {
        let formula = Formula(vec![Term::Inf(Atom { set, negated: true })]);
        Self { sets: set.saturating_add(1), formula }
    }

    /// The number of sets. Marks are below it.
    #[must_use]
    pub fn sets(&self) -> u32 {
        self.sets
    }

    /// Whether a run accepts if, from some point on, it repeats edges with these marks.
    #[must_use]
    pub fn accepts_cycle(&self, marks: &[&[u32]]) -> bool {
        self.formula.holds(|atom| marks.iter().any(|edge| edge.contains(&atom.set) != atom.negated))
    }

    /// The name of this condition in HOA's `acc-name`, if it is Büchi, co-Büchi, parity or trivial.
    #[must_use]
    pub fn name(&self) -> Option<String> {
        let sets = self.sets;
        let known = [
            (Self::all(), "all".to_owned()),
            (Self::none(), "none".to_owned()),
            (Self::buchi(), "Buchi".to_owned()),
            (Self::co_buchi(), "co-Buchi".to_owned()),
            (Self::generalized_buchi(sets), format!("generalized-Buchi {sets}")),
            (!Self::generalized_buchi(sets), format!("generalized-co-Buchi {sets}")),
            (Self::parity(Parity::MinEven, sets), format!("parity min even {sets}")),
            (Self::parity(Parity::MinOdd, sets), format!("parity min odd {sets}")),
            (Self::parity(Parity::MaxEven, sets), format!("parity max even {sets}")),
            (Self::parity(Parity::MaxOdd, sets), format!("parity max odd {sets}")),
        ];
        known.into_iter().find(|(condition, _)| condition == self).map(|(_, name)| name)
    }

    fn connect(mut self, other: Self, operator: Term) -> Self {
        self.formula.0.extend(other.formula.0);
        self.formula.0.push(operator);
        Self { sets: self.sets.max(other.sets), formula: self.formula }
    }
}

impl BitAnd for Acceptance {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.connect(other, Term::And)
    }
}

impl BitOr for Acceptance {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.connect(other, Term::Or)
    }
}

impl Not for Acceptance {
    type Output = Self;

    fn not(self) -> Self {
        Self { sets: self.sets, formula: self.formula.dual() }
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula.fmt(f)
    }
}
