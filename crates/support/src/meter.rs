//! How algorithms report their work to a [`Budget`].

use crate::{Budget, Limit};

/// Steps between two looks at the clock: some tens of microseconds.
const POLL_INTERVAL: usize = 1 << 13;

/// Counts the work of one algorithm.
#[derive(Debug)]
pub struct Meter {
    budget: Budget,
    steps: usize,
}

impl Meter {
    /// A meter that reports to `budget`, at the latest when it is dropped.
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), steps: 0 }
    }

    /// The budget that it reports to.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Counts `steps` elementary steps, each of a few nanoseconds.
    ///
    /// # Errors
    /// Fails if it polls the budget, as it does every few thousand steps, and that has ended.
    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps;
        if self.steps < POLL_INTERVAL { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Limit> {
        self.budget.record(std::mem::take(&mut self.steps) as u64);
        self.budget.check()
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.budget.record(self.steps as u64);
    }
}
