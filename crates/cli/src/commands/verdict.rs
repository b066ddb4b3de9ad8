//! The answer to a yes-or-no question, as text and as JSON.

use omegakit::{Lasso, Letter, inclusion};
use serde_json::{Value, json};

use crate::failure::{Failure, Status, printable};
use crate::session::Session;
use crate::watchdog;

#[derive(Debug)]
pub struct Verdict<'a> {
    words: String,
    holds: bool,
    counterexample: Option<&'a Lasso>,
    lines: String,
    fields: Vec<(&'static str, Value)>,
}

impl<'a> Verdict<'a> {
    pub fn new(holds: bool, yes: &str, no: &str) -> Self {
        Self {
            words: if holds { yes } else { no }.to_owned(),
            holds,
            counterexample: None,
            lines: String::new(),
            fields: Vec::new(),
        }
    }

    /// `property`, or `not property` if there is a counterexample.
    pub fn unless(counterexample: Option<&'a Lasso>, property: &str) -> Self {
        let mut verdict = Self {
            counterexample,
            ..Self::new(counterexample.is_none(), property, &format!("not {property}"))
        };
        if counterexample.is_some_and(Lasso::ends_in_deadlock) {
            verdict.add("the run ends in a deadlock\n", "deadlock", true.into());
        }
        verdict
    }

    /// The verdict of `outcome`, with a note in the JSON if it is a yes only for want of words.
    pub fn of(outcome: &'a inclusion::Outcome, property: &str) -> Self {
        let mut verdict = Self::unless(outcome.counterexample(), property);
        if outcome.is_vacuous() {
            verdict.add("", "vacuous", true.into());
        }
        if !outcome.notes().is_empty() {
            verdict.add("", "notes", outcome.notes().into());
        }
        verdict
    }

    /// Adds lines to the text, and a field that says the same to the JSON.
    pub fn add(&mut self, lines: &str, key: &'static str, value: Value) {
        self.lines += lines;
        self.fields.push((key, value));
    }

    pub fn json(&self) -> Value {
        let mut object = json!({ "verdict": self.words.replace(' ', "-") });
        if let Some(word) = self.counterexample {
            let [prefix, cycle] = [word.prefix(), word.cycle()]
                .map(|letters| letters.iter().map(letter_json).collect::<Value>());
            object["counterexample"] =
                json!({ "prefix": prefix, "cycle": cycle, "text": word.to_string() });
        }
        self.fields.iter().for_each(|(key, value)| object[key] = value.clone());
        object
    }

    /// Prints one of several verdicts.
    pub fn print(&self, session: &Session) -> Result<Status, Failure> {
        let text = || {
            let counterexample = self
                .counterexample
                .map(|word| format!("counterexample: {}\n", printable(&word.to_string())));
            format!("{}\n{}{}", self.words, counterexample.unwrap_or_default(), self.lines)
        };
        session.answer(text, || self.json()).map(|()| self.holds.into())
    }

    /// Prints the only verdict.
    pub fn conclude(&self, session: &Session) -> Result<Status, Failure> {
        watchdog::settle();
        self.print(session)
    }
}

pub fn letter_json(letter: &Letter) -> Value {
    letter.name().map_or_else(|| letter.propositions().collect(), Value::from)
}
