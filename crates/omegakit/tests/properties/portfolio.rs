//! Each engine of the portfolio alone, and the scheduler.

use std::num::NonZeroUsize;

use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::{AnyAutomaton, Automaton, Budget, Error, Lasso, random};
use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::letters::representatives;
use omegakit_automata_core::internal::support::within_steps;
use omegakit_automata_core::strategies;
use proptest::prelude::*;

use crate::support::{self, config, unlimited};
use crate::{game_oracle, oracle};

/// The answers for which an engine may give up.
fn may_give_up(engine: &str, is_included: bool) -> bool {
    match engine {
        "simulations" | "short lassos" => true,
        "bit-parallel product" => !is_included,
        _ => false,
    }
}

/// Returns the engines that decided the pair themselves, rather than a step before them.
fn each_engine_answers(
    smaller: &Automaton,
    larger: &Automaton,
    is_included: bool,
) -> Vec<&'static str> {
    let decides = |&engine: &&'static str| match inclusion::check(
        smaller,
        larger,
        &Config::default().only(engine),
        &unlimited(),
    ) {
        Ok(outcome) => {
            assert_eq!(outcome.holds(), is_included, "{engine}");
            outcome.stages().last().unwrap().name() == engine
        }
        Err(Error::Unsupported(_)) if may_give_up(engine, is_included) => false,
        Err(error) => panic!("{engine}: {error}"),
    };
    inclusion::engine_names().filter(decides).collect()
}

/// Dense enough that the larger automaton accepts nearly everything, which no quick step can show.
fn dense_pair(states: usize, seed: u64) -> [Automaton; 2] {
    [2 * seed, 2 * seed + 1].map(|seed| {
        let shape =
            random::Config::new(states, seed).transition_density(2.2).acceptance_density(0.15);
        random::tabakov_vardi(&shape, &unlimited()).unwrap()
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn each_engine_agrees_with_the_oracle((smaller, larger) in support::buchi_pair(4)) {
        each_engine_answers(&smaller, &larger, oracle::included(&smaller, &larger));
    }

    #[test]
    fn representatives_keep_the_verdict((smaller, larger) in support::buchi_pair(4)) {
        if smaller.alphabet().is_propositional() {
            let part = representatives(smaller.graph(), larger.graph(), &unlimited()).unwrap();
            prop_assert!(oracle::included(&part, &smaller));
            prop_assert_eq!(oracle::included(&part, &larger), oracle::included(&smaller, &larger));
        }
    }

    #[test]
    fn deterministic_automata_take_the_polynomial_route(
        (smaller, larger) in support::alphabet().prop_flat_map(|alphabet| {
            support::pair(strategies::parity(&alphabet, 3), strategies::parity(&alphabet, 3))
        })
    ) {
        let outcome = inclusion::check(&smaller, &larger, &Config::default(), &unlimited()).unwrap();
        prop_assert_eq!(outcome.holds(), oracle::included(&smaller, &larger));
        if !larger.is_state_based() && omegakit::is_deterministic(&larger, &unlimited()).unwrap() {
            prop_assert_eq!(outcome.stages()[0].name(), "deterministic product");
        }
    }
}

#[test]
fn the_engines_agree_on_dense_pairs() {
    let (mut included, mut deciders) = (0, Vec::new());
    for seed in 0..60 {
        let [smaller, larger] = dense_pair(8 + seed as usize % 8, seed);
        let ramsey = inclusion::check(
            &smaller,
            &larger,
            &Config::default().algorithm(Algorithm::Ramsey),
            &unlimited(),
        );
        let is_included = ramsey.unwrap().holds();
        deciders.extend(each_engine_answers(&smaller, &larger, is_included));
        included += usize::from(is_included);
    }
    assert!((10..=50).contains(&included), "{included}");
    // Even an engine that only proves, or only refutes, must settle half of its share.
    for engine in inclusion::engine_names() {
        let decided = deciders.iter().filter(|&&name| name == engine).count();
        assert!(2 * decided >= included.min(60 - included), "{engine}: {decided}");
    }
}

#[test]
fn one_thread_repeats_and_more_threads_agree() {
    let mut raced = 0;
    for seed in 0..12 {
        let [smaller, larger] = dense_pair(24, seed);
        let check = |threads: usize| {
            let config = Config::default().threads(NonZeroUsize::new(threads).unwrap());
            inclusion::check(&smaller, &larger, &config, &unlimited()).unwrap()
        };
        let (first, second) = (check(1), check(1));
        assert_eq!(
            (first.stages(), first.counterexample()),
            (second.stages(), second.counterexample())
        );
        assert_eq!([check(2).holds(), check(9).holds()], [first.holds(); 2]);
        raced += usize::from(first.stages().iter().any(|stage| stage.name() == "simulations"));
    }
    assert!(raced >= 3, "{raced}");
}

/// The oracle solves the game on a word, and shares nothing with the removal of alternation.
#[test]
fn alternation_works_on_either_side() {
    let alphabet = support::propositions(&["p"]);
    let sides = (strategies::alternating(&alphabet, 3), strategies::automaton(&alphabet, 2));
    let words = support::samples(strategies::lasso(&alphabet, 3), 40);
    let mut verdicts = [0; 2];
    for (alternating, plain) in support::samples(sides, 150) {
        let sides = [AnyAutomaton::from(alternating), plain.into()];
        for [smaller, larger] in [[&sides[0], &sides[1]], [&sides[1], &sides[0]]] {
            let separates = |word: &Lasso| {
                let accepts =
                    |side: &AnyAutomaton| game_oracle::accepts(&side.to_alternating(), word);
                accepts(smaller) && !accepts(larger)
            };
            let check =
                |budget: &Budget| inclusion::check(smaller, larger, &Config::default(), budget);
            let Some(outcome) = within_steps(&unlimited(), 1 << 22, check).unwrap() else {
                continue;
            };
            let is_right =
                outcome.counterexample().map_or_else(|| !words.iter().any(separates), separates);
            assert!(is_right, "{smaller:?} in {larger:?}");
            verdicts[usize::from(outcome.holds())] += 1;
        }
    }
    assert!(
        verdicts[0] >= 50 && verdicts[1] >= 50 && verdicts[0] + verdicts[1] >= 285,
        "{verdicts:?}"
    );
}
