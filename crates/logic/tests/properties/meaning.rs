//! The meaning of a formula on a lasso, against the textbook's clauses.

use omegakit_testkit::formulas::{formula, holds_at, past_formula, words};
use omegakit_testkit::support::config;
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn the_meaning_is_that_of_the_definition(formula in prop_oneof![formula(3), past_formula(3)], words in words(3)) {
        for word in words {
            prop_assert_eq!(formula.holds_on(&word), holds_at(&formula, &word, 0), "{}", word);
        }
    }

    #[test]
    fn bounds_count_the_steps_to_the_goal(
        (operator, is_past, is_dual) in prop::sample::select(vec![("U", false, false), ("R", false, true), ("S", true, false), ("T", true, true)]),
        (from, span, now) in (0..4usize, 0..4usize, 0..8usize),
        words in words(3),
    ) {
        let formula: omegakit_logic::Formula = format!("X[{now}](a {operator}[{from}..{}] b)", from + span).parse().unwrap();
        for word in words {
            let has = |name, steps: usize| {
                let at = if is_past { now.checked_sub(steps) } else { Some(now + steps) };
                at.is_some_and(|at| word.letters().nth(at).unwrap().has(name) != is_dual)
            };
            let is_reached = (from..=from + span).any(|end| has("b", end) && (0..end).all(|it| has("a", it)));
            prop_assert_eq!(formula.holds_on(&word), is_reached != is_dual, "{}", word);
        }
    }

    #[test]
    fn bounded_operators_mean_their_chains(
        body in formula(1),
        outer in prop::sample::select(vec!["", "G", "F", "X[3]", "F[0..2]", "G[0..2]"]),
        inner in prop::sample::select(vec!["F", "G", "O", "H", "a U", "b R", "a S", "!c T"]),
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
