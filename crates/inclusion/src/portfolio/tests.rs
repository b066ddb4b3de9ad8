//! Each engine of the portfolio alone, and the scheduler.

use std::num::NonZeroUsize;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::letters::representatives;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Lasso, random, strategies};
use omegakit_constructions as constructions;
use omegakit_simulation::internal::forward_on_labels;
use omegakit_support::within_steps;
use omegakit_testkit::support::{self, config, unlimited};
use omegakit_testkit::{game_oracle, oracle};
use proptest::prelude::*;

use crate::{self as inclusion, Algorithm, Config, Engine};

fn alone(engine: &str) -> Config {
    Config::default().algorithm(Algorithm::Alone(Engine::named(engine).unwrap()))
}

fn may_give_up(engine: &str) -> bool {
    let specialists = ["shadow product", "SCC cover", "dual product"];
    let one_sided = ["short lassos", "simulations", "symbolic simulation"];
    specialists.contains(&engine) || one_sided.contains(&engine)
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
        &alone(engine),
        &unlimited(),
    ) {
        Ok(outcome) => {
            assert_eq!(outcome.holds(), is_included, "{engine}");
            outcome.stages().last().unwrap().name() == engine
        }
        Err(Error::Unsupported(_)) if may_give_up(engine) => false,
        Err(error) => panic!("{engine}: {error}"),
    };
    if is_included {
        crate::certificate::tests::assert_certified(smaller, larger);
    }
    crate::engine_names().filter(decides).collect()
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
        if !larger.is_state_based() && omegakit_automata_core::is_deterministic(&larger, &unlimited()).unwrap() {
            prop_assert!(outcome.stages().len() <= 2 && outcome.stages()[0].name() != "symbolic product");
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
    for engine in crate::engine_names()
        .filter(|engine| !may_give_up(engine))
        .chain(["short lassos", "simulations"])
    {
        let decided = deciders.iter().filter(|&&name| name == engine).count();
        assert!(2 * decided >= included.min(60 - included), "{engine}: {decided}");
    }
}

/// Checks every engine on seeded pairs against the oracle, and that `specialist` decides most of them.
#[track_caller]
fn specialist_decides(
    specialist: &str,
    percent: usize,
    pairs: impl Strategy<Value = (Automaton, Automaton)>,
) {
    let mut decided = 0;
    for (smaller, larger) in
        support::samples(pairs.prop_filter("empty", |pair| !oracle::is_empty(&pair.0)), 100)
    {
        let deciders = each_engine_answers(&smaller, &larger, oracle::included(&smaller, &larger));
        decided += usize::from(deciders.contains(&specialist));
    }
    assert!(decided >= percent, "{specialist}: {decided}");
}

fn any_condition(states: usize) -> impl Strategy<Value = Automaton> {
    strategies::automaton(&support::propositions(&["p"]), states)
}

#[test]
fn the_symbolic_product_takes_any_condition_on_either_side() {
    specialist_decides("symbolic product", 100, support::pair(any_condition(3), any_condition(2)));
}

#[test]
fn the_cover_decides_against_unions() {
    let part = || any_condition(2).prop_filter("empty", |part| !oracle::is_empty(part));
    let pairs = (part(), part(), any_condition(2), any::<bool>()).prop_map(
        |(one, other, third, is_part)| {
            let either = constructions::union(&one, &other, &unlimited()).unwrap();
            (if is_part { other } else { third }, either)
        },
    );
    specialist_decides("SCC cover", 90, pairs);
}

#[test]
fn the_symbolic_simulation_is_the_direct_one() {
    let side = || strategies::buchi(&support::propositions(&["p", "q"]), 4);
    for (left, right) in support::samples((side(), side()), 300) {
        let found = forward_on_labels(left.graph(), right.graph(), &unlimited()).unwrap();
        let found = support::tabulate(left.state_count(), right.state_count(), |p, q| {
            found.get(p as u32, q as u32)
        });
        assert_eq!(
            found,
            oracle::simulation(&left, &right, oracle::Direction::Forward),
            "{left:?} {right:?}"
        );
    }
    specialist_decides(
        "symbolic simulation",
        100,
        side().prop_map(|one| (support::unfolded(&one, 2), one)),
    );
}

#[test]
fn the_shadow_product_proves_a_language_within_the_union_of_its_parts() {
    let infinitely_often = omegakit_formats::parse(r#"HOA: v1 Start: 0 AP: 1 "p0" Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--"#).unwrap();
    let finitely_often =
        constructions::complement(&infinitely_often, &Default::default(), &unlimited()).unwrap();
    for automaton in support::samples(support::tabakov_vardi(20..=40), 20) {
        let [one, other] = [&infinitely_often, &finitely_often].map(|half| {
            constructions::to_buchi(
                constructions::intersection(&automaton, half, &unlimited()).unwrap(),
                &unlimited(),
            )
            .unwrap()
        });
        let parts = constructions::union(&one, &other, &unlimited()).unwrap();
        let check = |budget: &Budget| {
            inclusion::check(&automaton, &parts, &alone("shadow product"), budget)
        };
        assert!(within_steps(&unlimited(), 1 << 26, check).unwrap().unwrap().holds());
    }
}

#[test]
fn the_dual_product_decides_against_alternation() {
    let alphabet = support::propositions(&["p"]);
    let (words, mut decided) = (support::samples(strategies::lasso(&alphabet, 3), 40), 0);
    for (smaller, larger) in
        support::samples((any_condition(3), strategies::alternating(&alphabet, 2)), 300)
    {
        let separates =
            |word: &Lasso| oracle::accepts(&smaller, word) && !game_oracle::accepts(&larger, word);
        let check =
            |budget: &Budget| inclusion::check(&smaller, &larger, &alone("dual product"), budget);
        if let Some(outcome) = within_steps(&unlimited(), 1 << 22, check).unwrap() {
            let is_right =
                outcome.counterexample().map_or_else(|| !words.iter().any(separates), separates);
            assert!(is_right, "{smaller:?} in {larger:?}");
            decided += 1;
        }
    }
    assert!(decided >= 280, "{decided}");
}

#[test]
fn an_empty_left_side_is_answered_before_the_right_is_prepared() {
    let config = random::Config::new(80, 1).transition_density(3.0);
    let larger = random::alternating(&config, &unlimited()).unwrap();
    let nothing =
        Automaton::builder(larger.alphabet().clone(), omegakit_automata_core::Acceptance::buchi())
            .build()
            .unwrap();
    let check = |budget: &Budget| inclusion::check(&nothing, &larger, &Config::default(), budget);
    assert!(within_steps(&unlimited(), 1 << 21, check).unwrap().unwrap().is_vacuous());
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
