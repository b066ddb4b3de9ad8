//! [`proptest`](mod@proptest) strategies for automata and words.
//!
//! Each takes the alphabet and bounds on the size, which must be at least 1. Values shrink
//! to fewer states, fewer edges and fewer marks. Which values a seed gives may change between releases.

use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;

use crate::{
    Acceptance, Alphabet, AlternatingAutomaton, AlternatingSystem, Automaton, AutomatonBuilder,
    Budget, LabelId, Lasso, Letter, Parity, StateId,
};

/// One state: its marks as bits, and its edges. A target is taken modulo the number of states, so
/// a shrinker can delete any state and still has an automaton.
type StateSeed<T> = (u8, Vec<(LabelSeed, T, u8)>);

/// Picks a named letter; or its two halves say which propositions occur, and with which sign.
type LabelSeed = (u16, u16);

const VALID: &str = "the strategy uses only states, labels and marks that exist";

fn states<T: Strategy>(
    alphabet: &Alphabet,
    most: usize,
    target: T,
) -> impl Strategy<Value = Vec<StateSeed<T::Value>>> + use<T> {
    let degree = 2 * alphabet.names().len().clamp(2, 4) + 1;
    vec((any::<u8>(), vec((any::<LabelSeed>(), target, any::<u8>()), 0..=degree)), 1..=most.max(1))
}

fn bits(mask: u8, sets: u32) -> impl Iterator<Item = u32> {
    (0..sets.min(8)).filter(move |set| mask >> set & 1 == 1)
}

/// Both builders have the same label methods but share no trait.
macro_rules! label {
    ($builder:expr, $alphabet:expr, $seed:expr) => {{
        let (names, (choice, signs)) = ($alphabet.names(), $seed);
        if $alphabet.is_propositional() {
            let mut literals = Vec::new();
            for (index, name) in
                names.enumerate().filter(|(index, _)| choice >> (2 * index % 16) & 3 != 0)
            {
                let atom = $builder.atom(name);
                literals.push(if signs >> (index % 16) & 1 == 0 {
                    atom
                } else {
                    $builder.not(atom)
                });
            }
            $builder.and(literals)
        } else if names.len() == 0 {
            LabelId::FALSE
        } else {
            $builder.atom($alphabet.name(usize::from(choice) % names.len()))
        }
    }};
}

fn nondeterministic(
    alphabet: &Alphabet,
    acceptance: Acceptance,
    seeds: &[StateSeed<usize>],
    on_edges: bool,
    two_starts: bool,
) -> Automaton {
    let sets = acceptance.sets();
    let mut builder = Automaton::builder(alphabet.clone(), acceptance);
    let ids: Vec<StateId> = seeds.iter().map(|_| builder.add_state()).collect();
    builder.add_initial(ids[0]).add_initial(ids[usize::from(two_starts) % ids.len()]);
    for (&source, (marks, edges)) in ids.iter().zip(seeds) {
        for set in bits(if on_edges { 0 } else { *marks }, sets) {
            builder.mark_state(source, set);
        }
        for &(seed, target, marks) in edges {
            let label = label!(builder, alphabet, seed);
            builder.add_marked_edge(
                source,
                label,
                ids[target % ids.len()],
                bits(if on_edges { marks } else { 0 }, sets),
            );
        }
    }
    builder.build().expect(VALID)
}

/// Büchi automata with marks on states, and one or two initial states.
pub fn buchi(alphabet: &Alphabet, max_states: usize) -> impl Strategy<Value = Automaton> + use<> {
    let alphabet = alphabet.clone();
    (states(&alphabet, max_states, 0..4 * max_states.max(1)), prop::bool::weighted(0.2)).prop_map(
        move |(seeds, two_starts)| {
            nondeterministic(&alphabet, Acceptance::buchi(), &seeds, false, two_starts)
        },
    )
}

