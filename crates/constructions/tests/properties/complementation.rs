//! Complementation and determinisation.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::{
    Acceptance, Automaton, Error, Limit, Parity, accepted_word, is_deterministic, strategies,
};
use omegakit_constructions::internal::{Determinizer, RankRoute, Route, by_ranks, complement_by};
use omegakit_constructions::{
    self as constructions, Algorithm, Config, Quotient, complement, intersection, rank_complement,
};
use omegakit_dpa_reduce as parity;
use omegakit_simulation::internal::forward;
use omegakit_testkit::support::{self, config, unlimited, with_words};
use omegakit_testkit::{assert_included, game_oracle, oracle};
use proptest::prelude::*;

const QUOTIENTS: [Quotient; 3] = [Quotient::None, Quotient::Forward, Quotient::Mediated];

fn assert_disjoint(left: &Automaton, right: &Automaton) {
    let both = intersection(left, right, &unlimited()).unwrap();
    assert_eq!(accepted_word(&both, &unlimited()).unwrap(), None);
}

fn check_complement(
    automaton: &Automaton,
    config: &Config,
    words: &[omegakit_automata_core::Lasso],
) {
    check_is_complement(automaton, &complement(automaton, config, &unlimited()).unwrap(), words);
}

fn check_is_complement(
    automaton: &Automaton,
    result: &Automaton,
    words: &[omegakit_automata_core::Lasso],
) {
    assert!(result.is_state_based() && *result.acceptance() == Acceptance::buchi());
    assert_disjoint(automaton, result);
    for word in words {
        assert_ne!(result.accepts(word).unwrap(), oracle::accepts(automaton, word), "{word}");
    }
}

/// Exact, except that the rare large result is searched for extra words only among short ones.
fn check_determinised(automaton: &Automaton, result: &Automaton) {
    assert!(is_deterministic(result, &unlimited()).unwrap());
    assert!(parity::applies_to(result, &unlimited()).unwrap());
    assert_eq!(constructions::internal::word_outside(automaton, result, &unlimited()), Ok(None));
    if result.state_count() <= 60 {
        return assert_included(result, automaton);
    }
    for word in &support::samples(with_words(Just(automaton.clone()), 100), 1)[0].1 {
        assert_eq!(result.accepts(word), automaton.accepts(word), "{word}");
    }
}

/// The lazy construction alone. `determinize` first reduces away much of what it must handle.
fn determinised_as_it_is(automaton: &Automaton, uses_simulation: bool) -> Automaton {
    let budget = &unlimited();
    let mut classes = LetterClasses::new(&[automaton.graph()], budget).unwrap();
    let nba = Nba::new(automaton, &classes, 0, budget).unwrap();
    let order = uses_simulation.then(|| forward(&nba, &nba, budget).unwrap());
    let mut determinizer = Determinizer::new(&nba, order.as_ref(), budget).unwrap();
    let start = determinizer.start(&nba.initial).unwrap();
    let quiet = 4 * nba.state_count() as u32 + 1;
    let mut builder = Automaton::builder(
        automaton.alphabet().clone(),
        Acceptance::parity(Parity::MinEven, quiet + 1),
    );
    let labels = Vec::from_iter(
        (0..classes.count() as u32)
            .map(|class| builder.atom(classes.letter(class, None).unwrap().name().unwrap())),
    );
    let (mut states, mut source) = (vec![builder.add_state()], 0);
    while source < states.len() {
        for (letter, &label) in (0..).zip(&labels) {
            let (target, priority) = determinizer.successor(source as u32, letter).unwrap();
            states.resize_with(determinizer.count(), || builder.add_state());
            builder.add_marked_edge(
                states[source],
                label,
                states[target as usize],
                [priority.min(quiet)],
            );
        }
        source += 1;
    }
    builder.add_initial(states[start as usize]);
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn the_default_complement_splits_every_word(
        (automaton, words) in with_words(prop_oneof![
            support::automaton(2),
            support::varied_buchi(1..=5),
            support::alphabet().prop_flat_map(|alphabet| strategies::parity(&alphabet, 5)),
        ], 10),
    ) {
        for quotient in [Quotient::None, Quotient::Mediated] {
            check_complement(&automaton, &Config::default().quotient(quotient), &words);
        }
    }

    #[test]
    fn the_complement_of_an_alternating_automaton(
        (automaton, words) in with_words(support::alphabet().prop_flat_map(|alphabet| strategies::alternating_buchi(&alphabet, 3)), 8),
    ) {
        let result = complement(&automaton, &Config::default(), &unlimited())?;
        for word in words {
            prop_assert_ne!(result.accepts(&word)?, game_oracle::accepts(&automaton, &word), "{}", word);
        }
    }

    #[test]
    fn determinisation_under_any_acceptance(automaton in support::automaton(3)) {
        check_determinised(&automaton, omegakit_constructions::determinize(&automaton, &unlimited())?.automaton());
    }
}

