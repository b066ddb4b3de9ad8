//! The Tabakov–Vardi experiment: whole inclusion checks on seeded random pairs.
//!
//! A measurement is the time for all the pairs of a family, where a pair that reaches the cap counts
//! as the cap. That flatters slow settings, so each also prints how many pairs it decided.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use omegakit::inclusion::{self, Algorithm, Config, Optimisation, Order};
use omegakit::{Automaton, Budget, Error, Limit};
use omegakit_benches::TabakovVardi;

const PAIRS: u64 = 20;
const CAP: Duration = Duration::from_millis(100);

/// The number of pairs that are decided within the cap.
fn decide(pairs: &[(Automaton, Automaton)], config: &Config) -> usize {
    let is_decided = |(smaller, larger): &&(Automaton, Automaton)| match inclusion::check(
        smaller,
        larger,
        config,
        &Budget::unlimited().with_timeout(CAP),
    ) {
        Ok(_) => true,
        Err(Error::Limit(Limit::Time)) => false,
        Err(error) => panic!("{error}"),
    };
    pairs.iter().filter(is_decided).count()
}

fn compare(criterion: &mut Criterion, name: &str, settings: &[(String, Config)]) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10).throughput(Throughput::Elements(PAIRS));
    group.warm_up_time(Duration::from_millis(500));
    for family in TabakovVardi::EXPERIMENT {
        let pairs = family.pairs(PAIRS);
        for (setting, config) in settings {
            let mut decided = None;
            group.bench_function(BenchmarkId::new(setting, family), |bencher| {
                bencher.iter(|| decided = Some(decide(&pairs, config)));
            });
            if let Some(decided) = decided {
                println!("{decided} of {PAIRS} pairs decided within {CAP:?} each\n");
            }
        }
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let ramsey = || Config::default().algorithm(Algorithm::Ramsey);

    let without = |&part| (format!("without {part:?}"), ramsey().optimisation(part, false));
    let mut switches = vec![("all".to_owned(), ramsey())];
    switches.extend(Optimisation::ALL.iter().map(without));
    compare(&mut criterion, "optimisations", &switches);

    let orders = [Order::BreadthFirst, Order::DepthFirst, Order::SmallestFirst];
    compare(
        &mut criterion,
        "orders",
        &orders.map(|order| (format!("{order:?}"), ramsey().order(order))),
    );
    criterion.final_summary();
}
