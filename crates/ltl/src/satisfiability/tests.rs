//! Each engine for satisfiability, against the emptiness of the translation and the meaning on lassos.

use omegakit_automata_core::Budget;
use omegakit_constructions::shape::{Effort, Shape};
use omegakit_logic::internal::{Id, Pool};
use omegakit_logic::{Binary, Formula};
use omegakit_testkit::formulas::{formula, past_formula, words};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, samples, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Answer, Engine, Subsets};
use crate::{Config, satisfy, translate};

fn alone(engine: Engine) -> Config {
    Config { only: Some(engine) }
}

/// `satisfy` itself replays each model, and fails if it is wrong.
fn is_satisfiable(formula: &Formula, config: &Config) -> bool {
    let outcome = satisfy(formula, config, &unlimited());
    outcome.unwrap_or_else(|error| panic!("{formula}: {error}")).model().is_some()
}

#[track_caller]
fn assert_verdict(formula: &Formula, expected: bool) {
    for config in [alone(Engine::Sat), alone(Engine::Tableau)] {
        assert_eq!(is_satisfiable(formula, &config), expected, "{formula} with {config:?}");
    }
}

fn has_word(formula: &Formula) -> bool {
    let shape = Shape::default().effort(Effort::Low);
    !oracle::is_empty(&translate(formula, &shape, &unlimited()).unwrap())
}

fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
    parts.into_iter().fold(Formula::constant(true), |all, it| Formula::binary(Binary::And, all, it))
}

fn parsed(parts: impl IntoIterator<Item = String>) -> Formula {
    all(parts.into_iter().map(|text| text.parse().unwrap()))
}

/// A part of a specification. Rules about later steps make eventualities wait, which random formulas rarely do.
fn requirement() -> impl Strategy<Value = Formula> {
    let patterns = [
        "G(f -> X g)",
        "G(f -> X X g)",
        "G(f <-> X g)",
        "G(f -> F g)",
        "G F f",
        "F G f",
        "F(f & X g)",
        "f U g",
        "f",
    ];
    (prop::sample::select(patterns.to_vec()), formula(1), formula(1)).prop_map(|(pattern, f, g)| {
        let filled = pattern.chars().map(|symbol| match symbol {
            'f' => format!("({f})"),
            'g' => format!("({g})"),
            _ => symbol.to_string(),
        });
        parsed([filled.collect()])
    })
}

