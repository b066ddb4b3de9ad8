//! Past operators in each construction, against their meaning on words.

use omegakit_constructions::shape::{Effort, Shape};
use omegakit_ltl::{Config, Formula, satisfy, satisfy_finite, translate, translate_finite};
use omegakit_testkit::formulas::{past_formula, words};
use omegakit_testkit::support::{config, unlimited};
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn each_shape_has_the_language(formula in past_formula(3), words in words(25)) {
        for shape in [Shape::default(), Shape::default().effort(Effort::Low), Shape::default().deterministic(true)] {
            let automaton = translate(&formula, &shape, &unlimited())?;
            for word in &words {
                prop_assert_eq!(automaton.accepts(word)?, formula.holds_on(word), "{}", word);
            }
        }
    }
}

#[test]
fn a_window_costs_a_counter() {
    for (text, states) in [("G(a -> O[0..100] b)", 101), ("G(a -> (b S[0..100] c))", 101)] {
        let formula: Formula = text.parse().unwrap();
        for shape in [Shape::default().effort(Effort::Low), Shape::default().deterministic(true)] {
            let automaton = translate(&formula, &shape, &unlimited()).unwrap();
            assert_eq!(automaton.state_count(), states, "{text}");
        }
        assert_eq!(translate_finite(&formula, &unlimited()).unwrap().state_count(), states + 1);
    }
}

#[test]
fn comparisons_exclude_each_other_as_numbers_do() {
    for (text, expected) in [
        ("G(level <= 3) & F(level > 4.5)", false),
        ("level > 3 & level < 4", true),
        ("level >= 3 & level <= 3 & level != 3", false),
        ("level = 1e1 & \"level<10\"", false),
        ("-2 > level & level > -1", false),
        ("level < 3 & other > 4", true),
        ("mode = \"idle\" & mode = \"busy\"", false),
        ("mode != \"idle\" & mode != \"busy\"", true),
        ("on & on != 1", false),
        ("on & on = FALSE", false),
        ("n & n > 1", true),
        ("x = \"1\" & x != 1", false),
        ("level & level > 3", true),
    ] {
        let formula: Formula = text.parse().unwrap();
        let outcome = satisfy(&formula, &Config::default(), &unlimited()).unwrap();
        assert_eq!(outcome.model().is_some(), expected, "{text}");
        assert_eq!(satisfy_finite(&formula, &unlimited()).unwrap().is_some(), expected, "{text}");
    }
}

#[test]
fn a_window_of_a_day_fits_the_stack_of_any_thread() {
    let formula: Formula = "G(a -> O[0..86400] b) & G !b & F a".parse().unwrap();
    let (pool, root) = omegakit_logic::internal::Pool::of(&formula, &unlimited()).unwrap();
    let mut tableau = omegakit_ltl::internal::Tableau::new(&pool, &[root], &unlimited()).unwrap();
    let mut moves = Vec::new();
    tableau.moves(0, omegakit_bdd::Function::TRUE, &mut moves).unwrap();
    assert_eq!(moves.len(), 1);
}
