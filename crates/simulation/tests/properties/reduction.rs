//! Reduction by simulation keeps the language: each rule alone, and each method.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::{
    Acceptance, AnyAutomaton, Automaton, Error, is_deterministic, strategies,
};
use omegakit_constructions::reduction;
use omegakit_constructions::shape::Effort;
use omegakit_simulation::internal::{Reducer, Rule};
use omegakit_simulation::{self as simulation, Config, Method};
use omegakit_testkit::support::{self, Allowance, config, unlimited};
use omegakit_testkit::{assert_included, oracle};
use proptest::prelude::*;
use proptest::sample::select;

const METHODS: [Method; 6] = [
    Method::Auto,
    Method::Bisimulation,
    Method::Forward,
    Method::Backward,
    Method::Lookahead,
    Method::Mediated,
];

fn rules() -> Vec<Rule> {
    use Rule::*;
    let by_depth = [
        Direct,
        Backward,
        StrictSource,
        StrictTarget,
        Delayed,
        Fair,
        SaturateTargets,
        SaturateSources,
    ];
    let plain = [Bisimulation, BackwardBisimulation, Mediated, MoreAccepting, FewerAccepting];
    by_depth.into_iter().flat_map(|rule| (1..=4).map(rule)).chain(plain).collect()
}

/// Applies each rule to the trimmed automaton, and checks each different result. Returns the rules
/// that changed something.
fn check_rules(automaton: &Automaton, assert_same: impl Fn(&Automaton, Rule)) -> Vec<Rule> {
    let budget = unlimited();
    let mut classes = LetterClasses::new(&[automaton.graph()], &budget).unwrap();
    let mut nba = Nba::new(automaton, &classes, 0, &budget).unwrap();
    nba.trim(&budget).unwrap();
    let (mut checked, mut effective) = (Vec::new(), rules());
    effective.retain(|&rule| {
        let mut journal = Journal::new(nba.state_count());
        let mut reducer = Reducer::new(nba.clone(), &mut journal, &budget);
        let (has_changed, result) = (reducer.apply(rule).unwrap(), reducer.into_nba());
        assert_eq!(has_changed, result != nba, "{rule:?}");
        assert!(result.state_count() <= nba.state_count(), "{rule:?}");
        if has_changed && !checked.contains(&result) {
            assert_same(
                &result.to_draft(automaton.graph(), &mut classes).unwrap().into_automaton(),
                rule,
            );
            checked.push(result);
        }
        has_changed
    });
    effective
}

fn assert_equivalent(left: &Automaton, right: &Automaton) {
    assert_included(left, right);
    assert_included(right, left);
}

fn check_kind(automaton: &Automaton, result: &Automaton, keeps_determinism: bool) {
    assert!(result.is_state_based() || !automaton.is_state_based());
    assert_eq!(result.alphabet(), automaton.alphabet());
    let (old, new) = (automaton.acceptance(), result.acceptance());
    // A trivial condition or a lone `Inf` is Büchi acceptance under another name.
    let is_buchi = !old.to_string().contains(['&', '|', 'F']);
    assert!(new == old || is_buchi && *new == Acceptance::buchi(), "{old} became {new}");
    if keeps_determinism && is_deterministic(automaton, &unlimited()).unwrap() {
        assert!(is_deterministic(result, &unlimited()).unwrap());
    }
}

