//! Inclusion, equivalence and universality against the oracle, under every setting.

use omegakit_automata_core::{Automaton, random, strategies};
use omegakit_inclusion::{self as inclusion, Algorithm, Config, Optimisation, Order, Side};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

const ORDERS: [Order; 3] = [Order::BreadthFirst, Order::DepthFirst, Order::SmallestFirst];
const COMBINATIONS: u32 = 1 << Optimisation::ALL.len();

/// The Ramsey engine with the optimisations whose bits are set in `switches`.
fn ramsey(switches: u32, order: Order) -> Config {
    let config = Config::default().algorithm(Algorithm::Ramsey).order(order);
    let optimisations = Optimisation::ALL.iter().enumerate();
    optimisations
        .fold(config, |config, (bit, &part)| config.optimisation(part, switches >> bit & 1 == 1))
}

/// Both engines as they come, and a few random settings.
fn settings() -> impl Strategy<Value = Vec<Config>> {
    vec((0..COMBINATIONS, prop::sample::select(&ORDERS[..])), 8).prop_map(|choices| {
        let plain =
            [Algorithm::Auto, Algorithm::Ramsey].map(|engine| Config::default().algorithm(engine));
        choices.into_iter().map(|(switches, order)| ramsey(switches, order)).chain(plain).collect()
    })
}

/// Checks the verdict under each setting, and that each counterexample is one.
fn expect(
    (smaller, larger): &(Automaton, Automaton),
    is_included: bool,
    settings: impl IntoIterator<Item = Config>,
) {
    let mut confirmed = Vec::new();
    for config in settings {
        let outcome = inclusion::check(smaller, larger, &config, &unlimited());
        let outcome = outcome.unwrap_or_else(|error| panic!("{error} with {config:?}"));
        assert_eq!(outcome.holds(), is_included, "{config:?}");
        if let Some(word) = outcome.counterexample().filter(|&word| !confirmed.contains(word)) {
            assert!(oracle::accepts(smaller, word), "{word} with {config:?}");
            assert!(!oracle::accepts(larger, word), "{word} with {config:?}");
            confirmed.push(word.clone());
        }
    }
}

