//! Headers survive transformations, and what the HOA writer declares is true.

use std::hash::{BuildHasher, RandomState};

use omegakit::formats::to_hoa;
use omegakit::{Acceptance, AnyAutomaton, Automaton, constructions, parse};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{automaton, config, everything, letters, propositions, unlimited};
use proptest::prelude::*;

fn line<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": "))
}

fn with_headers(automaton: &Automaton) -> Automaton {
    let text = to_hoa(automaton).unwrap();
    parse(text.replace("HOA: v1", "HOA: v1 controllable-AP: 1 1 name: \"game\"")).unwrap()
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn declared_properties_hold_and_no_others(automaton in automaton(3)) {
        let text = to_hoa(&automaton).unwrap();
        let written = parse(&text).unwrap();
        let mut choices = Vec::new();
        for letter in oracle::letters(&[written.alphabet()]) {
            choices.extend(written.states().map(|state| {
                let edges = written.edges_from(state);
                edges.filter(|edge| oracle::reads(&written, edge.label(), &letter)).count()
            }));
        }
        let starts = written.initial_states().len();
        let colored = if automaton.is_state_based() {
            automaton.states().all(|state| automaton.state_marks(state).len() == 1)
        } else {
            automaton.edges().all(|edge| edge.marks().len() == 1)
        };
        let declares = |word| line(&text, "properties").unwrap().contains(word);
        prop_assert_eq!(declares("deterministic"), starts <= 1 && choices.iter().all(|&n| n <= 1));
        prop_assert_eq!(declares("complete"), starts >= 1 && !choices.contains(&0));
        prop_assert_eq!([declares("colored"), omegakit::is_colored(&automaton)], [colored; 2]);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn transformations_keep_the_name_and_the_controllable_propositions(
        plain in omegakit_automata_core::strategies::automaton(&propositions(&["q", "p"]), 3),
    ) {
        let (game, budget) = (with_headers(&plain), unlimited());
        // Ranks multiply too fast for more than one state.
        let small = with_headers(&everything(plain.alphabet()));
        let results: [AnyAutomaton; 6] = [
            omegakit::trim(&game, &budget).unwrap().into_automaton().into(),
            omegakit::reduced(&game).unwrap().into(),
            omegakit::determinize(&game, &budget).unwrap().into_automaton().into(),
            constructions::to_buchi(&game, &budget).unwrap().into(),
            constructions::rank_complement(&small, &budget).unwrap().into(),
            game.into(),
        ];
        for result in results {
            prop_assert_eq!(Vec::from_iter(result.controllable_propositions()), ["p"]);
            let text = to_hoa(result).unwrap();
            prop_assert_eq!(line(&text, "controllable-AP"), Some("1"));
            prop_assert_eq!(line(&text, "name"), Some("\"game\""));
        }
    }
}

#[test]
fn only_propositions_of_the_alphabet_are_controllable() {
    for (alphabet, name, is_valid) in [
        (propositions(&["a"]), "a", true),
        (propositions(&["a"]), "b", false),
        (letters(&["a"]), "a", false),
    ] {
        let mut builder = Automaton::builder(alphabet, Acceptance::all());
        builder.set_controllable_propositions([name]);
        assert_eq!(builder.build().is_ok(), is_valid);
    }
    let text = "HOA: v1 controllable-AP: 1 AP: 1 \"a\" Acceptance: 0 t --BODY-- --END--";
    assert!(parse(text).unwrap_err().to_string().contains("out of range"));
}

#[test]
fn a_declared_name_stays_if_it_fits() {
    for (declared, condition, written) in [
        ("Rabin 1", "2 Fin(0) & Inf(1)", "Rabin 1"),
        ("parity min odd 2", "2 Inf(1) & Fin(0)", "parity min odd 2"),
        ("generalized-Rabin 1 1", "2 Fin(0) & Inf(1)", "generalized-Rabin 1 1"),
        ("generalized-Buchi 1", "1 Inf(0)", "generalized-Buchi 1"),
        ("Streett 0", "0 t", "Streett 0"),
        ("co-Buchi", "1 Inf(0)", "Buchi"),
        ("Rabin 4000000000", "1 Inf(0)", "Buchi"),
    ] {
        let text = format!("HOA: v1 acc-name: {declared} Acceptance: {condition} --BODY-- --END--");
        assert_eq!(line(&to_hoa(parse(&text).unwrap()).unwrap(), "acc-name"), Some(written));
    }
}

#[test]
fn equality_ignores_the_preferred_name_and_operators_drop_it() {
    let (named, plain) = (Acceptance::generalized_buchi(1), Acceptance::buchi());
    let hasher = RandomState::new();
    assert_eq!((&named, hasher.hash_one(&named)), (&plain, hasher.hash_one(&plain)));
    assert_eq!(Acceptance::rabin(1).name().unwrap(), "Rabin 1");
    assert_eq!((!named.clone()).name().unwrap(), "co-Buchi");
    assert_eq!((named & Acceptance::inf(1)).name().unwrap(), "generalized-Buchi 2");
}