/// Emerson–Lei conditions over at most three sets.
pub fn acceptance() -> impl Strategy<Value = Acceptance> {
    let leaf = prop_oneof![
        5 => (0..3u32).prop_map(Acceptance::inf),
        3 => (0..3u32).prop_map(Acceptance::fin),
        1 => (0..3u32).prop_map(Acceptance::inf_outside),
        1 => (0..3u32).prop_map(|set| !Acceptance::inf_outside(set)),
        1 => prop_oneof![Just(Acceptance::all()), Just(Acceptance::none())],
    ];
    leaf.prop_recursive(2, 4, 2, |inner| {
        (inner.clone(), inner, any::<bool>())
            .prop_map(|(left, right, or)| if or { left | right } else { left & right })
    })
}

/// Automata with any [`acceptance`], and marks on states or on edges.
pub fn automaton(
    alphabet: &Alphabet,
    max_states: usize,
) -> impl Strategy<Value = Automaton> + use<> {
    let alphabet = alphabet.clone();
    (
        states(&alphabet, max_states, 0..4 * max_states.max(1)),
        acceptance(),
        any::<bool>(),
        prop::bool::weighted(0.2),
    )
        .prop_map(move |(seeds, acceptance, on_edges, two_starts)| {
            nondeterministic(&alphabet, acceptance, &seeds, on_edges, two_starts)
        })
}

fn nontrivial_with<K: Strategy<Value = (Acceptance, bool)>>(
    alphabet: &Alphabet,
    states: RangeInclusive<usize>,
    kind: K,
) -> impl Strategy<Value = Automaton> + use<K> {
    let (alphabet, least) = (alphabet.clone(), (*states.start()).max(1));
    let (most, names) = ((*states.end()).max(least), alphabet.names().len());
    let has_one_word = names + usize::from(alphabet.is_propositional()) == 1;
    // About one edge for each state and letter: denser automata are mostly universal.
    let edge = (any::<LabelSeed>(), 0..4 * most, any::<u8>());
    let seeds = vec((any::<u8>(), vec(edge, 1..=names.clamp(2, 4) + 1)), least..=most);
    let probes = vec(lasso(&alphabet, 4).no_shrink(), 8);
    let candidates = (seeds, kind, probes).prop_map(move |(mut seeds, kind, probes)| {
        // A path through all the states keeps them reachable.
        for next in 1..seeds.len() {
            seeds[next - 1].1[0].1 = next;
        }
        let automaton = nondeterministic(&alphabet, kind.0, &seeds, kind.1, false);
        let trimmed = crate::trim(&automaton, &Budget::unlimited()).expect(VALID);
        (trimmed.into_automaton(), probes)
    });
    let is_wanted = move |(automaton, probes): &(Automaton, Vec<Lasso>)| {
        automaton.state_count() >= least
            && (has_one_word || probes.iter().any(|word| automaton.accepts(word) == Ok(false)))
    };
    candidates
        .prop_filter("too small, or universal", is_wanted)
        .prop_map(|(automaton, _)| automaton)
}

/// Büchi automata with marks on states that accept some word and, if the alphabet has two letters,
/// reject another. Their number of states is in `states`, and each is on an accepting run. Shrinking
/// keeps all of that.
///
/// Other candidates count against proptest's `max_local_rejects`, so raise it beyond 10,000 cases.
///
/// # Panics
/// Panics if the alphabet is of named letters and has none.
pub fn nontrivial_buchi(
    alphabet: &Alphabet,
    states: RangeInclusive<usize>,
) -> BoxedStrategy<Automaton> {
    nontrivial_with(alphabet, states, Just((Acceptance::buchi(), false))).boxed()
}

/// Like [`nontrivial_buchi`], with any [`acceptance`] and marks on states or on edges.
///
/// # Panics
/// Panics if the alphabet is of named letters and has none.
pub fn nontrivial_automaton(
    alphabet: &Alphabet,
    states: RangeInclusive<usize>,
) -> BoxedStrategy<Automaton> {
    nontrivial_with(alphabet, states, (acceptance(), any::<bool>())).boxed()
}

