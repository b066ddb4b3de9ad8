//! Acceptance formulas in postfix form, so that no operation recurses.

#![allow(clippy::missing_errors_doc)]

use std::fmt;

use smallvec::{SmallVec, smallvec};

use crate::Limit;
use omegakit_support::{Charge, Meter, sort_unique};

/// The edges in a set, or those outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    /// The number of an acceptance set.
    pub set: u32,
    /// Whether it means the edges outside the set, as in `Inf(!0)`.
    pub negated: bool,
}

impl Atom {
    /// Whether an edge with these sorted marks is one of the atom's.
    #[inline]
    pub fn holds(self, marks: &[u32]) -> bool {
        marks.binary_search(&self.set).is_ok() != self.negated
    }
}

/// One symbol of a [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// HOA's `t` or `f`.
    Constant(bool),
    /// The run takes edges of the atom infinitely often.
    Inf(Atom),
    /// The run takes edges of the atom only finitely often.
    Fin(Atom),
    /// Both operands hold.
    And,
    /// At least one operand holds.
    Or,
}

/// Not empty; each operator follows its two operands, and the last term is the root.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula(pub Vec<Term>);

/// A conjunction of `Fin` and `Inf` terms. Both lists are sorted, and they share no atom.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clause {
    /// The atoms that must not recur.
    pub fin: Atoms,
    /// The atoms that must recur.
    pub inf: Atoms,
}

type Atoms = SmallVec<[Atom; 2]>;

impl Clause {
    fn and(&self, other: &Self) -> Option<Self> {
        let [fin, inf] = [[&self.fin, &other.fin], [&self.inf, &other.inf]].map(|lists| {
            let mut atoms: Atoms = lists.into_iter().flatten().copied().collect();
            atoms.sort_unstable();
            atoms.dedup();
            atoms
        });
        (!inf.iter().any(|atom| fin.binary_search(atom).is_ok())).then_some(Self { fin, inf })
    }
}

impl Formula {
    /// The condition that accepts all runs, or none.
    pub fn constant(value: bool) -> Self {
        Self(vec![Term::Constant(value)])
    }

    pub(crate) fn as_constant(&self) -> Option<bool> {
        match self.0[..] {
            [Term::Constant(value)] => Some(value),
            _ => None,
        }
    }

    /// The negation.
    #[must_use]
    pub fn dual(&self) -> Self {
        let dual = self.0.iter().map(|&term| match term {
            Term::Constant(value) => Term::Constant(!value),
            Term::Inf(atom) => Term::Fin(atom),
            Term::Fin(atom) => Term::Inf(atom),
            Term::And => Term::Or,
            Term::Or => Term::And,
        });
        Self(dual.collect())
    }

    /// The same formula about the sets `shift` higher.
    #[must_use]
    pub fn shifted(&self, shift: u32) -> Self {
        self.renamed(|atom| Atom { set: atom.set + shift, ..atom })
    }

    /// The same formula with each atom replaced.
    #[must_use]
    pub fn renamed(&self, mut rename: impl FnMut(Atom) -> Atom) -> Self {
        let renamed = self.0.iter().map(|&term| match term {
            Term::Inf(atom) => Term::Inf(rename(atom)),
            Term::Fin(atom) => Term::Fin(rename(atom)),
            other => other,
        });
        Self(renamed.collect())
    }

    /// The conjunction or the disjunction of `parts`.
    pub fn joined(operator: Term, parts: impl IntoIterator<Item = Self>) -> Self {
        let joined = parts.into_iter().reduce(|mut all, part| {
            all.0.extend(part.0.into_iter().chain([operator]));
            all
        });
        joined.unwrap_or_else(|| Self::constant(operator == Term::And))
    }

    /// The atom, if the formula is a single `Fin` term.
    pub fn as_fin(&self) -> Option<Atom> {
        if let [Term::Fin(atom)] = self.0[..] { Some(atom) } else { None }
    }

    /// The atoms, sorted and without repeats.
    pub fn atoms(&self) -> Vec<Atom> {
        let atom = |term: &Term| match *term {
            Term::Inf(atom) | Term::Fin(atom) => Some(atom),
            _ => None,
        };
        let mut atoms = self.0.iter().filter_map(atom).collect();
        sort_unique(&mut atoms);
        atoms
    }

    /// The truth for a run that meets exactly the `recurring` atoms infinitely often.
    pub fn holds(&self, recurring: impl Fn(Atom) -> bool) -> bool {
        self.evaluate(&recurring, |atom| !recurring(atom))
    }

    /// The truth when the `Inf` and `Fin` terms have these values.
    pub fn evaluate(&self, inf: impl Fn(Atom) -> bool, fin: impl Fn(Atom) -> bool) -> bool {
        let mut stack = SmallVec::<[bool; 64]>::new();
        for &term in &self.0 {
            let mut operand = || stack.pop() == Some(true);
            let value = match term {
                Term::Constant(value) => value,
                Term::Inf(atom) => inf(atom),
                Term::Fin(atom) => fin(atom),
                Term::And => operand() & operand(),
                Term::Or => operand() | operand(),
            };
            stack.push(value);
        }
        stack[0]
    }

