//! The pair that the engines work on. The simulations replace it as they make it smaller.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Pacer, attempt, lock};

use crate::pair::{Pair, Verdict};

/// A relation of more bits than this takes too long to be worth it.
pub(super) const MOST_MATRIX_BITS: usize = 1 << 29;

/// A trimmed pair. Each of its counterexamples is one for the original, and it has one if that does.
#[derive(Debug)]
pub(crate) struct Problem {
    pub(crate) pair: Pair,
    /// A preorder within direct trace inclusion on the larger automaton.
    pub(crate) forward: Option<BitMatrix>,
    /// Pairs of a state of the smaller and one of the larger automaton that accepts all its words.
    pub(crate) across: Option<BitMatrix>,
}

impl Problem {
    pub(crate) fn new(pair: Pair) -> Self {
        Self { pair, forward: None, across: None }
    }

    pub(crate) fn allows_matrices(&self) -> bool {
        self.pair.smaller.state_count().max(self.pair.larger.state_count()).pow(2)
            <= MOST_MATRIX_BITS / 4
    }

    /// Whether one of the `larger` states is known to accept all words of `smaller`.
    #[inline]
    pub(super) fn is_covered(&self, smaller: u32, larger: &[u32]) -> bool {
        self.across
            .as_ref()
            .is_some_and(|across| larger.iter().any(|&state| across.get(smaller, state)))
    }
}

#[derive(Debug)]
pub(super) struct Board {
    /// The pair before any quotient, whose two sides may still share their structure.
    pub(super) original: Pair,
    latest: Mutex<Arc<Problem>>,
    version: AtomicUsize,
}

/// Ends a search when its problem has been replaced.
#[derive(Debug)]
struct UntilReplaced(Arc<Board>, usize);

impl Pacer for UntilReplaced {
    fn pace(&self, _: u64) -> Result<(), Limit> {
        if self.0.version.load(Relaxed) == self.1 { Ok(()) } else { Err(Limit::Withdrawn) }
    }
}

impl Board {
    pub(super) fn new(original: Pair, pair: Pair) -> Self {
        Self {
            original,
            latest: Mutex::new(Arc::new(Problem::new(pair))),
            version: AtomicUsize::new(0),
        }
    }

    pub(super) fn latest(&self) -> Arc<Problem> {
        lock(&self.latest).clone()
    }

    /// The searches give up their progress for the new problem, so it should be clearly easier.
    pub(super) fn replace(&self, problem: Problem) {
        *lock(&self.latest) = Arc::new(problem);
        self.version.fetch_add(1, Relaxed);
    }

    /// Runs `search` on the latest problem, and again whenever that is replaced meanwhile.
    pub(super) fn on_latest(
        self: &Arc<Self>,
        budget: &Budget,
        search: impl Fn(&Problem, &Budget) -> Result<Option<Verdict>, Limit>,
    ) -> Result<Option<Verdict>, Limit> {
        loop {
            let version = self.version.load(Relaxed);
            let pacer = UntilReplaced(self.clone(), version);
            if let Some(verdict) = attempt(budget, pacer, |budget| search(&self.latest(), budget))?
            {
                return Ok(verdict);
            }
        }
    }
}