fn agree(pair: &(Automaton, Automaton), settings: impl IntoIterator<Item = Config>) {
    expect(pair, oracle::included(&pair.0, &pair.1), settings);
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn every_combination_of_switches_in_every_order(pair in support::buchi_pair(4)) {
        agree(&pair, (0..COMBINATIONS).flat_map(|switches| ORDERS.map(|order| ramsey(switches, order))));
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn buchi_automata(pair in support::buchi_pair(4), settings in settings()) {
        agree(&pair, settings);
    }

    #[test]
    fn differing_alphabets(
        pair in support::two_alphabets()
            .prop_flat_map(|(left, right)| (strategies::buchi(&left, 3), strategies::buchi(&right, 3))),
        settings in settings(),
    ) {
        agree(&pair, settings);
    }

    #[test]
    fn generalized_buchi_on_edges(
        pair in support::alphabet().prop_flat_map(|alphabet| {
            let side = || support::generalized_buchi(&alphabet, 2);
            support::pair(side(), side())
        }),
        settings in settings(),
    ) {
        agree(&pair, settings);
    }

    #[test]
    fn any_acceptance(
        pair in support::alphabet().prop_flat_map(|alphabet| {
            (strategies::automaton(&alphabet, 3), strategies::automaton(&alphabet, 2))
        }),
        settings in settings(),
    ) {
        agree(&pair, settings);
    }

    #[test]
    fn one_bisimulation_shows_equivalence(automaton in support::buchi(5), copies in 1..4usize) {
        let unfolded = support::unfolded(&automaton, copies);
        let outcome = inclusion::equivalence(&automaton, &unfolded, &Config::default(), &unlimited())?;
        prop_assert!(outcome.holds());
        prop_assert_eq!(Vec::from_iter(outcome.stages().iter().map(|it| it.name())), ["bisimulation"]);
        prop_assert_eq!(outcome.is_vacuous(), omegakit_automata_core::is_empty(&automaton, &unlimited())?);
    }

    #[test]
    fn equivalence_names_the_side_with_the_word((left, right) in support::buchi_pair(3), settings in settings()) {
        let expected = oracle::equivalent(&left, &right);
        for config in settings {
            let outcome = inclusion::equivalence(&left, &right, &config, &unlimited())?;
            prop_assert_eq!(outcome.holds(), expected, "{:?}", config);
            let has_word = |side| outcome.counterexample().is_some_and(|word| oracle::accepts(side, word));
            prop_assert_eq!(has_word(&left), outcome.accepted_by() == Some(Side::Left));
            prop_assert_eq!(has_word(&right), outcome.accepted_by() == Some(Side::Right));
        }
    }

    #[test]
    fn universality(automaton in prop_oneof![support::buchi(4), support::automaton(2)], settings in settings()) {
        let expected = oracle::included(&support::everything(automaton.alphabet()), &automaton);
        for config in settings {
            let outcome = inclusion::universality(&automaton, &config, &unlimited())?;
            prop_assert_eq!(outcome.holds(), expected, "{:?}", config);
            prop_assert!(outcome.counterexample().is_none_or(|word| !oracle::accepts(&automaton, word)));
        }
    }
}

#[test]
fn about_half_of_the_generated_pairs_are_included() {
    let pairs = support::samples(support::buchi_pair(3), 300);
    let included =
        pairs.iter().filter(|(smaller, larger)| oracle::included(smaller, larger)).count();
    assert!((105..=195).contains(&included), "{included} of 300");
}

fn tabakov_vardi(states: usize, seed: u64, density: f64, accepting: f64) -> Automaton {
    let config = random::Config::new(states, seed).transition_density(density);
    random::tabakov_vardi(&config.acceptance_density(accepting), &unlimited()).unwrap()
}

/// The search on the automata as they are: with all its own switches on, and each off in turn.
fn unreduced() -> impl Iterator<Item = Config> {
    use Optimisation::{DeadStates, Pruning, Quotienting, SimulationProofs};
    let before = [DeadStates, Quotienting, Pruning, SimulationProofs];
    let base = before
        .into_iter()
        .fold(ramsey(!0, Order::default()), |config, part| config.optimisation(part, false));
    let parts = Optimisation::ALL.iter().filter(move |part| !before.contains(part));
    let all_on = ORDERS.map(|order| base.clone().order(order));
    parts.map(move |&part| base.clone().optimisation(part, false)).chain(all_on)
}

#[test]
fn settings_agree_where_the_oracle_is_too_slow() {
    let mut verdicts = Vec::new();
    for seed in 0..60 {
        let pair = (tabakov_vardi(8, seed, 1.75, 0.3), tabakov_vardi(8, 1000 + seed, 2.5, 0.4));
        let is_included = omegakit_testkit::included(&pair.0, &pair.1).unwrap().holds();
        expect(&pair, is_included, unreduced());
        verdicts.push(is_included);
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn settings_agree_on_rows_of_several_words() {
    for states in [70, 130, 300] {
        for is_included in [true, false] {
            let pairs = (states as u64..).map(|seed| {
                (tabakov_vardi(3, seed, 1.4, 0.4), tabakov_vardi(4, 1000 + seed, 1.75, 0.5))
            });
            let is_wanted = |(smaller, larger): &(Automaton, Automaton)| {
                !oracle::is_empty(smaller) && oracle::included(smaller, larger) == is_included
            };
            for (smaller, larger) in pairs.filter(is_wanted).take(2) {
                let settings = || unreduced().chain([Config::default()]);
                let wide = support::unfolded(&larger, usize::div_ceil(states, 4));
                expect(&(smaller.clone(), wide), is_included, settings());
                expect(
                    &(support::unfolded(&smaller, states / 3 + 1), larger),
                    is_included,
                    settings(),
                );
            }
        }
    }
}

#[test]
fn one_thread_repeats_its_counterexample() {
    let (smaller, larger) = (tabakov_vardi(12, 1, 2.0, 0.5), tabakov_vardi(12, 2, 1.5, 0.2));
    let word = || omegakit_testkit::included(&smaller, &larger).unwrap().counterexample().cloned();
    assert!(word().is_some());
    assert_eq!(word(), word());
}
