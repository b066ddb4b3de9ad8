//! The work that optional steps may take: a grant, and more only while they keep gaining.

use crate::effort::{CREDIT_LEAST_GAIN, CREDIT_MOST_GRANTS};
use crate::{Budget, Stop, nested, within_steps};

/// The steps that the optional passes over one automaton have left.
#[derive(Clone, Debug)]
pub struct Credit {
    grant: u64,
    left: u64,
    states: usize,
}

impl Credit {
    /// A grant of so many steps, for an automaton with so many states.
    pub fn new(grant: u64, states: usize) -> Self {
        Self { grant, left: grant, states }
    }

    /// The most that the next step may take. One that fails leaves something for the others.
    pub fn available(&self) -> u64 {
        self.left - self.left / 4
    }

    /// Runs `task`, or gives `None` if it takes more than is available.
    ///
    /// # Errors
    /// As [`within_steps`].
    pub fn spend<T, E: Stop>(
        &mut self,
        budget: &Budget,
        task: impl FnOnce(&Budget) -> Result<T, E>,
    ) -> Result<Option<T>, E> {
        if self.left <= self.grant / 64 {
            return Ok(None);
        }
        let counted = nested(budget);
        let result = within_steps(&counted, self.available(), task);
        self.left = self.left.saturating_sub(counted.progress());
        result
    }

    /// Notes that the automaton now has so many states.
    pub fn earn(&mut self, states: usize) {
        if states < self.states {
            let share = (self.states - states) as f64 / self.states as f64;
            let earned = (share * CREDIT_LEAST_GAIN as f64 * self.grant as f64) as u64;
            self.left =
                self.left.saturating_add(earned).min(self.grant.saturating_mul(CREDIT_MOST_GRANTS));
            self.states = states;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limit;
    use crate::Meter;

    #[test]
    fn only_gains_renew_the_grant() {
        let (mut credit, budget) = (Credit::new(1 << 20, 64), Budget::unlimited());
        let affords = |credit: &mut Credit| {
            let half = |budget: &Budget| Meter::new(budget).tick(1 << 19);
            credit.spend::<_, Limit>(&budget, half).unwrap().is_some()
        };
        assert!(affords(&mut credit) && !affords(&mut credit));
        credit.earn(64);
        assert!(!affords(&mut credit));
        credit.earn(62);
        assert!(affords(&mut credit));
    }
}
