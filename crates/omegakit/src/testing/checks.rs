//! Checks on languages whose failures can be read and replayed.

use proptest::test_runner::{TestCaseError, TestCaseResult};

use crate::inclusion::{Outcome, Side};
use crate::{AnyAutomaton, Error, formats};

fn explain(
    outcome: Result<Outcome, Error>,
    left: &AnyAutomaton,
    right: &AnyAutomaton,
) -> TestCaseResult {
    let outcome = outcome?;
    let Some(word) = outcome.counterexample() else { return Ok(()) };
    let (accepts, rejects) = if outcome.accepted_by() == Some(Side::Left) {
        ("left", "right")
    } else {
        ("right", "left")
    };
    // HOA cannot hold thousands of named letters, and the word must not be lost over that.
    let [left, right] =
        [left, right].map(|side| formats::to_hoa(side).unwrap_or_else(|_| format!("{side:?}\n")));
    Err(TestCaseError::fail(format!(
        "the {accepts} automaton accepts {word} but the {rejects} one rejects it\nleft:\n{left}right:\n{right}"
    )))
}

/// Passes if the two accept the same words. Use it with `?` in a property.
///
/// # Errors
/// Fails the test case with a word that only one accepts, and both automata in HOA.
pub fn same_language(
    left: impl Into<AnyAutomaton>,
    right: impl Into<AnyAutomaton>,
) -> TestCaseResult {
    let (left, right) = (left.into(), right.into());
    explain(crate::equivalent(&left, &right), &left, &right)
}

/// Passes if `larger` accepts every word of `smaller`. Use it with `?` in a property.
///
/// # Errors
/// Fails the test case with a word that only `smaller` accepts, and both automata in HOA.
pub fn included(
    smaller: impl Into<AnyAutomaton>,
    larger: impl Into<AnyAutomaton>,
) -> TestCaseResult {
    let (smaller, larger) = (smaller.into(), larger.into());
    explain(crate::included(&smaller, &larger), &smaller, &larger)
}

/// [`same_language`] for an ordinary test.
///
/// # Panics
/// Panics with the word and both automata if the languages differ.
#[track_caller]
pub fn assert_same_language(left: impl Into<AnyAutomaton>, right: impl Into<AnyAutomaton>) {
    if let Err(failure) = same_language(left, right) {
        panic!("{failure}");
    }
}

/// [`included`] for an ordinary test.
///
/// # Panics
/// Panics with the word and both automata if `larger` lacks a word of `smaller`.
#[track_caller]
pub fn assert_included(smaller: impl Into<AnyAutomaton>, larger: impl Into<AnyAutomaton>) {
    if let Err(failure) = included(smaller, larger) {
        panic!("{failure}");
    }
}
