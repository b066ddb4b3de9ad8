//! Sub-tasks that may be stopped while the caller's operation goes on.

use std::fmt::Debug;
use std::num::NonZeroUsize;

use crate::{Budget, Limit, effort};

/// Is told the work done under a budget at every poll, and may pause or end it. One that has
/// answered [`Limit::Withdrawn`] must keep doing so: that is how an [`attempt`] inside it learns
/// that the stop is not its own.
pub trait Pacer: Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// Hears that `steps` have been taken in all, and returns when the work may go on.
    ///
    /// # Errors
    /// Fails to end the work.
    fn pace(&self, steps: u64) -> Result<(), Limit>;
}

/// An error that may be a [`Limit`].
pub trait Stop: From<Limit> {
    /// The limit, if it is one.
    fn limit(&self) -> Option<Limit>;
}

impl Stop for Limit {
    fn limit(&self) -> Option<Limit> {
        Some(*self)
    }
}

/// A budget inside `outer` with the same limits, which counts its work on its own.
pub fn nested(outer: &Budget) -> Budget {
    outer.nested()
}

/// A budget inside `outer` that consults `pacer`.
pub fn paced(outer: &Budget, pacer: impl Pacer + 'static) -> Budget {
    outer.with_pacer(Box::new(pacer))
}

/// A budget for saving finished work of this `size`. It outlasts the deadline of `outer` by work in
/// proportion to that, and still ends when `outer` is cancelled.
pub fn overtime(outer: &Budget, size: usize) -> Budget {
    outer.with_overtime(effort::OVERTIME.of(size))
}

/// Runs `task` until it ends, or gives `None` once `pacer` withdraws it. The limits of `budget`
/// itself are errors, as everywhere.
///
/// # Errors
/// Fails if `task` does, or `budget` ends.
pub fn attempt<T, E: Stop>(
    budget: &Budget,
    pacer: impl Pacer + 'static,
    task: impl FnOnce(&Budget) -> Result<T, E>,
) -> Result<Option<T>, E> {
    match task(&paced(budget, pacer)) {
        Err(error) if error.limit() == Some(Limit::Withdrawn) => {
            Ok(budget.check().map(|()| None)?)
        }
        result => result.map(Some),
    }
}

#[derive(Debug)]
struct AtMost(u64);

impl Pacer for AtMost {
    fn pace(&self, steps: u64) -> Result<(), Limit> {
        if steps <= self.0 { Ok(()) } else { Err(Limit::Withdrawn) }
    }
}

/// How a task with an allowance of steps has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt<T> {
    /// It has a result.
    Done(T),
    /// It may succeed with more steps.
    OutOfSteps,
    /// More steps would not help it.
    OutOfMemory,
}

impl<T> Attempt<T> {
    /// Takes back a task's lack of memory, unless the `budget` around it has ended as well.
    pub(crate) fn of<E: Stop>(result: Result<T, E>, budget: &Budget) -> Result<Self, E> {
        match result {
            Err(error) if error.limit() == Some(Limit::Memory) => {
                Ok(budget.check().map(|()| Self::OutOfMemory)?)
            }
            result => result.map(Self::Done),
        }
    }
}

/// Runs `task` for at most `steps`. It gets one thread, so that the outcome repeats.
///
/// # Errors
/// Fails if `task` does for another reason than steps or memory, or `budget` ends.
pub fn try_within<T, E: Stop>(
    budget: &Budget,
    steps: u64,
    task: impl FnOnce(&Budget) -> Result<T, E>,
) -> Result<Attempt<T>, E> {
    let narrow = budget.with_threads(NonZeroUsize::MIN);
    let result = attempt(&narrow, AtMost(steps), task).transpose();
    result.map_or(Ok(Attempt::OutOfSteps), |result| Attempt::of(result, budget))
}

/// [`try_within`] for an optional step, where it does not matter why there is no result.
///
/// # Errors
/// As [`try_within`].
pub fn within_steps<T, E: Stop>(
    budget: &Budget,
    steps: u64,
    task: impl FnOnce(&Budget) -> Result<T, E>,
) -> Result<Option<T>, E> {
    Ok(match try_within(budget, steps, task)? {
        Attempt::Done(result) => Some(result),
        Attempt::OutOfSteps | Attempt::OutOfMemory => None,
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Meter;

    fn forever(budget: &Budget) -> Result<(), Limit> {
        let mut meter = Meter::new(budget);
        loop {
            meter.tick(1)?;
        }
    }

    #[test]
    fn an_allowance_ends_only_its_own_task() {
        let budget = Budget::unlimited();
        assert_eq!(within_steps(&budget, 10, forever), Ok(None));
        let inner_ends = within_steps(&budget, 1 << 30, |inner| within_steps(inner, 10, forever));
        let outer_ends = within_steps(&budget, 10, |inner| within_steps(inner, 1 << 30, forever));
        assert_eq!((inner_ends, outer_ends), (Ok(Some(None)), Ok(None)));
    }

    #[test]
    fn overtime_outlasts_a_deadline_for_a_while_but_not_a_cancellation() {
        let expired = Budget::unlimited().with_timeout(Duration::ZERO);
        let (first, second) = (overtime(&expired, 1), overtime(&expired, 1));
        assert_eq!((first.check(), forever(&first)), (Ok(()), Err(Limit::Time)));
        expired.cancel();
        assert_eq!(second.check(), Err(Limit::Cancelled));
    }

    #[test]
    fn the_limits_of_the_caller_come_through() {
        let (expired, cancelled) =
            (Budget::unlimited().with_timeout(Duration::ZERO), Budget::unlimited());
        cancelled.cancel();
        assert_eq!(within_steps(&expired, 10, forever), Err(Limit::Time));
        assert_eq!(within_steps(&cancelled, 10, forever), Err(Limit::Cancelled));
    }
}
