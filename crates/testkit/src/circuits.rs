//! Small random circuits.

use omegakit_automata_core::Circuit;
use omegakit_automata_core::internal::{Gates, Wire, circuit};
use proptest::prelude::*;
use proptest::sample::Index;

/// Circuits from `a` and `b` to `c` and `d`.
pub fn any_circuit() -> impl Strategy<Value = Circuit> {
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
