//! What the generators for property tests promise.

use omegakit::Automaton;
use omegakit_automata_core::strategies::{buchi, nontrivial_automaton, nontrivial_buchi};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{everything, letters, propositions, samples};

fn trivial(automata: &[Automaton]) -> usize {
    let is_trivial = |automaton: &&Automaton| {
        oracle::is_empty(automaton)
            || omegakit::included(everything(automaton.alphabet()), *automaton).unwrap().holds()
    };
    automata.iter().filter(is_trivial).count()
}

#[test]
fn nontrivial_automata_are_neither_empty_nor_universal_nor_small() {
    for alphabet in [letters(&["a", "b"]), propositions(&["p", "q"])] {
        let plain = trivial(&samples(buchi(&alphabet, 6), 100));
        println!("{plain} of 100 plain Büchi automata are empty or universal");
        assert!(plain > 10);
        for strategy in [nontrivial_buchi, nontrivial_automaton] {
            let automata = samples(strategy(&alphabet, 3..=6), 100);
            assert_eq!(trivial(&automata), 0);
            for automaton in automata {
                assert!((3..=6).contains(&automaton.state_count()));
                assert!(!oracle::useful_states(&automaton).contains(&false));
            }
        }
    }
}

#[test]
fn large_sizes_and_single_letters_do_not_exhaust_the_filter() {
    for alphabet in [letters(&["a"]), propositions(&[]), propositions(&["p"])] {
        let automata = samples(nontrivial_buchi(&alphabet, 40..=50), 5);
        assert!(automata.iter().all(|automaton| automaton.state_count() >= 40));
    }
}
