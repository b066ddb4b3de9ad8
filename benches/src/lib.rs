//! Input families and timing that the benchmarks share.

pub mod families;

use std::time::{Duration, Instant};

use omegakit::{Automaton, Budget, random};

/// A family of Tabakov–Vardi automata over two letters.
#[derive(Clone, Copy, Debug)]
pub struct TabakovVardi {
    /// The number of states.
    pub states: usize,
    /// Edges per state and letter.
    pub transition_density: f64,
    /// The share of the states that accept.
    pub acceptance_density: f64,
}

impl TabakovVardi {
    /// The two families on which Abdulla et al. measure the Ramsey search.
    pub const EXPERIMENT: [Self; 2] = [
        Self { states: 30, transition_density: 2.0, acceptance_density: 0.1 },
        Self { states: 50, transition_density: 3.0, acceptance_density: 0.6 },
    ];

    /// The member with this seed.
    ///
    /// # Panics
    /// Panics if a figure of the family is out of range.
    #[must_use]
    pub fn automaton(&self, seed: u64) -> Automaton {
        let config = random::Config::new(self.states, seed)
            .transition_density(self.transition_density)
            .acceptance_density(self.acceptance_density);
        random::tabakov_vardi(&config, &Budget::unlimited()).expect("the family is in range")
    }

    /// The first `count` pairs of independent members.
    #[must_use]
    pub fn pairs(&self, count: u64) -> Vec<(Automaton, Automaton)> {
        (0..count).map(|pair| (self.automaton(2 * pair), self.automaton(2 * pair + 1))).collect()
    }
}

impl std::fmt::Display for TabakovVardi {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "n{}-td{}-ad{}", self.states, self.transition_density, self.acceptance_density)
    }
}

/// Whether `cargo bench` started this process. `cargo test` should not wait for a table.
#[must_use]
pub fn is_benchmarking() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}

/// The result of `task`, and its least time over as many runs as start within 0.2 s.
pub fn best_time<T>(mut task: impl FnMut() -> T) -> (T, Duration) {
    let (first, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(task());
        best = best.min(start.elapsed());
        if first.elapsed() >= Duration::from_millis(200) {
            return (result, best);
        }
    }
}

/// The most resident memory that this process has had, where the system tells.
#[must_use]
pub fn peak_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? * 1024)
}
