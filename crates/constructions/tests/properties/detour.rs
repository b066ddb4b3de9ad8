//! What the default reduction does besides simulation and the parity methods.

use omegakit_automata_core::{
    Acceptance, AnyAutomaton, Automaton, is_deterministic, random, strategies,
};
use omegakit_constructions::{intersection, reduction, union};
use omegakit_inclusion::{self as inclusion, Algorithm};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, unlimited};
use proptest::prelude::*;

#[test]
fn determinisation_keeps_the_language_and_the_kind() {
    let (ramsey, mut taken) = (inclusion::Config::default().algorithm(Algorithm::Ramsey), 0);
    for seed in 0..400 {
        let shape = random::Config::new(7, seed).transition_density(1.6).acceptance_density(0.7);
        let automaton = random::tabakov_vardi(&shape, &unlimited()).unwrap();
        let reduced =
            reduction::reduce(&automaton, &reduction::Config::default(), &unlimited()).unwrap();
        if reduced.stages().iter().any(|stage| stage.name() == "determinisation") {
            let result = reduced.automaton().to_alternating();
            assert!(result.is_state_based() && result.state_count() < automaton.state_count());
            assert_eq!(result.acceptance(), &Acceptance::buchi());
            assert!(
                inclusion::equivalence(&automaton, reduced.automaton(), &ramsey, &unlimited())
                    .unwrap()
                    .holds()
            );
            taken += 1;
        }
    }
    assert!(taken > 0);
}

#[test]
fn degeneralisation_keeps_the_language_and_the_kind() {
    let automata = support::alphabet().prop_flat_map(|alphabet| {
        let products = (strategies::buchi(&alphabet, 2), strategies::buchi(&alphabet, 3))
            .prop_map(|(left, right)| intersection(&left, &right, &unlimited()).unwrap());
        prop_oneof![support::generalized_buchi(&alphabet, 5), products]
    });
    let mut taken = [0, 0];
    for automaton in support::samples(automata, 1500) {
        let reduced =
            reduction::reduce(&automaton, &reduction::Config::default(), &unlimited()).unwrap();
        if reduced.stages().iter().all(|stage| stage.name() != "degeneralisation") {
            continue;
        }
        let AnyAutomaton::Nondeterministic(result) = reduced.automaton() else { panic!() };
        assert!(result.state_count() < automaton.state_count());
        assert_eq!(result.acceptance(), automaton.acceptance());
        let has_marked_states = result.states().any(|state| !result.state_marks(state).is_empty());
        assert!(if automaton.is_state_based() {
            result.is_state_based()
        } else {
            !has_marked_states
        });
        let [before, after] = [&automaton, result]
            .map(|automaton| is_deterministic(automaton, &unlimited()).unwrap());
        assert!(after || !before);
        assert!(oracle::equivalent(&automaton, result), "{automaton:?}");
        taken[usize::from(automaton.is_state_based())] += 1;
    }
    assert!(taken.iter().all(|&count| count >= 5), "{taken:?}");
}

#[test]
fn a_rejecting_sink_stays_only_under_a_parity_condition() {
    let reduced_states = |acceptance: &str, sink_marks: &str| {
        let text = format!(
            "HOA: v1 Start: 0 AP: 1 \"a\" Acceptance: {acceptance} --BODY--
             State: 0 {{0}} [0] 0 [!0] 1 State: 1 {sink_marks} [t] 1 --END--"
        );
        reduced(&omegakit_formats::parse(&text).unwrap()).unwrap().state_count()
    };
    assert_eq!(reduced_states("1 Inf(0)", ""), 1);
    assert_eq!(reduced_states("2 Inf(0) | Fin(1)", "{1}"), 2);
}

fn reduced(
    automaton: &omegakit_automata_core::Automaton,
) -> Result<omegakit_automata_core::Automaton, omegakit_automata_core::Error> {
    Ok(omegakit_constructions::internal::reduce_by_default(automaton, &unlimited())?
        .into_automaton())
}

#[test]
fn running_a_union_in_step_keeps_the_language() {
    let automata = support::alphabet().prop_flat_map(|alphabet| {
        let part = || {
            let is_buchi = |it: &Automaton| it.acceptance() == &Acceptance::buchi();
            support::generalized_buchi(&alphabet, 2).prop_filter("Büchi", is_buchi)
        };
        (part(), part()).prop_map(|(left, right)| union(&left, &right, &unlimited()).unwrap())
    });
    let (ramsey, mut taken) = (inclusion::Config::default().algorithm(Algorithm::Ramsey), 0);
    for automaton in support::samples(automata, 1000) {
        let reduced =
            reduction::reduce(&automaton, &reduction::Config::default(), &unlimited()).unwrap();
        if reduced.stages().iter().any(|stage| stage.name() == "subsets") {
            let result = reduced.automaton().to_alternating();
            assert!(!result.is_state_based() && result.state_count() < automaton.state_count());
            assert_eq!(result.acceptance(), &Acceptance::buchi());
            let same = inclusion::equivalence(&automaton, result, &ramsey, &unlimited());
            assert!(same.unwrap().holds(), "{automaton:?}");
            taken += 1;
        }
    }
    assert!(taken > 20, "{taken}");
}
