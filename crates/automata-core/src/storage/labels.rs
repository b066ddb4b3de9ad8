//! The labels of one automaton.

use crate::internal::support::{Interner, Table};
use crate::{Label, LabelId};

/// Interned formulas. Operands precede their operator, so no walk needs recursion.
#[derive(Clone, Debug)]
pub struct Labels {
    /// Each node is its operands followed by a tag.
    nodes: Interner<LabelId>,
    scratch: Vec<LabelId>,
}

const ATOM: LabelId = LabelId(2);
const NOT: LabelId = LabelId(3);
const AND: LabelId = LabelId(4);
const OR: LabelId = LabelId(5);

impl Default for Labels {
    fn default() -> Self {
        let mut nodes = Interner::default();
        nodes.intern(&[LabelId::FALSE]);
        nodes.intern(&[LabelId::TRUE]);
        Self { nodes, scratch: Vec::new() }
    }
}

impl Labels {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = LabelId> + ExactSizeIterator + use<> {
        (0..self.count() as u32).map(LabelId)
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn get(&self, id: LabelId) -> Label<'_> {
        match &self.nodes[id.0] {
            [LabelId::FALSE] => Label::False,
            [index, ATOM] => Label::Atom(index.index()),
            [operand, NOT] => Label::Not(*operand),
            [operands @ .., AND] => Label::And(operands),
            [operands @ .., OR] => Label::Or(operands),
            _ => Label::True,
        }
    }

    pub fn operands(&self, id: LabelId) -> &[LabelId] {
        match &self.nodes[id.0] {
            [operands @ .., NOT | AND | OR] => operands,
            _ => &[],
        }
    }

    pub fn atom(&mut self, index: u32) -> LabelId {
        LabelId(self.nodes.intern(&[LabelId(index), ATOM]).0)
    }

    pub fn literal(&mut self, index: u32, positive: bool) -> LabelId {
        let atom = self.atom(index);
        if positive { atom } else { self.not(atom) }
    }

    pub fn not(&mut self, operand: LabelId) -> LabelId {
        match self.get(operand) {
            Label::False => LabelId::TRUE,
            Label::True => LabelId::FALSE,
            Label::Not(inner) => inner,
            _ => LabelId(self.nodes.intern(&[operand, NOT]).0),
        }
    }

    pub fn and(&mut self, operands: &[LabelId]) -> LabelId {
        self.connect(operands, AND, LabelId::TRUE, LabelId::FALSE)
    }

    pub fn or(&mut self, operands: &[LabelId]) -> LabelId {
        self.connect(operands, OR, LabelId::FALSE, LabelId::TRUE)
    }

    fn connect(
        &mut self,
        operands: &[LabelId],
        tag: LabelId,
        unit: LabelId,
        zero: LabelId,
    ) -> LabelId {
        if operands.contains(&zero) {
            return zero;
        }
        self.scratch.clear();
        self.scratch.extend(operands.iter().filter(|&&operand| operand != unit));
        self.scratch.dedup();
        match self.scratch[..] {
            [] => unit,
            [only] => only,
            _ => {
                self.scratch.push(tag);
                LabelId(self.nodes.intern(&self.scratch).0)
            }
        }
    }

    /// Copies every label of `other`, with its atoms replaced, and returns their new ids.
    pub fn import(
        &mut self,
        other: &Self,
        mut atom: impl FnMut(&mut Self, usize) -> LabelId,
    ) -> Vec<LabelId> {
        let mut new: Vec<LabelId> = Vec::with_capacity(other.count());
        for id in other.ids() {
            let operands: Vec<_> = other.operands(id).iter().map(|old| new[old.index()]).collect();
            new.push(match other.get(id) {
                Label::False | Label::True => id,
                Label::Atom(index) => atom(self, index),
                Label::Not(_) => self.not(operands[0]),
                Label::And(_) => self.and(&operands),
                Label::Or(_) => self.or(&operands),
            });
        }
        new
    }

    /// The truth of every label under 64 valuations at once, one per bit.
    pub fn evaluate(&self, atom: impl Fn(usize) -> u64) -> Vec<u64> {
        let mut truth: Vec<u64> = Vec::with_capacity(self.count());
        for id in self.ids() {
            let operands = self.operands(id).iter().map(|operand| truth[operand.index()]);
            truth.push(match self.get(id) {
                Label::False => 0,
                Label::Atom(index) => atom(index),
                Label::Not(operand) => !truth[operand.index()],
                Label::True | Label::And(_) => operands.fold(!0, |all, one| all & one),
                Label::Or(_) => operands.fold(0, |any, one| any | one),
            });
        }
        truth
    }
}
