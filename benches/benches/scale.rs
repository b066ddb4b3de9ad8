//! Time and memory of `reduce`, `relation` and `equiv` on random systems of 10⁵ and 10⁶ states.
//!
//! After each measurement it prints the peak of resident memory, which includes the inputs (Linux only).
//! A call that reaches the cap counts as the cap, and says so.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use omegakit::simulation::{self, Kind};
use omegakit::{Acceptance, Alphabet, Automaton, Budget, Error, Limit, inclusion, reduction};
use omegakit_benches::{is_benchmarking, peak_bytes};
use omegakit_support::Rng;

const CAP: Duration = Duration::from_secs(30);

type Call = fn(&[Automaton; 2], &Budget) -> Result<(), Error>;

const CALLS: [(&str, Call); 4] = [
    ("reduce", |[system, _], budget| {
        reduction::reduce(system, &reduction::Config::default(), budget).map(drop)
    }),
    ("relation within", |[system, _], budget| {
        simulation::relation(Kind::Forward, system, budget).map(drop)
    }),
    ("relation between", |[system, copy], budget| {
        simulation::check(Kind::Forward, system, copy, budget).map(|it| assert!(it.holds()))
    }),
    ("equiv", |[system, copy], budget| {
        let config = inclusion::Config::default();
        inclusion::equivalence(system, copy, &config, budget).map(|it| assert!(it.holds()))
    }),
];

/// A ring with a random chord at each state. Only the numbers of the states depend on `numbering`.
fn ring_with_chords(length: usize, numbering: u64) -> Result<Automaton, Error> {
    let names = ["a", "b", "c", "d", "e", "f"];
    let mut builder = Automaton::builder(Alphabet::letters(names)?, Acceptance::all());
    let letters = names.map(|name| builder.atom(name));
    let mut states = Vec::from_iter((0..length).map(|_| builder.add_state()));
    let (mut shuffle, mut rng) = (Rng::new(numbering), Rng::new(0));
    (1..length).for_each(|place| states.swap(place, shuffle.below(place + 1)));
    builder.add_initial(states[0]);
    for (place, &state) in states.iter().enumerate() {
        for target in [(place + 1) % length, rng.below(length)] {
            builder.add_edge(state, *rng.pick(&letters), states[target]);
        }
    }
    builder.build()
}

/// The peak of resident memory during one `call`, and whether that ended within the cap.
fn measure(call: Call, systems: &[Automaton; 2]) -> (Option<usize>, bool) {
    // Linux takes this as the request to forget the peak so far.
    let is_reset = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let budget = Budget::unlimited().with_timeout(CAP);
    match call(systems, &budget) {
        Ok(()) | Err(Error::Limit(Limit::Time)) => {}
        Err(error) => panic!("{error}"),
    }
    (peak_bytes().filter(|_| is_reset), budget.check().is_ok())
}

fn main() -> Result<(), Error> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("scale");
    group.sampling_mode(SamplingMode::Flat).sample_size(10).warm_up_time(Duration::from_millis(1));
    let sizes: &[usize] = if is_benchmarking() { &[100_000, 1_000_000] } else { &[100] };
    for &states in sizes {
        let systems = [ring_with_chords(states, 1)?, ring_with_chords(states, 2)?];
        group.throughput(Throughput::Elements(states as u64));
        for (name, call) in CALLS {
            let mut last = None;
            group.bench_function(BenchmarkId::new(name, states), |bencher| {
                bencher.iter(|| last = Some(measure(call, &systems)));
            });
            let Some((bytes, is_finished)) = last else { continue };
            if let Some(bytes) = bytes {
                println!("peak memory: {} MB", bytes / 1_000_000);
            }
            if !is_finished {
                println!("stopped at the cap");
            }
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
