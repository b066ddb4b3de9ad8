//! The Boolean operations.

use crate::cache::{Binary, Key};
use crate::{Bdd, Function, Limit, Node};

const FALSE: Function = Function::FALSE;
const TRUE: Function = Function::TRUE;

/// The steps that one call counts for, if the cache does not answer it.
pub(crate) const STEPS: usize = 8;

impl Bdd {
    /// Where both hold.
    #[inline]
    pub fn and(&mut self, left: Function, right: Function) -> Result<Function, Limit> {
        let (left, right) = (left.min(right), left.max(right));
        if left == FALSE || left == !right {
            Ok(FALSE)
        } else if left == TRUE || left == right {
            Ok(right)
        } else {
            self.and_of_nodes(left, right)
        }
    }

    fn and_of_nodes(&mut self, left: Function, right: Function) -> Result<Function, Limit> {
        let key = Key::binary(Binary::And, left, right);
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.meter.tick(STEPS)?;
        let (variable, lefts, rights) = self.split(left, right);
        let (low, high) = (self.and(lefts[0], rights[0])?, self.and(lefts[1], rights[1])?);
        let result = self.branch(variable, low, high)?;
        self.cache.put(key, result)
    }

    /// The first variable of the two, and their cofactors.
    #[inline]
    pub(crate) fn split(
        &self,
        left: Function,
        right: Function,
    ) -> (u32, [Function; 2], [Function; 2]) {
        let variable = self.top(left).min(self.top(right));
        (variable, self.cofactors(left, variable), self.cofactors(right, variable))
    }

    /// Where one of them holds.
    #[inline]
    pub fn or(&mut self, left: Function, right: Function) -> Result<Function, Limit> {
        Ok(!self.and(!left, !right)?)
    }

    /// Where they differ.
    pub fn xor(&mut self, left: Function, right: Function) -> Result<Function, Limit> {
        let is_negated = left.is_complemented() != right.is_complemented();
        let (left, right) =
            (left.regular().min(right.regular()), left.regular().max(right.regular()));
        let key = Key::binary(Binary::Xor, left, right);
        let result = if left == right {
            FALSE
        } else if left == FALSE {
            right
        } else if let Some(known) = self.cache.get(key) {
            known
        } else {
            self.meter.tick(STEPS)?;
            let (variable, lefts, rights) = self.split(left, right);
            let (low, high) = (self.xor(lefts[0], rights[0])?, self.xor(lefts[1], rights[1])?);
            let result = self.branch(variable, low, high)?;
            self.cache.put(key, result)?
        };
        Ok(result.negated_if(is_negated))
    }

    /// `if condition { then } else { otherwise }`
    pub fn ite(
        &mut self,
        condition: Function,
        then: Function,
        otherwise: Function,
    ) -> Result<Function, Limit> {
        let (condition, then, otherwise) = match condition.is_complemented() {
            true => (!condition, otherwise, then),
            false => (condition, then, otherwise),
        };
        if condition == FALSE || then == otherwise {
            return Ok(otherwise);
        } else if then == TRUE || then == condition {
            return self.or(condition, otherwise);
        } else if then == FALSE || then == !condition {
            return self.and(!condition, otherwise);
        } else if otherwise == FALSE || otherwise == condition {
            return self.and(condition, then);
        } else if otherwise == TRUE || otherwise == !condition {
            return self.or(!condition, then);
        }
        let is_negated = otherwise.is_complemented();
        let (then, otherwise) = (then.negated_if(is_negated), otherwise.regular());
        let key = Key::ite(condition, then, otherwise);
        if let Some(known) = self.cache.get(key) {
            return Ok(known.negated_if(is_negated));
        }
        self.meter.tick(STEPS)?;
        let variable = self.top(condition).min(self.top(then)).min(self.top(otherwise));
        let [conditions, thens, others] =
            [condition, then, otherwise].map(|it| self.cofactors(it, variable));
        let low = self.ite(conditions[0], thens[0], others[0])?;
        let high = self.ite(conditions[1], thens[1], others[1])?;
        let result = self.branch(variable, low, high)?;
        Ok(self.cache.put(key, result)?.negated_if(is_negated))
    }

    /// Whether both hold somewhere. It makes no node, and stops at the first such valuation.
    pub fn meets(&mut self, left: Function, right: Function) -> Result<bool, Limit> {
        let (left, right) = (left.min(right), left.max(right));
        if left.is_constant() || left.regular() == right.regular() {
            return Ok(left != FALSE && left != !right);
        }
        let key = Key::binary(Binary::Meets, left, right);
        if let Some(known) = self.cache.get(key) {
            return Ok(known == TRUE);
        }
        self.meter.tick(STEPS)?;
        let (_, lefts, rights) = self.split(left, right);
        let meets = self.meets(lefts[0], rights[0])? || self.meets(lefts[1], rights[1])?;
        self.cache.put(key, Function::constant(meets)).map(|_| meets)
    }

    /// Whether `larger` holds wherever `smaller` does.
    #[inline]
    pub fn implies(&mut self, smaller: Function, larger: Function) -> Result<bool, Limit> {
        Ok(!self.meets(smaller, !larger)?)
    }

    /// Where one of `operands` holds, which it uses up. It combines neighbours first, which keeps the
    /// intermediate results small.
    pub fn any(&mut self, operands: &mut Vec<Function>) -> Result<Function, Limit> {
        while operands.len() > 1 {
            let half = operands.len().div_ceil(2);
            for position in 0..half {
                let right = operands.get(2 * position + 1).copied().unwrap_or(FALSE);
                operands[position] = self.or(operands[2 * position], right)?;
            }
            operands.truncate(half);
        }
        Ok(operands.pop().unwrap_or(FALSE))
    }

    /// Where all `operands` hold. It goes from the last variable to the first, so a cube takes linear time.
    pub fn all(&mut self, operands: &mut [Function]) -> Result<Function, Limit> {
        operands.sort_unstable_by_key(|&operand| std::cmp::Reverse(self.top(operand)));
        self.meter.tick(4 * operands.len())?;
        operands.iter().try_fold(TRUE, |rest, &operand| match self.node(operand) {
            Node { variable, low: FALSE, high: TRUE } if variable < self.top(rest) => {
                self.branch(variable, FALSE, rest)
            }
            Node { variable, low: TRUE, high: FALSE } if variable < self.top(rest) => {
                self.branch(variable, rest, FALSE)
            }
            _ => self.and(operand, rest),
        })
    }

    /// Where each of some variables has its value.
    pub fn cube(
        &mut self,
        values: impl IntoIterator<Item = (u32, bool)>,
    ) -> Result<Function, Limit> {
        let literals = values
            .into_iter()
            .map(|(variable, value)| Ok(self.variable(variable)?.negated_if(!value)));
        let mut literals = literals.collect::<Result<Vec<_>, Limit>>()?;
        self.all(&mut literals)
    }
}
