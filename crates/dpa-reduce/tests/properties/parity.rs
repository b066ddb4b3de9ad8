//! The relations and reductions of deterministic parity automata.

use omegakit_automata_core::{
    Automaton, Error, StateId, is_complete, is_deterministic, strategies,
};
use omegakit_constructions as constructions;
use omegakit_dpa_reduce::{self as parity, Config, Kind, Method};
use omegakit_formats::parse;
use omegakit_testkit::oracle::Matrix;
use omegakit_testkit::support::{self, Allowance, config, is_subset, matrix, tabulate, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::parity_oracle::Table;

const METHODS: [Method; 10] = [
    Method::Auto,
    Method::Normalise,
    Method::Moore,
    Method::Skip,
    Method::Delayed,
    Method::IteratedMoore,
    Method::PathRefinement,
    Method::ThresholdMoore,
    Method::Lsf,
    Method::Schewe,
];

fn automaton(max_states: usize) -> impl Strategy<Value = Automaton> {
    support::alphabet().prop_flat_map(move |alphabet| strategies::parity(&alphabet, max_states))
}

fn found(kind: Kind, automaton: &Automaton) -> Matrix {
    let classes = parity::state_equivalence(kind, automaton, &unlimited()).unwrap();
    let (states, id) = (automaton.state_count(), |index: usize| StateId::new(index as u32));
    tabulate(states, states, |left, right| classes.contains(id(left), id(right)))
}

fn without_sink(relation: &Matrix) -> Matrix {
    tabulate(relation.len() - 1, relation.len() - 1, |left, right| relation[left][right])
}

fn check_reduction(automaton: &Automaton, methods: &[Method], allowance: Allowance) {
    let config = Config::default().methods(methods.iter().copied());
    let reduction = parity::reduce(automaton, &config, &allowance.budget()).unwrap();
    allowance.check(automaton.state_count(), &reduction);
    let result = reduction.automaton();
    assert_eq!(result.acceptance(), automaton.acceptance(), "{methods:?}");
    assert!(result.is_state_based() || !automaton.is_state_based(), "{methods:?}");
    assert_eq!(is_deterministic(result, &unlimited()), Ok(true), "{methods:?}");
    let [was_complete, complete] =
        [automaton, result].map(|side| is_complete(side, &unlimited()).unwrap());
    assert!(complete || !was_complete, "{methods:?}");

    let (old, new) = (Table::new(automaton), Table::new(result));
    let (both, shift) = old.beside(&new);
    let language = both.language();
    assert!(language[both.initial][shift + new.initial], "{methods:?} gave {result:?}");
    for (old, new) in reduction.state_map().iter() {
        assert!(language[old.index()][shift + new.index()], "{methods:?} maps {old} to {new}");
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn each_method_keeps_the_language(automaton in automaton(9)) {
        for method in METHODS {
            check_reduction(&automaton, &[method], Allowance::Unlimited);
        }
    }

    #[test]
    fn methods_in_any_order_and_under_any_budget(
        automaton in automaton(14),
        methods in prop_oneof![vec(select(&METHODS[..]), 1..5), Just(vec![Method::Auto])],
        allowance in Allowance::any(),
    ) {
        check_reduction(&automaton, &methods, allowance);
    }

    #[test]
    fn determinised_automata_keep_their_language(buchi in support::varied_buchi(3..=6), method in select(&METHODS[..])) {
        let automaton = constructions::to_parity(&buchi, &unlimited())?;
        prop_assume!(automaton.state_count() <= 24);
        check_reduction(&automaton, &[method, Method::Auto], Allowance::Unlimited);
    }

    #[test]
    fn equivalences_equal_their_definitions(automaton in automaton(9), place: Index, threshold in 0..6u32) {
        let table = Table::new(&automaton);
        let (language, state) = (table.language(), place.index(automaton.state_count()));
        let capped = table.moore(threshold + 1);
        for (kind, expected) in [
            (Kind::Language, language.clone()),
            (Kind::PriorityAlmost, table.priority_almost()),
            (Kind::Moore, table.moore(u32::MAX)),
            (Kind::Delayed, table.both_ways(&table.delayed(false))),
            (Kind::PathRefinement(StateId::new(state as u32)), table.path_refinement(&language[state])),
            (Kind::ThresholdMoore, table.threshold_moore(&language)),
            (Kind::LabelledSccFilter(None), language.clone()),
            (Kind::LabelledSccFilter(Some(threshold)), table.tabulate(|p, q| language[p][q] && capped[p][q])),
        ] {
            prop_assert_eq!(found(kind, &automaton), without_sink(&expected), "{:?}", kind);
            prop_assert!(is_subset(&expected, &language), "{:?}", kind);
        }
    }

    /// With priorities on states the definition leaves a choice, so only what all choices share is checked.
    #[test]
    fn iterated_moore_adjusts_only_what_cannot_recur(automaton in automaton(12)) {
        let (table, iterated) = (Table::new(&automaton), found(Kind::IteratedMoore, &automaton));
        prop_assert!(is_subset(&iterated, &without_sink(&table.priority_almost())));
        if !automaton.is_state_based() {
            prop_assert_eq!(iterated, without_sink(&table.moore_within_sccs()));
            return Ok(());
        }
        prop_assert!(is_subset(&without_sink(&table.moore(u32::MAX)), &iterated));
        let states = 0..automaton.state_count();
        for left in states.clone() {
            for right in (0..left).filter(|&right| iterated[left][right]) {
                let recur = table.is_on_cycle(left) && table.is_on_cycle(right);
                prop_assert!(!recur || table.own(left) == table.own(right));
                let mut targets = table.joint(left, right).map(|step| step.map(|(target, _)| target));
                prop_assert!(targets.all(|[one, other]| !states.contains(&one.max(other)) || iterated[one][other]));
            }
        }
    }

    #[test]
    fn delayed_simulations_equal_their_definitions(automaton in automaton(8)) {
        let (table, states) = (Table::new(&automaton), automaton.state_count());
        let plain = matrix(&parity::delayed_simulation(&automaton, &unlimited())?, states, states);
        let resets = matrix(&parity::delayed_simulation_with_resets(&automaton, &unlimited())?, states, states);
        prop_assert_eq!(&plain, &without_sink(&table.delayed(false)));
        prop_assert_eq!(&resets, &without_sink(&table.delayed(true)));
        prop_assert!(is_subset(&plain, &resets) && is_subset(&resets, &without_sink(&table.inclusion())));
    }

    #[test]
    fn moore_equivalence_lies_in_the_others(automaton in automaton(14), threshold in 0..6u32) {
        let (moore, language) = (found(Kind::Moore, &automaton), found(Kind::Language, &automaton));
        let mut kinds = vec![Kind::PriorityAlmost, Kind::Delayed, Kind::LabelledSccFilter(Some(threshold))];
        kinds.extend(automaton.is_state_based().then_some(Kind::ThresholdMoore));
        for kind in kinds {
            let between = found(kind, &automaton);
            prop_assert!(is_subset(&moore, &between) && is_subset(&between, &language), "{:?}", kind);
        }
        prop_assert!(is_subset(&vec![moore[0].clone()], &found(Kind::PathRefinement(StateId::new(0)), &automaton)));
    }
}

#[test]
fn an_interrupted_reduction_is_sound() {
    let config = omegakit_automata_core::random::Config::new(14, 1)
        .transition_density(1.5)
        .acceptance_density(0.3);
    let buchi = omegakit_automata_core::random::tabakov_vardi(&config, &unlimited()).unwrap();
    let on_edges = constructions::to_parity(&buchi, &unlimited()).unwrap();
    let small = omegakit_automata_core::random::parity(
        &omegakit_automata_core::random::Config::new(30, 1),
        &unlimited(),
    )
    .unwrap();
    for automaton in [on_edges, support::unfolded(&small, 100)] {
        let (_, words) =
            support::samples(support::with_words(Just(automaton.clone()), 100), 1).remove(0);
        let verdicts = |automaton: &Automaton| {
            Vec::from_iter(words.iter().map(|word| automaton.accepts(word)))
        };
        let expected = verdicts(&automaton);
        assert!(expected.contains(&Ok(true)) && expected.contains(&Ok(false)));
        for methods in
            [&[Method::Auto][..], &[Method::PathRefinement, Method::ThresholdMoore, Method::Lsf]]
        {
            let config = Config::default().methods(methods.iter().copied());
            support::interrupt_everywhere(|allowance| {
                let reduction = parity::reduce(&automaton, &config, &allowance.budget()).unwrap();
                allowance.check(automaton.state_count(), &reduction);
                assert_eq!(verdicts(reduction.automaton()), expected, "{methods:?}, {allowance:?}");
                reduction.interrupted()
            });
        }
    }
}

#[test]
fn other_automata_are_refused() {
    let cause =
        |automaton: &Automaton| match parity::reduce(automaton, &Config::default(), &unlimited()) {
            Err(Error::Unsupported(cause)) => cause,
            other => panic!("{other:?}"),
        };
    let choice = cause(&parse("a,p->q\nb,q->p\nb,q->q").unwrap());
    assert!(choice.contains("state 1 (\"q\") has two edges on the letter b"), "{choice}");
    let hoa = "HOA: v1 Start: 0 Acceptance: 2 Inf(0) & Inf(1) --BODY-- State: 0 [t] 0 --END--";
    assert!(cause(&parse(hoa).unwrap()).contains("not a parity condition"));
    let outside = parity::state_equivalence(
        Kind::PathRefinement(StateId::new(1)),
        &parse("a,p->p").unwrap(),
        &unlimited(),
    );
    assert!(matches!(outside, Err(Error::Invalid(_))));
}
