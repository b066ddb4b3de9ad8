//! What expressions stand for, and the limits on how much of it there may be.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use omegakit_automata_core::{Budget, Error};
use omegakit_logic::{Binary, Formula, Unary, View};
use omegakit_support::{Charge, Meter};

use super::document::Document;
use super::lexer::error_at;

/// The most values of one range, bits of one bus, or steps of one bounded operator.
const MOST_ITEMS: usize = 1 << 20;
/// The most subformulas and elements of sets, beyond one for each byte of the file.
const MOST_STORED: usize = 1 << 21;
/// The most steps of evaluation, beyond eight for each byte of the file.
const MOST_STEPS: usize = 1 << 25;
/// The longest text of one formula. Subformulas are shared, so it may be exponential in their number.
const MOST_TEXT: usize = 1 << 27;
/// A subformula with its entries in the tables.
const BYTES_PER_STORED: usize = 160;

/// Formulas and sets are numbered, so that values are ordered and nest without depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value<'a> {
    Number(i64),
    Truth(bool),
    Formula(usize),
    Set(usize),
    /// A name and a width.
    Bus(&'a str, usize),
    Variant(usize),
}

pub(super) struct Values<'a> {
    pub document: &'a Document<'a>,
    /// The word that is being evaluated, where errors are reported.
    pub place: &'a str,
    /// The signals and buses that are read one step later, to suit the target.
    delayed: foldhash::HashSet<&'a str>,
    /// Each with about the length of its text.
    formulas: IndexMap<Formula, usize, RandomState>,
    sets: IndexSet<Vec<Value<'a>>, RandomState>,
    stored: usize,
    steps: usize,
    meter: Meter,
    charge: Charge,
}

impl<'a> Values<'a> {
    pub fn new(document: &'a Document<'a>, budget: &Budget) -> Self {
        let delayed =
            document.signals.iter().filter(|it| it.is_output && document.info.delays_outputs);
        Self {
            document,
            place: document.text,
            delayed: delayed.map(|it| it.name).collect(),
            formulas: IndexMap::default(),
            sets: IndexSet::default(),
            stored: 0,
            steps: 0,
            meter: Meter::new(budget),
            charge: Charge::new(budget),
        }
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        error_at(self.document.text, self.place, cause)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Error> {
        let length = self.document.text.len();
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MOST_STEPS.saturating_add(length.saturating_mul(8)) {
            Err(self.error(format!("the expansion exceeds the limit of {MOST_STEPS} steps")))
        } else if self.stored > MOST_STORED + length {
            Err(self.error(format!(
                "the expansion exceeds the limit of {MOST_STORED} subformulas, signals and elements"
            )))
        } else {
            Ok(self.meter.tick(steps)?)
        }
    }

    /// Admits `count` items, of which there are none if it is negative.
    pub fn items(&mut self, count: i128) -> Result<usize, Error> {
        match usize::try_from(count.max(0)) {
            Ok(count) if count <= MOST_ITEMS => self.spend(count).map(|()| count),
            _ => {
                Err(self
                    .error(format!("this expands to {count} items, and the limit is {MOST_ITEMS}")))
            }
        }
    }

    pub fn store(&mut self, count: usize) -> Result<(), Error> {
        self.stored += count;
        self.charge.set(self.stored * BYTES_PER_STORED)?;
        self.spend(1)
    }

    pub fn mismatch(&self, expected: &str, found: Value<'a>) -> Error {
        let found = match found {
            Value::Number(number) => format!("the number {number}"),
            Value::Truth(truth) => format!("`{truth}`"),
            Value::Formula(_) => "a formula over signals".to_owned(),
            Value::Set(_) => "a set".to_owned(),
            Value::Bus(name, _) => format!("the whole bus `{name}`"),
            Value::Variant(_) => "a value of an enumeration".to_owned(),
        };
        self.error(format!("expected {expected}, found {found}"))
    }

    pub fn number(&self, value: Value<'a>) -> Result<i64, Error> {
        if let Value::Number(number) = value {
            Ok(number)
        } else {
            Err(self.mismatch("a number", value))
        }
    }

    /// In ascending order.
    pub fn elements(&self, value: Value<'a>) -> Result<&[Value<'a>], Error> {
        if let Value::Set(set) = value {
            Ok(&self.sets[set])
        } else {
            Err(self.mismatch("a set", value))
        }
    }

    pub fn formula(&self, value: Value<'a>) -> Result<Formula, Error> {
        match value {
            Value::Truth(truth) => Ok(Formula::constant(truth)),
            Value::Formula(formula) => Ok(self.formulas.keys()[formula].clone()),
            _ => Err(self.mismatch("a formula", value)),
        }
    }

    pub fn of_formula(&mut self, formula: Formula) -> Result<Value<'a>, Error> {
        let known = |operand| self.formulas.get(operand).copied().unwrap_or(1);
        let length = match formula.view() {
            View::Constant(truth) => return Ok(Value::Truth(truth)),
            View::Atom(name) => name.len(),
            View::Unary(_, operand) => known(operand) + 2,
            View::Binary(_, left, right) => known(left) + known(right) + 3,
            _ => 1,
        };
        if length > MOST_TEXT {
            return Err(self.error(format!(
                "the text of the expansion exceeds the limit of {} MiB",
                MOST_TEXT >> 20
            )));
        }
        let (number, earlier) = self.formulas.insert_full(formula, length);
        self.store(usize::from(earlier.is_none())).map(|()| Value::Formula(number))
    }

