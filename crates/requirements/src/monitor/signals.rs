//! From the values of a row to those of the propositions.

use std::collections::BTreeSet;
use std::fmt;

use omegakit_automata_core::Error;
use omegakit_logic::internal::{Comparison, Constant, variables};
use rustc_hash::FxHashMap;

use super::printable;

/// The value of a signal in one row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// It counts as 1 or 0 in a comparison.
    Bool(bool),
    /// For a Boolean signal it must be 0 or 1.
    Number(f64),
    /// A cell of a log, such as `TRUE`, `1.0`, `2,5` or `idle`.
    Text(&'a str),
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<f64> for Value<'_> {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<i32> for Value<'_> {
    fn from(value: i32) -> Self {
        Self::Number(value.into())
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(value: &'a str) -> Self {
        Self::Text(value)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Number(value) => value.fmt(f),
            Self::Text(text) => text.trim().fmt(f),
        }
    }
}

/// The truth value that `text` spells in words.
fn truth_in(text: &str) -> Option<bool> {
    let is_among = |words: [&str; 3]| words.iter().any(|it| text.eq_ignore_ascii_case(it));
    let is_true = is_among(["true", "yes", "on"]);
    (is_true || is_among(["false", "no", "off"])).then_some(is_true)
}

/// The number that `text` spells, with a decimal point or comma.
pub(crate) fn number_in(text: &str) -> Option<f64> {
    match text {
        "0" => Some(0.0),
        "1" => Some(1.0),
        _ if text.contains(',') => text.replacen(',', ".", 1).parse().ok(),
        _ => text.parse().ok(),
    }
}

#[derive(Debug)]
struct Signal {
    name: String,
    /// Each with the number of its proposition.
    comparisons: Vec<(usize, Comparison<'static>)>,
    /// A value for each way in which those can come out.
    values: Vec<Constant>,
    is_boolean: bool,
    /// Whether some comparison is with a number, and whether one is with a text.
    has_numbers: bool,
    has_texts: bool,
}

#[derive(Debug)]
pub(super) struct Signals {
    /// Sorted by name.
    all: Vec<Signal>,
    /// For each proposition, its number and that of its signal.
    propositions: FxHashMap<String, (usize, usize)>,
}

impl Signals {
    pub(super) fn new<'a>(propositions: impl Iterator<Item = &'a str>) -> Self {
        let mut this = Self { all: Vec::new(), propositions: FxHashMap::default() };
        for (name, variable) in variables(propositions.collect::<BTreeSet<_>>()) {
            let (values, mut comparisons) = (variable.values(), Vec::new());
            for (proposition, comparison) in variable.comparisons {
                let number = this.propositions.len();
                this.propositions.insert(proposition.to_owned(), (number, this.all.len()));
                comparisons
                    .push((number, Comparison { variable: name.clone().into(), ..comparison }));
            }
            let texts =
                comparisons.iter().filter(|it| matches!(it.1.constant, Constant::Text(_))).count();
            let (has_numbers, has_texts) = (texts < comparisons.len(), texts > 0);
            let is_boolean = values == [0.0, 1.0].map(Constant::Number);
            this.all.push(Signal { name, comparisons, values, is_boolean, has_numbers, has_texts });
        }
        this
    }

    pub(super) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.all.iter().map(|it| it.name.as_str())
    }

    pub(super) fn name(&self, signal: usize) -> &str {
        &self.all[signal].name
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.all.binary_search_by(|it| it.name.as_str().cmp(name)).ok()
    }

    pub(super) fn proposition_count(&self) -> usize {
        self.propositions.len()
    }

    /// The number of the proposition `name`, and that of its signal.
    pub(super) fn proposition(&self, name: &str) -> (usize, usize) {
        self.propositions[name]
    }

    /// How many different values `signal` can have, as far as its comparisons tell.
    pub(super) fn value_count(&self, signal: usize) -> usize {
        self.all[signal].values.len()
    }

    /// The propositions that hold if `signal` has the value with this `number`.
    pub(super) fn holding(&self, signal: usize, number: usize) -> impl Iterator<Item = usize> {
        let Signal { comparisons, values, .. } = &self.all[signal];
        comparisons.iter().filter(move |it| it.1.holds(&values[number])).map(|it| it.0)
    }

    /// Sets the value of each proposition in `letter`.
    pub(super) fn read(
        &self,
        values: &[Value<'_>],
        row: u64,
        letter: &mut [bool],
    ) -> Result<(), Error> {
        for (signal, &value) in self.all.iter().zip(values) {
            let place = || format!("row {row}, column `{}`", printable(&signal.name));
            let Some(read) = signal.read(value) else {
                let found = match printable(&format!("{:.40}", value.to_string())) {
                    text if text.is_empty() => "the cell is empty".to_owned(),
                    text => format!("found `{text}`"),
                };
                let expected = match signal {
                    Signal { is_boolean: true, .. } => "0, 1, true or false",
                    Signal { has_numbers: true, .. } => "a number",
                    _ => "a value",
                };
                return Err(Error::Invalid(format!(
                    "{}: expected {expected}, but {found}",
                    place()
                )));
            };
            if let Some(grouped) = signal.other_reading(value, &read) {
                return Err(Error::Ambiguous(format!(
                    "{}: the comma in `{value}` may be a decimal one or group the digits of {grouped}; save the \
                     log with decimal points and no grouping, or with `;` between its cells",
                    place()
                )));
            }
            if let Some(meant) = signal.other_case(&read) {
                return Err(Error::Ambiguous(format!(
                    "{}: `{}` may be the value \"{}\" of the requirements, or another; spell the two alike",
                    place(),
                    printable(&value.to_string()),
                    printable(meant)
                )));
            }
            signal.comparisons.iter().for_each(|(number, it)| letter[*number] = it.holds(&read));
        }
        Ok(())
    }
}

impl Signal {
    fn read(&self, value: Value<'_>) -> Option<Constant> {
        let number = match value {
            Value::Bool(truth) => f64::from(truth),
            Value::Number(number) => number,
            Value::Text(text) if self.has_texts && number_in(text.trim()).is_none() => {
                let text = Some(text.trim()).filter(|it| !it.is_empty())?;
                let named = Constant::Text(text.into());
                // A word is neither less nor greater than a number.
                let asks_order = self.comparisons.iter().any(|it| !it.1.relation.is_equality());
                return (!asks_order || self.values.contains(&named)).then_some(named);
            }
            Value::Text(text) => {
                number_in(text.trim()).or_else(|| truth_in(text.trim()).map(f64::from))?
            }
        };
        let is_fit =
            if self.is_boolean { number == 0.0 || number == 1.0 } else { !number.is_nan() };
        is_fit.then_some(Constant::Number(number))
    }

    /// The named value that what was `read` is, except for its case.
    fn other_case(&self, read: &Constant) -> Option<&str> {
        let Constant::Text(text) = read else { return None };
        let alike = self.values.iter().find_map(|it| match it {
            Constant::Text(own) if own.eq_ignore_ascii_case(text) => Some(own.as_str()),
            _ => None,
        });
        alike.filter(|_| !self.values.contains(read))
    }

    /// The number that a text such as `1,500` may also be, if a comparison tells that from what was `read`.
    fn other_reading(&self, value: Value<'_>, read: &Constant) -> Option<f64> {
        let Value::Text(text) = value else { return None };
        let (whole, rest) =
            (!self.is_boolean && self.has_numbers).then(|| text.trim().split_once(','))??;
        let digits = whole.trim_start_matches(['-', '+']);
        let is_grouped = rest.len() == 3 && digits.len() <= 3 && !digits.starts_with('0');
        let grouped = is_grouped.then(|| format!("{whole}{rest}").parse().ok())??;
        let differs = |it: &Comparison<'_>| it.holds(&Constant::Number(grouped)) != it.holds(read);
        self.comparisons.iter().any(|it| differs(&it.1)).then_some(grouped)
    }
}
