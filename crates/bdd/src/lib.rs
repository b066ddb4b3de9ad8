//! Reduced ordered binary decision diagrams, without garbage collection: one table an operation.

#![allow(missing_docs, clippy::missing_errors_doc)]

use rustc_hash::{FxHashMap, FxHashSet};

use omegakit_support::{Budget, Charged, FixedBitSet, Limit, Meter, NONE, Numbering};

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

/// A function is the number of its root. Nodes are unique, their children differ and have later
/// variables, so equal functions have equal numbers.
#[derive(Debug)]
pub struct Bdd {
    nodes: Charged<Numbering<Node>>,
    results: Charged<FxHashMap<(Operator, u32, u32), u32>>,
    pub meter: Meter,
}

impl Bdd {
    pub fn new(budget: &Budget) -> Self {
        let mut nodes = Charged::<Numbering<Node>>::new(budget);
        for constant in [FALSE, TRUE] {
            Numbering::number(&mut nodes, Node { variable: NONE, low: constant, high: constant });
        }
        Self { nodes, results: Charged::new(budget), meter: Meter::new(budget) }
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

    pub fn branch(&mut self, variable: u32, low: u32, high: u32) -> Result<u32, Limit> {
        debug_assert!(variable < self.node(low).variable.min(self.node(high).variable));
        if low == high { Ok(low) } else { self.nodes.number(Node { variable, low, high }) }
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
        self.meter.tick(8)?;
        let variable = self.node(left).variable.min(self.node(right).variable);
        let (lefts, rights) = (self.cofactors(left, variable), self.cofactors(right, variable));
        let low = self.apply(operator, lefts[0], rights[0])?;
        let high = self.apply(operator, lefts[1], rights[1])?;
        let result = self.branch(variable, low, high)?;
        self.results.insert((operator, left, right), result)?;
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
        self.meter.tick(4 * operands.len())?;
        operands.iter().try_fold(TRUE, |rest, &operand| match self.node(operand) {
            Node { variable, low, high }
                if low <= TRUE && high <= TRUE && variable < self.node(rest).variable =>
            {
                self.branch(variable, low * rest, high * rest)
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

    /// Among `count` variables, those that one of `functions` depends on.
    pub fn support(&self, functions: impl Iterator<Item = u32>, count: usize) -> FixedBitSet {
        let (mut support, mut seen) = (FixedBitSet::with_capacity(count), FxHashSet::default());
        let mut stack: Vec<u32> = functions.collect();
        while let Some(function) = stack.pop() {
            if function > TRUE && seen.insert(function) {
                let node = self.node(function);
                support.insert(node.variable as usize);
                stack.extend([node.low, node.high]);
            }
        }
        support
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The function of three variables whose truth table is the low `2^(3 - variable)` bits.
    fn of_table(bdd: &mut Bdd, table: u32, variable: u32) -> u32 {
        if variable == 3 {
            return table & 1;
        }
        let low = of_table(bdd, table, variable + 1);
        let high = of_table(bdd, table >> (4 >> variable), variable + 1);
        bdd.branch(variable, low, high).unwrap()
    }

    #[test]
    fn operators_agree_with_truth_tables() {
        let mut bdd = Bdd::new(&Budget::unlimited());
        let all = Vec::from_iter((0..256).map(|table| of_table(&mut bdd, table, 0)));
        for (one, other) in (0..256).flat_map(|one| (0..256).map(move |other| (one, other))) {
            let found = [Operator::And, Operator::Or, Operator::Minus]
                .map(|operator| bdd.apply(operator, all[one], all[other]).unwrap());
            assert_eq!(found, [one & other, one | other, one & !other].map(|table| all[table]));
        }
    }
}
