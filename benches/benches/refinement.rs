//! The three algorithms for alternating simulation, on systems that need many refinement rounds.
//!
//! Each measurement runs in a process of its own, so that the peak memory is that of one algorithm.

use std::process::Command;
use std::time::Duration;

use omegakit::simulation::refinement::{Algorithm, Config, relation_between};
use omegakit::{AlternatingSystem, Budget, StateId};
use omegakit_benches::{best_time, is_benchmarking};
use omegakit_support::Rng;

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Basic, Algorithm::Game, Algorithm::Iterative];
const CAP: Duration = Duration::from_secs(40);

/// Agent 2 advances by one or two states, and only the last state looks different. A pair is told
/// apart no sooner than one side can reach the end, so the rounds grow with the states.
fn corridor(states: usize) -> AlternatingSystem {
    let mut builder = AlternatingSystem::builder();
    for index in 0..states {
        let state = builder.add_state(if index + 1 < states { "on" } else { "end" });
        builder.add_action(
            state,
            [1, 2].map(|step| StateId::new((index + step).min(states - 1) as u32)),
        );
    }
    builder.build().unwrap()
}

/// Two observations, and four actions of four replies in each state.
fn random_system(states: usize, seed: u64) -> AlternatingSystem {
    let (mut builder, mut rng) = (AlternatingSystem::builder(), Rng::new(seed));
    for _ in 0..states {
        let state = builder.add_state(["off", "on"][rng.below(2)]);
        for _ in 0..4 {
            builder.add_action(state, (0..4).map(|_| StateId::new(rng.below(states) as u32)));
        }
    }
    builder.build().unwrap()
}

/// The most kilobytes that this process has held, where the system tells.
fn peak_memory() -> Option<f64> {
    omegakit_benches::peak_bytes().map(|bytes| bytes as f64 / 1024.0)
}

fn print_row(family: &str, states: usize, algorithm: Algorithm) {
    let [left, right] =
        [1, 2].map(
            |seed| if family == "random" { random_system(states, seed) } else { corridor(states) },
        );
    let transitions: usize =
        left.states().flat_map(|state| left.actions(state)).map(|action| action.len()).sum();
    let (config, budget) =
        (Config::default().algorithm(algorithm), Budget::unlimited().with_timeout(CAP));
    let before = peak_memory();
    let (pairs, time) = best_time(|| {
        relation_between(&left, &right, &config, &budget).map(|found| found.pair_count())
    });
    let pairs = pairs.map_or_else(|error| error.to_string(), |pairs| pairs.to_string());
    let memory = peak_memory().zip(before).map_or("unknown".to_owned(), |(after, before)| {
        format!("{:.1} MB", (after - before) / 1024.0)
    });
    println!(
        "| {family} | {states} | {transitions} | {algorithm:?} | {time:.2?} | {memory} | {pairs} |"
    );
}

fn main() {
    if let [_, flag, family, states, algorithm] = &Vec::from_iter(std::env::args())[..]
        && flag == "--row"
    {
        return print_row(
            family,
            states.parse().unwrap(),
            ALGORITHMS[algorithm.parse::<usize>().unwrap()],
        );
    } else if !is_benchmarking() {
        return;
    }
    println!("| systems | states | transitions | algorithm | time | added peak memory | pairs |");
    println!("|---|---|---|---|---|---|---|");
    let corridors = [20, 200, 2000]
        .into_iter()
        .flat_map(|states| (0..4).map(move |index| ("corridor", states, index)));
    // The game on the random systems would have a hundred million vertices.
    for (family, states, algorithm) in
        corridors.chain([0, 1, 3].map(|index| ("random", 2000, index)))
    {
        let arguments = ["--row", family, &states.to_string(), &algorithm.to_string()];
        assert!(
            Command::new(std::env::current_exe().unwrap())
                .args(arguments)
                .status()
                .unwrap()
                .success()
        );
    }
}
