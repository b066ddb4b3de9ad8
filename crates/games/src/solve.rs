//! Objectives, and the choice of a solver.

use omegakit_automata_core::internal::explicit::compressed_priorities;
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{sort_unique, within_steps};

use crate::promotion::Promoter;
use crate::subgame::Subgames;
use crate::tangles::Learner;
use crate::{Arena, Player, Solution, VertexId, progress_measures, zielonka};

/// Zielonka's algorithm solves ordinary games in fewer steps than this for each vertex and edge.
const FIRST_TURN_PER_SIZE: u64 = 64;
/// Where it does not, tangle learning and priority promotion are the better bets. Each is exponential
/// on families that the other solves at once.
const RIVAL_SHARE: u64 = 4;
/// A step of priority promotion takes about a third of the time of one of tangle learning.
const PROMOTER_STEPS_PER_LEARNER_STEP: u64 = 3;

/// The plays that [`Player::Even`] wins. [`Player::Odd`] wins all others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The highest priority that is seen infinitely often is even. The others ignore priorities.
    #[default]
    Parity,
    /// One of these vertices is visited.
    Reachability(Vec<VertexId>),
    /// Only these vertices are visited.
    Safety(Vec<VertexId>),
    /// These vertices are visited infinitely often.
    Buchi(Vec<VertexId>),
    /// These vertices are visited finitely often.
    CoBuchi(Vec<VertexId>),
}

/// An algorithm for parity and Büchi objectives. Priorities are counted after neighbours of equal
/// parity have been merged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Zielonka's algorithm, which takes turns with tangle learning and priority promotion on a game that
    /// it does not solve soon. With three priorities, progress measures take over once those exceed their bound.
    #[default]
    Auto,
    /// Zielonka's algorithm, for any number of priorities.
    Zielonka,
    /// Small progress measures, for at most three priorities.
    SmallProgressMeasures,
    /// Repeated attractors, for at most two priorities.
    Buchi,
    /// Tangle learning, for any number of priorities.
    TangleLearning,
    /// Priority promotion, for any number of priorities.
    PriorityPromotion,
}

/// Options for [`solve`]. They affect speed and the strategies, never the regions.
#[derive(Clone, Debug, Default)]
pub struct Config {
    algorithm: Algorithm,
}

impl Config {
    /// Chooses the algorithm.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }
}

/// Finds both winning regions and both positional strategies.
///
/// # Errors
/// Fails if `budget` runs out, the objective names a vertex that does not exist, or the chosen
/// solver cannot handle so many priorities.
///
/// # Complexity
/// Linear for reachability and safety; vertices times edges for Büchi and co-Büchi, and for the
/// regions of three priorities; beyond that, exponential in the number of priorities at worst.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_games::*;
/// let mut builder = Arena::builder();
/// let (u, v) = (builder.add_vertex(Player::Even, 1), builder.add_vertex(Player::Odd, 2));
/// builder.add_edge(u, u).add_edge(u, v).add_edge(v, u);
/// let (arena, budget) = (builder.build()?, Budget::unlimited());
///
/// let solution = solve(&arena, &Objective::Parity, &Config::default(), &budget)?;
/// assert_eq!((solution.winner(u), solution.strategy(u)), (Player::Even, Some(v)));
/// assert_eq!(verify(&arena, &Objective::Parity, &solution, &budget)?, None);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn solve(
    arena: &Arena,
    objective: &Objective,
    config: &Config,
    budget: &Budget,
) -> Result<Solution, Error> {
    let two_priorities = |set: &[VertexId], inside: u32| {
        Ok::<_, Error>(
            flags(arena, set)?.into_iter().map(|flag| inside - u32::from(!flag)).collect(),
        )
    };
    let solution = match objective {
        Objective::Parity => parity(arena, compressed(&arena.priorities), config.algorithm, budget),
        Objective::Buchi(set) => parity(arena, two_priorities(set, 2)?, config.algorithm, budget),
        Objective::CoBuchi(set) => parity(arena, two_priorities(set, 1)?, config.algorithm, budget),
        Objective::Reachability(set) => {
            reach(arena, Player::Even, &flags(arena, set)?, true, budget)
        }
        Objective::Safety(set) => reach(arena, Player::Odd, &flags(arena, set)?, false, budget),
    };
    Ok(solution?.tidied(arena))
}

/// The vertices from which `player` can force a visit to `targets`, in order.
///
/// # Errors
/// Fails if `budget` runs out, or a target does not exist.
///
/// # Complexity
/// Linear.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_games::*;
/// let budget = Budget::unlimited();
/// # use omegakit_automata_core::random;
/// let arena = random_arena(&random::Config::new(20, 1), &budget)?;
/// let target = VertexId::new(0);
/// assert!(attractor(&arena, Player::Even, &[target], &budget)?.contains(&target));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn attractor(
    arena: &Arena,
    player: Player,
    targets: &[VertexId],
    budget: &Budget,
) -> Result<Vec<VertexId>, Error> {
    Ok(reach(arena, player, &flags(arena, targets)?, true, budget)?.region(player).collect())
}

