//! Ctrl-C in a call that keeps the GIL, because it reads Python's objects or is too short to be worth releasing it.
//!
//! Such a call changes something, so it cannot start again on a thread of its own as those in `limits` do.

use std::cell::{Cell, RefCell};
use std::time::Instant;

use omegakit::{Budget, Limit};
use omegakit_support::Pacer;
use pyo3::prelude::*;

use crate::limits::SIGNAL_PERIOD;

thread_local! {
    /// When the call on this thread last let Python run.
    static LAST_PAUSE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// The exception that ends that call.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

#[derive(Debug)]
struct Listener;

impl Pacer for Listener {
    fn pace(&self, _: u64) -> Result<(), Limit> {
        if RAISED.with_borrow(Option::is_some) {
            return Err(Limit::Cancelled);
        } else if LAST_PAUSE.get().is_none_or(|last| last.elapsed() < SIGNAL_PERIOD) {
            return Ok(());
        }
        let heard = Python::attach(|py| {
            // Other threads get their turn, as they would between two lines of Python.
            py.detach(|| ());
            py.check_signals()
        });
        LAST_PAUSE.set(Some(Instant::now()));
        heard.map_err(end_with)
    }
}

/// A budget inside `outer` that hears Ctrl-C while it is used in [`listen`].
pub fn listening(outer: &Budget) -> Budget {
    omegakit_support::paced(outer, Listener)
}

/// Makes the [`listen`] around it raise `error`, whatever the library makes of the limit that this gives.
pub fn end_with(error: PyErr) -> Limit {
    RAISED.set(Some(error));
    Limit::Cancelled
}

pub fn listen<T>(task: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let outer = LAST_PAUSE.replace(Some(Instant::now()));
    let result = task();
    LAST_PAUSE.set(outer);
    RAISED.take().map_or(result, Err)
}
