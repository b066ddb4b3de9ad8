//! What a second thread gains inside one algorithm, beside what the machine gains on two separate calls.

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::time::Duration;

use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::model_checking::{ModelCheck, StateSpace};
use omegakit::simulation::{self, Kind};
use omegakit::{Budget, Error, constructions};
use omegakit_benches::{TabakovVardi, best_time, is_benchmarking};

const ROUNDS: usize = 2;

/// The orders of ten items, where a step swaps two neighbours.
struct Orders {
    /// Whether rotations and reflections of an order are one state, which makes a step costly.
    is_symmetric: bool,
}

fn least_image(order: &[u8]) -> Vec<u8> {
    let rotations = (0..order.len()).map(|start| [&order[start..], &order[..start]].concat());
    let images = rotations.flat_map(|it| [it.iter().rev().copied().collect(), it]);
    images.min().unwrap_or_default()
}

impl StateSpace for Orders {
    type State = Vec<u8>;
    type Action = usize;
    type Error = Infallible;

    fn initial(&self, out: &mut Vec<Vec<u8>>) -> Result<(), Infallible> {
        out.push(Vec::from_iter(0..10));
        Ok(())
    }

    fn successors(
        &self,
        order: &Vec<u8>,
        out: &mut Vec<(usize, Vec<u8>)>,
    ) -> Result<(), Infallible> {
        out.extend((1..order.len()).map(|place| {
            let mut next = order.clone();
            next.swap(place - 1, place);
            (place, if self.is_symmetric { least_image(&next) } else { next })
        }));
        Ok(())
    }
}

/// Prints a row for `task`, whose result must not depend on the threads.
fn measure(name: &str, task: impl Fn(&Budget) -> Result<usize, Error> + Sync) {
    if std::env::args().skip(1).any(|it| !it.starts_with('-') && !name.contains(&it)) {
        return;
    }
    let on = |threads| {
        let threads = NonZeroUsize::new(threads).expect("it is positive");
        task(&Budget::unlimited().with_threads(threads)).expect("there is no limit")
    };
    let twice = || std::thread::scope(|scope| (scope.spawn(|| on(1)), on(1)).1);
    let mut best = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        let runs = [best_time(|| on(1)), best_time(|| on(2)), best_time(twice)];
        assert_eq!(runs[0].0, runs[1].0, "{name}");
        best.iter_mut().zip(runs).for_each(|(least, (_, time))| *least = time.min(*least));
    }
    let [one, two, both] = best.map(|it| it.as_secs_f64());
    println!("| {name} | {one:.2} | {two:.2} | {:.2} | {:.2} |", one / two, 2.0 * one / both);
}

fn main() {
    if !is_benchmarking() {
        return;
    }
    let random = |states, transition_density, acceptance_density, seed| {
        TabakovVardi { states, transition_density, acceptance_density }.automaton(seed)
    };
    println!("| Task | One thread, s | Two, s | Gain | Gain of two separate calls |");
    println!("|---|--:|--:|--:|--:|");
    let large = random(30_000, 2.0, 0.5, 1);
    measure("forward simulation", |budget| {
        Ok(simulation::relation(Kind::Forward, &large, budget)?.pair_count())
    });
    let (left, right) = (random(70, 2.0, 0.1, 2), random(70, 2.0, 0.1, 3));
    measure("Ramsey search", |budget| {
        let config = Config::default().algorithm(Algorithm::Ramsey);
        Ok(inclusion::check(&left, &right, &config, budget)?.holds().into())
    });
    let buchi = random(140, 1.3, 0.5, 3);
    measure("Safra's construction", |budget| {
        Ok(constructions::to_parity(&buchi, budget)?.state_count())
    });
    for (name, is_symmetric) in [("costly", true), ("cheap", false)] {
        measure(&format!("model check with {name} steps"), |budget| {
            let check =
                ModelCheck::new(Orders { is_symmetric }).proposition("apart", |it| it[0] != it[1]);
            let outcome = check.parallel().check(&"G F apart".parse()?, budget);
            Ok(outcome.expect("there is no limit").explored().states())
        });
    }
}
