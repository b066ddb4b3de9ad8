//! Every shape has its form and keeps the language.

use omegakit_automata_core::{Acceptance, Automaton, Error, Parity, is_complete, is_deterministic};
use omegakit_constructions::shape::{Condition, Effort, Marks, Shape, reshape};
use omegakit_constructions::{Algorithm, Config, complement};
use omegakit_testkit::oracle::{self, accepts};
use omegakit_testkit::support::{automaton, config, unlimited, with_words};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

const CONVENTIONS: [Parity; 4] = [Parity::MinEven, Parity::MinOdd, Parity::MaxEven, Parity::MaxOdd];

fn conditions() -> impl Strategy<Value = Condition> {
    use Condition::{Any, AnyParity, Buchi, GeneralizedBuchi, Rabin, Streett};
    let plain = [Any, Buchi, GeneralizedBuchi, AnyParity, Rabin, Streett];
    select([&plain[..], &CONVENTIONS.map(Condition::Parity)].concat())
}

fn has_condition(automaton: &Automaton, condition: Condition) -> bool {
    let (own, sets) = (automaton.acceptance(), automaton.acceptance().sets());
    let is_parity = |convention| {
        *own == Acceptance::parity(convention, sets)
            && automaton.edges().all(|it| it.marks().len() == 1)
    };
    match condition {
        Condition::Buchi => *own == Acceptance::buchi(),
        Condition::GeneralizedBuchi => *own == Acceptance::generalized_buchi(sets),
        Condition::AnyParity => CONVENTIONS.into_iter().any(is_parity),
        Condition::Parity(convention) => is_parity(convention),
        Condition::Rabin => *own == Acceptance::rabin(sets / 2),
        Condition::Streett => *own == Acceptance::streett(sets / 2),
        _ => true,
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn a_result_has_its_shape_and_its_language(
        (input, words) in with_words(automaton(3), 10),
        condition in conditions(),
        (deterministic, complete, negated) in any::<(bool, bool, bool)>(),
        marks in option::of(select(vec![Marks::States, Marks::Edges])),
        effort in option::of(select(vec![Effort::Low, Effort::Medium, Effort::High])),
    ) {
        let wanted = Shape::default().acceptance(condition).deterministic(deterministic).complete(complete);
        let wanted = marks.into_iter().fold(effort.into_iter().fold(wanted, Shape::effort), Shape::marks);
        // Ranks, and then a determinisation, are too much for larger inputs.
        let algorithm = if input.state_count() == 1 && input.acceptance().sets() <= 1 && complete { Algorithm::Rank } else { Algorithm::Auto };
        let result = match negated {
            true => complement(&input, &Config::default().algorithm(algorithm).shape(wanted), &unlimited()),
            false => reshape(&input, &wanted, &unlimited()),
        };
        if let Err(Error::NoDeterministicBuchi) = result {
            prop_assert!(deterministic && matches!(condition, Condition::Buchi | Condition::GeneralizedBuchi));
            return Ok(());
        }
        let result = result.unwrap();
        prop_assert!(has_condition(&result, condition), "{:?}", result);
        prop_assert!(!deterministic || is_deterministic(&result, &unlimited()).unwrap());
        if deterministic && result.alphabet().is_propositional() {
            for (state, letter) in result.states().flat_map(|state| oracle::letters(&[result.alphabet()]).into_iter().map(move |it| (state, it))) {
                prop_assert!(result.edges_from(state).filter(|it| oracle::reads(&result, it.label(), &letter)).count() <= 1, "{:?}", result);
            }
        }
        prop_assert!(!complete || is_complete(&result, &unlimited()).unwrap());
        prop_assert!(marks.is_none_or(|marks| result.is_state_based() == (marks == Marks::States)));
        for word in &words {
            prop_assert_eq!(accepts(&result, word), accepts(&input, word) != negated, "{}", word);
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_monitor_accepts_the_runs_through_useful_states(
        (input, words) in with_words(automaton(4), 10), deterministic: bool,
    ) {
        let wanted = Shape::default().monitor(true).deterministic(deterministic);
        let monitor = reshape(&input, &wanted, &unlimited()).unwrap();
        prop_assert_eq!(monitor.acceptance(), &Acceptance::all());
        let useful = oracle::useful_states(&input);
        for word in &words {
            // The sets of states repeat within this many laps.
            let laps = word.cycle().iter().cycle().take(word.cycle().len() << input.state_count());
            let mut states: Vec<_> = input.initial_states().collect();
            for letter in word.prefix().iter().chain(laps) {
                let edges = input.edges().filter(|it| states.contains(&it.source()) && oracle::reads(&input, it.label(), letter));
                states = edges.map(|edge| edge.target()).collect();
            }
            prop_assert_eq!(accepts(&monitor, word), states.iter().any(|state| useful[state.index()]));
        }
    }

    /// Whether one exists depends on the language alone, however that is given.
    #[test]
    fn a_deterministic_buchi_automaton_is_found_where_one_exists(input in automaton(3)) {
        let deterministic = omegakit_constructions::determinize(&input, &unlimited()).unwrap().into_automaton();
        let both = omegakit_constructions::union(&deterministic, &deterministic, &unlimited()).unwrap();
        let wanted = Shape::default().acceptance(Condition::Buchi).deterministic(true);
        let found = [&deterministic, &both].map(|it| reshape(it, &wanted, &unlimited()).is_ok());
        prop_assert_eq!(found[0], found[1]);
        prop_assert!(found[0] || !deterministic.acceptance().is(omegakit_automata_core::AcceptanceKind::Buchi));
    }
}
