//! Seeded settings, alphabets, and strategies that the topics share.

use omegakit::{Acceptance, Alphabet, Automaton, Budget, Edge, LabelId, StateId};
use omegakit_automata_core::strategies;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

/// The same `cases` inputs on every run, and no files written. `PROPTEST_RNG_SEED` picks others.
pub fn config(cases: u32) -> ProptestConfig {
    let default = ProptestConfig::default();
    let rng_seed = match default.rng_seed {
        RngSeed::Random => RngSeed::Fixed(2011),
        chosen => chosen,
    };
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..default }
}

/// `count` seeded values, for tests that look at many at once.
pub fn samples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::new(config(1));
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

pub fn unlimited() -> Budget {
    Budget::unlimited()
}

pub fn letters(names: &[&str]) -> Alphabet {
    Alphabet::letters(names).unwrap()
}

pub fn propositions(names: &[&str]) -> Alphabet {
    Alphabet::propositions(names).unwrap()
}

/// Alphabets of both kinds, with one to four letters.
pub fn alphabet() -> impl Strategy<Value = Alphabet> {
    select(vec![
        letters(&["a", "b"]),
        letters(&["a"]),
        letters(&["c", "a", "b"]),
        propositions(&["p"]),
        propositions(&["q", "p"]),
        propositions(&[]),
    ])
}

/// Two alphabets of one kind: equal, reordered, nested, overlapping or disjoint.
pub fn two_alphabets() -> impl Strategy<Value = (Alphabet, Alphabet)> {
    let names = || select(vec![&["a", "b"][..], &["b", "a"], &["a"], &["c", "b"]]);
    (names(), names(), any::<bool>()).prop_map(|(left, right, is_named)| {
        let kind = if is_named { letters } else { propositions };
        (kind(left), kind(right))
    })
}

/// Automata with any acceptance over any [`alphabet`].
pub fn automaton(max_states: usize) -> impl Strategy<Value = Automaton> {
    alphabet().prop_flat_map(move |alphabet| strategies::automaton(&alphabet, max_states))
}

/// State-based Büchi automata over any [`alphabet`].
pub fn buchi(max_states: usize) -> impl Strategy<Value = Automaton> {
    alphabet().prop_flat_map(move |alphabet| strategies::buchi(&alphabet, max_states))
}

/// Generalised Büchi automata with up to three sets, and marks on edges.
pub fn generalized_buchi(alphabet: &Alphabet, max_states: usize) -> BoxedStrategy<Automaton> {
    let alphabet = alphabet.clone();
    let edge = (any::<[Index; 3]>(), 0..8u32);
    (1..=max_states, 0..=3u32, vec(edge, 0..=4 * max_states))
        .prop_map(move |(states, sets, edges)| {
            let mut builder =
                Automaton::builder(alphabet.clone(), Acceptance::generalized_buchi(sets));
            let states = Vec::from_iter((0..states).map(|_| builder.add_state()));
            let mut labels = Vec::from_iter(alphabet.names().map(|name| builder.atom(name)));
            labels.extend(labels.clone().into_iter().map(|atom| builder.not(atom)));
            labels.push(LabelId::TRUE);
            builder.add_initial(states[0]);
            for ([source, label, target], marks) in edges {
                let marks = (0..sets).filter(|set| marks >> set & 1 == 1);
                let (source, target) = (*source.get(&states), *target.get(&states));
                builder.add_marked_edge(source, *label.get(&labels), target, marks);
            }
            builder.build().unwrap()
        })
        .boxed()
}

/// The automaton of all words.
pub fn everything(alphabet: &Alphabet) -> Automaton {
    let mut builder = Automaton::builder(alphabet.clone(), Acceptance::all());
    let state = builder.add_state();
    builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
    builder.build().unwrap()
}

/// The automaton whose states are the edges of `automaton`, but for the one at `without`.
///
/// With all edges it has the same language. It commits to each letter before reading it, so it
/// rarely simulates the original.
pub fn guessing(automaton: &Automaton, without: Option<Index>) -> Automaton {
    let mut edges: Vec<Edge<'_>> = automaton.edges().collect();
    if let Some(index) = without.filter(|_| !edges.is_empty()) {
        edges.remove(index.index(edges.len()));
    }
    let mut builder = automaton.derive();
    let states = Vec::from_iter(edges.iter().map(|edge| (builder.add_state(), edge)));
    for &(state, edge) in &states {
        if automaton.initial_states().any(|initial| initial == edge.source()) {
            builder.add_initial(state);
        }
        for &set in edge.marks() {
            builder.mark_state(state, set);
        }
        for (next, _) in states.iter().filter(|(_, next)| next.source() == edge.target()) {
            builder.add_edge(state, edge.label(), *next);
        }
    }
    builder.build().unwrap()
}

/// A state-based automaton with a counter modulo `copies`: the same language from more states.
pub fn unfolded(automaton: &Automaton, copies: usize) -> Automaton {
    let mut builder = automaton.derive();
    let states = Vec::from_iter((0..automaton.state_count() * copies).map(|_| builder.add_state()));
    let copy = |state: StateId, count: usize| states[state.index() * copies + count % copies];
    for initial in automaton.initial_states() {
        builder.add_initial(copy(initial, 0));
    }
    for count in 0..copies {
        for state in automaton.states() {
            for &set in automaton.state_marks(state) {
                builder.mark_state(copy(state, count), set);
            }
        }
        for edge in automaton.edges() {
            builder.add_edge(
                copy(edge.source(), count),
                edge.label(),
                copy(edge.target(), count + 1),
            );
        }
    }
    builder.build().unwrap()
}

/// Pairs of which about half are included. Independent automata mostly differ at once, so a third
/// of the right sides are [`guessing`] copies of the left, which are equal to it or nearly so.
pub fn pair(
    smaller: impl Strategy<Value = Automaton>,
    larger: impl Strategy<Value = Automaton>,
) -> impl Strategy<Value = (Automaton, Automaton)> {
    (smaller, larger, 0..9u8, any::<Index>()).prop_map(|(smaller, larger, kind, index)| {
        let larger = match kind {
            0..6 => larger,
            6 => guessing(&smaller, None),
            _ => guessing(&smaller, Some(index)),
        };
        (smaller, larger)
    })
}

/// A [`pair`] of state-based Büchi automata over one [`alphabet`]. The left one is not empty.
pub fn buchi_pair(max_states: usize) -> impl Strategy<Value = (Automaton, Automaton)> {
    alphabet().prop_flat_map(move |alphabet| {
        let side = || strategies::buchi(&alphabet, max_states);
        pair(side().prop_filter("empty", |side| !crate::oracle::is_empty(side)), side())
    })
}
