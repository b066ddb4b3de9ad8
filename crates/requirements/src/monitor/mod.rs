//! Requirements against one run, a row at a time.
//!
//! Each requirement has a [`Watcher`]. What looks only back is [evaluated](history) directly. The rest is
//! [progressed](progression) into what it still asks of the later rows, and [`outlook`] tells whether any can give that.

mod history;
mod outlook;
mod program;
mod progression;
mod residual;
mod signals;
mod timeline;
mod watcher;

use std::fmt;

use omegakit_automata_core::internal::suggestion;
use omegakit_automata_core::{Budget, Error};
use omegakit_support::Meter;

use crate::Requirements;
use signals::Signals;
pub use signals::Value;
pub(crate) use signals::number_in;
use watcher::Watcher;

/// What the rows so far say of a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// As a finite word, they satisfy it. Later rows may still violate it.
    Holds,
    /// No continuation satisfies it. This is final.
    Violated,
    /// It waits for something that can still come.
    Pending,
}

/// The verdict on one requirement. It displays as a line of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    name: String,
    verdict: Verdict,
    row: Option<u64>,
    values: Vec<(String, String)>,
}

/// Follows a run, and keeps a verdict on each requirement. Its memory does not grow with the rows.
#[derive(Debug)]
pub struct Monitor {
    signals: Signals,
    watchers: Vec<Watcher>,
    reports: Vec<Report>,
    rows: u64,
    /// The value of each proposition in the last row.
    letter: Vec<bool>,
    /// What has stopped a step halfway.
    failure: Option<Error>,
    meter: Meter,
}

impl Monitor {
    pub(crate) fn new(requirements: &Requirements, budget: &Budget) -> Result<Self, Error> {
        let formulas = || requirements.list.iter().map(|it| it.formula());
        let signals = Signals::new(formulas().flat_map(|it| it.propositions()));
        let watchers =
            formulas().map(|it| Watcher::new(it, &signals, requirements.is_finite, budget));
        let report = |name: &str| Report {
            name: name.to_owned(),
            verdict: Verdict::Pending,
            row: None,
            values: Vec::new(),
        };
        Ok(Self {
            watchers: watchers.collect::<Result<_, _>>()?,
            reports: requirements.list.iter().map(|it| report(it.name())).collect(),
            rows: 0,
            letter: vec![false; signals.proposition_count()],
            signals,
            failure: None,
            meter: Meter::new(budget),
        })
    }

    /// The signals that each row must have, sorted. The signal of `level <= 3` is `level`.
    pub fn signals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.signals.names()
    }

    /// Takes the next row, and tells whether that violates a requirement which was not violated before. Other names
    /// than the [signals](Self::signals) are ignored.
    ///
    /// # Errors
    /// If a signal is missing or its value is unreadable, the row does not count. If the budget runs out, this
    /// and all later steps fail.
    pub fn step<'a>(
        &mut self,
        row: impl IntoIterator<Item = (&'a str, impl Into<Value<'a>>)>,
    ) -> Result<bool, Error> {
        let (mut values, mut others) = (vec![None; self.signals().len()], Vec::new());
        for (name, value) in row {
            match self.signals.position(name) {
                Some(position) => values[position] = Some(value.into()),
                None => others.push(name),
            }
        }
        let given = |(value, name): (Option<Value<'a>>, &str)| {
            let hint = || suggestion(name, others.iter().copied());
            value.ok_or_else(|| {
                Error::Invalid(format!(
                    "row {} has no `{}`{}",
                    self.rows + 1,
                    printable(name),
                    hint()
                ))
            })
        };
        let values =
            values.into_iter().zip(self.signals()).map(given).collect::<Result<Vec<_>, _>>()?;
        self.step_in_order(&values)
    }

    /// [`step`](Self::step), with the value of each of the [signals](Self::signals) in their order. It is quicker.
    ///
    /// # Errors
    /// As [`step`](Self::step); also if the number of values is wrong.
    pub fn step_in_order(&mut self, values: &[Value<'_>]) -> Result<bool, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let row = self.rows + 1;
        if values.len() != self.signals().len() {
            let (given, wanted) = (values.len(), self.signals().len());
            return Err(Error::Invalid(format!(
                "row {row} has {given} values for {wanted} signals"
            )));
        }
        self.signals.read(values, row, &mut self.letter)?;
        self.rows = row;
        self.advance(values).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn advance(&mut self, values: &[Value<'_>]) -> Result<bool, Error> {
        self.meter.tick(8 * self.watchers.len())?;
        let mut is_news = false;
        for (watcher, report) in self.watchers.iter_mut().zip(&mut self.reports) {
            if report.verdict == Verdict::Violated {
                continue;
            }
            report.verdict = watcher.step(&self.letter)?;
            if report.verdict == Verdict::Violated {
                let shown =
                    |&it: &usize| (self.signals.name(it).to_owned(), values[it].to_string());
                (report.row, is_news) = (Some(self.rows), true);
                report.values = watcher.signals().iter().map(shown).collect();
            }
        }
        Ok(is_news)
    }

    /// The number of rows so far.
    #[must_use]
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The verdict on each requirement, in order. Before the first row all are pending.
    #[must_use]
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// Whether some requirement is violated.
    #[must_use]
    pub fn is_violated(&self) -> bool {
        self.reports.iter().any(|it| it.verdict == Verdict::Violated)
    }
}

impl Report {
    /// The name of the requirement.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the rows so far say of it.
    #[must_use]
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// For a violation, the first row after which no continuation satisfies it. Rows count from 1.
    #[must_use]
    pub fn row(&self) -> Option<u64> {
        self.row
    }

    /// For a violation, each signal of the requirement with its value in that row.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

/// `text`, safe to show on one line of a terminal.
pub(crate) fn printable(text: &str) -> String {
    let shown =
        |it: char| if it.is_control() { it.escape_unicode().to_string() } else { it.into() };
    text.chars().map(shown).collect()
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::Violated => "violated",
            Self::Pending => "pending",
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", printable(&self.name), self.verdict)?;
        self.row.iter().try_for_each(|row| write!(f, " at row {row}"))?;
        for (position, (name, value)) in self.values().enumerate() {
            let joint = if position == 0 { ", where" } else { "," };
            write!(f, "{joint} {} = {}", printable(name), printable(value))?;
        }
        Ok(())
    }
}

/// A line with the number of rows and of each verdict, and then a line for each requirement.
impl fmt::Display for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |verdict| self.reports.iter().filter(|it| it.verdict == verdict).count();
        let [violated, pending, holding] =
            [Verdict::Violated, Verdict::Pending, Verdict::Holds].map(count);
        let plural = if self.rows == 1 { "" } else { "s" };
        writeln!(
            f,
            "{} row{plural}: {violated} violated, {pending} pending, {holding} holding",
            self.rows
        )?;
        self.reports.iter().try_for_each(|report| writeln!(f, "{report}"))
    }
}
