//! Limits on time and memory, and the meter that holds a check to them.

use std::cell::Cell;
use std::fmt;
use std::fs::read_to_string;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Checked;

/// Steps between two looks at the clock. A look costs about as much as ten steps.
const STRIDE: usize = 1 << 12;
/// The memory of a system that does not tell: what a small laptop can spare.
const ASSUMED: u64 = 2 << 30;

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
/// [memory that is available](available_memory).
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

/// The default limit on memory, in bytes. On Linux it is three quarters of the least of the
/// available memory, the container's limit and `ulimit -v` or `-d`. Elsewhere it is 2 GiB.
#[must_use]
pub fn available_memory() -> usize {
    let number_after = |path: &str, key: &str| -> Option<u64> {
        read_to_string(path).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
    };
    let bounds = [
        number_after("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        number_after("/proc/self/limits", "Max address space"),
        number_after("/proc/self/limits", "Max data size"),
    ];
    // The rest is for the program itself, and for what the allocator cannot use again.
    let bytes = bounds.into_iter().flatten().min().map_or(ASSUMED, |least| least / 4 * 3);
    usize::try_from(bytes).unwrap_or(usize::MAX / 2)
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
        let room = Cell::new(limits.memory.unwrap_or_else(available_memory));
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
        match (self.limits.timeout, &self.limits.is_cancelled) {
            (Some(timeout), _) if self.start.elapsed() >= timeout => self.stop(Limit::Time),
            (_, Some(is_cancelled)) if is_cancelled() => self.stop(Limit::Cancelled),
            _ => Ok(()),
        }
    }

    /// Takes memory, and counts the time to fill it.
    pub(crate) fn charge(&self, bytes: usize) -> Checked {
        let left = self.room.get().checked_sub(bytes);
        let Some(room) = left else { return self.stop(Limit::Memory) };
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
