//! Zielonka's algorithm on an explicit stack. With two priorities it is the classical algorithm for
//! Büchi games.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::Components;

use crate::subgame::Subgames;
use crate::{Arena, Player, Solution};

/// Each level of the recursion scans its subgame. With more priorities than this, that costs more
/// than splitting the game into its SCCs.
const MOST_PRIORITIES_WITHOUT_SCCS: u32 = 128;

/// A call that waits for the game without its top priorities.
struct Frame {
    start: usize,
    /// The end of the attractor of the top vertices.
    attracted: usize,
    player: Player,
}

/// Solves for the compressed `priorities`. A game that `is_hard` is always split into its SCCs.
pub(crate) fn solve(
    arena: &Arena,
    priorities: &[u32],
    is_hard: bool,
    budget: &Budget,
) -> Result<Solution, Limit> {
    let mut games =
        Subgames::new(arena, Solution::blank(arena.vertex_count(), Player::Even), budget)?;
    if !is_hard && priorities.iter().all(|&priority| priority <= MOST_PRIORITIES_WITHOUT_SCCS) {
        games.load(0..arena.vertex_count() as u32);
        solve_loaded(&mut games, priorities)?;
    } else {
        solve_by_components(&mut games, priorities, budget)?;
    }
    Ok(games.solution)
}

/// Solves the first subgame.
pub(crate) fn solve_loaded(games: &mut Subgames<'_>, priorities: &[u32]) -> Result<(), Limit> {
    let (end, mut stack) = (games.order.len(), Vec::<Frame>::new());
    let mut start = Subgames::FIRST;
    loop {
        while start < end {
            let mut highest = [None; 2];
            for priority in games.order[start..].iter().map(|&vertex| priorities[vertex as usize]) {
                highest[priority as usize % 2] = highest[priority as usize % 2].max(Some(priority));
            }
            // All priorities above the opponent's highest count as one.
            let (player, bar) = if highest[0] > highest[1] {
                (Player::Even, highest[1])
            } else {
                (Player::Odd, highest[0])
            };
            let tops =
                games.gather(start, start, |vertex, _| Some(priorities[vertex as usize]) > bar)?;
            let attracted = games.attract(player, start, tops)?;
            games.stay(player, start..tops, start);
            stack.push(Frame { start, attracted, player });
            start = attracted;
        }
        let Some(Frame { start: own, attracted, player }) = stack.pop() else { return Ok(()) };
        games.award(player, own..attracted);
        let lost = games.gather(own, attracted, |vertex, solution| {
            solution.winners[vertex as usize] != player
        })?;
        let extended = games.attract(player.opponent(), own, lost)?;
        games.award(player.opponent(), lost..extended);
        // If the opponent attracts nothing, the rest is the player's as it stands; but a move from a
        // top vertex may lead into the lost part.
        if extended > lost {
            start = extended;
        } else if lost > own {
            games.stay(player, lost..end, lost);
        }
    }
}

/// Solves the SCCs from the last to the first, and after each attracts to its two regions.
fn solve_by_components(
    games: &mut Subgames<'_>,
    priorities: &[u32],
    budget: &Budget,
) -> Result<(), Limit> {
    let (arena, count) = (games.arena, priorities.len());
    let components = Components::new(
        count,
        0..count as u32,
        |vertex| arena.successors[vertex].iter().copied(),
        budget,
    )?;
    // The successors of a vertex that its owner has not lost yet; 0 once it is solved.
    let mut escapes: Vec<u32> =
        arena.successors.rows().map(|targets| targets.len() as u32).collect();
    let mut solved = Vec::new();
    for members in components.members().rows() {
        solved.extend(members.iter().filter(|&&vertex| escapes[vertex as usize] > 0));
        games.load(solved.iter().copied());
        solve_loaded(games, priorities)?;
        solved.iter().for_each(|&vertex| escapes[vertex as usize] = 0);
        while let Some(target) = solved.pop() {
            let winner = games.solution.winners[target as usize];
            games.meter.tick(2 + 2 * arena.predecessors[target].len())?;
            for &source in &arena.predecessors[target] {
                let left = &mut escapes[source as usize];
                if *left == 0 {
                    continue;
                }
                *left = if arena.owners[source as usize] == winner { 0 } else { *left - 1 };
                if *left == 0 {
                    (
                        games.solution.winners[source as usize],
                        games.solution.moves[source as usize],
                    ) = (winner, target);
                    solved.push(source);
                }
            }
        }
    }
    Ok(())
}
