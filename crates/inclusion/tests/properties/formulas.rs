//! Questions about formulas, against those about their automata.

use omegakit_automata_core::{Letter, strategies};
use omegakit_constructions::shape::Shape;
use omegakit_logic::Formula;
use omegakit_logic::internal::Pool;
use omegakit_ltl::internal::model_among;
use omegakit_ltl::translate;
use omegakit_testkit::formulas::{formula, holds_at, past_formula};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, unlimited};
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn a_system_satisfies_a_formula_if_its_automaton_includes_it(
        system in strategies::automaton(&support::propositions(&["b", "d", "a"]), 4),
        formula in prop_oneof![formula(3), past_formula(2)],
    ) {
        let expected = omegakit_testkit::included(&system, translate(&formula, &Shape::default(), &unlimited())?)?;
        let outcome = omegakit_testkit::included(&system, &formula)?;
        let (pool, root) = Pool::of(&!formula.clone(), &unlimited())?;
        let lazily = model_among(&system, &pool, &[root], &unlimited())?;
        prop_assert_eq!([outcome.holds(), lazily.is_none()], [expected.holds(); 2]);
        prop_assert_eq!(outcome.is_vacuous(), oracle::is_empty(&system));
        for word in outcome.counterexample().into_iter().chain(&lazily) {
            prop_assert!(oracle::accepts(&system, word) && !holds_at(&formula, word, 0));
        }
    }

    #[test]
    fn a_formula_is_equivalent_to_its_automaton(formula in formula(3)) {
        let automaton = translate(&formula, &Shape::default().deterministic(true), &unlimited())?;
        prop_assert!(omegakit_testkit::equivalent(&formula, automaton)?.holds());
    }
}

#[test]
fn a_named_letter_makes_only_its_own_proposition_true() {
    let system = omegakit_formats::parse("ask,p->q\nwait,q->q\nanswer,q->p").unwrap();
    let check =
        |text: &str| omegakit_testkit::included(&system, text.parse::<Formula>().unwrap()).unwrap();
    assert!(check("G(ask -> !wait & X(wait W answer))").holds());
    let outcome = check("G(ask -> F answer)");
    assert_eq!(outcome.counterexample().unwrap().cycle(), [Letter::named("wait")]);
}

#[test]
fn a_word_that_is_impossible_in_numbers_is_no_counterexample() {
    let [high, not_low] = ["G(x > 3)", "G !(x <= 3)"].map(|it| it.parse::<Formula>().unwrap());
    let automaton = translate(&high, &Shape::default(), &unlimited()).unwrap();
    assert!(omegakit_testkit::equivalent(&automaton, not_low).unwrap().holds());
    assert!(
        !omegakit_testkit::included(&automaton, "G(x > 4)".parse::<Formula>().unwrap())
            .unwrap()
            .holds()
    );
}
