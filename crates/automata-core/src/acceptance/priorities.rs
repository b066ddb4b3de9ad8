//! Conditions that are parity conditions in effect.

use super::formula::{Atom, Formula, Term};
use super::normal::NormalForms;

/// A parity condition of any convention, translated to "the least recurring priority is even".
#[derive(Clone, Debug)]
pub struct Priorities {
    /// The atoms with their priorities, which never fall and never skip a number.
    pub ranked: Vec<(Atom, u32)>,
    /// The priority of an edge of no atom.
    pub unmarked: u32,
}

impl Priorities {
    /// The priority of an edge with these sorted marks.
    pub fn of(&self, marks: &[u32]) -> u32 {
        self.ranked
            .iter()
            .find(|(atom, _)| atom.holds(marks))
            .map_or(self.unmarked, |&(_, priority)| priority)
    }
}

impl Formula {
    /// Reads the formula as a parity condition, if it is a chain of `Inf(x) | …` and `Fin(x) & …`.
    pub fn priorities(&self) -> Option<Priorities> {
        let mut forms = NormalForms::default();
        let (mut next, mut ranked, mut priority) = (forms.add(self), Vec::new(), 0);
        let mut rank = |accepts: bool| {
            priority += u32::from((priority % 2 == 0) != accepts);
            priority
        };
        let unmarked_accepts = loop {
            let accepts = match forms.node(next).term {
                Term::Constant(value) => break value,
                Term::Inf(_) | Term::Or => true,
                Term::Fin(_) | Term::And => false,
            };
            let mut rest = None;
            for operand in forms.chain(next, if accepts { Term::Or } else { Term::And }) {
                match (forms.node(operand).term, accepts) {
                    (Term::Inf(atom), true) | (Term::Fin(atom), false) => {
                        ranked.push((atom, rank(accepts)));
                    }
                    _ if rest.is_none() => rest = Some(operand),
                    _ => return None,
                }
            }
            match rest {
                Some(rest) => next = rest,
                None => break !accepts,
            }
        };
        Some(Priorities { unmarked: rank(unmarked_accepts), ranked })
    }
}
