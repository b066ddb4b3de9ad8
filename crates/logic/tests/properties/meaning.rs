//! The meaning of a formula on a lasso, against the textbook's clauses.

use omegakit_testkit::formulas::{formula, holds_at, words};
use omegakit_testkit::support::config;
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn the_meaning_is_that_of_the_definition(formula in formula(3), words in words(3)) {
        for word in words {
            prop_assert_eq!(formula.holds_on(&word), holds_at(&formula, &word, 0), "{}", word);
        }
    }

    #[test]
    fn bounded_operators_mean_their_chains(
        body in formula(1),
        outer in prop::sample::select(vec!["", "G", "F", "X[3]", "F[0..2]", "G[0..2]"]),
        inner in prop::sample::select(vec!["F", "G"]),
        (delay, span) in (0..7, 0..7),
        words in words(3),
    ) {
        let text = format!("{outer} {inner}[{delay}..{}]({body})", delay + span);
        let formula: omegakit_logic::Formula = text.parse().unwrap();
        for word in words {
            prop_assert_eq!(formula.holds_on(&word), holds_at(&formula, &word, 0), "{}", word);
        }
    }
}
