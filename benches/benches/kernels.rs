//! The inner loops: bit rows, bit matrices, the simulation engine and partition refinement.

use std::hint::black_box;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use omegakit::Budget;
use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_benches::TabakovVardi;
use omegakit_simulation::internal as simulation;
use omegakit_support::bits::{self, Width};
use omegakit_support::with_width;
use omegakit_support::{BitMatrix, Rng};

/// Rows per measurement, so that the timer's own cost does not show on narrow ones.
const ROWS: usize = 256;

fn random_matrix(rows: usize, columns: usize, per_row: usize) -> BitMatrix {
    let mut rng = Rng::new(1);
    let fill = |_, row: &mut [u64]| {
        (0..per_row).for_each(|_| bits::insert(row, rng.below(columns) as u32));
    };
    BitMatrix::from_rows(rows, columns, &Budget::unlimited(), fill).unwrap()
}

fn random_nba(states: usize, transition_density: f64) -> Nba {
    let automaton =
        TabakovVardi { states, transition_density, acceptance_density: 0.5 }.automaton(1);
    let classes = LetterClasses::new(&[automaton.graph()], &Budget::unlimited()).unwrap();
    Nba::new(&automaton, &classes, 0, &Budget::unlimited()).unwrap()
}

/// Up to 256 columns the width is known at compile time; from 1,024 on, the kernels dispatch.
fn rows(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("rows");
    for columns in [64, 128, 256, 512, 1024, 16_384] {
        let matrix = random_matrix(ROWS, columns, columns / 4);
        group.throughput(Throughput::Bytes(size_of_val(matrix.words()) as u64));
        with_width!(columns, width => {
            let rows = || {
                let words = black_box(matrix.words());
                (0..ROWS).map(move |row| width.at(words, row))
            };
            let mut union = vec![0; width.words()];
            group.bench_function(BenchmarkId::new("unite", columns), |bencher| {
                bencher.iter(|| {
                    let union = width.at_mut(black_box(&mut union), 0);
                    rows().for_each(|row| bits::unite(union, row));
                });
            });
            // Every row is a subset, so no test ends early.
            let everything = vec![u64::MAX; width.words()];
            group.bench_function(BenchmarkId::new("is_subset", columns), |bencher| {
                bencher.iter(|| {
                    let everything = width.at(black_box(&everything), 0);
                    rows().filter(|row| bits::is_subset(row, everything)).count()
                });
            });
            group.bench_function(BenchmarkId::new("count", columns), |bencher| {
                bencher.iter(|| rows().map(bits::count).sum::<usize>());
            });
        });
    }
    group.finish();
}

fn matrices(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("matrices"), Budget::unlimited());
    for size in [64, 512, 4096] {
        let dense = random_matrix(size, size, size / 4);
        group.bench_function(BenchmarkId::new("transposition", size), |bencher| {
            bencher.iter(|| dense.transposed(&budget).unwrap());
        });
        let sparse = random_matrix(size, size, 2);
        group.bench_function(BenchmarkId::new("transitive closure", size), |bencher| {
            let close = |matrix: &mut BitMatrix| matrix.close_transitively(&budget).unwrap();
            bencher.iter_batched_ref(|| sparse.clone(), close, BatchSize::LargeInput);
        });
    }
    group.finish();
}

fn simulations(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("simulation"), Budget::unlimited());
    group.sample_size(20);
    for states in [100, 1000, 4000] {
        for density in [1.5, 4.0] {
            let (nba, shape) = (random_nba(states, density), format!("n{states}-td{density}"));
            group.bench_function(BenchmarkId::new("forward", &shape), |bencher| {
                bencher.iter(|| simulation::forward(&nba, &nba, &budget).unwrap());
            });
            group.bench_function(BenchmarkId::new("backward", &shape), |bencher| {
                bencher.iter(|| simulation::backward(&nba, &nba, &budget).unwrap());
            });
        }
    }
    group.finish();
}

fn bisimulation(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("bisimulation"), Budget::unlimited());
    group.sample_size(20);
    for states in [1000, 10_000, 100_000] {
        // Two copies, so that no block ends up as a single state.
        let half = random_nba(states / 2, 2.0);
        let nba = half.beside(&half);
        group.throughput(Throughput::Elements(nba.size() as u64));
        group.bench_function(BenchmarkId::from_parameter(states), |bencher| {
            bencher.iter(|| simulation::bisimulation(&nba, &budget).unwrap());
        });
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for group in [rows, matrices, simulations, bisimulation] {
        group(&mut criterion);
    }
    criterion.final_summary();
}
