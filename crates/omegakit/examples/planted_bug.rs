//! Finds the bug in a home-made reduction pass, and shrinks it to a tiny automaton.
//!
//! Run it with `cargo run --example planted_bug --features proptest`.

use omegakit::testing::proptest::test_runner::{Config, TestError, TestRunner};
use omegakit::{Alphabet, Automaton, Error, StateId, testing};

/// Merges the states that have the same edges. The bug: they may differ in acceptance.
fn merge_twins(automaton: &Automaton) -> Result<Automaton, Error> {
    let edges =
        |state: StateId| automaton.edges_from(state).map(|edge| (edge.label(), edge.target()));
    let first_twin = |state: StateId| {
        automaton.states().find(|&other| edges(other).eq(edges(state))).unwrap_or(state)
    };
    let mut builder = automaton.derive();
    for state in automaton.states() {
        builder.add_state();
        for &set in automaton.state_marks(state) {
            builder.mark_state(state, set);
        }
    }
    for state in automaton.initial_states() {
        builder.add_initial(first_twin(state));
    }
    for edge in automaton.edges() {
        builder.add_edge(edge.source(), edge.label(), first_twin(edge.target()));
    }
    builder.build()
}

/// The smallest automaton found that the pass gets wrong, and what goes wrong.
fn hunt() -> Result<Option<(Automaton, String)>, Error> {
    let config = Config {
        cases: 10_000,
        max_shrink_iters: 100_000,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner = TestRunner::new_with_rng(config, TestRunner::deterministic().new_rng());
    let automata = testing::buchi(&Alphabet::letters(["a", "b"])?, 6);
    Ok(
        match runner.run(&automata, |automaton| {
            testing::same_language(&automaton, merge_twins(&automaton)?)
        }) {
            Err(TestError::Fail(reason, automaton)) => Some((automaton, reason.to_string())),
            _ => None,
        },
    )
}

fn main() -> Result<(), Error> {
    match hunt()? {
        Some((automaton, reason)) => {
            println!("found a failure with {} states:\n{reason}", automaton.state_count())
        }
        None => println!("no failure found"),
    }
    Ok(())
}

#[test]
fn the_bug_shrinks_to_three_states() {
    let (automaton, reason) = hunt().unwrap().expect("the bug is found");
    assert!(automaton.state_count() <= 3, "{automaton:?}");
    assert!(reason.contains("cycle{") && reason.matches("HOA: v1").count() == 2, "{reason}");
}
