//! Questions about functions that make no node.

use omegakit_support::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::{Bdd, Function, Node};

/// The literals, among those of the first 64 variables, that a function implies.
#[derive(Clone, Copy, Debug, Default)]
pub struct Implied {
    negative: u64,
    positive: u64,
}

impl Implied {
    /// If so, the two functions are disjoint.
    #[inline]
    pub fn contradicts(self, other: Self) -> bool {
        (self.negative & other.positive) | (self.positive & other.negative) != 0
    }
}

impl Bdd {
    /// The true variables of the least valuation that satisfies `function`, which must have one.
    pub fn witness(&self, mut function: Function) -> Vec<u32> {
        let mut variables = Vec::new();
        while !function.is_constant() {
            let node = self.node(function);
            let must_hold = node.low == Function::FALSE;
            variables.extend(must_hold.then_some(node.variable));
            function = if must_hold { node.high } else { node.low };
        }
        variables
    }

    /// Whether `function` holds where each variable has the given `value`.
    pub fn holds(&self, mut function: Function, value: impl Fn(u32) -> bool) -> bool {
        while !function.is_constant() {
            let node = self.node(function);
            function = if value(node.variable) { node.high } else { node.low };
        }
        function == Function::TRUE
    }

    /// What each function so far implies, by its [index](Function::index). There must have been no collection.
    pub fn implied(&self) -> Vec<Implied> {
        debug_assert_eq!(self.survivors, 0, "children must come before their parents");
        let mut all = vec![Implied { negative: !0, positive: !0 }, Implied::default()];
        for function in (2..2 * self.slots.len() as u32).map(Function) {
            let Node { variable, low, high } = self.node(function);
            let bit = 1u64.checked_shl(variable).unwrap_or(0);
            let (low, high) = (all[low.0 as usize], all[high.0 as usize]);
            all.push(Implied {
                negative: (low.negative | bit) & high.negative,
                positive: low.positive & (high.positive | bit),
            });
        }
        all
    }

    /// The nodes of `functions`, each once.
    fn nodes_of(
        &self,
        functions: impl IntoIterator<Item = Function>,
    ) -> impl Iterator<Item = Node> {
        let (mut stack, mut seen) = (Vec::from_iter(functions), FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                let function = stack.pop()?;
                if !function.is_constant() && seen.insert(function.slot()) {
                    let node = self.node(function);
                    stack.extend([node.low, node.high]);
                    return Some(node);
                }
            }
        })
    }

    /// The number of nodes that `functions` have together.
    pub fn size(&self, functions: impl IntoIterator<Item = Function>) -> usize {
        self.nodes_of(functions).count()
    }

    /// Among `count` variables, those that one of `functions` depends on.
    pub fn support(
        &self,
        functions: impl IntoIterator<Item = Function>,
        count: usize,
    ) -> FixedBitSet {
        let mut support = FixedBitSet::with_capacity(count);
        self.nodes_of(functions).for_each(|node| support.insert(node.variable as usize));
        support
    }
}
