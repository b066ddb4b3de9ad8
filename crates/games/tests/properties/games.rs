//! The solvers and the verifier against the definitions.

use omegakit_automata_core::{Error, random};
use omegakit_games::{
    Algorithm, Arena, Config, Objective, Player, Solution, VertexId, any_arena, attractor,
    random_arena, solve, verify,
};
use omegakit_support::Rng;
use omegakit_testkit::game_oracle::Game;
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, unlimited};
use proptest::prelude::*;
use proptest::sample::Index;

const SOLVERS: [Algorithm; 6] = [
    Algorithm::Auto,
    Algorithm::TangleLearning,
    Algorithm::PriorityPromotion,
    Algorithm::Zielonka,
    Algorithm::SmallProgressMeasures,
    Algorithm::Buchi,
];

fn solved(arena: &Arena, objective: &Objective, solver: Algorithm) -> Result<Solution, Error> {
    solve(arena, objective, &Config::default().algorithm(solver), &unlimited())
}

fn passes(arena: &Arena, objective: &Objective, solution: &Solution) -> bool {
    verify(arena, objective, solution, &unlimited()).unwrap().is_none()
}

fn subset(arena: &Arena, bits: u32) -> Vec<VertexId> {
    arena.vertices().filter(|vertex| bits >> vertex.index() & 1 == 1).collect()
}

fn objectives(arena: &Arena, bits: u32) -> [Objective; 4] {
    [Objective::Reachability, Objective::Safety, Objective::Buchi, Objective::CoBuchi]
        .map(|objective| objective(subset(arena, bits)))
}

/// The priority of a vertex, and whether a play is decided there.
fn worth(arena: &Arena, objective: &Objective, vertex: VertexId) -> (u32, bool) {
    match objective {
        Objective::Reachability(set) if set.contains(&vertex) => (0, true),
        Objective::Safety(set) if !set.contains(&vertex) => (1, true),
        Objective::Reachability(_) => (1, false),
        Objective::Safety(_) => (0, false),
        Objective::Buchi(set) => (1 + u32::from(set.contains(&vertex)), false),
        Objective::CoBuchi(set) => (u32::from(set.contains(&vertex)), false),
        _ => (arena.priority(vertex), false),
    }
}

fn even_region(arena: &Arena, objective: &Objective) -> Vec<VertexId> {
    let wins = Game::new(arena.vertices(), |&vertex| {
        let (priority, is_decided) = worth(arena, objective, vertex);
        let moves = if is_decided { vec![vertex] } else { arena.successors(vertex).collect() };
        (arena.owner(vertex), priority, moves)
    })
    .parity();
    arena.vertices().filter(wins).collect()
}

/// Whether every play that follows the winner's strategy stays in its region and is won.
fn is_right(arena: &Arena, objective: &Objective, solution: &Solution) -> bool {
    let priority = |vertex| worth(arena, objective, vertex).0;
    let played = |vertex: VertexId| -> Vec<VertexId> {
        if worth(arena, objective, vertex).1 {
            return vec![vertex];
        }
        let is_free = arena.owner(vertex) != solution.winner(vertex);
        let is_played = |&next: &VertexId| is_free || solution.strategy(vertex) == Some(next);
        arena.successors(vertex).filter(is_played).collect()
    };
    arena.vertices().all(|vertex| {
        let (winner, moves) = (solution.winner(vertex), played(vertex));
        let onward =
            |&at: &VertexId| if priority(at) <= priority(vertex) { played(at) } else { vec![] };
        !moves.is_empty()
            && moves.iter().all(|&next| solution.winner(next) == winner)
            && (Player::of_priority(priority(vertex)) == winner
                || !oracle::closure(moves, onward).contains(&vertex))
    })
}

