//! The proof that an automaton has the fewest states, against smaller automata with the same language.

use omegakit_automata_core::internal::has_fewest_states;
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, LabelId, StateId};
use omegakit_testkit::support::{self, config};
use proptest::prelude::*;

/// The same language with one state more: the edges whose bits are set in `moved` enter a copy of `state`.
fn split(automaton: &Automaton, state: usize, moved: u64) -> Automaton {
    let mut builder = automaton.derive();
    automaton.states().for_each(|_| _ = builder.add_state());
    automaton.initial_states().for_each(|it| _ = builder.add_initial(it));
    let (state, copy) =
        (StateId::new((state % automaton.state_count()) as u32), builder.add_state());
    let copies = automaton.edges_from(state).map(|edge| (copy, edge));
    let edges = automaton.edges().map(|edge| (edge.source(), edge)).chain(copies);
    for (number, (source, edge)) in edges.enumerate() {
        let is_moved = edge.target() == state && moved >> (number % 64) & 1 == 1;
        let target = if is_moved { copy } else { edge.target() };
        builder.add_marked_edge(source, edge.label(), target, edge.marks().to_vec());
    }
    builder.build().unwrap()
}

/// The same language, where a run accepts only after it has guessed to go on in a second copy.
fn delayed(automaton: &Automaton) -> Automaton {
    let (mut builder, count) = (automaton.derive(), automaton.state_count());
    let states = Vec::from_iter((0..2 * count).map(|_| builder.add_state()));
    automaton.initial_states().for_each(|it| _ = builder.add_initial(it));
    for edge in automaton.edges() {
        let [source, target] = [edge.source(), edge.target()].map(|it| states[count + it.index()]);
        builder.add_edge(edge.source(), edge.label(), edge.target());
        builder.add_edge(edge.source(), edge.label(), target);
        builder.add_marked_edge(source, edge.label(), target, edge.marks().to_vec());
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn no_automaton_with_a_smaller_equal_is_called_smallest(
        automaton in support::alphabet().prop_flat_map(|it| support::generalized_buchi(&it, 3)),
        (state, moved) in any::<(usize, u64)>(),
    ) {
        prop_assert!(!has_fewest_states(&split(&automaton, state, moved)));
        prop_assert!(!has_fewest_states(&delayed(&automaton)));
        let guessing = support::guessing(&automaton, None);
        prop_assert!(guessing.state_count() <= automaton.state_count() || !has_fewest_states(&guessing));
    }
}

#[test]
fn states_with_other_futures_or_other_cycles_are_needed() {
    // The first state waits with `true` or with `a`, and the second accepts `G !a`.
    for waits_on_a in [false, true] {
        let alphabet = Alphabet::propositions(["a"]).unwrap();
        let mut builder = Automaton::builder(alphabet, Acceptance::buchi());
        let ([first, second], a) = (builder.add_states(), builder.atom("a"));
        let (waiting, not_a) = (if waits_on_a { a } else { LabelId::TRUE }, builder.not(a));
        builder.add_initial(first).mark_state(second, 0).add_edge(first, waiting, first);
        builder.add_edge(first, not_a, second).add_edge(second, not_a, second);
        assert!(has_fewest_states(&builder.build().unwrap()));
    }
}
