//! The work that generated inputs take, against a table. Steps repeat exactly, so unlike times they
//! can fail a test. After a change that is meant to move them, run this with `UPDATE_STEP_COUNTS=1`.

use std::fmt::Write;

use omegakit::games::{self, Algorithm, Objective};
use omegakit::shape::Shape;
use omegakit::{Automaton, Budget, Error, Formula};
use omegakit::{constructions, inclusion, ltl, random, reduction};

const TABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/step_counts.txt");

#[derive(Default)]
struct Counts(Vec<(String, u64)>);

impl Counts {
    fn add<T>(&mut self, name: String, task: impl FnOnce(&Budget) -> Result<T, Error>) {
        let budget = Budget::unlimited();
        task(&budget).map(drop).unwrap_or_else(|error| panic!("{name}: {error}"));
        self.0.push((name, budget.progress()));
    }
}

fn buchi(states: usize, density: f64, seed: u64) -> Automaton {
    let config = random::Config::new(states, seed).transition_density(density);
    random::tabakov_vardi(&config, &Budget::unlimited()).unwrap()
}

/// `pattern` for each `#` below `count`, with `@` for the next number, joined by `operator`.
fn family(pattern: &str, operator: &str, count: usize) -> String {
    let part =
        |at: usize| pattern.replace('#', &at.to_string()).replace('@', &(at + 1).to_string());
    format!("(({}))", Vec::from_iter((0..count).map(part)).join(&format!(") {operator} (")))
}

fn on_automata(counts: &mut Counts) {
    let config = inclusion::Config::default();
    for (states, density) in [(20, 1.8), (40, 2.0), (60, 2.2)] {
        let (one, other) = (buchi(states, 1.5, 1), buchi(states, density, 2));
        let reduced = omegakit::reduced(&other).unwrap();
        counts.add(format!("include {states}"), |it| inclusion::check(&one, &other, &config, it));
        counts.add(format!("equiv with reduced {states}"), |it| {
            inclusion::equivalence(&other, &reduced, &config, it)
        });
    }
    // Most automata of this size accept all words or none. These seeds give others.
    for seed in [2, 6] {
        let automaton = buchi(10, 1.6, seed);
        let (reduced, config) =
            (omegakit::reduced(&automaton).unwrap(), config.clone().certify(true));
        counts.add(format!("certify seed {seed}"), |it| {
            inclusion::check(&automaton, &reduced, &config, it)
        });
        counts.add(format!("determinize seed {seed}"), |it| omegakit::determinize(&automaton, it));
        counts.add(format!("complement seed {seed}"), |it| {
            constructions::complement(&automaton, &constructions::Config::default(), it)
        });
    }
    let (config, free) = (reduction::Config::default(), Budget::unlimited());
    for states in [30, 120] {
        let sizes = random::Config::new(states, 4);
        let (buchi, parity) = (buchi(states, 1.4, 4), random::parity(&sizes, &free).unwrap());
        let alternating = random::alternating(&random::Config::new(states / 6, 4), &free).unwrap();
        counts.add(format!("reduce Buchi {states}"), |it| reduction::reduce(&buchi, &config, it));
        counts.add(format!("reduce parity {states}"), |it| reduction::reduce(&parity, &config, it));
        counts.add(format!("empty alternating {}", states / 6), |it| {
            constructions::accepted_word(alternating, it)
        });
    }
}

fn on_formulas(counts: &mut Counts) {
    let formulas = [
        ("responses", family("G(r# -> F g#)", "&", 3)),
        ("fairness", family("G F a# | F G a@", "&", 3)),
        ("untils", family("a# U (a@ & X b)", "|", 4)),
    ];
    for (name, text) in formulas {
        let formula: Formula = text.parse().unwrap();
        for (kind, is_deterministic) in [("translate", false), ("translate deterministic", true)] {
            let shape = Shape::default().deterministic(is_deterministic);
            counts.add(format!("{kind} {name}"), |it| omegakit::translate(&formula, &shape, it));
        }
    }
    let chain = format!("G F a0 & {}", family("G(a# -> X F a@)", "&", 20));
    for (name, text) in [("satisfiable", chain.clone()), ("unsatisfiable", chain + " & F G !a20")] {
        let formula: Formula = text.parse().unwrap();
        counts
            .add(format!("{name} chain"), |it| ltl::satisfy(&formula, &ltl::Config::default(), it));
    }
}

fn on_games(counts: &mut Counts) {
    let sizes = random::Config::new(3000, 5).priorities(500);
    let arena = games::random_arena(&sizes, &Budget::unlimited()).unwrap();
    for algorithm in [Algorithm::Auto, Algorithm::TangleLearning, Algorithm::PriorityPromotion] {
        let config = games::Config::default().algorithm(algorithm);
        counts.add(format!("solve {algorithm:?}"), |it| {
            games::solve(&arena, &Objective::Parity, &config, it)
        });
    }
}

#[test]
fn no_input_takes_a_quarter_more_steps_than_the_table_says() {
    let mut counts = Counts::default();
    [on_automata, on_formulas, on_games].iter().for_each(|measure| measure(&mut counts));
    if std::env::var_os("UPDATE_STEP_COUNTS").is_some() {
        let mut table = String::new();
        counts.0.iter().for_each(|(name, steps)| _ = writeln!(table, "{steps:>11} {name}"));
        std::fs::write(TABLE, table).unwrap();
    }
    let table = std::fs::read_to_string(TABLE).unwrap();
    assert_eq!(table.lines().count(), counts.0.len(), "the table needs a row for each input");
    let mut slower = String::new();
    for (row, (name, steps)) in table.lines().zip(&counts.0) {
        let (before, listed) = row.trim().split_once(' ').unwrap();
        assert_eq!(listed, name);
        if 4 * steps > 5 * before.parse::<u64>().unwrap() {
            _ = writeln!(slower, "{name}: from {before} to {steps} steps");
        }
    }
    assert!(slower.is_empty(), "{slower}If that is meant, run with UPDATE_STEP_COUNTS=1.");
}
