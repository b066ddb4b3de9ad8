use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::Pacer;

/// Every system has this much to spare.
const UNPROBED_BYTES: usize = 1 << 24;

/// The limit of a [`Budget`] that ended an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Time,
    /// The memory limit, or the memory of the machine, would have been exceeded.
    #[error("the memory limit was reached")]
    Memory,
    /// [`Budget::cancel`] was called.
    #[error("the operation was cancelled")]
    Cancelled,
    /// A sub-task is no longer wanted. The `attempt` that started it takes this back, so no caller
    /// of the library sees it.
    #[doc(hidden)]
    #[error("a sub-task was withdrawn")]
    Withdrawn,
}

/// A deadline, a memory limit, a number of threads and a cancellation flag for long operations.
///
/// Clones share all of them. The `with_` methods make a tighter budget inside an existing one: it
/// ends when the outer one does, but can be cancelled alone.
///
/// ```
/// # use omegakit_support::{Budget, Limit};
/// # use std::time::Duration;
/// let budget = Budget::unlimited().with_timeout(Duration::from_secs(60)).with_memory(1 << 30);
/// assert_eq!(budget.check(), Ok(()));
/// budget.clone().cancel();
/// assert_eq!(budget.check(), Err(Limit::Cancelled));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<Scope>);

#[derive(Debug, Default)]
pub(crate) struct Scope {
    outer: Option<Budget>,
    deadline: Option<Instant>,
    memory: Option<usize>,
    threads: Option<NonZeroUsize>,
    /// A further limit on memory, which is costly to find out.
    probe: Option<LazyLock<usize>>,
    pacer: Option<Box<dyn Pacer>>,
    /// For this many steps, only cancellation reaches it from the scopes outside.
    overtime: u64,
    cancelled: AtomicBool,
    charged: AtomicUsize,
    work: AtomicU64,
}

impl Budget {
    /// A budget that ends only when it is cancelled.
    #[must_use]
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// A budget inside this one that ends `timeout` from now.
    #[must_use]
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        self.nest(Scope { deadline: Instant::now().checked_add(timeout), ..Scope::default() })
    }

    /// A budget inside this one that allows `bytes` of working memory at a time.
    ///
    /// The tables that can outgrow the input are counted, before they are allocated. The inputs,
    /// finished results and bookkeeping of the size of those are not, so leave some headroom.
    #[must_use]
    pub fn with_memory(&self, bytes: usize) -> Self {
        self.nest(Scope { memory: Some(bytes), ..Scope::default() })
    }

    /// Like [`with_memory`](Self::with_memory), but asks for the limit only once much memory is in use.
    /// **Unstable:** any release may change it.
    #[doc(hidden)]
    #[must_use]
    pub fn with_probed_memory(&self, probe: fn() -> usize) -> Self {
        self.nest(Scope { probe: Some(LazyLock::new(probe)), ..Scope::default() })
    }

    /// A budget inside this one under which an operation works on at most `limit` threads at a time.
    ///
    /// Threads affect speed and which witness is found, never a verdict. With one, every result repeats exactly.
    #[must_use]
    pub fn with_threads(&self, limit: NonZeroUsize) -> Self {
        self.nest(Scope { threads: Some(limit), ..Scope::default() })
    }

    /// The least limit that [`with_threads`](Self::with_threads) has set, or one if it has set none.
    #[must_use]
    pub fn threads(&self) -> NonZeroUsize {
        self.scopes().filter_map(|scope| scope.threads).min().unwrap_or(NonZeroUsize::MIN)
    }

    /// Ends every operation that runs under this budget, from any thread.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// The number of elementary steps taken so far. Its scale may change between releases.
    #[must_use]
    pub fn progress(&self) -> u64 {
        self.0.work.load(Relaxed)
    }

    /// Tells whether work may go on.
    ///
    /// # Errors
    /// Names the limit that was reached.
    pub fn check(&self) -> Result<(), Limit> {
        let mut is_overtime = false;
        for scope in self.scopes() {
            if !is_overtime && scope.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Limit::Time);
            }
            if scope.cancelled.load(Relaxed) {
                return Err(Limit::Cancelled);
            }
            let work = scope.work.load(Relaxed);
            if let Some(pacer) = scope.pacer.as_ref().filter(|_| !is_overtime) {
                pacer.pace(work)?;
            }
            is_overtime |= work < scope.overtime;
        }
        Ok(())
    }

    pub(crate) fn with_overtime(&self, overtime: u64) -> Self {
        self.nest(Scope { overtime, ..Scope::default() })
    }

    pub(crate) fn nested(&self) -> Self {
        self.nest(Scope::default())
    }

    pub(crate) fn with_pacer(&self, pacer: Box<dyn Pacer>) -> Self {
        self.nest(Scope { pacer: Some(pacer), ..Scope::default() })
    }

    pub(crate) fn record(&self, steps: u64) {
        for scope in self.scopes() {
            scope.work.fetch_add(steps, Relaxed);
        }
    }

    pub(crate) fn charge(&self, bytes: usize) -> Result<(), Limit> {
        let mut fits = true;
        for scope in self.scopes() {
            let total = scope.charged.fetch_add(bytes, Relaxed).saturating_add(bytes);
            fits &= total <= scope.memory.unwrap_or(isize::MAX as usize);
            fits &= total <= UNPROBED_BYTES
                || scope.probe.as_deref().is_none_or(|&limit| total <= limit);
        }
        if !fits {
            self.release(bytes);
        }
        if fits { Ok(()) } else { Err(Limit::Memory) }
    }

    pub(crate) fn release(&self, bytes: usize) {
        for scope in self.scopes() {
            scope.charged.fetch_sub(bytes, Relaxed);
        }
    }

    fn nest(&self, scope: Scope) -> Self {
        Self(Arc::new(Scope { outer: Some(self.clone()), ..scope }))
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&*self.0), |scope| scope.outer.as_ref().map(|outer| &*outer.0))
    }
}
