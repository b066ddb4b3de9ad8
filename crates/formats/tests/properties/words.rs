//! Lassos, membership and runs.

use omegakit_automata_core::{Automaton, Error, Lasso, Letter, accepting_run, strategies};
use omegakit_formats::{parse_lasso, parse_word_pattern};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, letters, propositions, unlimited};
use proptest::prelude::*;

fn automaton_and_word() -> impl Strategy<Value = (Automaton, Lasso)> {
    support::alphabet().prop_flat_map(|alphabet| {
        (strategies::automaton(&alphabet, 6), strategies::lasso(&alphabet, 4))
    })
}

fn word() -> impl Strategy<Value = Lasso> {
    support::alphabet().prop_flat_map(|alphabet| strategies::lasso(&alphabet, 6))
}

/// Long enough to tell apart any two of the words here.
fn start(word: &Lasso) -> Vec<&Letter> {
    word.letters().take(100).collect()
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn membership_follows_the_definition((automaton, word) in automaton_and_word()) {
        prop_assert_eq!(automaton.accepts(&word)?, oracle::accepts(&automaton, &word));
    }

    #[test]
    fn a_run_reads_the_word_along_edges_and_accepts((automaton, word) in automaton_and_word()) {
        let run = accepting_run(&automaton, &word, &unlimited())?;
        prop_assert_eq!(run.is_some(), oracle::accepts(&automaton, &word));
        let Some(run) = run else { return Ok(()) };
        let [prefix, cycle] =
            [run.prefix(), run.cycle()].map(|steps| steps.iter().map(|step| step.1.clone()));
        let read = Lasso::new(prefix, cycle)?;
        prop_assert_eq!(start(&read), start(&word));

        // The part of the automaton that follows the run must accept the word by itself.
        let steps = [run.prefix(), run.cycle()].concat();
        prop_assert!(automaton.initial_states().any(|state| state == steps[0].0));
        let mut builder = automaton.derive();
        let states = Vec::from_iter(steps.iter().map(|_| builder.add_state()));
        builder.add_initial(states[0]);
        for (position, (state, _)) in steps.iter().enumerate() {
            let next = if position + 1 == steps.len() { run.prefix().len() } else { position + 1 };
            for edge in automaton.edges_from(*state).filter(|edge| edge.target() == steps[next].0) {
                let marks = edge.marks().iter().copied();
                builder.add_marked_edge(states[position], edge.label(), states[next], marks);
            }
        }
        prop_assert!(oracle::accepts(&builder.build()?, &word));
    }

    #[test]
    fn a_condition_judges_a_cycle_and_its_negation_disagrees(
        acceptance in strategies::acceptance(),
        marks in prop::collection::vec(prop::sample::subsequence(vec![0, 1, 2], 0..=3), 1..4),
    ) {
        let marks = Vec::from_iter(marks.iter().map(Vec::as_slice));
        let expected = oracle::satisfies(&acceptance, &marks);
        prop_assert_eq!(acceptance.accepts_cycle(&marks), expected);
        prop_assert_eq!(oracle::satisfies(&!acceptance, &marks), !expected);
    }

    #[test]
    fn shortening_finds_the_least_spelling(word in word(), unrolled in 0..8usize, repeats in 1..4usize) {
        let spelling = |prefix: usize, cycle: usize| {
            let letters = || word.letters().cloned();
            Lasso::new(letters().take(prefix), letters().skip(prefix).take(cycle)).unwrap()
        };
        let sizes = (1..=6).flat_map(|cycle| (0..=6).map(move |prefix| (prefix, cycle)));
        let least = sizes.map(|(prefix, cycle)| spelling(prefix, cycle));
        let least = { least }.find(|other| start(other) == start(&word)).unwrap();
        let longer = spelling(word.prefix().len() + unrolled, word.cycle().len() * repeats);
        prop_assert_eq!(longer.shortened(), least);
    }

    #[test]
    fn the_text_of_a_word_reads_back(
        (alphabet, word) in crate::round_trips::awkward_alphabet()
            .prop_flat_map(|alphabet| (Just(alphabet.clone()), strategies::lasso(&alphabet, 3)))
    ) {
        let text = word.to_string();
        let read = parse_lasso(&text, &alphabet)?;
        prop_assert_eq!(read.to_string(), text.as_str());
        prop_assert!(oracle::accepts(&parse_word_pattern(&text, &alphabet)?, &word));
        prop_assert_eq!(read, word);
    }
}

#[test]
fn a_pattern_stands_for_every_word_that_fits() {
    let alphabet = propositions(&["p", "q"]);
    let pattern = parse_word_pattern("p | q; cycle{!p}", &alphabet).unwrap();
    let fits = |text| oracle::accepts(&pattern, &parse_lasso(text, &alphabet).unwrap());
    assert!(fits("q; cycle{q}") && fits("p & q; cycle{1; q}"));
    assert!(!fits("cycle{1}") && !fits("cycle{p}"));
}

#[test]
fn the_two_kinds_of_letter_do_not_mix() {
    let (named, valuation) = (Letter::named("a"), Letter::valuation(["a"]));
    assert!(matches!(Lasso::new([named.clone()], [valuation.clone()]), Err(Error::Invalid(_))));
    assert!(matches!(Lasso::new([named], []), Err(Error::Invalid(_))));
    let word = Lasso::new([], [valuation]).unwrap();
    assert_eq!(support::everything(&letters(&["a"])).accepts(&word), Err(Error::AlphabetMismatch));
}

#[test]
fn letters_take_spots_boolean_syntax() {
    let alphabet = propositions(&["a", "b", "Go"]);
    // The truth for no name, for `a`, for `b`, and for both.
    for (letter, table) in [
        ("False", "0000"),
        ("!TRUE | ~a", "1010"),
        ("a /\\ b", "0001"),
        ("a \\/ b", "0111"),
        ("a xor b", "0110"),
        ("a ^ b ^ 1", "1001"),
        ("a xor b | 1", "1111"),
        ("a -> b", "1011"),
        ("a -> b -> 0", "1110"),
        ("(a => b) => 0", "0100"),
        ("a <-> b & a", "1011"),
        ("!Go", "1111"),
    ] {
        let pattern = parse_word_pattern(&format!("cycle{{{letter}}}"), &alphabet).unwrap();
        let found = [&[][..], &["a"], &["b"], &["a", "b"]].map(|names| {
            let word = Lasso::new([], [Letter::valuation(names)]).unwrap();
            if oracle::accepts(&pattern, &word) { '1' } else { '0' }
        });
        assert_eq!(String::from_iter(found), table, "{letter}");
    }
    for temporal in ["cycle{Ga}", "cycle{X(a)}", "cycle{a U b}"] {
        assert!(parse_word_pattern(temporal, &alphabet).is_err(), "{temporal}");
    }
}

proptest! {
    #![proptest_config(config(300))]

    /// Long words are replayed lap by lap, not on the product.
    #[test]
    fn unrolling_a_word_changes_no_verdict((automaton, words) in support::with_words(support::automaton(4), 3)) {
        for word in words {
            let prefix = word.letters().take(word.prefix().len() + 90 * word.cycle().len()).cloned();
            let cycle = word.cycle().iter().cycle().take(257 * word.cycle().len()).cloned();
            let long = Lasso::new(prefix, cycle)?;
            prop_assert_eq!(automaton.accepts(&long)?, omegakit_testkit::oracle::accepts(&automaton, &word), "{}", word);
            prop_assert_eq!(long.shortened(), word.shortened());
        }
    }
}
