//! Seeded settings, alphabets, and strategies that the topics share.

use std::sync::atomic::{AtomicU32, Ordering};

use omegakit_automata_core::{
    Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, Edge, LabelId, Lasso, Limit, Reduction,
    Relation, StateId, random, strategies,
};
use omegakit_support::{Pacer, paced};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::oracle::Matrix;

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

/// Tabakov–Vardi automata over two letters, mostly sparse enough to be neither empty nor universal.
pub fn tabakov_vardi(states: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Automaton> {
    (states, any::<u64>(), 1.1..2.0, 0.1..0.9).prop_map(|(states, seed, edges, accepting)| {
        let config = random::Config::new(states, seed).transition_density(edges);
        random::tabakov_vardi(&config.acceptance_density(accepting), &unlimited()).unwrap()
    })
}

/// Büchi automata over `a` and `b` made of blocks, which each accept everywhere, nowhere or in part.
/// Edges stay in their block or lead to a later one, so there are several SCCs.
pub fn layered(states: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Automaton> {
    let edge = (0..2usize, any::<Index>(), prop::bool::weighted(0.25));
    let state = (any::<bool>(), 0..4u8, vec(edge, 2..=4));
    (vec(state, states), 1..=5usize, any::<Option<Index>>()).prop_map(|(seeds, width, start)| {
        let mut builder = Automaton::builder(letters(&["a", "b"]), Acceptance::buchi());
        let states = Vec::from_iter(seeds.iter().map(|_| builder.add_state()));
        let labels = ["a", "b"].map(|name| builder.atom(name));
        builder.add_initial(states[0]).add_initial(start.map_or(states[0], |at| *at.get(&states)));
        for (index, (accepts, _, edges)) in seeds.iter().enumerate() {
            let first = index / width * width;
            if [false, true, *accepts, *accepts][usize::from(seeds[first].1)] {
                builder.mark_state(states[index], 0);
            }
            for &(letter, target, may_leave) in edges {
                let end = if may_leave { states.len() } else { states.len().min(first + width) };
                builder.add_edge(states[index], labels[letter], *target.get(&states[first..end]));
            }
        }
        builder.build().unwrap()
    })
}

/// [`tabakov_vardi`] and [`layered`] automata.
pub fn varied_buchi(states: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Automaton> {
    prop_oneof![tabakov_vardi(states.clone()), layered(states)]
}

/// Adds `count` words over its alphabet to each automaton.
pub fn with_words<A: Clone + std::fmt::Debug + Into<AnyAutomaton>>(
    automata: impl Strategy<Value = A>,
    count: usize,
) -> impl Strategy<Value = (A, Vec<Lasso>)> {
    let word = (vec(any::<Index>(), 0..=3), vec(any::<Index>(), 1..=4));
    (automata, vec(word, count)).prop_map(|(automaton, words)| {
        let alphabet = automaton.clone().into().to_alternating().alphabet().clone();
        let letters = crate::oracle::letters(&[&alphabet]);
        let spell = |part: &[Index]| Vec::from_iter(part.iter().map(|at| at.get(&letters).clone()));
        let words = words.iter().map(|(prefix, cycle)| Lasso::new(spell(prefix), spell(cycle)));
        (automaton, words.map(|word| word.unwrap().over(&alphabet)).collect())
    })
}

/// The same automaton, started from `state`.
pub fn started_at(automaton: &Automaton, state: StateId) -> Automaton {
    let mut builder = automaton.derive();
    automaton.states().for_each(|_| _ = builder.add_state());
    builder.add_initial(state);
    for state in automaton.states() {
        automaton.state_marks(state).iter().for_each(|&set| _ = builder.mark_state(state, set));
    }
    for edge in automaton.edges() {
        builder.add_edge(edge.source(), edge.label(), edge.target());
    }
    builder.build().unwrap()
}

/// The pairs of `relation` among so many left and right states.
pub fn matrix(relation: &Relation, rows: usize, columns: usize) -> Matrix {
    let id = |index: usize| StateId::new(index as u32);
    tabulate(rows, columns, |left, right| relation.contains(id(left), id(right)))
}

pub fn tabulate(rows: usize, columns: usize, holds: impl Fn(usize, usize) -> bool) -> Matrix {
    (0..rows).map(|left| (0..columns).map(|right| holds(left, right)).collect()).collect()
}

pub fn is_subset(smaller: &Matrix, larger: &Matrix) -> bool {
    smaller.iter().flatten().zip(larger.iter().flatten()).all(|(one, other)| one <= other)
}

/// The greatest part of `relation` whose pairs all pass `test`.
pub fn greatest(mut relation: Matrix, test: impl Fn(&Matrix, usize, usize) -> bool) -> Matrix {
    loop {
        let next = tabulate(relation.len(), relation[0].len(), |left, right| {
            relation[left][right] && test(&relation, left, right)
        });
        if next == relation {
            return relation;
        }
        relation = next;
    }
}

#[derive(Debug)]
struct Countdown(AtomicU32);

impl Pacer for Countdown {
    fn pace(&self, _: u64) -> Result<(), Limit> {
        let fewer = |polls: u32| polls.checked_sub(1);
        let before = self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, fewer);
        before.map(drop).map_err(|_| Limit::Time)
    }
}

/// A budget that runs out at the same place on every run. A small task may end before it looks.
#[derive(Clone, Copy, Debug)]
pub enum Allowance {
    Unlimited,
    Cancelled,
    Polls(u32),
    Bytes(usize),
}

impl Allowance {
    pub fn any() -> impl Strategy<Value = Self> {
        prop_oneof![
            10 => Just(Self::Unlimited),
            1 => Just(Self::Cancelled),
            3 => (0..4u32).prop_map(Self::Polls),
            2 => (0..40u32).prop_map(Self::Polls),
            2 => (0..18u32).prop_map(|bits| Self::Bytes(1 << bits)),
        ]
    }

    pub fn budget(self) -> Budget {
        let budget = unlimited();
        match self {
            Self::Unlimited => {}
            Self::Cancelled => budget.cancel(),
            Self::Polls(polls) => return paced(&budget, Countdown(polls.into())),
            Self::Bytes(bytes) => return budget.with_memory(bytes),
        }
        budget
    }

    /// Asserts that the reduction of so many states names no other limit, and maps them onto its result.
    #[track_caller]
    pub fn check<A: Clone + Into<AnyAutomaton>>(self, states: usize, reduction: &Reduction<A>) {
        let limit = match self {
            Self::Unlimited => None,
            Self::Cancelled => Some(Limit::Cancelled),
            Self::Polls(_) => Some(Limit::Time),
            Self::Bytes(_) => Some(Limit::Memory),
        };
        assert!([None, limit].contains(&reduction.interrupted()));
        let result = reduction.automaton().clone().into().to_alternating();
        assert!(result.state_count() <= states);
        assert!(reduction.state_map().iter().all(|(old, _)| old.index() < states));
        let images = reduction.state_map().iter().map(|(_, new)| new);
        let rebuilds = ["determinisation", "degeneralisation"];
        if reduction.stages().iter().any(|stage| rebuilds.contains(&stage.name())) {
            assert_eq!(images.count(), 0, "a rebuilt automaton has none of the old states");
        } else {
            assert!(std::collections::BTreeSet::from_iter(images).into_iter().eq(result.states()));
        }
    }
}

/// Reduces under ever larger budgets until one suffices, and asserts that the first ones do not.
pub fn interrupt_everywhere(reduce: impl Fn(Allowance) -> Option<Limit>) {
    assert_eq!(reduce(Allowance::Cancelled), Some(Limit::Cancelled));
    let mut polls = std::iter::successors(Some(0), |polls| Some(polls + 1 + polls / 3));
    assert_ne!(polls.find(|&polls| reduce(Allowance::Polls(polls)).is_none()), Some(0));
    assert!((10..40).any(|bits| reduce(Allowance::Bytes(1 << bits)).is_none()));
}
