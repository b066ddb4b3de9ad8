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
}
