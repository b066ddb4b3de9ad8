//! Model checking and optimisation of circuits, against the same questions on their machines.

use omegakit_automata_core::Circuit;
use omegakit_automata_core::internal::{Gates, Wire, circuit};
use omegakit_logic::internal::any_formula;
use omegakit_synthesis::circuits::{counterexample, of_machine, optimised};
use omegakit_testkit::formulas::past_formula;
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, propositions, unlimited};
use proptest::prelude::*;
use proptest::sample::Index;

/// Circuits from `a` and `b` to `c` and `d`.
fn any_circuit() -> impl Strategy<Value = Circuit> {
    let pairs = proptest::collection::vec(any::<[Index; 2]>(), 0..16);
    (0..4usize, pairs, any::<[Index; 5]>()).prop_map(|(latches, pairs, ends)| {
        let mut gates = Gates::new(2);
        let latches = Vec::from_iter((0..latches).map(|_| gates.latch()));
        let wire =
            |gates: &Gates, index: Index| Wire(2 + index.index(2 * gates.cells().len() - 2) as u32);
        for [left, right] in pairs {
            gates.and(wire(&gates, left), wire(&gates, right));
        }
        for (&latch, &next) in latches.iter().zip(&ends[2..]) {
            gates.connect(latch, wire(&gates, next));
        }
        let outputs =
            vec![("c".into(), wire(&gates, ends[0])), ("d".into(), wire(&gates, ends[1]))];
        circuit(&gates, vec!["a".into(), "b".into()], outputs)
    })
}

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