#[test]
fn each_engine_agrees_with_the_translation() {
    let conjunction = prop_oneof![vec(formula(3), 1..10), vec(requirement(), 4..12)].prop_map(all);
    let mut satisfiable = 0;
    for formula in samples(conjunction, 2000) {
        let expected = has_word(&formula);
        assert_verdict(&formula, expected);
        satisfiable += usize::from(expected);
    }
    assert!((600..1400).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn the_engines_agree_on_the_past() {
    let mut satisfiable = 0;
    for formula in samples(vec(past_formula(2), 2..7).prop_map(all), 1000) {
        let expected = has_word(&formula);
        assert_verdict(&formula, expected);
        satisfiable += usize::from(expected);
    }
    assert!((200..800).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn one_solver_decides_each_subset_and_blames_enough() {
    let part = prop_oneof![
        requirement(),
        past_formula(2),
        timed_requirement().prop_map(|it| parsed([it]))
    ];
    let mut cores = 0;
    for parts in samples(vec(part, 5), 120) {
        let (pool, roots) = Pool::of_each(&parts, &unlimited()).unwrap();
        let mut solver = Subsets::new(&pool, Id::TRUE, &roots, &unlimited());
        solver.only = Some(Engine::Sat);
        let of = |subset: &[usize]| all(subset.iter().map(|&it| parts[it].clone()));
        for bits in (0..32).rev() {
            let chosen = Vec::from_iter((0..5).filter(|it| bits >> it & 1 == 1));
            match solver.solve(&chosen, &unlimited()).unwrap() {
                Answer::Model(word) => assert!(of(&chosen).holds_on(&word), "{}", of(&chosen)),
                Answer::Core(core) => {
                    assert!(core.iter().all(|it| chosen.contains(it)));
                    assert!(!is_satisfiable(&of(&core), &Config::default()), "{}", of(&core));
                    cores += usize::from(core.len() < chosen.len());
                }
            }
        }
    }
    assert!(cores > 300, "{cores}");
}

/// Few bodies make windows of one family meet, and in the way of an eventuality.
fn timed_requirement() -> impl Strategy<Value = String> {
    let patterns = [
        "G(f -> F[0..n] g)",
        "G(f -> G[0..n] g)",
        "G(f -> X G[0..n] g)",
        "G(f -> F[2..n] g)",
        "G F[0..n] f",
        "F(f & G[0..n] g)",
        "G F(f & G[0..n] g)",
        "G[0..n] f",
        "G[0..n] F f",
        "G[0..n](f -> X g)",
        "F[0..n] G f",
        "F[0..n] G[0..3] f",
        "G F f",
        "f U g",
    ];
    let body = || prop::sample::select(vec!["a", "!a", "b", "!b", "c", "!c", "(a & b)", "(b | c)"]);
    (prop::sample::select(patterns.to_vec()), body(), body(), 2..8u8).prop_map(|(text, f, g, n)| {
        text.replace('f', f).replace('g', g).replace('n', &n.to_string())
    })
}

#[test]
fn windows_get_the_verdict_of_the_tableau() {
    let mut satisfiable = 0;
    for formula in samples(vec(timed_requirement(), 2..8).prop_map(parsed), 2500) {
        let expected = is_satisfiable(&formula, &alone(Engine::Tableau));
        assert_eq!(is_satisfiable(&formula, &alone(Engine::Sat)), expected, "{formula}");
        satisfiable += usize::from(expected);
    }
    assert!((600..1900).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn long_windows_take_few_steps() {
    let relay = "G(a -> F[0..50] b) & G(b -> F[0..100] c) & G(c -> F[0..200] d)";
    for (text, expected) in [
        ("G F[0..100] x & G(x -> G[0..200] !b) & F b".to_owned(), true),
        ("G(a -> F[0..1000] b) & !G(a -> F[0..2000] b)".to_owned(), false),
        (format!("{relay} & !G(a -> F[0..349] d)"), true),
        (format!("{relay} & !G(a -> F[0..350] d)"), false),
    ] {
        let budget = unlimited();
        let outcome = satisfy(&text.parse().unwrap(), &alone(Engine::Sat), &budget).unwrap();
        assert_eq!(outcome.model().is_some(), expected, "{text}");
        assert!(budget.progress() < 1 << 25, "{text}: {}", budget.progress());
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn what_holds_on_a_word_is_satisfiable(
        parts in vec(prop_oneof![formula(3), requirement(), past_formula(3)], 1..8),
        words in words(1),
    ) {
        let truths = parts.into_iter().map(|it| if it.holds_on(&words[0]) { it } else { !it });
        assert_verdict(&all(truths), true);
    }
}

/// Each pigeon, once it has come, comes again after `holes` steps, and no two come together.
#[test]
fn pigeons_fit_into_a_period_only_if_it_is_long_enough() {
    for (pigeons, holes) in [(3, 2), (3, 3), (4, 3), (4, 4), (5, 4)] {
        let later = "X ".repeat(holes);
        let own = (0..pigeons).map(|it| format!("G F p{it} & G(p{it} -> {later}p{it})"));
        let apart = (0..pigeons).flat_map(|it| (0..it).map(move |o| format!("G!(p{it} & p{o})")));
        assert_verdict(&parsed(own.chain(apart)), pigeons <= holes);
    }
}

/// This takes the solver through its restarts and cleanings, and the search through several turns.
#[test]
fn a_hard_step_is_decided_across_turns() {
    for (pigeons, holes) in [(8, 7), (8, 8)] {
        let housed = (0..pigeons)
            .map(|it| Vec::from_iter((0..holes).map(|hole| format!("p{it}_{hole}"))).join(" | "));
        let pairs = (0..pigeons).flat_map(|it| (0..it).map(move |other| (it, other)));
        let apart = pairs.flat_map(|(it, other)| {
            (0..holes).map(move |hole| format!("!p{it}_{hole} | !p{other}_{hole}"))
        });
        let formula = parsed(housed.chain(apart));
        for config in [Config::default(), alone(Engine::Sat)] {
            assert_eq!(is_satisfiable(&formula, &config), pigeons <= holes);
        }
    }
}

#[test]
fn a_counter_runs_through_all_its_values_unless_memory_ends() {
    let counter = |bits: usize| {
        parsed((0..bits).map(|bit| {
            let carry = String::from_iter((0..bit).map(|lower| format!(" & b{lower}")));
            format!("!b{bit} & G((b{bit} xor X b{bit}) <-> (true{carry}))")
        }))
    };
    let outcome = satisfy(&counter(12), &Config::default(), &unlimited()).unwrap();
    assert_eq!(outcome.model().unwrap().cycle().len(), 1 << 12);
    let small = Budget::unlimited().with_memory(1 << 20);
    let error = satisfy(&counter(30), &Config::default(), &small).unwrap_err();
    assert_eq!(error, omegakit_automata_core::Limit::Memory.into());
}
