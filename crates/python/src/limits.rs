//! How a call runs: without the GIL, within its limits, and so that Ctrl-C ends it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use omegakit::{Budget, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::raised;

/// Only Python's main thread hears of signals, so a long call must leave it free. Starting a thread costs
/// more than most calls do, so each is first tried for this long where it is.
const FIRST_TRY: Duration = Duration::from_millis(5);
pub const SIGNAL_PERIOD: Duration = Duration::from_millis(20);
/// A larger input gets no first try, since the passes over it that poll no budget may outlast that.
const SMALL: usize = 20_000;
/// Building a result of this many bytes takes far longer than asking the system for its memory.
const SURELY_AVAILABLE: usize = 1 << 24;

/// The keywords `timeout`, in seconds, and `memory`, in megabytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(pub Option<f64>, pub Option<f64>);

impl Limits {
    pub fn budget(self) -> PyResult<Budget> {
        for (name, value) in [("timeout", self.0), ("memory", self.1)] {
            if let Some(value) = value.filter(|it| it.is_nan() || *it < 0.0) {
                return Err(PyValueError::new_err(format!(
                    "{name} must be 0 or more, not {value}"
                )));
            }
        }
        let time = self.0.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let timed =
            time.into_iter().fold(omegakit::memory::budget(), |it, time| it.with_timeout(time));
        Ok(if self.1.is_some() { timed.with_memory(self.bytes()) } else { timed })
    }

    /// Whether a result of this size stays within `memory`, and within what the system has.
    pub fn has_room_for(self, bytes: usize) -> bool {
        bytes <= self.bytes()
            && (bytes <= SURELY_AVAILABLE || bytes <= omegakit::memory::available())
    }

    pub fn bytes(self) -> usize {
        self.1.map_or(usize::MAX, |megabytes| (megabytes * f64::from(1 << 20)) as usize)
    }

    /// `task` may run twice. `size` counts the bytes or edges of its input.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        size: usize,
        task: impl Fn(&Budget) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<T> {
        self.attempt(py, size, task)?.map_err(raised)
    }

    /// [`run`](Self::run), where the caller turns the library's error into an exception.
    pub fn attempt<T: Send + 'static>(
        self,
        py: Python<'_>,
        size: usize,
        task: impl Fn(&Budget) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<Result<T, Error>> {
        let task = move |budget: &Budget| {
            catch_unwind(AssertUnwindSafe(|| task(budget))).unwrap_or_else(|it| Err(panicked(&*it)))
        };
        let budget = self.budget()?;
        if size <= SMALL {
            let brief = budget.with_timeout(FIRST_TRY);
            let first = py.detach(|| task(&brief));
            // A reduction that is cut short succeeds too, so only the budgets tell whether this is the result.
            if brief.check().is_ok() || budget.check().is_err() {
                return Ok(first);
            }
        }
        let ((sender, receiver), shared) = (mpsc::channel(), budget.clone());
        std::thread::Builder::new().spawn(move || _ = sender.send(task(&shared)))?;
        py.detach(move || {
            loop {
                match receiver.recv_timeout(SIGNAL_PERIOD) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Disconnected) => return Ok(Err(panicked(&()))),
                    // The worker frees its tables by itself; nobody waits for that.
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| budget.cancel())?
                    }
                }
            }
        })
    }
}

fn panicked(payload: &dyn Any) -> Error {
    let cause = payload.downcast_ref::<String>().map(String::as_str);
    let cause = cause.or(payload.downcast_ref::<&str>().copied());
    Error::Internal(cause.unwrap_or("a call panicked").into())
}

/// A list that Ctrl-C can interrupt while it grows.
pub fn listed<'py>(
    py: Python<'py>,
    items: impl IntoIterator<Item = impl IntoPyObject<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for item in items {
        py.check_signals()?;
        list.append(item)?;
    }
    Ok(list)
}

/// Panics where the library's work runs, so that a test can see what becomes of that.
#[pyfunction]
pub fn _panic(py: Python<'_>, size: usize) -> PyResult<()> {
    Limits::default().run(py, size, |_| panic!("on purpose"))
}
