//! Acceptance formulas in postfix form, so that no operation recurses.

#![allow(missing_docs, clippy::missing_errors_doc)]

use std::fmt;

use crate::Limit;
use crate::internal::support::{Meter, sort_unique};

/// The edges in a set, or those outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub set: u32,
    pub negated: bool,
}

impl Atom {
    /// Whether an edge with these sorted marks is one of the atom's.
    #[inline]
    pub fn holds(self, marks: &[u32]) -> bool {
        marks.binary_search(&self.set).is_ok() != self.negated
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(bool),
    Inf(Atom),
    Fin(Atom),
    And,
    Or,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula(pub Vec<Term>);

/// A conjunction of `Fin` and `Inf` terms.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clause {
    pub fin: Vec<Atom>,
    pub inf: Vec<Atom>,
}

impl Formula {
    pub fn constant(value: bool) -> Self {
        Self(vec![Term::Constant(value)])
    }

    pub fn as_constant(&self) -> Option<bool> {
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
        let shifted = self.0.iter().map(|&term| match term {
            Term::Inf(atom) => Term::Inf(Atom { set: atom.set + shift, ..atom }),
            Term::Fin(atom) => Term::Fin(Atom { set: atom.set + shift, ..atom }),
            other => other,
        });
        Self(shifted.collect())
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
        self.assuming(|atom| Some(recurring(atom))).as_constant() == Some(true)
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
        let mut stack: Vec<Vec<Clause>> = Vec::new();
        for &term in &self.0 {
            let mut operand = || stack.pop().unwrap_or_default();
            let mut clauses = match term {
                Term::Constant(value) => Vec::from_iter(value.then(Clause::default)),
                Term::Inf(atom) => vec![Clause { fin: vec![], inf: vec![atom] }],
                Term::Fin(atom) => vec![Clause { fin: vec![atom], inf: vec![] }],
                Term::Or => [operand(), operand()].concat(),
                Term::And => {
                    let (right, mut products) = (operand(), Vec::new());
                    for one in operand() {
                        for other in &right {
                            let mut fin = [&one.fin[..], &other.fin].concat();
                            let mut inf = [&one.inf[..], &other.inf].concat();
                            meter.grow::<Atom>(8 + fin.len() + inf.len())?;
                            sort_unique(&mut fin);
                            sort_unique(&mut inf);
                            if !inf.iter().any(|atom| fin.binary_search(atom).is_ok()) {
                                products.push(Clause { fin, inf });
                            }
                        }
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

    /// Reads the formula as a parity condition, if it is a chain of `Inf(x) | …` and `Fin(x) & …`.
    pub fn priorities(&self) -> Option<Priorities> {
        let formula = self.substituted(|_| None);
        let (terms, starts) = (&formula.0, formula.starts());
        let (mut ranked, mut priority) = (Vec::new(), 0);
        let mut rank = |accepts: bool| {
            priority += u32::from((priority % 2 == 0) != accepts);
            priority
        };
        let mut end = terms.len() - 1;
        let unmarked_accepts = loop {
            let (head, rest) = match terms[end] {
                Term::Constant(value) => break value,
                Term::Inf(_) | Term::Fin(_) => (end, None),
                operator => {
                    let (left, right) = (starts[end - 1] - 1, end - 1);
                    let leads = |at: usize| {
                        matches!(
                            (operator, terms[at]),
                            (Term::Or, Term::Inf(_)) | (Term::And, Term::Fin(_))
                        )
                    };
                    let (head, rest) = [(left, right), (right, left)]
                        .into_iter()
                        .find(|&(head, _)| leads(head))?;
                    (head, Some(rest))
                }
            };
            let (Term::Inf(atom) | Term::Fin(atom)) = terms[head] else { return None };
            let accepts = matches!(terms[head], Term::Inf(_));
            ranked.push((atom, rank(accepts)));
            match rest {
                Some(rest) => end = rest,
                None => break !accepts,
            }
        };
        Some(Priorities { unmarked: rank(unmarked_accepts), ranked })
    }
}

/// A parity condition of any convention, translated to "the least recurring priority is even".
#[derive(Clone, Debug)]
pub struct Priorities {
    /// The atoms with their priorities, which never fall and never skip a number.
    pub ranked: Vec<(Atom, u32)>,
    /// The priority of an edge of no atom.
    pub unmarked: u32,
}

impl Priorities {
    pub fn of(&self, marks: &[u32]) -> u32 {
        self.ranked
            .iter()
            .find(|(atom, _)| atom.holds(marks))
            .map_or(self.unmarked, |&(_, priority)| priority)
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
