//! Conversion to Büchi acceptance, intersection and union.

use omegakit::constructions::{intersection, to_buchi, union};
use omegakit::{Acceptance, Automaton, Error, Lasso};
use omegakit_automata_core::strategies;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle;
use crate::support::{self, config, everything, letters, propositions, unlimited};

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
    assert_eq!(omegakit::included(&named, &symbolic).err(), Some(Error::AlphabetMismatch));
}
