pub(crate) mod claim;
pub(crate) mod formula;
mod kind;
mod normal;
pub(crate) mod priorities;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use formula::{Atom, Formula, Term};
pub use kind::AcceptanceKind;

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
#[derive(Clone, Debug)]
pub struct Acceptance {
    pub(crate) sets: u32,
    pub(crate) formula: Formula,
    /// Several names share a formula, and a tool that asks for one of them may refuse the others.
    preferred_name: Option<Arc<str>>,
    /// The other condition whose name it was read under.
    claim: Option<Arc<claim::Claim>>,
}

impl PartialEq for Acceptance {
    fn eq(&self, other: &Self) -> bool {
        self.sets == other.sets && self.formula == other.formula
    }
}

impl Eq for Acceptance {}

impl Hash for Acceptance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.sets, &self.formula).hash(state);
    }
}

/// The outermost operator of an [`Acceptance`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AcceptanceView {
    /// Every infinite run accepts.
    True,
    /// No run accepts.
    False,
    /// This set is met infinitely often.
    Inf(u32),
    /// This set is met finitely often.
    Fin(u32),
    /// Edges outside this set are taken infinitely often.
    InfOutside(u32),
    /// Edges outside this set are taken finitely often.
    FinOutside(u32),
    /// A conjunction of at least two conditions, none of which is a conjunction.
    And(Vec<Acceptance>),
    /// A disjunction of at least two conditions, none of which is a disjunction.
    Or(Vec<Acceptance>),
}

impl Acceptance {
    pub(crate) fn new(sets: u32, formula: Formula) -> Self {
        Self { sets, formula, preferred_name: None, claim: None }
    }

    fn called(self, name: &str) -> Self {
        Self { preferred_name: Some(name.into()), ..self }
    }

    /// Every infinite run accepts.
    #[must_use]
    pub fn all() -> Self {
        Self::new(0, Formula::constant(true))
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
        let all = (0..sets).map(Self::inf).reduce(BitAnd::bitand).unwrap_or_else(Self::all);
        all.called(&format!("generalized-Buchi {sets}"))
    }

    /// For some `i` below `pairs`, set `2i` is met finitely often and set `2i + 1` infinitely often.
    #[must_use]
    pub fn rabin(pairs: u32) -> Self {
        let each = (0..pairs).map(|pair| Self::fin(2 * pair) & Self::inf(2 * pair + 1));
        each.reduce(BitOr::bitor).unwrap_or_else(Self::none).called(&format!("Rabin {pairs}"))
    }

    /// For each `i` below `pairs`, set `2i + 1` is met infinitely often if set `2i` is.
    #[must_use]
    pub fn streett(pairs: u32) -> Self {
        let each = (0..pairs).map(|pair| Self::fin(2 * pair) | Self::inf(2 * pair + 1));
        each.reduce(BitAnd::bitand).unwrap_or_else(Self::all).called(&format!("Streett {pairs}"))
    }

    /// The parity condition whose priorities are the first `sets` sets.
    #[must_use]
    pub fn parity(convention: Parity, sets: u32) -> Self {
        let max = matches!(convention, Parity::MaxEven | Parity::MaxOdd);
        let odd = matches!(convention, Parity::MinOdd | Parity::MaxOdd);
        let (end, parity) = (if max { "max" } else { "min" }, if odd { "odd" } else { "even" });
        let name = format!("parity {end} {parity} {sets}");
        if sets == 0 {
            return if max == odd { Self::all() } else { Self::none() }.called(&name);
        }
        let order = (0..sets).map(|rank| if max { sets - 1 - rank } else { rank });
        let accepts = |set: u32| (set % 2 == 1) == odd;
        let atoms = order.clone().map(|set| {
            let atom = Atom { set, negated: false };
            if accepts(set) { Term::Inf(atom) } else { Term::Fin(atom) }
        });
        let operators =
            order.rev().skip(1).map(|set| if accepts(set) { Term::Or } else { Term::And });
        Self::new(sets, Formula(atoms.chain(operators).collect())).called(&name)
    }

    /// `set` is met infinitely often.
    #[must_use]
    pub fn inf(set: u32) -> Self {
        let formula = Formula(vec![Term::Inf(Atom { set, negated: false })]);
        Self::new(set.saturating_add(1), formula)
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
        Self::new(set.saturating_add(1), formula)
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

    /// The outermost operator, with copies of its operands. They keep the number of sets.
    ///
    /// ```
    /// # use omegakit_automata_core::{Acceptance, AcceptanceView};
    /// let AcceptanceView::And(pair) = Acceptance::rabin(1).view() else { panic!() };
    /// assert_eq!([pair[0].view(), pair[1].view()], [AcceptanceView::Fin(0), AcceptanceView::Inf(1)]);
    /// ```
    #[must_use]
    pub fn view(&self) -> AcceptanceView {
        let operands = |operator: Term| {
            let parts = self.formula.operands(operator).into_iter();
            parts.map(|formula| Self::new(self.sets, formula)).collect()
        };
        match self.formula.0[self.formula.0.len() - 1] {
            Term::Constant(true) => AcceptanceView::True,
            Term::Constant(false) => AcceptanceView::False,
            Term::Inf(Atom { set, negated: false }) => AcceptanceView::Inf(set),
            Term::Fin(Atom { set, negated: false }) => AcceptanceView::Fin(set),
            Term::Inf(Atom { set, negated: true }) => AcceptanceView::InfOutside(set),
            Term::Fin(Atom { set, negated: true }) => AcceptanceView::FinOutside(set),
            Term::And => AcceptanceView::And(operands(Term::And)),
            Term::Or => AcceptanceView::Or(operands(Term::Or)),
        }
    }

    /// The one term that remains of the condition without its constants and repeats, if any.
    pub(crate) fn as_term(&self) -> Option<Term> {
        let mut forms = normal::NormalForms::default();
        let root = forms.add(&self.formula);
        Some(forms.node(root).term).filter(|term| !matches!(term, Term::And | Term::Or))
    }

    fn connect(mut self, other: Self, operator: Term) -> Self {
        self.formula.0.extend(other.formula.0);
        self.formula.0.push(operator);
        Self::new(self.sets.max(other.sets), self.formula)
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
        Self::new(self.sets, self.formula.dual())
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula.fmt(f)
    }
}
