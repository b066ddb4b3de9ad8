//! The symbolic games against the explicit ones, and their circuits against the inclusion checker.

use omegakit_automata_core::strategies;
use omegakit_constructions::shape::Shape;
use omegakit_logic::internal::any_formula;
use omegakit_ltl::{Binary, Formula, Unary, translate};
use omegakit_testkit::formulas::past_formula;
use omegakit_testkit::support::{config, propositions, unlimited};
use proptest::prelude::{Just, Strategy, TestCaseError, any, prop_oneof};
use proptest::{prop_assert, prop_assert_eq, proptest};

use super::{Tactics, solve};
use crate::monitor::Memory;
use crate::question::{Controller, Goal, Question};
use crate::{Config, Form, explicit};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

fn tactics() -> impl Strategy<Value = Tactics> {
    let memories = prop_oneof![Just(&[Memory::Signals][..]), Just(&[Memory::Subformulas][..])];
    (any::<[bool; 3]>(), memories).prop_map(
        |([fixes_monotone, splits_outputs, narrows], memories)| Tactics {
            fixes_monotone,
            splits_outputs,
            narrows,
            memories,
        },
    )
}

/// Boolean combinations of small parts, many of them recurrences, as specifications are.
fn formula() -> impl Strategy<Value = Formula> {
    let part = (any_formula(&propositions(&NAMES), 3), 0..5).prop_map(|(body, kind)| match kind {
        0 => body.always(),
        1 => body.eventually().always(),
        2 => body.always().eventually(),
        3 => body.next(),
        _ => body,
    });
    let operator = proptest::sample::select(
        &[Binary::And, Binary::And, Binary::Or, Binary::Implies, Binary::Iff][..],
    );
    part.prop_recursive(2, 4, 2, move |inner| {
        (operator.clone(), inner.clone(), inner)
            .prop_map(|(operator, left, right)| Formula::binary(operator, left, right))
    })
}

fn question(goal: Goal, outputs: usize, is_moore: bool) -> Question {
    let names = NAMES.map(str::to_owned);
    Question {
        goal,
        inputs: names[outputs..].to_vec(),
        outputs: names[..outputs].to_vec(),
        is_moore,
    }
}

/// Exactly one player wins, and its circuit proves that.
fn check(question: &Question, tactics: Tactics) -> Result<(), TestCaseError> {
    let (budget, mut winners) = (unlimited(), 0);
    for side in [question.clone(), question.dual(&unlimited())?] {
        let answer = solve(&side, true, tactics, &budget)?;
        winners += usize::from(answer.is_won);
        prop_assert_eq!(answer.controller.is_some(), answer.is_won);
        if !side.is_moore {
            let config = Config::default().form(Form::Verdict);
            prop_assert_eq!(answer.is_won, explicit::solve(&side, &config, &budget)?.is_won);
        }
        if let Some(Controller::Circuit(circuit)) = answer.controller {
            prop_assert!(!side.is_moore || circuit.is_moore());
            let machine = Controller::Machine(circuit.to_automaton(&budget)?);
            prop_assert!(side.is_met_by(&machine, None, &Config::default(), &budget)?);
        }
    }
    prop_assert_eq!(winners, 1);
    Ok(())
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn one_player_wins_a_formula(formula in formula(), outputs in 1..4usize, tactics in tactics()) {
        check(&question(Goal::Formula(formula), outputs, false), tactics)?;
    }

    #[test]
    fn one_player_wins_with_past_operators(
        [one, other] in [past_formula(2), past_formula(2)],
        (outputs, is_finite, tactics) in (1..3usize, proptest::bool::weighted(0.2), tactics()),
    ) {
        check(&question(Goal::new(one & other, is_finite), outputs, false), tactics)?;
    }

    #[test]
    fn one_player_wins_on_finite_words(formula in formula(), is_strong in any::<bool>(), outputs in 1..4usize, tactics in tactics()) {
        let formula = if is_strong { Formula::unary(Unary::StrongNext, !formula) } else { formula };
        check(&question(Goal::new(formula, true), outputs, false), tactics)?;
    }

    #[test]
    fn one_player_wins_an_automaton(automaton in strategies::parity(&propositions(&NAMES[..3]), 5), outputs in 1..3usize, tactics in tactics()) {
        check(&question(Goal::Parity(automaton), outputs, false), tactics)?;
    }
}

proptest! {
    #![proptest_config(config(40))]

    /// So many pairs make the Zielonka tree wide enough to be cut.
    #[test]
    fn one_player_wins_streett_pairs(
        pairs in proptest::collection::vec(proptest::array::uniform2(any_formula(&propositions(&NAMES), 1)), 4..6),
        tactics in tactics(),
    ) {
        let pair = |[request, response]: [Formula; 2]| request.eventually().always().implies(response.eventually().always());
        let formula = pairs.into_iter().map(pair).reduce(|all, next| all & next).unwrap();
        let parity = translate(&formula, &Shape::default().deterministic(true), &unlimited())?;
        check(&question(Goal::Formula(formula), 2, false), tactics)?;
        check(&question(Goal::Parity(parity), 2, false), tactics)?;
    }
}
