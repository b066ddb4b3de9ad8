//! Reduced ordered binary decision diagrams. Equal functions have equal numbers.

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::condition::Term;
use crate::limits::{Meter, hashed};
use crate::tables::Numbering;

pub(crate) const FALSE: u32 = 0;
pub(crate) const TRUE: u32 = 1;

/// The most propositions of a file or a certificate. Recursion is only as deep as there are
/// propositions, so this bounds the stack.
pub(crate) const MOST_PROPOSITIONS: usize = 2048;

/// `high` where the proposition holds, and `low` elsewhere.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) proposition: u32,
    pub(crate) low: u32,
    pub(crate) high: u32,
}

pub(crate) struct Bdd<'m> {
    meter: &'m Meter<'m>,
    nodes: Numbering<Node>,
    differences: FxHashMap<(u32, u32), u32>,
}

impl<'m> Bdd<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        let mut nodes = Numbering::default();
        // The constants come after every proposition.
        for value in [FALSE, TRUE] {
            nodes.number(&Node { proposition: u32::MAX, low: value, high: value });
        }
        Self { meter, nodes, differences: FxHashMap::default() }
    }

    /// The function of a node whose branches depend only on later propositions.
    pub(crate) fn function(&mut self, node: Node) -> Checked<u32> {
        if node.low == node.high { Ok(node.low) } else { self.nodes.charged(&node, 0, self.meter) }
    }

    /// `f` and not `g`. Every other operator is made of this one.
    pub(crate) fn minus(&mut self, f: u32, g: u32) -> Checked<u32> {
        if f == FALSE || g == TRUE || f == g {
            return Ok(FALSE);
        } else if g == FALSE {
            return Ok(f);
        } else if let Some(&known) = self.differences.get(&(f, g)) {
            return Ok(known);
        }
        self.meter.charge(hashed::<(u32, u32)>())?;
        let proposition = self.nodes[f].proposition.min(self.nodes[g].proposition);
        let [of_f, of_g] = [f, g].map(|function| match self.nodes[function] {
            node if node.proposition == proposition => node,
            _ => Node { proposition, low: function, high: function },
        });
        let (low, high) = (self.minus(of_f.low, of_g.low)?, self.minus(of_f.high, of_g.high)?);
        let difference = self.function(Node { proposition, low, high })?;
        self.differences.insert((f, g), difference);
        Ok(difference)
    }

    pub(crate) fn and(&mut self, f: u32, g: u32) -> Checked<u32> {
        self.minus(TRUE, g).and_then(|not_g| self.minus(f, not_g))
    }

    pub(crate) fn or(&mut self, f: u32, g: u32) -> Checked<u32> {
        let neither = self.minus(TRUE, f).and_then(|not_f| self.minus(not_f, g))?;
        self.minus(TRUE, neither)
    }

    /// Whether `f` holds where exactly the propositions that pass `is_true` do.
    pub(crate) fn holds(&self, mut f: u32, is_true: impl Fn(u32) -> bool) -> bool {
        while f > TRUE {
            let Node { proposition, low, high } = self.nodes[f];
            f = if is_true(proposition) { high } else { low };
        }
        f == TRUE
    }

    /// The function of each term, where atom i is the proposition `atoms[i]`.
    pub(crate) fn compile(&mut self, terms: &[Term<u32>], atoms: &[u32]) -> Checked<Vec<u32>> {
        let mut functions: Vec<u32> = Vec::new();
        let atom = |proposition| Node { proposition, low: FALSE, high: TRUE };
        for &term in terms {
            functions.push(match term {
                Term::Constant(value) => u32::from(value),
                Term::Atom(number) => self.function(atom(atoms[number as usize]))?,
                Term::Not(x) => self.minus(TRUE, functions[x as usize])?,
                Term::And(x, y) => self.and(functions[x as usize], functions[y as usize])?,
                Term::Or(x, y) => self.or(functions[x as usize], functions[y as usize])?,
            });
        }
        Ok(functions)
    }
}