fn alternating_with<K: Strategy<Value = (Acceptance, bool)>>(
    alphabet: &Alphabet,
    max_states: usize,
    kind: K,
) -> impl Strategy<Value = AlternatingAutomaton> + use<K> {
    let (alphabet, state) = (alphabet.clone(), 0..4 * max_states.max(1));
    let targets =
        prop_oneof![6 => vec(state.clone(), 1), 5 => vec(state.clone(), 2..=3), 1 => Just(vec![])];
    (states(&alphabet, max_states, targets), kind, vec(vec(state, 0..2), 1..=2)).prop_map(
        move |(seeds, (acceptance, on_edges), starts)| {
            let sets = acceptance.sets();
            let mut builder = AlternatingAutomaton::builder(alphabet.clone(), acceptance);
            let ids: Vec<StateId> = seeds.iter().map(|_| builder.add_state()).collect();
            let id = |&seed: &usize| ids[seed % ids.len()];
            for (first, others) in starts.iter().enumerate() {
                builder.add_initial(others.iter().chain([&first]).map(id));
            }
            for (&source, (marks, edges)) in ids.iter().zip(&seeds) {
                for set in bits(if on_edges { 0 } else { *marks }, sets) {
                    builder.mark_state(source, set);
                }
                for (seed, targets, marks) in edges {
                    let label = label!(builder, alphabet, *seed);
                    builder.add_marked_edge(
                        source,
                        label,
                        targets.iter().map(id),
                        bits(if on_edges { *marks } else { 0 }, sets),
                    );
                }
            }
            builder.build().expect(VALID)
        },
    )
}

/// Alternating Büchi automata with marks on states.
pub fn alternating_buchi(
    alphabet: &Alphabet,
    max_states: usize,
) -> BoxedStrategy<AlternatingAutomaton> {
    alternating_with(alphabet, max_states, Just((Acceptance::buchi(), false))).boxed()
}

/// Alternating automata with any [`acceptance`], and marks on states or on edges.
pub fn alternating(alphabet: &Alphabet, max_states: usize) -> BoxedStrategy<AlternatingAutomaton> {
    alternating_with(alphabet, max_states, (acceptance(), any::<bool>())).boxed()
}

/// Disjoint labels: the first eight letters, or the valuations of the first three propositions.
fn disjoint_labels(builder: &mut AutomatonBuilder, alphabet: &Alphabet) -> Vec<LabelId> {
    if !alphabet.is_propositional() {
        return alphabet.names().take(8).map(|name| builder.atom(name)).collect();
    }
    alphabet.names().take(3).fold(vec![LabelId::TRUE], |cubes, name| {
        let atom = builder.atom(name);
        let literals = [builder.not(atom), atom];
        cubes
            .iter()
            .flat_map(|&cube| literals.map(|literal| [cube, literal]))
            .map(|pair| builder.and(pair))
            .collect()
    })
}

