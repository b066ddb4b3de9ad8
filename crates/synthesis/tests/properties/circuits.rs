//! Model checking and optimisation of circuits, against the same questions on their machines.

use omegakit_automata_core::internal::{Gates, circuit};
use omegakit_logic::internal::any_formula;
use omegakit_synthesis::circuits::{counterexample, finite_counterexample, of_machine, optimised};
use omegakit_synthesis::winning_words;
use omegakit_testkit::circuits::any_circuit;
use omegakit_testkit::formulas::past_formula;
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, propositions, unlimited};
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_circuit_fails_a_formula_as_its_machine_does(circuit in any_circuit(), formula in prop_oneof![any_formula(&propositions(&["a", "b", "c", "d"]), 4), past_formula(3)]) {
        let machine = circuit.to_automaton(&unlimited())?;
        let expected = omegakit_inclusion::check(&machine, &formula, &Default::default(), &unlimited())?;
        let found = counterexample(&circuit, &formula, &unlimited())?;
        prop_assert_eq!(found.is_none(), expected.holds());
        if let Some(word) = found {
            prop_assert!(machine.accepts(&word)? && !formula.holds_on(&word));
        }
    }

    #[test]
    fn a_circuit_fails_a_finite_formula_as_its_machine_does(circuit in any_circuit(), formula in any_formula(&propositions(&["a", "b", "c", "d"]), 3)) {
        let (machine, goal) = (circuit.to_automaton(&unlimited())?, winning_words(&formula, &unlimited())?);
        let found = finite_counterexample(&circuit, &formula, &unlimited())?;
        prop_assert_eq!(found.is_none(), omegakit_inclusion::check(&machine, &goal, &Default::default(), &unlimited())?.holds());
        if let Some(word) = found {
            prop_assert!(machine.accepts(&word)? && !goal.accepts(&word)?);
        }
    }

    #[test]
    fn optimising_and_encoding_keep_the_behaviour(circuit in any_circuit()) {
        let (machine, smaller) = (circuit.to_automaton(&unlimited())?, optimised(&circuit, &unlimited())?);
        prop_assert!(smaller.gate_count() + smaller.latch_count() <= circuit.gate_count() + circuit.latch_count());
        prop_assert!(smaller.is_moore() || !circuit.is_moore());
        for other in [smaller, of_machine(&machine, &["c", "d"], &unlimited())?] {
            prop_assert!(oracle::included(&other.to_automaton(&unlimited())?, &machine));
        }
    }
}

#[test]
fn equal_latches_and_needless_gates_go() {
    let mut gates = Gates::new(2);
    let [a, b, one, other] = [gates.input(0), gates.input(1), gates.latch(), gates.latch()];
    let (both, only_a) = (gates.and(a, b), gates.and(a, !b));
    let roundabout = gates.or(both, only_a);
    gates.connect(one, a);
    gates.connect(other, roundabout);
    let output = gates.and(one, other);
    let wasteful = circuit(&gates, vec!["a".into(), "b".into()], vec![("c".into(), output)]);
    let smaller = optimised(&wasteful, &unlimited()).unwrap();
    assert_eq!((smaller.latch_count(), smaller.gate_count()), (1, 0));
}

#[test]
fn a_quick_win_is_proved_without_the_states() {
    let (width, mut gates) = (40, Gates::new(40));
    let mut outputs = Vec::new();
    for bit in 0..width {
        let latch = gates.latch();
        gates.connect(latch, gates.input(bit));
        outputs.push((format!("o{bit}"), latch));
    }
    let register = circuit(&gates, (0..width).map(|bit| format!("i{bit}")).collect(), outputs);
    let copies = Vec::from_iter((0..width).map(|bit| format!("(i{bit} <-> X[!] o{bit})")));
    let formula = format!("X[!] true & {}", copies.join(" & ")).parse().unwrap();
    assert_eq!(finite_counterexample(&register, &formula, &unlimited()), Ok(None));
}
