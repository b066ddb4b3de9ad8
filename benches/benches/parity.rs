//! The reduction of determinised random automata, at three sizes that are each ten times the last.

use std::collections::BTreeSet;
use std::time::Duration;

use omegakit::parity::{Config, Method, reduce};
use omegakit::{Automaton, Budget, Error, constructions};
use omegakit_benches::{TabakovVardi, best_time, is_benchmarking};

const CAP: Duration = Duration::from_secs(30);
const MEMORY: usize = 2_000_000_000;

/// The first determinised automaton within a quarter of `wanted` states. The Büchi automata start
/// at `states`, and grow or shrink with each miss.
fn determinised(wanted: usize, mut states: usize) -> Automaton {
    let budget = Budget::unlimited().with_memory((8 << 20) + 1500 * wanted);
    let mut attempt = |seed| {
        let family = TabakovVardi { states, transition_density: 1.3, acceptance_density: 0.5 };
        match constructions::to_parity(family.automaton(seed), &budget) {
            Ok(result) if result.state_count().abs_diff(wanted) <= wanted / 4 => {
                return Some(result);
            }
            Ok(result) if result.state_count() < wanted => states += 1,
            Ok(_) | Err(Error::Limit(_)) => states -= 1,
            Err(error) => panic!("{error}"),
        }
        None
    };
    (0..200).find_map(&mut attempt).expect("some seed gives about that size")
}

fn main() {
    if !is_benchmarking() {
        return;
    }
    println!("| states | method | time | time per state | states left | skipped or interrupted |");
    println!("|---|---|---|---|---|---|");
    for (wanted, start) in [(1_000, 30), (10_000, 40), (100_000, 55)] {
        let automaton = determinised(wanted, start);
        let states = automaton.state_count();
        for method in [Method::Moore, Method::Delayed, Method::Normalise, Method::Auto] {
            let config = Config::default().methods([method]);
            let budget = Budget::unlimited().with_timeout(CAP).with_memory(MEMORY);
            let (reduction, time) = best_time(|| reduce(&automaton, &config, &budget).unwrap());
            let skipped =
                reduction.stages().iter().filter(|stage| stage.detail().starts_with("skipped"));
            let mut notes = BTreeSet::from_iter(skipped.map(|stage| stage.name().to_owned()));
            notes.extend(reduction.interrupted().map(|limit| limit.to_string()));
            println!(
                "| {states} | {method:?} | {time:.2?} | {:.2?} | {} | {} |",
                time / states as u32,
                reduction.automaton().state_count(),
                Vec::from_iter(notes).join(", ")
            );
        }
    }
}
