//! How algorithms report their work and memory to a [`Budget`].

use std::fmt::Debug;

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

/// Is told the work done under a budget at every poll, and may pause or end it.
pub trait Pacer: Debug + Send + Sync + std::panic::RefUnwindSafe {
    fn pace(&self, steps: u64) -> Result<(), Limit>;
}

/// A budget inside `outer` with the same limits, which counts and is cancelled on its own.
pub fn nested(outer: &Budget) -> Budget {
    outer.nested()
}

/// A budget inside `outer` that consults `pacer`.
pub fn paced(outer: &Budget, pacer: impl Pacer + 'static) -> Budget {
    outer.with_pacer(Box::new(pacer))
}

#[derive(Debug)]
struct Allowance(u64);

impl Pacer for Allowance {
    fn pace(&self, steps: u64) -> Result<(), Limit> {
        if steps <= self.0 { Ok(()) } else { Err(Limit::Cancelled) }
    }
}

/// Runs an optional step. It gives `None` if it needs more than `steps`, or too much memory.
pub fn within_steps<T>(
    budget: &Budget,
    steps: u64,
    step: impl FnOnce(&Budget) -> Result<T, Limit>,
) -> Result<Option<T>, Limit> {
    match step(&paced(budget, Allowance(steps))) {
        Ok(result) => Ok(Some(result)),
        Err(_) => budget.check().map(|()| None),
    }
}