fn flags(arena: &Arena, set: &[VertexId]) -> Result<Vec<bool>, Error> {
    let mut flags = vec![false; arena.vertex_count()];
    for vertex in set {
        *flags
            .get_mut(vertex.index())
            .ok_or_else(|| Error::Invalid(format!("vertex {vertex} does not exist")))? = true;
    }
    Ok(flags)
}

/// The game in which `player` wins on reaching a vertex whose flag is `wanted`.
fn reach(
    arena: &Arena,
    player: Player,
    flags: &[bool],
    wanted: bool,
    budget: &Budget,
) -> Result<Solution, Error> {
    let mut games = Subgames::new(arena, Solution::blank(flags.len(), player.opponent()), budget)?;
    games.load(0..flags.len() as u32);
    let (first, end) = (Subgames::FIRST, games.order.len());
    let targets = games.gather(first, first, |vertex, _| flags[vertex as usize] == wanted)?;
    let attracted = games.attract(player, first, targets)?;
    games.award(player, first..attracted);
    games.stay(player, first..targets, first);
    games.stay(player.opponent(), attracted..end, attracted);
    Ok(games.solution)
}

/// The least priorities, from 0 or 1, with the same order and parities.
fn compressed(priorities: &[u32]) -> Vec<u32> {
    let small = priorities
        .iter()
        .try_fold(0u128, |seen, &priority| Some(seen | 1u128.checked_shl(priority)?));
    let mut distinct = small.map_or_else(
        || priorities.to_vec(),
        |seen| (0..128).filter(|bit| seen >> bit & 1 == 1).collect(),
    );
    sort_unique(&mut distinct);
    let new = compressed_priorities(&distinct);
    priorities.iter().map(|old| new[distinct.partition_point(|other| other < old)]).collect()
}

fn parity(
    arena: &Arena,
    priorities: Vec<u32>,
    algorithm: Algorithm,
    budget: &Budget,
) -> Result<Solution, Error> {
    let lowest = priorities.iter().copied().min().unwrap_or(0);
    let count = priorities.iter().max().map_or(0, |highest| highest - lowest + 1);
    let by_zielonka = |budget: &Budget| zielonka::solve(arena, &priorities, false, budget);
    let by_measures = || progress_measures::solve(arena, &priorities, lowest, budget);
    Ok(match (algorithm, count) {
        (Algorithm::SmallProgressMeasures, 4..) | (Algorithm::Buchi, 3..) => {
            let most = if algorithm == Algorithm::Buchi { 2 } else { 3 };
            return Err(Error::Unsupported(format!(
                "this solver handles {most} priorities, but the game has {count}"
            )));
        }
        (Algorithm::SmallProgressMeasures, _) => by_measures()?,
        (Algorithm::TangleLearning, _) => {
            Learner::new(arena, &priorities, budget)?.resume(u64::MAX)?.ok_or(Limit::Time)?
        }
        (Algorithm::PriorityPromotion, _) => {
            Promoter::new(arena, &priorities, budget)?.resume(u64::MAX)?.ok_or(Limit::Time)?
        }
        (Algorithm::Auto, _) => {
            let quadratic = (arena.vertex_count() as u64).saturating_mul(arena.edge_count() as u64);
            let bound = if count == 3 { quadratic } else { u64::MAX };
            in_turns(arena, &priorities, bound, budget)?.map_or_else(by_measures, Ok)?
        }
        _ => by_zielonka(budget)?,
    })
}

/// Zielonka's algorithm starts afresh in each turn, and its rivals go on. `None` after a turn of
/// `bound` steps or more.
fn in_turns(
    arena: &Arena,
    priorities: &[u32],
    bound: u64,
    budget: &Budget,
) -> Result<Option<Solution>, Limit> {
    let mut steps = FIRST_TURN_PER_SIZE * (1 + arena.vertex_count() + arena.edge_count()) as u64;
    let (mut learner, mut promoter, mut rival_steps) = (None, None, steps * RIVAL_SHARE);
    loop {
        let by_zielonka = |is_hard: bool| {
            within_steps(budget, steps, |it| zielonka::solve(arena, priorities, is_hard, it))
        };
        let mut solution = if learner.is_none() { by_zielonka(false)? } else { None };
        if solution.is_none() {
            solution = by_zielonka(true)?;
        }
        // The rivals lose nothing by a pause, so they alternate often and neither overshoots by much.
        while solution.is_none() && rival_steps <= steps.saturating_mul(RIVAL_SHARE) {
            let learner = started(&mut learner, || Learner::new(arena, priorities, budget))?;
            solution = learner.resume(rival_steps)?;
            if solution.is_none() {
                let promoter = started(&mut promoter, || Promoter::new(arena, priorities, budget))?;
                solution =
                    promoter.resume(rival_steps.saturating_mul(PROMOTER_STEPS_PER_LEARNER_STEP))?;
            }
            rival_steps = rival_steps.saturating_add(rival_steps / 8);
        }
        if solution.is_some() || steps >= bound {
            return Ok(solution);
        }
        steps = steps.saturating_mul(4);
    }
}

fn started<T>(
    solver: &mut Option<T>,
    start: impl FnOnce() -> Result<T, Limit>,
) -> Result<&mut T, Limit> {
    Ok(match solver {
        Some(solver) => solver,
        missing => missing.insert(start()?),
    })
}
