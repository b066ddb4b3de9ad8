//! Each route against the definition of "good for MDPs", on random Markov chains.

use omegakit_automata_core::{Automaton, Letter, strategies};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{propositions, samples, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Parts, breakpoints, parity, simplified};
use crate::determinize;
use crate::shape::{Condition, Marks, Shape, reshape};

/// For each state its letter, and its equally likely successors.
type Chain = Vec<(usize, Vec<usize>)>;

/// The best probability of acceptance. The automaton has Büchi acceptance or is deterministic, so an end component
/// that can accept does so with all its moves.
fn probability(chain: &Chain, automaton: &Automaton, letters: &[Letter]) -> f64 {
    let node =
        |place: usize, state: omegakit_automata_core::StateId| state.index() * chain.len() + place;
    let (count, mut moves) = (chain.len() * automaton.state_count(), Vec::new());
    for (edge, (place, (letter, next))) in
        automaton.edges().flat_map(|it| std::iter::repeat(it).zip(chain.iter().enumerate()))
    {
        if oracle::reads(automaton, edge.label(), &letters[*letter]) {
            let targets = Vec::from_iter(next.iter().map(|&it| node(it, edge.target())));
            moves.push((node(place, edge.source()), edge.marks().to_vec(), targets));
        }
    }
    let (mut inside, mut reach) = (moves.clone(), Vec::new());
    for _ in 0..=moves.len() {
        let before = inside.len();
        reach = oracle::reachability(
            count,
            inside.iter().flat_map(|it| it.2.iter().map(|&target| (it.0, target))),
        );
        inside.retain(|it| it.2.iter().all(|&target| reach[target][it.0]));
        if inside.len() == before {
            break;
        }
    }
    let is_won = |own: usize| {
        let marks = Vec::from_iter(inside.iter().filter(|it| reach[own][it.0]).map(|it| &it.1[..]));
        !marks.is_empty() && oracle::satisfies(automaton.acceptance(), &marks)
    };
    let mut values = Vec::from_iter((0..count).map(|it| f64::from(is_won(it))));
    for (source, _, targets) in std::iter::repeat_n(&moves, 500).flatten() {
        values[*source] = values[*source]
            .max(targets.iter().map(|&it| values[it]).sum::<f64>() / targets.len() as f64);
    }
    automaton.initial_states().map(|it| values[node(0, it)]).fold(0.0, f64::max)
}

#[test]
fn each_route_keeps_the_language_and_the_probability() {
    let (alphabet, budget) = (propositions(&["a", "b"]), unlimited());
    let (letters, mut fooled) = (oracle::letters(&[&alphabet]), 0);
    let chain = (2..5usize).prop_flat_map(|size| vec((0..4usize, vec(0..size, 1..3)), size));
    let automata = prop_oneof![
        strategies::nontrivial_buchi(&alphabet, 2..=4),
        strategies::nontrivial_automaton(&alphabet, 2..=3)
    ];
    for (automaton, chains) in samples((automata, vec(chain, 4)), 500) {
        let deterministic = determinize(&automaton, &budget).unwrap().into_automaton();
        if deterministic.state_count() > 12 {
            continue;
        }
        let routes = [
            parity::build(&deterministic, &budget).unwrap(),
            breakpoints::build(&automaton, &budget).unwrap().unwrap(),
        ];
        let on_states =
            Shape::default().limit_deterministic(true).marks(Marks::States).complete(true);
        let results = routes.iter().map(|it| simplified(it, &budget).unwrap());
        let naive =
            reshape(&automaton, &Shape::default().acceptance(Condition::Buchi), &budget).unwrap();
        for result in results.chain([reshape(&automaton, &on_states, &budget).unwrap()]) {
            assert!(Parts::of(&result, &budget).unwrap().is_some(), "{automaton:?}");
            assert!(
                omegakit_testkit::equivalent(&result, &deterministic).unwrap().holds(),
                "{automaton:?}"
            );
            for chain in chains.iter().filter(|_| result.state_count() <= 20) {
                let [expected, found, without] =
                    [&deterministic, &result, &naive].map(|it| probability(chain, it, &letters));
                assert!(
                    (expected - found).abs() < 1e-4,
                    "{automaton:?} on {chain:?}: {found}, not {expected}"
                );
                fooled += usize::from(without < expected - 0.01);
            }
        }
    }
    assert!(fooled > 20, "{fooled}");
}