proptest! {
    #![proptest_config(config(80))]

    #[test]
    fn the_rank_complement_splits_every_word(
        (automaton, words) in with_words(prop_oneof![support::buchi(2), support::varied_buchi(2..=3)], 10),
    ) {
        let alternating = rank_complement(&automaton, &unlimited())?;
        for word in &words {
            prop_assert_ne!(alternating.accepts(word)?, oracle::accepts(&automaton, word), "{}", word);
        }
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_pruned_ranks_give_the_complement(
        (automaton, words) in with_words(prop_oneof![support::buchi(3), support::varied_buchi(2..=4)], 30),
    ) {
        for quotient in QUOTIENTS {
            let result = by_ranks(&[RankRoute::Alternation], &(&automaton).into(), quotient, &unlimited())?;
            check_is_complement(&automaton, result.automaton(), &words);
        }
        check_complement(&automaton, &Config::default().algorithm(Algorithm::Rank), &words);
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn tight_rankings_give_the_complement(
        (automaton, words) in with_words(prop_oneof![support::buchi(4), support::varied_buchi(3..=7)], 20),
    ) {
        let result = by_ranks(&[RankRoute::Tight], &(&automaton).into(), Quotient::None, &unlimited())?;
        check_is_complement(&automaton, result.automaton(), &words);
        if result.automaton().state_count() <= 100 {
            let both = constructions::union(&automaton, result.automaton(), &unlimited())?;
            prop_assert!(omegakit_inclusion::universality(&both, &Default::default(), &unlimited())?.holds());
        }
    }
}

/// On `cycle{a}` each of the three loops needs an odd rank of its own, which random automata hardly ever do.
#[test]
fn tight_rankings_reach_high_ranks() {
    let loops = "p\na,p->p\nx,p->p\na,q->q\ny,q->q\na,r->r\nz,r->r\n";
    let links = "a,p->f\na,f->q\na,q->g\na,g->r\nb,r->p\nx,f->f\ny,g->g\nf\ng\n";
    let automaton = omegakit_formats::parse(&(loops.to_owned() + links)).unwrap();
    let result =
        by_ranks(&[RankRoute::Tight], &(&automaton).into(), Quotient::None, &unlimited()).unwrap();
    let word = omegakit_automata_core::Lasso::new([], [omegakit_automata_core::Letter::named("a")])
        .unwrap();
    check_is_complement(&automaton, result.automaton(), &[word]);
}

proptest! {
    #![proptest_config(config(5000))]

    #[test]
    fn determinisation_keeps_the_language(
        automaton in prop_oneof![3 => support::layered(3..=12), 1 => support::tabakov_vardi(3..=8), 1 => support::buchi(6)],
    ) {
        check_determinised(&automaton, &constructions::to_parity(&automaton, &unlimited())?);
    }
}

proptest! {
    #![proptest_config(config(6000))]

    #[test]
    fn the_lazy_construction_keeps_the_language(
        automaton in prop_oneof![
            2 => support::layered(3..=12),
            1 => strategies::buchi(&support::letters(&["a", "b"]), 6),
        ],
        uses_simulation in prop::bool::weighted(0.8),
    ) {
        check_determinised(&automaton, &determinised_as_it_is(&automaton, uses_simulation));
    }
}

#[test]
fn each_route_alone_gives_the_complement() {
    let mut applied = [0; 3];
    let automata = prop_oneof![3 => support::layered(3..=9), 1 => support::automaton(3)];
    for (automaton, words) in support::samples(with_words(automata, 12), 2500) {
        if is_deterministic(&automaton, &unlimited()).unwrap() {
            continue;
        }
        for (route, count) in
            [Route::Safra, Route::BySccs, Route::Ncsb].into_iter().zip(&mut applied)
        {
            match complement_by(&[route], &automaton.clone().into(), Quotient::None, &unlimited()) {
                Err(Error::Unsupported(_)) => continue,
                result => check_is_complement(&automaton, result.unwrap().automaton(), &words),
            }
            *count += 1;
        }
    }
    assert!(applied.iter().all(|&count| count >= 50), "{applied:?}");
}

#[test]
fn terms_that_cancel_need_no_copy_of_the_automaton() {
    let automaton = omegakit_formats::parse(
        r#"HOA: v1 Start: 0 AP: 2 "a" "b" Acceptance: 2 (Fin(0) & Inf(1)) | (Inf(0) & Inf(1)) --BODY--
           State: 0 [0&1] 0 {0 1} [0&!1] 0 {0} [!0&1] 0 {1} [!0&!1] 0 --END--"#,
    );
    assert_eq!(constructions::to_buchi(automaton.unwrap(), &unlimited()).unwrap().state_count(), 2);
}

#[test]
fn constructions_stop_at_the_memory_limit() {
    let config = omegakit_automata_core::random::Config::new(200, 1)
        .transition_density(1.4)
        .acceptance_density(0.2);
    let automaton = omegakit_automata_core::random::tabakov_vardi(&config, &unlimited()).unwrap();
    let (budget, expected) = (unlimited().with_memory(1 << 20), Some(Error::Limit(Limit::Memory)));
    assert_eq!(omegakit_constructions::determinize(&automaton, &budget).err(), expected);
    for route in [Algorithm::Auto, Algorithm::Rank] {
        assert_eq!(
            complement(&automaton, &Config::default().algorithm(route), &budget).err(),
            expected
        );
    }
}