    /// Simplifies the formula for runs in which some atoms are known to recur or not to.
    #[must_use]
    pub fn assuming(&self, recurs: impl Fn(Atom) -> Option<bool>) -> Self {
        self.substituted(|term| match term {
            Term::Inf(atom) => recurs(atom),
            Term::Fin(atom) => recurs(atom).map(|recurs| !recurs),
            _ => None,
        })
    }

    /// Replaces the `Inf` and `Fin` terms that have a value, and folds all constants.
    #[must_use]
    pub fn substituted(&self, value: impl Fn(Term) -> Option<bool>) -> Self {
        let mut terms = Vec::new();
        // For each operand: where its terms start, and its value if it has folded to one.
        let mut stack: Vec<(usize, Option<bool>)> = Vec::new();
        for &term in &self.0 {
            match term {
                Term::Constant(constant) => stack.push((terms.len(), Some(constant))),
                Term::Inf(_) | Term::Fin(_) => {
                    let value = value(term);
                    stack.push((terms.len(), value));
                    terms.extend(value.is_none().then_some(term));
                }
                Term::And | Term::Or => {
                    let [.., (start, left), (_, right)] = stack[..] else {
                        unreachable!("well-formed postfix")
                    };
                    stack.truncate(stack.len() - 2);
                    let absorbing = Some(term == Term::Or);
                    if left == absorbing || right == absorbing {
                        terms.truncate(start);
                        stack.push((start, absorbing));
                    } else {
                        terms.extend((left.is_none() && right.is_none()).then_some(term));
                        stack.push((start, left.and(right)));
                    }
                }
            }
        }
        stack[0].1.map_or(Self(terms), Self::constant)
    }

    /// For each term, where the subformula that ends in it starts.
    fn starts(&self) -> Vec<usize> {
        let mut starts: Vec<usize> = Vec::with_capacity(self.0.len());
        for (end, term) in self.0.iter().enumerate() {
            let is_operator = matches!(term, Term::And | Term::Or);
            starts.push(if is_operator { starts[starts[end - 1] - 1] } else { end });
        }
        starts
    }

    /// The operands of the outermost chain of `operator`, or else the formula itself.
    pub fn operands(&self, operator: Term) -> Vec<Self> {
        let starts = self.starts();
        let (mut operands, mut ends) = (Vec::new(), vec![self.0.len() - 1]);
        while let Some(end) = ends.pop() {
            if self.0[end] == operator {
                ends.extend([end - 1, starts[end - 1] - 1]);
            } else {
                operands.push(Self(self.0[starts[end]..=end].to_vec()));
            }
        }
        operands
    }

    /// The disjunctive normal form, without contradictory clauses.
    pub fn clauses(&self, meter: &mut Meter) -> Result<Vec<Clause>, Limit> {
        let (mut stack, mut charge) = (Vec::<Vec<Clause>>::new(), Charge::new(meter.budget()));
        for &term in &self.0 {
            let mut operand = || stack.pop().unwrap_or_default();
            let mut clauses = match term {
                Term::Constant(value) => Vec::from_iter(value.then(Clause::default)),
                Term::Inf(atom) => vec![Clause { fin: smallvec![], inf: smallvec![atom] }],
                Term::Fin(atom) => vec![Clause { fin: smallvec![atom], inf: smallvec![] }],
                Term::Or => [operand(), operand()].concat(),
                Term::And => {
                    let (right, left, mut products) = (operand(), operand(), Vec::new());
                    let atoms = |clauses: &[Clause]| {
                        clauses.iter().map(|one| one.fin.len() + one.inf.len()).max().unwrap_or(0)
                    };
                    let atoms = atoms(&left) + atoms(&right);
                    let bytes = size_of::<Clause>() + atoms * size_of::<Atom>();
                    charge.set(left.len().saturating_mul(right.len()).saturating_mul(bytes))?;
                    for one in &left {
                        meter.tick(right.len() * (8 + atoms))?;
                        products.extend(right.iter().filter_map(|other| one.and(other)));
                    }
                    products
                }
            };
            meter.tick(clauses.len())?;
            sort_unique(&mut clauses);
            stack.push(clauses);
        }
        Ok(stack.pop().unwrap_or_default())
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Piece {
            Text(&'static str),
            Operand(usize),
        }
        let starts = self.starts();
        let mut pieces = vec![Piece::Operand(self.0.len() - 1)];
        while let Some(piece) = pieces.pop() {
            let end = match piece {
                Piece::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
                Piece::Operand(end) => end,
            };
            let sign = |atom: Atom| if atom.negated { "!" } else { "" };
            match self.0[end] {
                Term::Constant(value) => f.write_str(if value { "t" } else { "f" })?,
                Term::Inf(atom) => write!(f, "Inf({}{})", sign(atom), atom.set)?,
                Term::Fin(atom) => write!(f, "Fin({}{})", sign(atom), atom.set)?,
                operator => {
                    let (text, other) =
                        if operator == Term::And { (" & ", Term::Or) } else { (" | ", Term::And) };
                    for (operand, before) in [(end - 1, text), (starts[end - 1] - 1, "")] {
                        let (open, close) =
                            if self.0[operand] == other { ("(", ")") } else { ("", "") };
                        pieces.extend([
                            Piece::Text(close),
                            Piece::Operand(operand),
                            Piece::Text(open),
                            Piece::Text(before),
                        ]);
                    }
                }
            }
        }
        Ok(())
    }
}