/// Deterministic parity automata of every convention, with priorities on states or on edges; some
/// are incomplete or have uncoloured parts.
///
/// Uniform automata have nothing to merge, so a third of these have many SCCs, and a third are
/// copies of a small automaton, which have many equivalent states.
pub fn parity(alphabet: &Alphabet, max_states: usize) -> impl Strategy<Value = Automaton> + use<> {
    let alphabet = alphabet.clone();
    let convention = prop::sample::select(
        &[Parity::MinEven, Parity::MinOdd, Parity::MaxEven, Parity::MaxOdd][..],
    );
    let state = (0..20u32, vec((0..8 * max_states.max(1), 0..20u32, prop::bool::weighted(0.1)), 8));
    let options =
        (convention, 1..=5u32, any::<bool>(), 0..3u8, prop::bool::weighted(0.25), 1..=3usize);
    (vec(state, 1..=max_states.max(1)), options).prop_map(
        move |(seeds, (convention, sets, on_edges, shape, partial, base))| {
            let mut builder =
                Automaton::builder(alphabet.clone(), Acceptance::parity(convention, sets));
            let labels = disjoint_labels(&mut builder, &alphabet);
            let ids: Vec<StateId> = seeds.iter().map(|_| builder.add_state()).collect();
            let (count, base) = (ids.len(), base.min(ids.len()));
            // Copies follow their original, but a few priorities are raised by two.
            let priority = |own: u32, original: u32| {
                let seed = if shape == 2 {
                    original % sets + 2 * u32::from(own % 3 == 1)
                } else {
                    own % sets
                };
                let seed = if seed < sets { seed } else { seed - 2 };
                (!partial || own != 19).then_some(seed)
            };
            builder.add_initial(ids[0]);
            for (state, (own, edges)) in seeds.iter().enumerate() {
                let original = &seeds[state % base];
                if let Some(set) = priority(*own, original.0).filter(|_| !on_edges) {
                    builder.mark_state(ids[state], set);
                }
                for ((&label, &(choice, own, missing)), model) in
                    labels.iter().zip(edges).zip(&original.1)
                {
                    let target = match shape {
                        0 => choice % count,
                        1 => (state / 2 * 2 + choice % 4).min(count - 1),
                        _ => {
                            model.0 % base
                                + base * (choice % (count - model.0 % base).div_ceil(base))
                        }
                    };
                    if !(partial && missing) {
                        builder.add_marked_edge(
                            ids[state],
                            label,
                            ids[target],
                            priority(own, model.1).filter(|_| on_edges),
                        );
                    }
                }
            }
            builder.build().expect(VALID)
        },
    )
}

/// The letters of `alphabet`.
///
/// # Panics
/// Panics if the alphabet is of named letters and has none.
pub fn letter(alphabet: &Alphabet) -> BoxedStrategy<Letter> {
    let names: Vec<String> = alphabet.names().map(str::to_owned).collect();
    if !alphabet.is_propositional() {
        return prop::sample::select(names).prop_map(|name| Letter::named(&name)).boxed();
    }
    vec(any::<bool>(), names.len())
        .prop_map(move |truth| {
            Letter::valuation(
                names.iter().zip(truth).filter(|&(_, holds)| holds).map(|(name, _)| name),
            )
        })
        .boxed()
}

/// Words whose prefix and cycle have at most `max_length` letters each.
///
/// # Panics
/// Panics if the alphabet is of named letters and has none.
pub fn lasso(alphabet: &Alphabet, max_length: usize) -> impl Strategy<Value = Lasso> + use<> {
    let alphabet = alphabet.clone();
    (vec(letter(&alphabet), 0..=max_length), vec(letter(&alphabet), 1..=max_length.max(1)))
        .prop_map(move |(prefix, cycle)| {
            Lasso::new(prefix, cycle).expect("the cycle is not empty").over(&alphabet)
        })
}

/// Alternating transition systems with two observations and some fair states. With `max_replies`
/// of 1, Agent 2 has no choice, and they are ordinary transition systems.
pub fn system(max_states: usize, max_replies: usize) -> impl Strategy<Value = AlternatingSystem> {
    let action = vec(0..4 * max_states.max(1), 1..=max_replies.max(1));
    vec((prop::bool::weighted(0.3), any::<bool>(), vec(action, 1..=3)), 1..=max_states.max(1))
        .prop_map(|seeds| {
            let (mut builder, mut fair) = (AlternatingSystem::builder(), Vec::new());
            for (is_on, is_fair, actions) in &seeds {
                let state = builder.add_state(if *is_on { "on" } else { "off" });
                fair.extend(is_fair.then_some(state));
                for successors in actions {
                    builder.add_action(
                        state,
                        successors.iter().map(|seed| StateId::new((seed % seeds.len()) as u32)),
                    );
                }
            }
            builder.set_fair_states(fair);
            builder.build().expect(VALID)
        })
}
