//! What each operator makes of the values of its operands.

use omegakit_automata_core::Error;
use omegakit_logic::{Binary, Unary};

use super::tree::{Infix, Measure};
use super::values::{Value, Values};

impl<'a> Values<'a> {
    pub fn infix(
        &mut self,
        operator: Infix,
        left: Value<'a>,
        right: Value<'a>,
    ) -> Result<Value<'a>, Error> {
        match operator {
            Infix::Logic(operator) => self.binary(operator, left, right),
            Infix::Equal => self.equality(left, right),
            Infix::Unequal => self.equality(left, right).and_then(|it| self.unary(Unary::Not, it)),
            Infix::Element => Ok(Value::Truth(self.elements(right)?.binary_search(&left).is_ok())),
            Infix::Union => {
                self.of_elements([self.elements(left)?, self.elements(right)?].concat())
            }
            Infix::Intersection | Infix::Difference => {
                self.spend(self.elements(left)?.len())?;
                let (left, right) = (self.elements(left)?, self.elements(right)?);
                let stays = |it: &Value<'a>| {
                    right.binary_search(it).is_ok() == (operator == Infix::Intersection)
                };
                self.of_elements(left.iter().copied().filter(stays).collect())
            }
            _ => self.arithmetic(operator, self.number(left)?, self.number(right)?),
        }
    }

    /// Division rounds down.
    fn arithmetic(&self, operator: Infix, left: i64, right: i64) -> Result<Value<'a>, Error> {
        let (left, right) = (i128::from(left), i128::from(right));
        let quotient = || {
            (left * right.signum())
                .checked_div_euclid(right.abs())
                .ok_or_else(|| self.error("division by zero"))
        };
        let exact = match operator {
            Infix::Plus => left + right,
            Infix::Minus => left - right,
            Infix::Times => left * right,
            Infix::Quotient => quotient()?,
            Infix::Remainder => left - quotient()? * right,
            Infix::Less => return Ok(Value::Truth(left < right)),
            Infix::AtMost => return Ok(Value::Truth(left <= right)),
            Infix::Greater => return Ok(Value::Truth(left > right)),
            _ => return Ok(Value::Truth(left >= right)),
        };
        exact
            .try_into()
            .map(Value::Number)
            .map_err(|_| self.error("the result does not fit into 64 bits"))
    }

    /// The result of a big operator that has no operands.
    pub fn neutral(&mut self, operator: Infix) -> Result<Value<'a>, Error> {
        match operator {
            Infix::Logic(operator) => self.join(operator, &[]),
            Infix::Plus => Ok(Value::Number(0)),
            Infix::Times => Ok(Value::Number(1)),
            Infix::Union => self.of_elements(Vec::new()),
            _ => Err(self.error("the intersection of no sets is not defined")),
        }
    }

    fn equality(&mut self, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>, Error> {
        match (left, right) {
            (Value::Number(_), Value::Number(_))
            | (Value::Truth(_), Value::Truth(_))
            | (Value::Set(_), Value::Set(_))
            | (Value::Variant(_), Value::Variant(_)) => Ok(Value::Truth(left == right)),
            (Value::Variant(variant), bus) | (bus, Value::Variant(variant)) => {
                self.has_one_of(bus, &self.document.variants[variant])
            }
            (Value::Bus(_, width), _) | (_, Value::Bus(_, width)) => {
                let (left, right) = (self.bits(left, width)?, self.bits(right, width)?);
                let pairs = left
                    .into_iter()
                    .zip(right)
                    .map(|(left, right)| self.binary(Binary::Iff, left, right));
                let pairs = pairs.collect::<Result<Vec<_>, _>>()?;
                self.join(Binary::And, &pairs)
            }
            (Value::Formula(_), _) | (_, Value::Formula(_)) => {
                Err(self.error("signals and formulas are compared with `<->`"))
            }
            _ => Err(self.mismatch("two values of one kind", right)),
        }
    }

    /// A signal counts as a bus of one bit.
    fn bits(&mut self, bus: Value<'a>, width: usize) -> Result<Vec<Value<'a>>, Error> {
        match bus {
            Value::Bus(name, own) if own == width => {
                (0..width).map(|bit| self.signal(name, Some(bit))).collect()
            }
            Value::Bus(name, own) => {
                Err(self.error(format!("`{name}` has {own} bits, and is compared with {width}")))
            }
            Value::Formula(_) if width == 1 => Ok(vec![bus]),
            _ => Err(self.mismatch(&format!("a bus of {width} bits"), bus)),
        }
    }

    /// That the bus matches one of `patterns`, whose first character is for bit 0.
    pub fn has_one_of(&mut self, bus: Value<'a>, patterns: &[&str]) -> Result<Value<'a>, Error> {
        let (bits, mut cubes) = (self.bits(bus, patterns[0].len())?, Vec::new());
        for pattern in patterns {
            self.spend(bits.len())?;
            let mut literals = Vec::new();
            for (wanted, &bit) in pattern.chars().zip(&bits).filter(|it| it.0 != '*') {
                literals.push(if wanted == '1' { bit } else { self.unary(Unary::Not, bit)? });
            }
            cubes.push(self.join(Binary::And, &literals)?);
        }
        self.join(Binary::Or, &cubes)
    }

    pub fn bit(&mut self, bus: Value<'a>, index: Value<'a>) -> Result<Value<'a>, Error> {
        let (Value::Bus(name, width), index) = (bus, self.number(index)?) else {
            return Err(self.mismatch("a bus", bus));
        };
        match usize::try_from(index) {
            Ok(bit) if bit < width => self.signal(name, Some(bit)),
            _ => Err(self.error(format!(
                "`{name}` has no bit {index}: its width is {width}, and bits count from 0"
            ))),
        }
    }

    pub fn measure(&self, measure: Measure, value: Value<'a>) -> Result<Value<'a>, Error> {
        let extreme = match (measure, value) {
            (Measure::Width, Value::Bus(_, width)) => return Ok(Value::Number(width as i64)),
            (Measure::Width, _) => return Err(self.mismatch("a bus", value)),
            (Measure::Size, _) => return Ok(Value::Number(self.elements(value)?.len() as i64)),
            (Measure::Minimum, _) => self.elements(value)?.first(),
            (Measure::Maximum, _) => self.elements(value)?.last(),
        };
        self.number(*extreme.ok_or_else(|| self.error("the set is empty"))?).map(Value::Number)
    }

    /// The numbers from `first` in steps of `step` that do not pass `last`.
    pub fn progression(
        &mut self,
        first: i128,
        step: i128,
        last: i128,
    ) -> Result<Vec<Value<'a>>, Error> {
        let steps = ((last - first) * step.signum()).checked_div_euclid(step.abs());
        let count = self.items(
            steps.ok_or_else(|| self.error("the first two numbers of a range must differ"))? + 1,
        )?;
        Ok((0..count).map(|index| Value::Number((first + step * index as i128) as i64)).collect())
    }

    /// `X[from] f`, `F[from:to] f` or `G[from:to] f`.
    pub fn bounded(
        &mut self,
        operator: Unary,
        step: Unary,
        [from, to]: [i64; 2],
        operand: Value<'a>,
    ) -> Result<Value<'a>, Error> {
        if from < 0 {
            return Err(self.error(format!("the number of steps is {from}, which is negative")));
        } else if from > to && operator == Unary::Always {
            return Ok(Value::Truth(true));
        } else if from > to {
            return Err(self.error(format!(
                "the range {from}:{to} is empty, which some tools read as true and some as false"
            )));
        }
        self.items(to.into())?;
        let (junction, mut result) =
            (if operator == Unary::Always { Binary::And } else { Binary::Or }, operand);
        for position in (0..to).rev() {
            result = self.unary(step, result)?;
            if position >= from {
                result = self.binary(junction, operand, result)?;
            }
        }
        Ok(result)
    }
}