    pub fn of_elements(&mut self, mut elements: Vec<Value<'a>>) -> Result<Value<'a>, Error> {
        self.spend(elements.len())?;
        elements.sort();
        elements.dedup();
        let (count, (number, is_new)) = (elements.len(), self.sets.insert_full(elements));
        self.store(if is_new { count } else { 0 }).map(|()| Value::Set(number))
    }

    /// A signal, or a bit of a bus.
    pub fn signal(&mut self, name: &str, bit: Option<usize>) -> Result<Value<'a>, Error> {
        let atom =
            bit.map_or_else(|| Formula::atom(name), |bit| Formula::atom(&bit_name(name, bit)));
        self.of_formula(if self.delayed.contains(name) { atom.next() } else { atom })
    }

    /// On infinite words there is only one kind of step.
    pub fn effective(&self, operator: Unary) -> Unary {
        if operator == Unary::StrongNext && !self.document.info.is_finite {
            Unary::Next
        } else {
            operator
        }
    }

    pub fn unary(&mut self, operator: Unary, operand: Value<'a>) -> Result<Value<'a>, Error> {
        match (operator, operand) {
            (Unary::Not, Value::Truth(truth)) => Ok(Value::Truth(!truth)),
            _ => self.of_formula(Formula::unary(self.effective(operator), self.formula(operand)?)),
        }
    }

    pub fn binary(
        &mut self,
        operator: Binary,
        left: Value<'a>,
        right: Value<'a>,
    ) -> Result<Value<'a>, Error> {
        Ok(Value::Truth(match (operator, left, right) {
            (Binary::And, Value::Truth(left), Value::Truth(right)) => left && right,
            (Binary::Or, Value::Truth(left), Value::Truth(right)) => left || right,
            (Binary::Implies, Value::Truth(left), Value::Truth(right)) => !left || right,
            (Binary::Iff, Value::Truth(left), Value::Truth(right)) => left == right,
            _ => {
                return self.of_formula(Formula::binary(
                    operator,
                    self.formula(left)?,
                    self.formula(right)?,
                ));
            }
        }))
    }

    /// The conjunction or the disjunction of `parts`.
    pub fn join(&mut self, operator: Binary, parts: &[Value<'a>]) -> Result<Value<'a>, Error> {
        let Some((&first, rest)) = parts.split_first() else {
            return Ok(Value::Truth(operator == Binary::And));
        };
        rest.iter().try_fold(first, |all, &next| self.binary(operator, all, next))
    }
}

pub(super) fn bit_name(bus: &str, bit: usize) -> String {
    format!("{bus}_{bit}")
}
