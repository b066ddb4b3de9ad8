//! The solvers, the verifier and the PGSolver reader and writer, on seeded random games.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use omegakit::formats::Game;
use omegakit::games::{Algorithm, Arena, Config, Objective, random_arena, solve, verify};
use omegakit::{Budget, random};

fn arena(vertices: usize, priorities: u32) -> Arena {
    let config = random::Config::new(vertices, 1).priorities(priorities).max_degree(4);
    random_arena(&config, &Budget::unlimited()).unwrap()
}

fn solvers(criterion: &mut Criterion) {
    use Algorithm::{Auto, Buchi, SmallProgressMeasures, Zielonka};
    let (mut group, budget) = (criterion.benchmark_group("solve"), Budget::unlimited());
    group.sampling_mode(SamplingMode::Flat);
    // Progress measures climb to their bound wherever Odd wins, so they get the small game only.
    let games: [(usize, u32, &[Algorithm]); 6] = [
        (2_000, 3, &[Auto, Zielonka, SmallProgressMeasures]),
        (100_000, 2, &[Auto, Buchi]),
        (100_000, 3, &[Auto]),
        (100_000, 8, &[Auto]),
        (10_000, 10_000, &[Auto]),
        (1_000_000, 8, &[Auto]),
    ];
    for (vertices, priorities, solvers) in games {
        let (arena, name) = (arena(vertices, priorities), format!("n{vertices}-p{priorities}"));
        group.throughput(Throughput::Elements(arena.edge_count() as u64));
        for &solver in solvers {
            let config = Config::default().algorithm(solver);
            group.bench_function(BenchmarkId::new(format!("{solver:?}"), &name), |bencher| {
                bencher.iter(|| solve(&arena, &Objective::Parity, &config, &budget).unwrap());
            });
        }
    }
    group.finish();
}

fn around_the_solver(criterion: &mut Criterion) {
    let (game, budget) = (Game::from(arena(1_000_000, 8)), Budget::unlimited());
    let (arena, text) = (game.arena(), game.to_pgsolver());
    let solution = solve(arena, &Objective::Parity, &Config::default(), &budget).unwrap();
    let targets = Objective::Reachability(arena.vertices().step_by(10).collect());

    let mut group = criterion.benchmark_group("n1000000-p8");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("reachability", |bencher| {
        bencher.iter(|| solve(arena, &targets, &Config::default(), &budget).unwrap());
    });
    group.bench_function("verify", |bencher| {
        bencher.iter(|| verify(arena, &Objective::Parity, &solution, &budget).unwrap());
    });
    group.bench_function("write solution", |bencher| {
        bencher.iter(|| game.solution_to_pgsolver(&solution))
    });
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("read", |bencher| {
        bencher.iter(|| Game::read(text.as_bytes(), &budget).unwrap())
    });
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    solvers(&mut criterion);
    around_the_solver(&mut criterion);
    criterion.final_summary();
}
