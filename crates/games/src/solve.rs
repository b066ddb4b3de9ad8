//! Objectives, and the choice of a solver.

use omegakit_automata_core::internal::explicit::compressed_priorities;
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Race, effort, sort_unique, within_steps};

use crate::subgame::Subgames;
use crate::{Arena, Player, Solution, VertexId, progress_measures, promotion, tangles, zielonka};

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
        (Algorithm::TangleLearning, _) => tangles::solve(arena, &priorities, budget)?,
        (Algorithm::PriorityPromotion, _) => promotion::solve(arena, &priorities, budget)?,
        (Algorithm::Auto, _) => {
            let quadratic = (arena.vertex_count() as u64).saturating_mul(arena.edge_count() as u64);
            let bound = (count == 3).then_some(quadratic);
            race(arena, &priorities, bound, budget)?.map_or_else(by_measures, Ok)?
        }
        _ => by_zielonka(budget)?,
    })
}

/// Zielonka's algorithm, and if that is slow, a race with tangle learning and priority promotion: each of
/// them is exponential on families that another solves at once. `None` if Zielonka's exceeds a `bound`.
fn race(
    arena: &Arena,
    priorities: &[u32],
    bound: Option<u64>,
    budget: &Budget,
) -> Result<Option<Solution>, Limit> {
    let by_zielonka =
        |is_hard, budget: &Budget| zielonka::solve(arena, priorities, is_hard, budget);
    let steps = effort::ZIELONKA_ALONE.of(arena.vertex_count() + arena.edge_count());
    for is_hard in [false, true] {
        if let Some(solution) = within_steps(budget, steps, |it| by_zielonka(is_hard, it))? {
            return Ok(Some(solution));
        }
    }
    let answer = |solution| Some(Some(solution));
    let mut race = Race::new(budget);
    race.enter("Zielonka", |budget| match bound {
        Some(bound) => within_steps(budget, bound, |it| by_zielonka(true, it)).map(Some),
        None => by_zielonka(true, budget).map(answer),
    });
    race.enter("tangle learning", |budget| tangles::solve(arena, priorities, budget).map(answer))
        .weight(effort::TANGLE_WEIGHT);
    race.enter("priority promotion", |it| promotion::solve(arena, priorities, it).map(answer))
        .weight(effort::PROMOTION_WEIGHT);
    race.run().map(Option::flatten)
}
