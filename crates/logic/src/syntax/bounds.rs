//! Bounds such as those of `F[2..3]`, and the chains of operators that spell them out.

use omegakit_automata_core::Limit;
use omegakit_support::Meter;

use crate::{Binary, Formula, Unary};

/// `F[2..3]` has the `delay` 2 and the `span` 1. `X[2]` has the `span` 0, and `F[2..]` none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) delay: usize,
    pub(crate) span: Option<usize>,
    /// The operator that takes one step.
    pub(crate) step: Unary,
}

impl Bounds {
    pub(crate) const NONE: Self = Self { delay: 0, span: None, step: Unary::Next };

    /// Reads the `text` between the brackets, or gives the cause why not. An operator that `is_step` takes one
    /// number, and any other a range.
    pub(crate) fn read(text: &str, step: Unary, is_step: bool) -> Result<Self, &'static str> {
        const MALFORMED: &str = "expected bounds such as X[3], F[1..3] or G[2..]";
        // FRET writes sums such as `O[<=3+1]`.
        let number = |text: &str| {
            let add = |sum: usize, term: &str| sum.checked_add(term.trim().parse().ok()?);
            text.split('+').try_fold(0, add).ok_or(MALFORMED)
        };
        let (text, step) = match text.trim().strip_suffix('!') {
            Some(_) if step.is_past() => return Err(MALFORMED),
            Some(rest) => (rest, Unary::StrongNext),
            None => (text.trim(), step),
        };
        let range = ["..", ":", ",", "to"].into_iter().find_map(|it| text.split_once(it));
        let (delay, last) = match range {
            None if is_step && text.is_empty() => (1, Some(1)),
            None if is_step => (number(text)?, Some(number(text)?)),
            Some(_) if is_step => return Err("this operator takes one number, as in X[3] or Y[3]"),
            Some((from, to)) if ["", "$", "inf"].contains(&to.trim()) => (number(from)?, None),
            Some((from, to)) => (number(from)?, Some(number(to)?)),
            None => match text.split_at(text.find(|it| !"<=".contains(it)).unwrap_or(0)) {
                ("<=", most) => (0, Some(number(most)?)),
                ("<", end) => (0, Some(number(end)?.checked_sub(1).ok_or("the window is empty")?)),
                ("=", exact) => (number(exact)?, Some(number(exact)?)),
                _ => return Err("this operator takes a range, as in F[1..3] or O[0..3]"),
            },
        };
        let span = last.map(|last| last.checked_sub(delay).ok_or("the bounds are reversed"));
        Ok(Self { delay, span: span.transpose()?, step })
    }

    /// The number of steps that it spells out.
    pub(crate) fn steps(self) -> usize {
        self.delay.saturating_add(self.span.unwrap_or(0))
    }

    /// `stay U[..] goal`, or `stay R[..] goal` if it `is_dual`. Without an upper bound, the chain ends in `endless`.
    pub(crate) fn spelled_out(
        self,
        is_dual: bool,
        stay: Option<&Formula>,
        goal: &Formula,
        endless: impl FnOnce() -> Formula,
        meter: &mut Meter,
    ) -> Result<Formula, Limit> {
        let [or, and] = if is_dual { [Binary::And, Binary::Or] } else { [Binary::Or, Binary::And] };
        let mut chain = self.span.map_or_else(endless, |_| goal.clone());
        for step in (0..self.steps()).rev() {
            meter.tick(64)?;
            chain = Formula::unary(self.step, chain);
            if let Some(stay) = stay {
                chain = Formula::binary(and, stay.clone(), chain);
            }
            if step >= self.delay {
                chain = Formula::binary(or, goal.clone(), chain);
            }
        }
        Ok(chain)
    }
}