proptest! {
    #![proptest_config(config(5000))]

    #[test]
    fn each_rule_on_small_automata(automaton in prop_oneof![support::buchi(3), support::varied_buchi(2..=3)]) {
        check_rules(&automaton, |result, rule| assert!(oracle::equivalent(&automaton, result), "{rule:?}"));
    }

    #[test]
    fn each_rule_on_larger_automata(automaton in support::varied_buchi(4..=6)) {
        check_rules(&automaton, |result, _| assert_equivalent(&automaton, result));
    }

    #[test]
    fn each_method_on_buchi_automata(
        automaton in prop_oneof![support::buchi(7), support::varied_buchi(3..=9)],
        method in select(&METHODS[..]),
        depth in select(&[1, 2, 5, 12][..]),
        allowance in Allowance::any(),
    ) {
        let config = Config::default().methods([method]).lookahead(depth);
        let reduction = simulation::reduce(&automaton, &config, &allowance.budget())?;
        allowance.check(automaton.state_count(), &reduction);
        check_kind(&automaton, reduction.automaton(), method == Method::Auto);
        assert_equivalent(&automaton, reduction.automaton());
    }

    #[test]
    fn each_method_under_any_acceptance(
        (automaton, words) in support::with_words(support::alphabet().prop_flat_map(|alphabet| {
            prop_oneof![3 => strategies::automaton(&alphabet, 6), 1 => strategies::parity(&alphabet, 6)]
        }), 12),
        allowance in Allowance::any(),
    ) {
        let verdicts = |automaton: &Automaton| Vec::from_iter(words.iter().map(|word| automaton.accepts(word)));
        for (index, method) in METHODS.into_iter().enumerate() {
            let result = simulation::reduce(&automaton, &Config::default().methods([method]), &allowance.budget());
            if matches!(result, Err(Error::Unsupported(_))) {
                prop_assert!(index >= 3 && automaton.is_state_based());
                continue;
            }
            let reduction = result?;
            allowance.check(automaton.state_count(), &reduction);
            check_kind(&automaton, reduction.automaton(), method == Method::Auto);
            prop_assert_eq!(verdicts(reduction.automaton()), verdicts(&automaton), "{:?}", method);
        }
    }

    #[test]
    fn the_default_reduction_of_any_automaton(
        automaton in support::alphabet().prop_flat_map(|alphabet| {
            prop_oneof![strategies::automaton(&alphabet, 3), strategies::parity(&alphabet, 6), strategies::buchi(&alphabet, 6)]
        }),
        effort in select(&[Effort::Low, Effort::Medium, Effort::High, Effort::High][..]),
        allowance in Allowance::any(),
    ) {
        let reduction = reduction::reduce(&automaton, &reduction::Config::default().effort(effort), &allowance.budget())?;
        allowance.check(automaton.state_count(), &reduction);
        let AnyAutomaton::Nondeterministic(result) = reduction.automaton() else { panic!("now alternating") };
        check_kind(&automaton, result, true);
        assert_equivalent(&automaton, result);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn each_rule_on_mid_size_automata(automaton in support::varied_buchi(6..=15)) {
        check_rules(&automaton, |result, _| assert_equivalent(&automaton, result));
    }
}

#[test]
fn an_interrupted_reduction_is_sound() {
    let inputs = support::samples(support::with_words(support::tabakov_vardi(300..=400), 20), 2);
    for ((automaton, words), method) in inputs.iter().cycle().zip(METHODS) {
        let automaton = support::unfolded(automaton, 3);
        let verdicts = |automaton: &Automaton| {
            Vec::from_iter(words.iter().map(|word| automaton.accepts(word)))
        };
        let (config, expected) =
            (Config::default().methods([method]).lookahead(2), verdicts(&automaton));
        support::interrupt_everywhere(|allowance| {
            let reduction = simulation::reduce(&automaton, &config, &allowance.budget()).unwrap();
            allowance.check(automaton.state_count(), &reduction);
            assert_eq!(verdicts(reduction.automaton()), expected, "{method:?}, {allowance:?}");
            reduction.interrupted()
        });
    }
}

/// A ring on `a` whose last state accepts, and a copy in which `b` restarts from some states. Both
/// rings are initial. No two states are bisimilar, and the copy simulates the original.
fn ring_below_its_copy(length: usize, acceptance: Acceptance) -> Automaton {
    let mut builder = Automaton::builder(support::letters(&["a", "b"]), acceptance.clone());
    let (a, b) = (builder.atom("a"), builder.atom("b"));
    for restarts in [false, true] {
        let ring = Vec::from_iter((0..length).map(|_| builder.add_state()));
        builder.add_initial(ring[0]);
        for (index, &state) in ring.iter().enumerate() {
            builder.add_edge(state, a, ring[(index + 1) % length]);
            if restarts && index % 3 == 1 {
                builder.add_edge(state, b, ring[0]);
            }
        }
        for set in 0..acceptance.sets() {
            builder.mark_state(ring[length - 1 - set as usize], set);
        }
    }
    builder.build().unwrap()
}

#[test]
fn a_large_automaton_is_pruned_in_less_memory_than_one_relation_takes() {
    const LENGTH: usize = 12_000;
    for acceptance in [Acceptance::buchi(), Acceptance::generalized_buchi(2)] {
        let automaton = ring_below_its_copy(LENGTH, acceptance);
        let budget = unlimited().with_memory((2 * LENGTH).pow(2) / 16);
        let reduction = simulation::reduce(&automaton, &Config::default(), &budget).unwrap();
        assert_eq!(reduction.interrupted(), None);
        assert_eq!(reduction.automaton().state_count(), LENGTH);
        assert_eq!(reduction.automaton().edge_count(), LENGTH + LENGTH / 3);
    }
}

/// Otherwise the tests above would pass on a rule that does nothing.
#[test]
fn every_rule_changes_some_automaton() {
    let mut idle = rules();
    for automaton in support::samples(support::varied_buchi(4..=7), 100) {
        let effective = check_rules(&automaton, |_, _| {});
        idle.retain(|rule| !effective.contains(rule));
    }
    assert_eq!(idle, []);
}
