//! The labels of one automaton.

use rustc_hash::{FxHashMap, FxHashSet};

use omegakit_support::{Interner, Table};

/// The position of a label in its [`Labels`]. Callers get a [`LabelId`](crate::LabelId) instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelIndex(pub(crate) u32);

impl LabelIndex {
    /// The label of no letter, in every table.
    pub const FALSE: Self = Self(0);
    /// The label of all letters, in every table.
    pub const TRUE: Self = Self(1);

    /// Its position, for arrays with an entry for each label.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outermost operator of a label, as in [`Label`](crate::Label).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelNode<'a> {
    /// No letter.
    False,
    /// Every letter.
    True,
    /// The proposition or named letter at this position of the alphabet.
    Atom(usize),
    /// A negation.
    Not(LabelIndex),
    /// A conjunction.
    And(&'a [LabelIndex]),
    /// A disjunction.
    Or(&'a [LabelIndex]),
}

/// Interned formulas. Operands precede their operator, so no walk needs recursion.
#[derive(Clone, Debug)]
pub struct Labels {
    /// Each node is its operands followed by a tag.
    nodes: Interner<LabelIndex>,
    scratch: Vec<LabelIndex>,
}

const ATOM: LabelIndex = LabelIndex(2);
const NOT: LabelIndex = LabelIndex(3);
const AND: LabelIndex = LabelIndex(4);
const OR: LabelIndex = LabelIndex(5);

impl Default for Labels {
    fn default() -> Self {
        let mut nodes = Interner::default();
        nodes.intern(&[LabelIndex::FALSE]);
        nodes.intern(&[LabelIndex::TRUE]);
        Self { nodes, scratch: Vec::new() }
    }
}

impl Labels {
    /// All labels, each after its operands.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = LabelIndex> + ExactSizeIterator + use<> {
        (0..self.count() as u32).map(LabelIndex)
    }

    /// The memory to charge for the table.
    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
    }

