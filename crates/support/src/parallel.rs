//! Loops whose rounds are independent, on all the threads that a budget allows.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::Builder;

use crate::{Budget, Meter};

/// The results of `task` for the numbers below `count`, in order.
///
/// Each thread makes its own `scratch`, and takes the next number whenever it is free. The calling thread is
/// one of them, so the loop gets done even if the system refuses the others. Starting a thread takes some
/// tens of microseconds: a caller whose loop is shorter than a millisecond should not come here.
///
/// # Errors
/// Fails as a task does. The others then take no further number.
pub fn map<S, T: Send, E: Send>(
    count: usize,
    budget: &Budget,
    scratch: impl Fn() -> S + Sync,
    task: impl Fn(usize, &mut S, &mut Meter) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let (next, narrow) = (AtomicUsize::new(0), budget.with_threads(NonZeroUsize::MIN));
    let work = || {
        let (mut scratch, mut meter) = (scratch(), Meter::new(&narrow));
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        numbers
            .take_while(|&number| number < count)
            .map(|number| Ok((number, task(number, &mut scratch, &mut meter)?)))
            .collect::<Result<Vec<_>, E>>()
            .inspect_err(|_| next.store(count, Relaxed))
    };
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..budget.threads().get().min(count))
            .map_while(|_| Builder::new().spawn_scoped(scope, work).ok())
            .collect();
        let mut results = work()?;
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(results)
    })?;
    results.sort_by_key(|&(number, _)| number);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;
    use crate::Limit;

    fn on(threads: usize) -> Budget {
        Budget::unlimited().with_threads(NonZeroUsize::new(threads).unwrap())
    }

    #[test]
    fn all_threads_work_at_once_and_the_results_are_in_order() {
        for threads in [1, 3] {
            let (budget, barrier) = (on(threads), Barrier::new(threads));
            let square = |number: usize, (): &mut (), meter: &mut Meter| {
                barrier.wait();
                meter.tick(1).map(|()| number * number)
            };
            assert_eq!(map(6, &budget, || (), square), Ok(vec![0, 1, 4, 9, 16, 25]));
            assert_eq!(budget.progress(), 6);
        }
    }

    #[test]
    fn an_error_ends_the_loop() {
        let fail = |number, (): &mut (), _: &mut Meter| match number {
            5 => Err(Limit::Memory),
            _ => Ok(()),
        };
        assert_eq!(map(100, &on(3), || (), fail), Err(Limit::Memory));
    }
}
