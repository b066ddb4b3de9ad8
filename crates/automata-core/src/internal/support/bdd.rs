//! Reduced ordered binary decision diagrams, without garbage collection: one table an operation.

use rustc_hash::FxHashMap;

use super::{Meter, NONE, Numbering};
use crate::{Budget, Limit};

pub const FALSE: u32 = 0;
pub const TRUE: u32 = 1;

/// The constants have the variable [`NONE`], which comes after all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub variable: u32,
    pub low: u32,
    pub high: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    And,
    Or,
    /// The left operand and not the right one.
    Minus,
}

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

#[derive(Debug)]
pub struct Bdd {
    nodes: Numbering<Node>,
    results: FxHashMap<(Operator, u32, u32), u32>,
    pub meter: Meter,
}

impl Bdd {
    pub fn new(budget: &Budget) -> Self {
        let mut nodes = Numbering::default();
        for constant in [FALSE, TRUE] {
            nodes.number(Node { variable: NONE, low: constant, high: constant });
        }
        Self { nodes, results: FxHashMap::default(), meter: Meter::new(budget) }
    }

    #[inline]
    pub fn node(&self, function: u32) -> Node {
        self.nodes.keys()[function as usize]
    }

    /// The function with `variable` false and with it true. No earlier variable may occur in it.
    #[inline]
    pub fn cofactors(&self, function: u32, variable: u32) -> [u32; 2] {
        let node = self.node(function);
        if node.variable == variable { [node.low, node.high] } else { [function; 2] }
    }

    pub fn branch(&mut self, variable: u32, low: u32, high: u32) -> u32 {
        if low == high { low } else { self.nodes.number(Node { variable, low, high }) }
    }

    /// Recurses once per variable, and their number is limited.
    pub fn apply(&mut self, operator: Operator, left: u32, right: u32) -> Result<u32, Limit> {
        use Operator::{And, Minus, Or};
        match (operator, left, right) {
            (And | Minus, FALSE, _) | (And, _, FALSE) | (Minus, _, TRUE) => return Ok(FALSE),
            (Or, TRUE, _) | (Or, _, TRUE) => return Ok(TRUE),
            (And, TRUE, other)
            | (And, other, TRUE)
            | (Or, FALSE, other)
            | (Or | Minus, other, FALSE) => return Ok(other),
            _ if left == right => return Ok(if operator == Minus { FALSE } else { left }),
            _ => {}
        }
        if let Some(&known) = self.results.get(&(operator, left, right)) {
            return Ok(known);
        }
        self.meter.grow::<u32>(8)?;
        let variable = self.node(left).variable.min(self.node(right).variable);
        let (lefts, rights) = (self.cofactors(left, variable), self.cofactors(right, variable));
        let low = self.apply(operator, lefts[0], rights[0])?;
        let high = self.apply(operator, lefts[1], rights[1])?;
        let result = self.branch(variable, low, high);
        self.results.insert((operator, left, right), result);
        Ok(result)
    }

    /// Combines neighbours first, which keeps the intermediate results small.
    pub fn fold(&mut self, operator: Operator, operands: &mut Vec<u32>) -> Result<u32, Limit> {
        while operands.len() > 1 {
            let half = operands.len().div_ceil(2);
            for position in 0..half {
                let left = operands[2 * position];
                let right = operands.get(2 * position + 1).copied().unwrap_or(left);
                operands[position] = self.apply(operator, left, right)?;
            }
            operands.truncate(half);
        }
        Ok(operands.pop().unwrap_or(if operator == Operator::And { TRUE } else { FALSE }))
    }

    /// Puts literals on top from the last variable to the first, so a cube takes linear time.
    pub fn conjoin(&mut self, operands: &mut [u32]) -> Result<u32, Limit> {
        operands.sort_unstable_by_key(|&operand| std::cmp::Reverse(self.node(operand).variable));
        self.meter.grow::<u32>(4 * operands.len())?;
        operands.iter().try_fold(TRUE, |rest, &operand| match self.node(operand) {
            Node { variable, low, high }
                if low <= TRUE && high <= TRUE && variable < self.node(rest).variable =>
            {
                Ok(self.branch(variable, low * rest, high * rest))
            }
            _ => self.apply(Operator::And, operand, rest),
        })
    }

    /// The true variables of one valuation that satisfies `function`, which is not [`FALSE`].
    pub fn witness(&self, mut function: u32) -> Vec<u32> {
        let mut variables = Vec::new();
        while function > TRUE {
            let node = self.node(function);
            variables.extend((node.low == FALSE).then_some(node.variable));
            function = if node.low == FALSE { node.high } else { node.low };
        }
        variables
    }

    /// What each function so far implies.
    pub fn implied(&self) -> Vec<Implied> {
        let mut all = vec![Implied { negative: !0, positive: !0 }, Implied::default()];
        for &Node { variable, low, high } in &self.nodes.keys()[2..] {
            let bit = 1u64.checked_shl(variable).unwrap_or(0);
            let (low, high) = (all[low as usize], all[high as usize]);
            all.push(Implied {
                negative: (low.negative | bit) & high.negative,
                positive: low.positive & (high.positive | bit),
            });
        }
        all
    }

    /// Flags, among `count` variables, those that one of `functions` depends on.
    pub fn support(&self, functions: impl Iterator<Item = u32>, count: usize) -> Vec<bool> {
        let below = |function: u32| [self.node(function).low, self.node(function).high];
        let reached = super::reachable(self.nodes.keys().len(), functions, below);
        let mut support = vec![false; count];
        for (node, _) in
            self.nodes.keys().iter().zip(reached).skip(2).filter(|&(_, reached)| reached)
        {
            support[node.variable as usize] = true;
        }
        support
    }
}