fn check(arena: &Arena, objective: &Objective, solvers: &[Algorithm], expected: &[VertexId]) {
    for &solver in solvers {
        let solution = solved(arena, objective, solver).unwrap();
        assert_eq!(
            Vec::from_iter(solution.region(Player::Even)),
            expected,
            "{solver:?}, {objective:?}"
        );
        assert!(is_right(arena, objective, &solution), "{solver:?}, {objective:?}");
        assert!(passes(arena, objective, &solution), "{solver:?}, {objective:?}");
        for vertex in arena.vertices() {
            let is_own = arena.owner(vertex) == solution.winner(vertex);
            assert_eq!(solution.strategy(vertex).is_some(), is_own, "{solver:?}, {objective:?}");
        }
    }
}

fn with_priorities(arena: &Arena, new: impl Fn(u32) -> u32) -> Arena {
    let mut builder = Arena::builder();
    for vertex in arena.vertices() {
        builder.add_vertex(arena.owner(vertex), new(arena.priority(vertex)));
        arena.successors(vertex).for_each(|next| _ = builder.add_edge(vertex, next));
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn parity_games(arena in any_arena(14, 6)) {
        let expected = even_region(&arena, &Objective::Parity);
        check(&arena, &Objective::Parity, &SOLVERS[..4], &expected);
        let spread = with_priorities(&arena, |priority| priority * 800_000_001);
        check(&spread, &Objective::Parity, &SOLVERS[..4], &expected);
    }

    #[test]
    fn few_priorities(three in any_arena(24, 3), two in any_arena(24, 2), lowest in 0..3u32) {
        for (arena, solvers) in [(three, &SOLVERS[..5]), (two, &SOLVERS[..])] {
            let arena = with_priorities(&arena, |priority| priority + lowest);
            check(&arena, &Objective::Parity, solvers, &even_region(&arena, &Objective::Parity));
        }
    }

    #[test]
    fn objectives_on_sets(arena in any_arena(16, 4), bits: u32) {
        for objective in objectives(&arena, bits) {
            check(&arena, &objective, &SOLVERS, &even_region(&arena, &objective));
        }
    }

    #[test]
    fn attractors(arena in any_arena(16, 1), bits: u32, mask: u32) {
        let (targets, others) = (subset(&arena, bits & mask), subset(&arena, !(bits & mask)));
        let [even, odd] = [Player::Even, Player::Odd].map(|player| attractor(&arena, player, &targets, &unlimited()));
        prop_assert_eq!(even?, even_region(&arena, &Objective::Reachability(targets)));
        let safe = even_region(&arena, &Objective::Safety(others));
        prop_assert_eq!(odd?, Vec::from_iter(arena.vertices().filter(|vertex| !safe.contains(vertex))));
    }

    #[test]
    fn the_verifier_judges_mutated_solutions(
        arena in any_arena(9, 6), bits: u32, place: Index, target: Index, flips in 0..3u8,
    ) {
        let vertices = Vec::from_iter(arena.vertices());
        for objective in objectives(&arena, bits).into_iter().chain([Objective::Parity]) {
            let solution = solved(&arena, &objective, Algorithm::Auto)?;
            let changed = *place.get(&vertices);
            // One move changes; with it the winner there, or of every vertex.
            let mutated = Solution::from_iter(arena.vertices().map(|vertex| {
                let winner = solution.winner(vertex);
                let is_flipped = flips == 2 || flips == 1 && vertex == changed;
                let winner = if is_flipped { winner.opponent() } else { winner };
                let any = *target.get(&Vec::from_iter(arena.successors(vertex)));
                let choice = solution.strategy(vertex).filter(|_| vertex != changed).unwrap_or(any);
                (winner, (arena.owner(vertex) == winner).then_some(choice))
            }));
            let is_passed = passes(&arena, &objective, &mutated);
            prop_assert_eq!(is_passed, is_right(&arena, &objective, &mutated), "{:?}", objective);
            prop_assert!(flips == 0 || !is_passed);
        }
    }

    #[test]
    fn the_verifier_demands_a_move_along_an_edge(arena in any_arena(9, 4)) {
        let solution = solved(&arena, &Objective::Parity, Algorithm::Auto)?;
        for changed in arena.vertices().filter(|&vertex| solution.strategy(vertex).is_some()) {
            let strangers = (0..=9).map(VertexId::new).filter(|&other| arena.successors(changed).all(|next| next != other));
            for choice in strangers.map(Some).chain([None]) {
                let mutated = Solution::from_iter(arena.vertices().map(|vertex| {
                    (solution.winner(vertex), if vertex == changed { choice } else { solution.strategy(vertex) })
                }));
                let flaw = verify(&arena, &Objective::Parity, &mutated, &unlimited())?;
                prop_assert_eq!(flaw.map(|flaw| flaw.vertex()), Some(changed));
            }
        }
    }
}

/// Too large for the fixpoint; but right strategies for both players prove the regions.
#[test]
fn larger_games_and_hundreds_of_priorities() {
    for (seed, priorities) in (0..40).zip([2, 3, 129, 300, 100_000].into_iter().cycle()) {
        let shape =
            random::Config::new(600, seed).priorities(priorities).max_degree(2 + seed as usize % 3);
        let arena = random_arena(&shape, &unlimited()).unwrap();
        let solution = solved(&arena, &Objective::Parity, Algorithm::Auto).unwrap();
        let solvers = &SOLVERS[..8usize.saturating_sub(priorities as usize).max(4)];
        check(&arena, &Objective::Parity, solvers, &Vec::from_iter(solution.region(Player::Even)));
    }
}

/// Short cycles of low priorities, with detours through high ones. The cycles are tangles, and the
/// detours distract: they attract a vertex in one round and turn out to be lost in a later one.
fn distracting_arena(seed: u64) -> Arena {
    let (mut rng, mut builder) = (Rng::new(seed), Arena::builder());
    let (size, reach, players) = (6 + rng.below(40), 2 + rng.below(4), [Player::Even, Player::Odd]);
    let core = Vec::from_iter(
        (0..size).map(|_| builder.add_vertex(*rng.pick(&players), rng.below(6) as u32)),
    );
    for (place, &vertex) in core.iter().enumerate() {
        let distance = 1 + rng.below(reach);
        let neighbour = if rng.below(2) == 0 { place + distance } else { place + size - distance };
        builder.add_edge(vertex, core[neighbour % size]);
        for _ in 0..rng.below(3) {
            let detour = builder.add_vertex(*rng.pick(&players), 6 + rng.below(4 * size) as u32);
            builder.add_edge(vertex, detour).add_edge(detour, *rng.pick(&core));
        }
    }
    builder.build().unwrap()
}

#[test]
fn games_with_many_tangles_and_promotions() {
    for arena in (0..1500).map(distracting_arena) {
        let solution = solved(&arena, &Objective::Parity, Algorithm::Zielonka).unwrap();
        let expected = Vec::from_iter(solution.region(Player::Even));
        check(&arena, &Objective::Parity, &SOLVERS[1..3], &expected);
    }
}

#[test]
fn misuse_is_refused() {
    let arena = random_arena(&random::Config::new(100, 1), &unlimited()).unwrap();
    for solver in [Algorithm::SmallProgressMeasures, Algorithm::Buchi] {
        assert!(matches!(solved(&arena, &Objective::Parity, solver), Err(Error::Unsupported(_))));
    }
    let outside = Objective::Buchi(vec![VertexId::new(100)]);
    assert!(matches!(solved(&arena, &outside, Algorithm::Auto), Err(Error::Invalid(_))));
    let short = Solution::from_iter([(Player::Even, None)]);
    assert!(matches!(
        verify(&arena, &Objective::Parity, &short, &unlimited()),
        Err(Error::Invalid(_))
    ));

    let mut builder = Arena::builder();
    let vertex = builder.add_vertex(Player::Even, 0);
    assert!(builder.clone().build().unwrap_err().to_string().contains("no successor"));
    builder.add_edge(vertex, VertexId::new(1));
    assert!(builder.build().unwrap_err().to_string().contains("vertex 1 has not been added"));
}

#[test]
fn the_empty_game_is_solved() {
    let arena = Arena::builder().build().unwrap();
    for objective in objectives(&arena, 0).into_iter().chain([Objective::Parity]) {
        check(&arena, &objective, &SOLVERS, &[]);
    }
}
