//! Reduced ordered binary decision diagrams. Equal functions have equal numbers.

use rustc_hash::FxHashMap;

use crate::formula::{Term, Terms};
use crate::tables::Numbering;

pub(crate) const FALSE: u32 = 0;
pub(crate) const TRUE: u32 = 1;

/// The most propositions of a file or a certificate. Recursion is only as deep as there are
/// propositions, so this bounds the stack.
pub(crate) const MOST_PROPOSITIONS: usize = 2048;

/// `high` where the proposition holds, and `low` elsewhere.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) proposition: u32,
    pub(crate) low: u32,
    pub(crate) high: u32,
}

/// The nodes of [`FALSE`] and [`TRUE`], which come after every proposition.
pub(crate) const CONSTANTS: [Node; 2] = [
    Node { proposition: u32::MAX, low: FALSE, high: FALSE },
    Node { proposition: u32::MAX, low: TRUE, high: TRUE },
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    And,
    Or,
    AndNot,
}

impl Operator {
    /// The result, where it is plain without a look at the nodes. It is for any two constants.
    fn shortcut(self, f: u32, g: u32) -> Option<u32> {
        match (self, f, g) {
            (Self::And, FALSE, _) | (Self::And, _, FALSE) => Some(FALSE),
            (Self::And, TRUE, other) | (Self::And, other, TRUE) => Some(other),
            (Self::Or, TRUE, _) | (Self::Or, _, TRUE) => Some(TRUE),
            (Self::Or, FALSE, other) | (Self::Or, other, FALSE) => Some(other),
            (Self::AndNot, FALSE, _) | (Self::AndNot, _, TRUE) => Some(FALSE),
            (Self::AndNot, _, FALSE) => Some(f),
            (Self::AndNot, ..) => (f == g).then_some(FALSE),
            _ => (f == g).then_some(f),
        }
    }
}

pub(crate) struct Bdd {
    nodes: Numbering<Node>,
    results: FxHashMap<(Operator, u32, u32), u32>,
}

impl Bdd {
    pub(crate) fn new() -> Self {
        let mut nodes = Numbering::default();
        CONSTANTS.iter().for_each(|node| _ = nodes.number(node));
        Self { nodes, results: FxHashMap::default() }
    }

    /// The function of a node whose branches depend only on later propositions.
    pub(crate) fn function(&mut self, node: Node) -> u32 {
        if node.low == node.high { node.low } else { self.nodes.number(&node) }
    }

    pub(crate) fn apply(&mut self, operator: Operator, f: u32, g: u32) -> u32 {
        let key = (operator, f, g);
        if let Some(result) = operator.shortcut(f, g).or_else(|| self.results.get(&key).copied()) {
            return result;
        }
        let proposition = self.nodes[f].proposition.min(self.nodes[g].proposition);
        let [f, g] = [f, g].map(|function| match self.nodes[function] {
            node if node.proposition == proposition => node,
            _ => Node { proposition, low: function, high: function },
        });
        let low = self.apply(operator, f.low, g.low);
        let high = self.apply(operator, f.high, g.high);
        let result = self.function(Node { proposition, low, high });
        self.results.insert(key, result);
        result
    }

    /// The function of each term, where atom i is the proposition `propositions[i]`.
    pub(crate) fn compile(&mut self, terms: &Terms<u32>, propositions: &[u32]) -> Vec<u32> {
        let mut done: Vec<u32> = Vec::with_capacity(terms.0.len());
        for &term in &terms.0 {
            done.push(match term {
                Term::Constant(value) => u32::from(value),
                Term::Atom(atom) => {
                    let proposition = propositions[atom as usize];
                    self.function(Node { proposition, low: FALSE, high: TRUE })
                }
                Term::Not(x) => self.apply(Operator::AndNot, TRUE, done[x as usize]),
                Term::And(x, y) => self.apply(Operator::And, done[x as usize], done[y as usize]),
                Term::Or(x, y) => self.apply(Operator::Or, done[x as usize], done[y as usize]),
            });
        }
        done
    }
}