    /// The number of labels, subformulas included.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The outermost operator of `id`.
    pub fn get(&self, id: LabelIndex) -> LabelNode<'_> {
        match &self.nodes[id.0] {
            [LabelIndex::FALSE] => LabelNode::False,
            [index, ATOM] => LabelNode::Atom(index.index()),
            [operand, NOT] => LabelNode::Not(*operand),
            [operands @ .., AND] => LabelNode::And(operands),
            [operands @ .., OR] => LabelNode::Or(operands),
            _ => LabelNode::True,
        }
    }

    /// The direct subformulas of `id`.
    pub fn operands(&self, id: LabelIndex) -> &[LabelIndex] {
        match &self.nodes[id.0] {
            [operands @ .., NOT | AND | OR] => operands,
            _ => &[],
        }
    }

    /// The label of the name at position `index` of the alphabet.
    pub fn atom(&mut self, index: u32) -> LabelIndex {
        LabelIndex(self.nodes.intern(&[LabelIndex(index), ATOM]).0)
    }

    /// An atom or its negation.
    pub fn literal(&mut self, index: u32, positive: bool) -> LabelIndex {
        let atom = self.atom(index);
        if positive { atom } else { self.not(atom) }
    }

    /// The negation of `operand`.
    pub fn not(&mut self, operand: LabelIndex) -> LabelIndex {
        match self.get(operand) {
            LabelNode::False => LabelIndex::TRUE,
            LabelNode::True => LabelIndex::FALSE,
            LabelNode::Not(inner) => inner,
            _ => LabelIndex(self.nodes.intern(&[operand, NOT]).0),
        }
    }

    /// The conjunction of `operands`; true if there are none.
    pub fn and(&mut self, operands: &[LabelIndex]) -> LabelIndex {
        self.connect(operands, AND, LabelIndex::TRUE, LabelIndex::FALSE)
    }

    /// The disjunction of `operands`; false if there are none.
    pub fn or(&mut self, operands: &[LabelIndex]) -> LabelIndex {
        self.connect(operands, OR, LabelIndex::FALSE, LabelIndex::TRUE)
    }

    fn connect(
        &mut self,
        operands: &[LabelIndex],
        tag: LabelIndex,
        unit: LabelIndex,
        zero: LabelIndex,
    ) -> LabelIndex {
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
                LabelIndex(self.nodes.intern(&self.scratch).0)
            }
        }
    }

    /// Copies every label of `other`, with its atoms replaced, and returns their new ids.
    pub fn import(
        &mut self,
        other: &Self,
        mut atom: impl FnMut(&mut Self, usize) -> LabelIndex,
    ) -> Vec<LabelIndex> {
        let mut new: Vec<LabelIndex> = Vec::with_capacity(other.count());
        for id in other.ids() {
            let operands: Vec<_> = other.operands(id).iter().map(|old| new[old.index()]).collect();
            new.push(self.rebuilt(other.get(id), &operands, &mut atom));
        }
        new
    }

    /// Copies one label of `other`, with the same atoms. `known` has a place for each label of `other`,
    /// and remembers the copies from call to call.
    pub fn import_one(
        &mut self,
        other: &Self,
        label: LabelIndex,
        known: &mut [Option<LabelIndex>],
    ) -> LabelIndex {
        if let Some(copy) = known[label.index()] {
            return copy;
        }
        let (mut stack, mut operands) = (vec![label], Vec::new());
        while let Some(&top) = stack.last() {
            let depth = stack.len();
            stack.extend(
                other.operands(top).iter().filter(|operand| known[operand.index()].is_none()),
            );
            if stack.len() == depth {
                operands.clear();
                operands.extend(
                    other.operands(top).iter().filter_map(|operand| known[operand.index()]),
                );
                known[top.index()] =
                    Some(self.rebuilt(other.get(top), &operands, |labels, atom| {
                        labels.atom(atom as u32)
                    }));
                stack.pop();
            }
        }
        known[label.index()].unwrap_or(label)
    }

    /// `label` and its subformulas alone, in time that does not depend on the other labels.
    pub fn extract(&self, label: LabelIndex) -> (Self, LabelIndex) {
        let (mut parts, mut seen, mut next) = (vec![label], FxHashSet::default(), 0);
        while let Some(&part) = parts.get(next) {
            parts.extend(self.operands(part).iter().filter(|&&operand| seen.insert(operand)));
            next += 1;
        }
        parts.sort_unstable();
        let (mut alone, mut copies) = (Self::default(), Vec::new());
        for &part in &parts {
            let copy = |old: &LabelIndex| copies[parts.partition_point(|other| other < old)];
            let operands: Vec<_> = self.operands(part).iter().map(copy).collect();
            copies.push(alone.rebuilt(self.get(part), &operands, |all, at| all.atom(at as u32)));
        }
        (alone, copies[parts.len() - 1])
    }

    /// The truth of one label. A cube or a clause needs no allocation.
    pub fn holds(&self, label: LabelIndex, atom: impl Fn(usize) -> bool) -> bool {
        // Shared subformulas would otherwise take exponential time.
        let (mut known, mut parents) = (FxHashMap::default(), Vec::new());
        let (mut current, mut position) = (label, 0);
        loop {
            let node = self.get(current);
            let decisive = matches!(node, LabelNode::Or(_) | LabelNode::False);
            let truth = if let LabelNode::Atom(index) = node {
                atom(index)
            } else if let Some(&operand) = self.operands(current).get(position) {
                let truth = match self.get(operand) {
                    LabelNode::Atom(index) => Some(atom(index)),
                    LabelNode::Not(inner) => match self.get(inner) {
                        LabelNode::Atom(index) => Some(!atom(index)),
                        _ => known.get(&operand).copied(),
                    },
                    _ => known.get(&operand).copied(),
                };
                match truth {
                    Some(truth) if matches!(node, LabelNode::Not(_)) => !truth,
                    Some(truth) if truth == decisive => truth,
                    Some(_) => {
                        position += 1;
                        continue;
                    }
                    None => {
                        parents.push((current, position));
                        (current, position) = (operand, 0);
                        continue;
                    }
                }
            } else {
                !decisive
            };
            let Some(parent) = parents.pop() else { return truth };
            known.insert(current, truth);
            (current, position) = parent;
        }
    }

    fn rebuilt(
        &mut self,
        node: LabelNode<'_>,
        operands: &[LabelIndex],
        atom: impl FnOnce(&mut Self, usize) -> LabelIndex,
    ) -> LabelIndex {
        match node {
            LabelNode::False => LabelIndex::FALSE,
            LabelNode::True => LabelIndex::TRUE,
            LabelNode::Atom(index) => atom(self, index),
            LabelNode::Not(_) => self.not(operands[0]),
            LabelNode::And(_) => self.and(operands),
            LabelNode::Or(_) => self.or(operands),
        }
    }

    /// The truth of every label under 64 valuations at once, one per bit.
    pub fn evaluate(&self, atom: impl Fn(usize) -> u64) -> Vec<u64> {
        let mut truth: Vec<u64> = Vec::with_capacity(self.count());
        for id in self.ids() {
            let operands = self.operands(id).iter().map(|operand| truth[operand.index()]);
            truth.push(match self.get(id) {
                LabelNode::False => 0,
                LabelNode::Atom(index) => atom(index),
                LabelNode::Not(operand) => !truth[operand.index()],
                LabelNode::True | LabelNode::And(_) => operands.fold(!0, |all, one| all & one),
                LabelNode::Or(_) => operands.fold(0, |any, one| any | one),
            });
        }
        truth
    }
}
