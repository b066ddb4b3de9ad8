//! Jurdziński's small progress measures for three priorities, with the counters of Etessami, Wilke
//! and Schuller that bound the work by vertices times edges.
//!
//! The protagonist is the player whom the middle priority harms. A measure counts how many such
//! vertices the antagonist can force before the top priority comes.

use std::collections::VecDeque;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Meter};

use crate::subgame::Subgames;
use crate::{Arena, Player, Solution, zielonka};

const TOP: u32 = u32::MAX;

/// Solves for compressed `priorities` from `lowest` to `lowest + 2`.
pub(crate) fn solve(
    arena: &Arena,
    priorities: &[u32],
    lowest: u32,
    budget: &Budget,
) -> Result<Solution, Limit> {
    let protagonist = Player::of_priority(lowest);
    let measures = least_measures(arena, priorities, lowest, budget)?;
    let measure = |vertex: &u32| measures[*vertex as usize];
    let mut solution = Solution::blank(arena.vertex_count(), protagonist);
    for (choice, targets) in solution.moves.iter_mut().zip(arena.successors.rows()) {
        *choice = targets.iter().copied().min_by_key(measure).unwrap_or(*choice);
    }
    // The measures hold no strategy for the antagonist, whose region is a game of its own.
    let mut games = Subgames::new(arena, solution, budget)?;
    games.load((0..arena.vertex_count() as u32).filter(|vertex| measure(vertex) == TOP));
    zielonka::solve_loaded(&mut games, priorities)?;
    Ok(games.solution)
}

fn least_measures(
    arena: &Arena,
    priorities: &[u32],
    lowest: u32,
    budget: &Budget,
) -> Result<Vec<u32>, Limit> {
    let (mut meter, count) = (Meter::new(budget), arena.vertex_count());
    // A measure, the best of the successors with its count, and a place in the queue.
    let _charge = Charge::of::<[u32; 4]>(count, budget)?;
    let is_minimising = |vertex: u32| arena.owners[vertex as usize] == Player::of_priority(lowest);
    let bound = priorities.iter().filter(|&&priority| priority == lowest + 1).count() as u32;
    let mut measures = vec![0; count];
    // The best measure among the successors of each vertex, and how many of them have it.
    let mut best: Vec<(u32, u32)> =
        arena.successors.rows().map(|targets| (0, targets.len() as u32)).collect();
    let (mut queue, mut is_queued) = (VecDeque::from_iter(0..count as u32), vec![true; count]);
    while let Some(vertex) = queue.pop_front() {
        is_queued[vertex as usize] = false;
        meter.tick(4 + arena.successors[vertex].len() + arena.predecessors[vertex].len())?;
        if best[vertex as usize].1 == 0 {
            let after = arena.successors[vertex].iter().map(|&target| measures[target as usize]);
            let least = after.clone().min().unwrap_or(TOP);
            best[vertex as usize] =
                (least, after.filter(|&measure| measure == least).count() as u32);
        }
        let new = match (best[vertex as usize].0, priorities[vertex as usize] - lowest) {
            (TOP, _) => TOP,
            (_, 2) => 0,
            (next, step) if next + step > bound => TOP,
            (next, step) => next + step,
        };
        let old = std::mem::replace(&mut measures[vertex as usize], new);
        for &source in arena.predecessors[vertex].iter().filter(|_| new != old) {
            let (value, attained) = &mut best[source as usize];
            let has_risen = if is_minimising(source) {
                *attained -= u32::from(*value == old && *attained > 0);
                *attained == 0
            } else {
                new > std::mem::replace(value, new.max(*value))
            };
            if has_risen && !std::mem::replace(&mut is_queued[source as usize], true) {
                queue.push_back(source);
            }
        }
    }
    Ok(measures)
}
