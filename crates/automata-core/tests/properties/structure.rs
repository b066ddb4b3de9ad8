//! Emptiness, trimming, components, determinism and completeness.

use omegakit_automata_core::{
    Acceptance, Automaton, LabelId, accepted_word, is_complete, is_deterministic, sccs, strategies,
    trim,
};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, unlimited};
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn emptiness_is_decided_with_a_witness(automaton in support::automaton(8)) {
        match accepted_word(&automaton, &unlimited())? {
            Some(word) => prop_assert!(oracle::accepts(&automaton, &word), "{word}"),
            None => prop_assert!(oracle::is_empty(&automaton)),
        }
    }

    #[test]
    fn trimming_keeps_exactly_the_useful_states(automaton in support::automaton(8)) {
        let result = trim(&automaton, &unlimited())?;
        let (trimmed, map) = (result.automaton(), result.state_map());
        let kept = Vec::from_iter(automaton.states().map(|state| map.get(state).is_some()));
        prop_assert_eq!(kept, oracle::useful_states(&automaton));
        prop_assert!(map.iter().map(|(_, new)| new).eq(trimmed.states()));
    }

    #[test]
    fn trimming_keeps_the_language(automaton in support::automaton(3)) {
        prop_assert!(oracle::equivalent(&automaton, &trim(&automaton, &unlimited())?.into_automaton()));
    }

    #[test]
    fn components_are_the_classes_of_mutual_reachability(automaton in support::automaton(12)) {
        let arcs = automaton.edges().map(|edge| (edge.source().index(), edge.target().index()));
        let reach = oracle::reachability(automaton.state_count(), arcs);
        let components = sccs(&automaton, &unlimited())?;
        let mut members = components.concat();
        members.sort_unstable();
        prop_assert!(members.into_iter().eq(automaton.states()));
        let position = |state| components.iter().position(|members| members.contains(&state));
        for (p, q) in automaton.states().flat_map(|p| automaton.states().map(move |q| (p, q))) {
            let (there, back) = (reach[p.index()][q.index()], reach[q.index()][p.index()]);
            prop_assert_eq!(position(p) == position(q), there && back);
            prop_assert!(!there || position(q) <= position(p));
        }
    }

    #[test]
    fn determinism_and_completeness_count_the_edges_on_each_letter(
        automaton in prop_oneof![
            support::automaton(2),
            support::alphabet().prop_flat_map(|alphabet| strategies::parity(&alphabet, 5)),
        ]
    ) {
        // Edges that differ only in their labels are the same step.
        let mut choices = vec![automaton.initial_states().len()];
        for letter in oracle::letters(&[automaton.alphabet()]) {
            choices.extend(automaton.states().map(|state| {
                let edges = automaton.edges_from(state);
                let edges = edges.filter(|edge| oracle::reads(&automaton, edge.label(), &letter));
                let steps = edges.map(|edge| (edge.target(), edge.marks()));
                std::collections::HashSet::<_>::from_iter(steps).len()
            }));
        }
        let budget = unlimited();
        prop_assert_eq!(is_deterministic(&automaton, &budget)?, choices.iter().all(|&count| count <= 1));
        prop_assert_eq!(is_complete(&automaton, &budget)?, !choices.contains(&0));
    }
}

#[test]
fn a_long_ring_does_not_exhaust_the_stack() {
    const STATES: usize = 100_000;
    let mut builder = Automaton::builder(support::letters(&["a"]), Acceptance::buchi());
    let states = Vec::from_iter((0..STATES).map(|_| builder.add_state()));
    builder.add_initial(states[0]).mark_state(states[STATES - 1], 0);
    for (position, &state) in states.iter().enumerate() {
        builder.add_edge(state, LabelId::TRUE, states[(position + 1) % STATES]);
    }
    let ring = builder.build().unwrap();
    assert_eq!(sccs(&ring, &unlimited()).unwrap().len(), 1);
    assert_eq!(trim(&ring, &unlimited()).unwrap().into_automaton().state_count(), STATES);
    assert_eq!(accepted_word(&ring, &unlimited()).unwrap().unwrap().to_string(), "cycle{a}");
}
