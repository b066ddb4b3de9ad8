//! What the fuzz targets share.

pub mod generate;
pub mod round_trip;

use std::time::Duration;

use omegakit::{AnyAutomaton, Budget, Error, inclusion};

/// A budget that keeps one input from stalling the fuzzer.
pub fn budget() -> Budget {
    Budget::unlimited().with_timeout(Duration::from_millis(200)).with_memory(16 << 20)
}

/// The value, or `None` at a limit. Any other error is a finding.
#[track_caller]
pub fn within_limits<T>(result: Result<T, Error>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(Error::Limit(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

/// The value, or `None` if the input is refused. An internal error is a finding.
#[track_caller]
pub fn unless_refused<T>(result: Result<T, Error>) -> Option<T> {
    if let Err(error @ Error::Internal(_)) = &result {
        panic!("{error}");
    }
    result.ok()
}

/// Panics if a word is found that only one of the two accepts.
#[track_caller]
pub fn assert_same_language(left: &AnyAutomaton, right: &AnyAutomaton) {
    let outcome = inclusion::equivalence(left, right, &inclusion::Config::default(), &budget());
    if let Some(word) = within_limits(outcome).as_ref().and_then(|found| found.counterexample()) {
        panic!("they differ on {word}:\n{left:?}\n{right:?}");
    }
}
