//! Putting functions in the place of variables, and simplifying under a care set.

use crate::cache::{Binary, Key};
use crate::connectives::STEPS;
use crate::{Bdd, Function, Limit};

/// Replacements for some variables. They must stay alive, and sifting makes it stale.
#[derive(Debug)]
pub struct Substitution {
    /// Up to the last variable that has one.
    replacements: Vec<Option<Function>>,
    /// Tells its results from those of others in the cache.
    number: u32,
}

impl Bdd {
    /// The substitution of each function for its variable.
    pub fn substitution(
        &mut self,
        pairs: impl IntoIterator<Item = (u32, Function)>,
    ) -> Substitution {
        let mut replacements = Vec::new();
        for (variable, function) in pairs {
            replacements.resize(replacements.len().max(variable as usize + 1), None);
            replacements[variable as usize] = Some(function);
        }
        self.substitutions = self.substitutions.wrapping_add(1);
        Substitution { replacements, number: self.substitutions }
    }

    /// `function` with all replacements made at once.
    pub fn substitute(&mut self, function: Function, by: &Substitution) -> Result<Function, Limit> {
        let node = self.node(function.regular());
        let Some(&replacement) = by.replacements.get(node.variable as usize) else {
            return Ok(function);
        };
        let key = Key::substitution(function.regular(), by.number);
        let result = match self.cache.get(key) {
            Some(known) => known,
            None => {
                self.meter.tick(STEPS)?;
                let result = match replacement.map_or_else(|| self.variable(node.variable), Ok)? {
                    Function::FALSE => self.substitute(node.low, by)?,
                    Function::TRUE => self.substitute(node.high, by)?,
                    condition => {
                        let (low, high) =
                            (self.substitute(node.low, by)?, self.substitute(node.high, by)?);
                        self.ite(condition, high, low)?
                    }
                };
                self.cache.put(key, result)?
            }
        };
        Ok(result.negated_if(function.is_complemented()))
    }

    /// A function that agrees with `function` where `care` holds, has no new variable, and is usually smaller.
    /// If `care` is a cube of literals, that is the cofactor. This is the operator of Coudert and Madre.
    pub fn restrict(&mut self, function: Function, care: Function) -> Result<Function, Limit> {
        if care.is_constant() || function.is_constant() {
            return Ok(function);
        } else if function.regular() == care.regular() {
            return Ok(Function::constant(function == care));
        }
        let key = Key::binary(Binary::Restrict, function.regular(), care);
        if let Some(known) = self.cache.get(key) {
            return Ok(known.negated_if(function.is_complemented()));
        }
        self.meter.tick(STEPS)?;
        let (variable, sides, cares) = self.split(function.regular(), care);
        let result = if sides[0] == sides[1] {
            let either = self.or(cares[0], cares[1])?;
            self.restrict(sides[0], either)?
        } else if let Some(unused) = cares.iter().position(|&care| care == Function::FALSE) {
            self.restrict(sides[1 - unused], cares[1 - unused])?
        } else {
            let (low, high) =
                (self.restrict(sides[0], cares[0])?, self.restrict(sides[1], cares[1])?);
            self.branch(variable, low, high)?
        };
        Ok(self.cache.put(key, result)?.negated_if(function.is_complemented()))
    }
}
