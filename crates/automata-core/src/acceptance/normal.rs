//! Conditions apart from their spelling: the order, grouping and repetition of operands.

use super::formula::{Atom, Formula, Term};
use omegakit_support::{Interner, sort_unique};

/// A term, and for an operator its operands: at least two, sorted, and none of its own sort.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node<'a> {
    pub(super) term: Term,
    pub(super) operands: &'a [u32],
}

/// Formulas without constants inside. Two have one number if only their spelling differs.
#[derive(Debug, Default)]
pub(super) struct NormalForms {
    /// Each node is its operands, followed by three numbers that encode its term.
    nodes: Interner<u32>,
    terms: Vec<Term>,
}

impl NormalForms {
    pub(super) fn node(&self, id: u32) -> Node<'_> {
        let encoded = &self.nodes[id];
        Node { term: self.terms[id as usize], operands: &encoded[..encoded.len() - 3] }
    }

    pub(super) fn add(&mut self, formula: &Formula) -> u32 {
        // A chain of one operator stays open until another operator takes it.
        let mut stack: Vec<(Term, Vec<u32>)> = Vec::new();
        for &term in &formula.substituted(|_| None).0 {
            let mut operands = Vec::new();
            for _ in (0..2).filter(|_| matches!(term, Term::And | Term::Or)) {
                let (inner, mut parts) = stack.pop().expect("well-formed postfix");
                if inner != term {
                    let id = self.close(inner, parts);
                    let node = self.node(id);
                    parts = if node.term == term { node.operands.to_vec() } else { vec![id] };
                }
                if parts.len() > operands.len() {
                    std::mem::swap(&mut parts, &mut operands);
                }
                operands.extend(parts);
            }
            stack.push((term, operands));
        }
        let (term, operands) = stack.pop().expect("a formula is not empty");
        self.close(term, operands)
    }

    fn close(&mut self, term: Term, mut operands: Vec<u32>) -> u32 {
        sort_unique(&mut operands);
        if let [only] = operands[..] {
            return only;
        }
        let of_atom = |tag: u32, atom: Atom| [tag, atom.set, u32::from(atom.negated)];
        operands.extend(match term {
            Term::Constant(value) => [0, u32::from(value), 0],
            Term::Inf(atom) => of_atom(1, atom),
            Term::Fin(atom) => of_atom(2, atom),
            Term::And => [3; 3],
            Term::Or => [4; 3],
        });
        let (id, is_new) = self.nodes.intern(&operands);
        self.terms.extend(is_new.then_some(term));
        id
    }

    /// The operands of `id` if its operator is `operator`, or else `id` itself.
    pub(super) fn chain(&self, id: u32, operator: Term) -> Vec<u32> {
        let node = self.node(id);
        if node.term == operator { node.operands.to_vec() } else { vec![id] }
    }
}
