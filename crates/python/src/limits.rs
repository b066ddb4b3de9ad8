//! How a call runs: without the GIL, within its limits, and so that Ctrl-C ends it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use omegakit::{Budget, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::raised;

/// Only Python's main thread hears of signals, so a long call must leave it free. Starting a thread costs
/// more than most calls do, so each is first tried for this long where it is.
const FIRST_TRY: Duration = Duration::from_millis(5);
const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

/// The keywords `timeout`, in seconds, and `memory`, in megabytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(pub Option<f64>, pub Option<usize>);

impl Limits {
    fn budget(self) -> PyResult<Budget> {
        let mut budget = Budget::unlimited();
        if let Some(seconds) = self.0 {
            if seconds.is_nan() || seconds < 0.0 {
                return Err(PyValueError::new_err(
                    "the timeout must be a number of seconds, not below 0",
                ));
            }
            budget =
                budget.with_timeout(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        Ok(self.1.map_or(budget.clone(), |megabytes| {
            budget.with_memory(megabytes.saturating_mul(1 << 20))
        }))
    }

    /// `task` may run twice.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        task: impl Fn(&Budget) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<T> {
        self.attempt(py, task)?.map_err(raised)
    }

    /// [`run`](Self::run), where the caller turns the library's error into an exception.
    pub fn attempt<T: Send + 'static>(
        self,
        py: Python<'_>,
        task: impl Fn(&Budget) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<Result<T, Error>> {
        let panicked = || Err(Error::Internal("a call panicked".into()));
        let task = move |budget: &Budget| {
            catch_unwind(AssertUnwindSafe(|| task(budget))).unwrap_or_else(|_| panicked())
        };
        let budget = self.budget()?;
        let brief = budget.with_timeout(FIRST_TRY);
        let first = py.detach(|| task(&brief));
        // A reduction that is cut short succeeds too, so only the budgets tell whether this is the result.
        if brief.check().is_ok() || budget.check().is_err() {
            return Ok(first);
        }
        let ((sender, receiver), shared) = (mpsc::channel(), budget.clone());
        std::thread::Builder::new().spawn(move || _ = sender.send(task(&shared)))?;
        py.detach(move || {
            loop {
                match receiver.recv_timeout(SIGNAL_PERIOD) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Disconnected) => return Ok(panicked()),
                    // The worker frees its tables by itself; nobody waits for that.
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| budget.cancel())?
                    }
                }
            }
        })
    }
}
