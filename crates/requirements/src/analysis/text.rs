//! An analysis in plain words.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use omegakit_automata_core::{Lasso, Letter};

use super::{Analysis, Doubt};
use crate::monitor::printable;

/// The runs of equal letters in `word`, with their steps from 1 on. None reaches from the prefix into the cycle.
pub(super) fn columns(word: &Lasso) -> Vec<(RangeInclusive<usize>, &Letter)> {
    let runs = [word.prefix(), word.cycle()].into_iter().flat_map(|it| it.chunk_by(Letter::eq));
    let numbered = |last: &mut usize, run: &[Letter]| {
        *last += run.len();
        *last + 1 - run.len()..=*last
    };
    runs.scan(0, |last, run| Some((numbered(last, run), &run[0]))).collect()
}

/// `a`, `a and b`, or `a, b and c`.
fn listed(names: &[String]) -> String {
    printable(&match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    })
}

impl Analysis {
    /// A line for each signal, and a column for each run of steps.
    fn write_example(&self, word: &Lasso, f: &mut Formatter<'_>) -> fmt::Result {
        let (columns, start) = (columns(word), word.prefix().len() + 1);
        let head = |steps: &RangeInclusive<usize>| match steps.end() - steps.start() {
            0 => steps.start().to_string(),
            _ => format!("{}-{}", steps.start(), steps.end()),
        };
        match word.cycle().len() {
            0 => writeln!(f, "\nAn example:")?,
            1 => writeln!(f, "\nAn example, in which step {start} repeats for ever:")?,
            more => writeln!(
                f,
                "\nAn example, in which steps {start} to {} repeat for ever:",
                start + more - 1
            )?,
        }
        let heads = Vec::from_iter(columns.iter().map(|it| head(&it.0)));
        let names = Vec::from_iter(self.signals.iter().map(|it| printable(it)));
        let width = names.iter().map(|it| it.chars().count()).fold("step".len(), usize::max);
        writeln!(f, "  {:width$}  {}", "step", heads.join(" "))?;
        for (signal, name) in self.signals.iter().zip(names) {
            write!(f, "  {name:width$} ")?;
            for ((_, letter), head) in columns.iter().zip(&heads) {
                write!(f, " {:>1$}", if letter.has(signal) { "1" } else { "." }, head.len())?;
            }
            writeln!(f)?;
        }
        Ok(())
    }

    fn write_findings(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for it in &self.redundant {
            match &it.implied_by[..] {
                [] => writeln!(f, "{} is redundant: it always holds.", printable(&it.name))?,
                others => {
                    writeln!(
                        f,
                        "{} is redundant: it follows from {}.",
                        printable(&it.name),
                        listed(others)
                    )?;
                }
            }
        }
        for it in &self.vacuous {
            let [name, never] = [&it.name, &format!("{:#}", it.never)].map(|it| printable(it));
            writeln!(f, "{name} is vacuous: {never} can never occur.")?;
        }
        if self.redundant.is_empty() && self.vacuous.is_empty() && self.doubts.is_empty() {
            writeln!(f, "None is redundant or vacuous.")?;
        }
        match (self.is_realizable, &self.blamed[..]) {
            (None, _) => Ok(()),
            (Some(true), _) => writeln!(f, "A controller exists."),
            (_, []) => writeln!(f, "No controller exists."),
            (_, names) => {
                writeln!(f, "No controller exists: the inputs can defeat {}.", listed(names))
            }
        }
    }
}

impl Display for Analysis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.is_consistent(), self.count, &self.conflict[..]) {
            (true, 1, _) => writeln!(f, "consistent: the requirement can hold.")?,
            (true, count, _) => {
                writeln!(f, "consistent: the {count} requirements can hold together.")?
            }
            (_, _, names @ [_]) => writeln!(f, "inconsistent: {} can never hold.", listed(names))?,
            (_, _, names) => writeln!(f, "inconsistent: {} cannot hold together.", listed(names))?,
        }
        if self.is_consistent() {
            self.write_findings(f)?;
        }
        self.doubts.iter().try_for_each(|doubt| writeln!(f, "Unknown at the limit: {doubt}."))?;
        self.example.iter().try_for_each(|word| self.write_example(word, f))
    }
}

impl Display for Doubt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::MinimalConflict => write!(f, "whether fewer of them conflict"),
            Self::Redundancy(name) => write!(f, "whether {} is redundant", printable(name)),
            Self::MinimalImplication(name) => {
                write!(f, "whether {} follows from fewer", printable(name))
            }
            Self::Vacuity(name) => write!(f, "whether {} is vacuous", printable(name)),
            Self::Controller => write!(f, "whether a controller exists"),
            Self::Blame => write!(f, "which requirements the inputs can defeat"),
        }
    }
}
