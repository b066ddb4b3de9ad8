//! Conversion to Büchi acceptance, intersection and union.

use omegakit_automata_core::{Acceptance, Automaton, Error, Lasso, Limit, random, strategies};
use omegakit_constructions::internal::shared_word;
use omegakit_constructions::{intersection, to_buchi, union};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, everything, letters, propositions, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

fn operands() -> impl Strategy<Value = (Automaton, Automaton, Vec<Lasso>)> {
    support::two_alphabets().prop_flat_map(|(left, right)| {
        let words = vec(strategies::lasso(&left.union(&right).unwrap(), 3), 6);
        let side = |alphabet| {
            prop_oneof![3 => strategies::automaton(alphabet, 3), 1 => strategies::buchi(alphabet, 3)]
        };
        (side(&left), side(&right), words)
    })
}

proptest! {
    #![proptest_config(config(800))]

    #[test]
    fn conversion_to_buchi_keeps_the_language(automaton in support::automaton(2)) {
        let buchi = to_buchi(&automaton, &unlimited())?;
        prop_assert_eq!(buchi.acceptance(), &Acceptance::buchi());
        prop_assert!(buchi.is_state_based());
        prop_assert!(oracle::equivalent(&automaton, &buchi));
    }

    #[test]
    fn conversion_of_larger_automata_keeps_each_word(
        (automaton, words) in support::alphabet().prop_flat_map(|alphabet| (
            prop_oneof![strategies::automaton(&alphabet, 7), strategies::parity(&alphabet, 7)],
            vec(strategies::lasso(&alphabet, 4), 8),
        ))
    ) {
        let buchi = to_buchi(&automaton, &unlimited())?;
        for word in words {
            prop_assert_eq!(oracle::accepts(&buchi, &word), oracle::accepts(&automaton, &word), "{}", word);
        }
    }

    #[test]
    fn the_intersection_has_the_words_of_both((left, right, words) in operands()) {
        let both = intersection(&left, &right, &unlimited())?;
        for word in words {
            let expected = oracle::accepts(&left, &word) && oracle::accepts(&right, &word);
            prop_assert_eq!(oracle::accepts(&both, &word), expected, "{}", word);
        }
    }

    #[test]
    fn a_shared_word_is_found_if_there_is_one((left, right, words) in operands()) {
        let is_shared = |word: &Lasso| oracle::accepts(&left, word) && oracle::accepts(&right, word);
        let both = intersection(&left, &right, &unlimited())?;
        match shared_word(&left, &right, &unlimited())? {
            Some(word) => prop_assert!(is_shared(&word), "{}", word),
            None => {
                prop_assert!(!words.iter().any(is_shared));
                prop_assert_eq!(omegakit_automata_core::accepted_word(&both, &unlimited())?, None);
            }
        }
    }

    #[test]
    fn the_union_has_the_words_of_either((left, right, words) in operands()) {
        let either = union(&left, &right, &unlimited())?;
        for word in words {
            let expected = oracle::accepts(&left, &word) || oracle::accepts(&right, &word);
            prop_assert_eq!(oracle::accepts(&either, &word), expected, "{}", word);
        }
    }
}

#[test]
fn operands_of_different_kinds_are_refused() {
    let (named, symbolic) = (everything(&letters(&["a"])), everything(&propositions(&["a"])));
    assert_eq!(union(&named, &symbolic, &unlimited()).err(), Some(Error::AlphabetMismatch));
    assert_eq!(intersection(&named, &symbolic, &unlimited()).err(), Some(Error::AlphabetMismatch));
    assert_eq!(omegakit_testkit::included(&named, &symbolic).err(), Some(Error::AlphabetMismatch));
}

#[test]
fn a_shared_word_needs_little_of_a_product_of_millions_of_states() {
    let [left, right] = [1, 2].map(|seed| {
        let shape = random::Config::new(3000, seed).transition_density(3.0);
        random::tabakov_vardi(&shape, &unlimited()).unwrap()
    });
    let budget = unlimited().with_memory(16 << 20);
    let word = shared_word(&left, &right, &budget).unwrap().unwrap();
    for automaton in [&left, &right] {
        assert!(
            omegakit_automata_core::accepting_run(automaton, &word, &unlimited())
                .unwrap()
                .is_some()
        );
    }
    assert_eq!(intersection(&left, &right, &budget).err(), Some(Limit::Memory.into()));
}

#[test]
fn threads_change_neither_the_parity_automaton_nor_its_steps() {
    let mut largest = 0;
    for seed in 4..7 {
        let sizes = random::Config::new(36, seed).transition_density(1.5).acceptance_density(0.3);
        let buchi = random::tabakov_vardi(&sizes, &unlimited()).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            let budget = unlimited().with_threads(threads.try_into().unwrap());
            let parity = omegakit_constructions::to_parity(&buchi, &budget).unwrap();
            largest = largest.max(parity.state_count());
            (format!("{:?}", Vec::from_iter(parity.edges())), budget.progress())
        });
        assert!(one == three, "seed {seed}");
    }
    assert!(largest > 5000, "{largest}");
}
