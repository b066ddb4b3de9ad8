//! How algorithms report their work and memory to a [`Budget`].

use crate::{Budget, Limit};

/// Steps between two looks at the clock: some tens of microseconds.
const POLL_INTERVAL: usize = 1 << 13;
/// Memory is charged in blocks, to keep the shared counters off hot paths.
const CHARGE_BLOCK: usize = 1 << 16;

/// Counts the work and memory of one algorithm. The memory is released when it is dropped.
#[derive(Debug)]
pub struct Meter {
    budget: Budget,
    steps: usize,
    used: usize,
    charged: usize,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), steps: 0, used: 0, charged: 0 }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Counts `steps` elementary steps, each of a few nanoseconds.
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

    /// Counts `bytes` that are about to be allocated.
    #[inline]
    pub fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.used = self.used.saturating_add(bytes);
        if self.used > self.charged.saturating_add(CHARGE_BLOCK) {
            self.budget.charge(self.used - self.charged)?;
            self.charged = self.used;
        }
        Ok(())
    }

    /// Counts the work and memory of appending `count` items to growing tables.
    #[inline]
    pub fn grow<T>(&mut self, count: usize) -> Result<(), Limit> {
        // A vector that doubles holds up to twice what it uses.
        self.charge(count.saturating_mul(2 * size_of::<T>()))?;
        self.tick(count)
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.budget.record(self.steps as u64);
        if self.charged > 0 {
            self.budget.release(self.charged);
        }
    }
}
