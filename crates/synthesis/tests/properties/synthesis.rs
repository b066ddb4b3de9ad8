//! Synthesis against a search through all positional strategies of the environment.

use omegakit_automata_core::{Automaton, Error, Letter, strategies};
use omegakit_constructions::determinize;
use omegakit_games::{self as games, Objective, Solution};
use omegakit_synthesis::{Config, Game, synthesize, verify};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, everything, letters, propositions, unlimited};
use proptest::prelude::*;

const NAMES: [&str; 3] = ["a", "b", "c"];

/// The letters over [`NAMES`], grouped by their inputs.
fn by_input(outputs: &[&str]) -> Vec<Vec<Letter>> {
    let inputs = |letter: &Letter| NAMES.map(|name| !outputs.contains(&name) && letter.has(name));
    let mut all = oracle::letters(&[&propositions(&NAMES)]);
    all.sort_by_key(inputs);
    all.chunk_by(|one, other| inputs(one) == inputs(other)).map(<[_]>::to_vec).collect()
}

/// Parity games are positionally determined, so the controller loses exactly if one input for each
/// state leaves no accepting run.
fn is_realizable(dpa: &Automaton, outputs: &[&str]) -> bool {
    let inputs = by_input(outputs);
    (0..inputs.len().pow(dpa.state_count() as u32)).all(|strategy| {
        let mut left = Automaton::builder(dpa.alphabet().clone(), dpa.acceptance().clone());
        for _ in dpa.states() {
            left.add_state();
        }
        for state in dpa.initial_states() {
            left.add_initial(state);
        }
        for edge in dpa.edges() {
            let input = strategy / inputs.len().pow(edge.source().index() as u32) % inputs.len();
            if inputs[input].iter().any(|letter| oracle::reads(dpa, edge.label(), letter)) {
                let (label, marks) =
                    (omegakit_automata_core::LabelId::TRUE, edge.marks().iter().copied());
                left.add_marked_edge(edge.source(), label, edge.target(), marks);
            }
        }
        !oracle::is_empty(&left.build().unwrap())
    })
}

fn has_one_answer_to_each_input(machine: &Automaton, outputs: &[&str]) -> bool {
    machine.states().all(|state| {
        by_input(outputs).iter().all(|letters| {
            let reading = |letter| {
                let edges = machine.edges_from(state);
                edges.filter(|edge| oracle::reads(machine, edge.label(), letter)).count()
            };
            letters.iter().map(reading).sum::<usize>() == 1
        })
    })
}

fn specification() -> impl Strategy<Value = Automaton> {
    let (all, some) = (propositions(&NAMES), propositions(&["b", "a"]));
    prop_oneof![
        3 => strategies::parity(&all, 4),
        1 => strategies::automaton(&some, 2),
        1 => strategies::buchi(&all, 3),
    ]
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn controllers_exist_when_they_should_and_are_right(
        specification in specification(),
        outputs in proptest::sample::subsequence(&NAMES[..], 0..=3),
    ) {
        let dpa = determinize(&specification, &unlimited())?.into_automaton();
        prop_assume!(dpa.state_count() <= 4);
        let (expected, mut most_states) = (is_realizable(&dpa, &outputs), usize::MAX);
        for reduce in [false, true] {
            let config = Config::default().reduce(reduce).inputs(NAMES.into_iter().filter(|it| !outputs.contains(it)));
            let outcome = synthesize(&specification, &outputs, &config, &unlimited())?;
            prop_assert_eq!(outcome.machine().is_some(), expected);
            if let Some(machine) = outcome.machine() {
                prop_assert_eq!(machine.controllable_propositions().len(), outputs.len());
                prop_assert!(has_one_answer_to_each_input(machine, &outputs));
                prop_assert!(oracle::included(machine, &specification));
                prop_assert!(machine.state_count() <= most_states);
                most_states = machine.state_count();
            }
        }
    }
}

#[test]
fn steps_refuse_what_does_not_fit() -> Result<(), Error> {
    let over_i_and_o = |edges: &str| {
        let header = r#"HOA: v1 Start: 0 AP: 2 "i" "o" Acceptance: 0 t"#;
        omegakit_formats::parse(format!("{header} --BODY-- State: 0 {edges} --END--"))
    };
    let (config, budget, copy) = (Config::default(), unlimited(), over_i_and_o("[0&1 | !0&!1] 0")?);
    let game = Game::new(&copy, &["o"], &budget)?;
    let solution = games::solve(game.arena(), &Objective::Parity, &Default::default(), &budget)?;
    assert!(verify(&game.machine(&solution, &budget)?.unwrap(), &copy, &["o"], &config, &budget)?);
    assert!(matches!(game.machine(&Solution::from_iter([]), &budget), Err(Error::Invalid(_))));
    for wrong in [over_i_and_o("[1] 0")?, over_i_and_o("[0&1] 0")?] {
        assert!(!verify(&wrong, &copy, &["o"], &config, &budget)?);
        assert!(matches!(game.reduce(&wrong, &budget), Err(Error::Invalid(_))));
    }
    let guessing = over_i_and_o("[0] 0 [t] 1 State: 1 [1] 1")?;
    assert!(matches!(Game::new(&guessing, &["o"], &budget), Err(Error::Unsupported(_))));
    let named = synthesize(everything(&letters(&["a"])), &[], &config, &budget);
    assert!(matches!(named, Err(Error::Unsupported(_))));
    Ok(())
}
