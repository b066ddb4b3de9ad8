//! Limits on time and memory, and the meter that holds a check to them.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Checked;

/// Steps between two looks at the clock. A look costs about as much as ten steps.
const STRIDE: usize = 1 << 12;

/// The limit that ended a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::timeout`].
    Time,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::cancel_when`].
    Cancelled,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::Cancelled => "the check was cancelled",
        })
    }
}

/// What [`check_within`](crate::check_within) may spend. The default is any time, and the
/// [memory that is available](crate::available_memory).
#[derive(Clone, Default)]
pub struct Limits {
    timeout: Option<Duration>,
    memory: Option<usize>,
    is_cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Limits {
    /// Gives up this long after the start of the check.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Gives up before the texts and the tables, by a generous estimate, need more bytes than this.
    #[must_use]
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Gives up once `is_cancelled` says so. It is asked thousands of times a second.
    #[must_use]
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { is_cancelled: Some(Arc::new(is_cancelled)), ..self }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Limits");
        fields.field("timeout", &self.timeout).field("memory", &self.memory).finish_non_exhaustive()
    }
}

/// The cost of a `T` in a hash table, which holds its old and its new buckets while it grows.
pub(crate) const fn hashed<T>() -> usize {
    4 * (size_of::<T>() + 4)
}

/// Counts the work and the memory of one check. A limit stops the check as a rejection does, and
/// is remembered here, so that it is never reported as one.
pub(crate) struct Meter<'a> {
    limits: &'a Limits,
    start: Instant,
    steps: Cell<usize>,
    room: Cell<usize>,
    reached: Cell<Option<Limit>>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        let room = Cell::new(limits.memory.unwrap_or_else(crate::available_memory));
        let (steps, reached) = (Cell::new(STRIDE), Cell::new(None));
        Self { limits, start: Instant::now(), steps, room, reached }
    }

    pub(crate) fn reached(&self) -> Option<Limit> {
        self.reached.get()
    }

    pub(crate) fn tick(&self, steps: usize) -> Checked {
        self.steps.set(self.steps.get() + steps + 1);
        if self.steps.get() < STRIDE {
            return Ok(());
        }
        self.steps.set(0);
        if self.limits.timeout.is_some_and(|timeout| self.start.elapsed() >= timeout) {
            return self.stop(Limit::Time);
        }
        match &self.limits.is_cancelled {
            Some(is_cancelled) if is_cancelled() => self.stop(Limit::Cancelled),
            _ => Ok(()),
        }
    }

    /// Takes memory, and counts the time to fill it.
    pub(crate) fn charge(&self, bytes: usize) -> Checked {
        let Some(room) = self.room.get().checked_sub(bytes) else {
            return self.stop(Limit::Memory);
        };
        self.room.set(room);
        self.tick(bytes / 64)
    }

    pub(crate) fn refund(&self, bytes: usize) {
        self.room.set(self.room.get().saturating_add(bytes));
    }

    #[cold]
    fn stop(&self, limit: Limit) -> Checked {
        self.reached.set(Some(limit));
        Err(limit.to_string())
    }
}
