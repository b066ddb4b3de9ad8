//! Quantifiers. A set of variables is given as their conjunction, which is called a *cube*.

use crate::cache::{Binary, Key};
use crate::connectives::STEPS;
use crate::{Bdd, Function, Limit};

impl Bdd {
    /// The part of `cube` from `variable` on.
    #[inline]
    fn starting_at(&self, mut cube: Function, variable: u32) -> Function {
        while self.top(cube) < variable {
            cube = self.node(cube).high;
        }
        cube
    }

    /// Where `function` holds for some values of the variables of `cube`.
    pub fn exists(&mut self, function: Function, cube: Function) -> Result<Function, Limit> {
        if function.is_constant() {
            return Ok(function);
        }
        let node = self.node(function);
        let cube = self.starting_at(cube, node.variable);
        let key = Key::binary(Binary::Exists, function, cube);
        if cube == Function::TRUE {
            return Ok(function);
        } else if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.meter.tick(STEPS)?;
        let low = self.exists(node.low, cube)?;
        let result = self.joined(node.variable, cube, low, |bdd| bdd.exists(node.high, cube))?;
        self.cache.put(key, result)
    }

    /// Where `function` holds for all values of the variables of `cube`.
    pub fn forall(&mut self, function: Function, cube: Function) -> Result<Function, Limit> {
        Ok(!self.exists(!function, cube)?)
    }

    /// [`exists`](Self::exists) of the conjunction of the two, which it does not build.
    pub fn and_exists(
        &mut self,
        left: Function,
        right: Function,
        cube: Function,
    ) -> Result<Function, Limit> {
        let (left, right) = (left.min(right), left.max(right));
        if left.is_constant() || left.regular() == right.regular() {
            let both = self.and(left, right)?;
            return self.exists(both, cube);
        }
        let (variable, lefts, rights) = self.split(left, right);
        let cube = self.starting_at(cube, variable);
        let key = Key::and_exists(left, right, cube);
        if cube == Function::TRUE {
            return self.and(left, right);
        } else if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.meter.tick(STEPS)?;
        let low = self.and_exists(lefts[0], rights[0], cube)?;
        let result =
            self.joined(variable, cube, low, |bdd| bdd.and_exists(lefts[1], rights[1], cube))?;
        self.cache.put(key, result)
    }

    /// The result for `variable` from those of its two sides. If it is bound, the low side may be enough.
    #[inline]
    fn joined(
        &mut self,
        variable: u32,
        cube: Function,
        low: Function,
        high: impl FnOnce(&mut Self) -> Result<Function, Limit>,
    ) -> Result<Function, Limit> {
        let is_bound = self.top(cube) == variable;
        if is_bound && low == Function::TRUE {
            return Ok(low);
        }
        let high = high(self)?;
        if is_bound { self.or(low, high) } else { self.branch(variable, low, high) }
    }
}
