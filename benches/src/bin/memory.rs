//! Peak resident memory of library calls that blow up under a memory budget: `memory [MEGABYTES]`.
//!
//! Each call runs in a process of its own, with the system's allocator and nothing but the `Budget` to
//! stop it. It fails if one of them takes more than one and a half times its budget. Linux only.

use std::process::{Command, ExitCode};
use std::time::Duration;

use omegakit::simulation::{Kind, refinement};
use omegakit::{
    Acceptance, AlternatingSystem, Automaton, Budget, Error, Lasso, Letter, StateId, constructions,
    formats, games, inclusion, parity, random, reduction, simulation,
};
use omegakit_benches::families;

/// By then memory has stopped a call, or grows too slowly to tell.
const PATIENCE: Duration = Duration::from_secs(15);

type Call = fn(&Budget) -> Result<(), Error>;

fn buchi(states: usize, seed: u64, density: f64) -> Result<Automaton, Error> {
    let config = random::Config::new(states, seed).transition_density(density);
    random::tabakov_vardi(&config.acceptance_density(0.1), &Budget::unlimited())
}

fn dpa(states: usize, seed: u64) -> Result<Automaton, Error> {
    random::parity(&random::Config::new(states, seed).priorities(8), &Budget::unlimited())
}

fn include(algorithm: inclusion::Algorithm, budget: &Budget) -> Result<(), Error> {
    let (config, larger) =
        (inclusion::Config::default().algorithm(algorithm), families::counters(14));
    inclusion::check(families::everything(larger.alphabet()), larger, &config, budget).map(drop)
}

fn complement(
    algorithm: constructions::Algorithm,
    states: usize,
    budget: &Budget,
) -> Result<(), Error> {
    let config = constructions::Config::default().algorithm(algorithm);
    constructions::complement(buchi(states, 1, 1.4)?, &config, budget).map(drop)
}

fn system(states: u32) -> Result<AlternatingSystem, Error> {
    let mut builder = AlternatingSystem::builder();
    for state in 0..states {
        let source = builder.add_state("same");
        for factor in [2, 3, 5] {
            builder.add_action(
                source,
                [1, 7].map(|more| StateId::new((factor * state + more) % states)),
            );
        }
    }
    builder.build()
}

const CALLS: &[(&str, Call)] = &[
    ("include", |budget| include(inclusion::Algorithm::Auto, budget)),
    ("include, Ramsey", |budget| include(inclusion::Algorithm::Ramsey, budget)),
    ("include, deterministic", |budget| {
        let [left, right] = [20_011, 20_021].map(families::ring);
        let right = omegakit::determinize(right, &Budget::unlimited())?.into_automaton();
        inclusion::check(left, right, &inclusion::Config::default(), budget).map(drop)
    }),
    ("accepts", |budget| {
        let word = Lasso::new([], std::iter::repeat_n(Letter::valuation([""; 0]), 20_011))?;
        omegakit::accepting_run(&families::ring(20_021), &word, budget).map(drop)
    }),
    ("intersection", |budget| {
        constructions::intersection(&buchi(9000, 1, 2.0)?, &buchi(9000, 2, 2.0)?, budget).map(drop)
    }),
    ("to Büchi, Streett", |budget| {
        constructions::to_buchi(families::fairness(Acceptance::streett(24)), budget).map(drop)
    }),
    ("to Büchi, alternating", |budget| {
        let config = random::Config::new(60, 1).transition_density(3.0);
        constructions::to_buchi(random::alternating(&config, budget)?, budget).map(drop)
    }),
    ("complement", |budget| complement(constructions::Algorithm::Auto, 150, budget)),
    ("complement, ranks", |budget| complement(constructions::Algorithm::Rank, 40, budget)),
    ("determinize", |budget| omegakit::determinize(buchi(150, 1, 1.4)?, budget).map(drop)),
    ("determinize, labels", |budget| {
        omegakit::determinize(families::some_forever(40), budget).map(drop)
    }),
    ("reduce", |budget| {
        reduction::reduce(buchi(30_000, 1, 1.5)?, &Default::default(), budget).map(drop)
    }),
    ("reduce, parity", |budget| {
        reduction::reduce(dpa(300_000, 1)?, &Default::default(), budget).map(drop)
    }),
    ("relation, forward", |budget| {
        simulation::relation(Kind::Forward, buchi(24_000, 1, 2.0)?, budget).map(drop)
    }),
    ("relation, fair", |budget| {
        simulation::relation(Kind::Fair, buchi(4000, 1, 4.0)?, budget).map(drop)
    }),
    ("relation, parity", |budget| parity::delayed_simulation(&dpa(1500, 1)?, budget).map(drop)),
    ("relation, alternating", |budget| {
        let (system, config) = (system(3000)?, refinement::Config::default().fair(true));
        refinement::check(&system, &system, &config, budget).map(drop)
    }),
    ("write .ba", |budget| formats::to_ba(&families::each_in_turn(16, 2000), budget).map(drop)),
    ("read", |budget| formats::read(b"des (0, 0, 100000000)", budget).map(drop)),
    ("random", |budget| {
        random::tabakov_vardi(&random::Config::new(1_000_000, 1), budget).map(drop)
    }),
    ("solve", |budget| {
        let arena = games::random_arena(&random::Config::new(3_000_000, 1), budget)?;
        games::solve(&arena, &games::Objective::Parity, &Default::default(), budget).map(drop)
    }),
];

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let megabytes: usize = arguments.get(1).map_or(Ok(200), |text| text.parse())?;
    let mut is_within = true;
    for (name, call) in CALLS {
        if arguments.len() <= 2 {
            let mut child = Command::new(std::env::current_exe()?);
            is_within &= child.args([&megabytes.to_string(), *name]).status()?.success();
        } else if arguments[2] == *name {
            let ended =
                call(&Budget::unlimited().with_memory(megabytes << 20).with_timeout(PATIENCE));
            let peak = omegakit_benches::peak_bytes()
                .map(|bytes| bytes >> 20)
                .ok_or("the system does not tell the peak")?;
            println!(
                "{name:<26} {peak:>5} MB  {}",
                ended.map_or_else(|error| error.to_string(), |()| "done".into())
            );
            is_within = 2 * peak <= 3 * megabytes;
        }
    }
    Ok(if is_within { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
