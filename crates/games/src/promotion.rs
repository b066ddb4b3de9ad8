//! Priority promotion, after Benerecetti, Dell'Erba and Mogavero, "Solving parity games via priority
//! promotion", with their region recovery.
//!
//! The game is split into regions from the top priority down. The player of a region wins every play
//! that stays in it, and it can be left downwards only from its *tops*, the vertices of its priority.
//! One that cannot be left downwards at all joins the lowest region that the opponent can flee to, and
//! the split goes on from there. With nowhere to flee, it is won.

use std::ops::Range;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Csr};

use crate::subgame::Subgames;
use crate::{Arena, Player, Solution};

/// The level of a solved vertex.
const SOLVED: u32 = u32::MAX;

/// Solves the game with these compressed `priorities`.
pub(crate) fn solve(arena: &Arena, priorities: &[u32], budget: &Budget) -> Result<Solution, Limit> {
    let mut promoter = Promoter::new(arena, priorities, budget)?;
    while promoter.solved_end < promoter.games.order.len() {
        let mut region = Some(promoter.next_region()?);
        while let Some(last) = region {
            if promoter.is_open(last)? {
                promoter.regions.push(last);
                break;
            }
            region = promoter.promote(last)?;
        }
    }
    Ok(promoter.games.solution)
}

#[derive(Clone, Copy, Debug)]
struct Region {
    level: u32,
    /// Its places in the order of the subgames. The tops of its first attractor end at `tops`.
    start: usize,
    tops: usize,
    end: usize,
}

#[derive(Debug)]
struct Promoter<'a> {
    /// The solved vertices, then the `regions`, then the rest.
    games: Subgames<'a>,
    priorities: &'a [u32],
    by_priority: Csr<u32>,
    solved_end: usize,
    regions: Vec<Region>,
    /// The priority of the region that each vertex is or was last in; its own, if there is none.
    levels: Vec<u32>,
    /// The regions that a promotion has set aside, by level. They may have lost vertices since.
    former: Vec<Charged<Vec<u32>>>,
    _charge: Charge,
}

impl<'a> Promoter<'a> {
    fn new(arena: &'a Arena, priorities: &'a [u32], budget: &Budget) -> Result<Self, Limit> {
        let count = priorities.iter().max().map_or(0, |&highest| highest as usize + 1);
        let bytes = priorities.len() * size_of::<[u32; 2]>()
            + count * size_of::<(Region, Charged<Vec<u32>>)>();
        let _charge = Charge::of::<u8>(bytes, budget)?;
        let blank = Solution::blank(priorities.len(), Player::Even);
        let mut games = Subgames::new(arena, blank, budget)?;
        games.load(0..priorities.len() as u32);
        Ok(Self {
            games,
            priorities,
            by_priority: Csr::group(count, priorities.iter().copied().zip(0..u32::MAX)),
            solved_end: Subgames::FIRST,
            regions: Vec::new(),
            levels: priorities.to_vec(),
            former: (0..count).map(|_| Charged::new(budget)).collect(),
            _charge,
        })
    }

    /// The highest region of the rest, which must not be empty.
    fn next_region(&mut self) -> Result<Region, Limit> {
        let (mut level, start) = match self.regions.last() {
            Some(last) => (last.level, last.end),
            None => (self.former.len() as u32, self.solved_end),
        };
        loop {
            level -= 1;
            self.games.meter.tick(2 + self.by_priority[level].len())?;
            let mut tops = start;
            for &top in &self.by_priority[level] {
                if self.levels[top as usize] == level {
                    self.games.swap_into(top, tops);
                    tops += 1;
                }
            }
            let recovered = self.recover(level, tops)?;
            if recovered > start {
                let end = self.attract(Player::of_priority(level), level, start..recovered)?;
                return Ok(Region { level, start, tops, end });
            }
        }
    }

    /// Moves what is left of the former region of `level` to `start..` if that is still a region, and
    /// otherwise dissolves it. Returns the end.
    fn recover(&mut self, level: u32, start: usize) -> Result<usize, Limit> {
        let mut end = start;
        for &vertex in self.former[level as usize].iter() {
            if self.levels[vertex as usize] == level {
                self.games.swap_into(vertex, end);
                end += 1;
            }
        }
        self.former[level as usize].clear();
        let (arena, player) = (self.games.arena, Player::of_priority(level));
        for place in start..end {
            let vertex = self.games.order[place];
            self.games.meter.tick(2 + arena.successors[vertex].len())?;
            let is_held = if arena.owners[vertex as usize] == player {
                self.levels[self.games.solution.moves[vertex as usize] as usize] == level
            } else {
                arena.successors[vertex].iter().all(|&it| self.levels[it as usize] >= level)
            };
            if !is_held {
                for &member in &self.games.order[start..end] {
                    self.levels[member as usize] = self.priorities[member as usize];
                }
                return Ok(start);
            }
        }
        Ok(end)
    }

    /// Gives `level` to the attractor of `places` in the subgame that starts there, and returns its end.
    fn attract(
        &mut self,
        player: Player,
        level: u32,
        places: Range<usize>,
    ) -> Result<usize, Limit> {
        let end = self.games.attract(player, places.start, places.end)?;
        for &vertex in &self.games.order[places.start..end] {
            self.levels[vertex as usize] = level;
        }
        Ok(end)
    }

    /// Whether the play can leave the last region downwards. If not, the tops get moves that stay.
    fn is_open(&mut self, Region { level, start, tops, .. }: Region) -> Result<bool, Limit> {
        let (arena, levels) = (self.games.arena, &self.levels);
        for &top in &self.games.order[start..tops] {
            self.games.meter.tick(2 + arena.successors[top].len())?;
            let mut targets = arena.successors[top].iter().copied();
            if arena.owners[top as usize] == Player::of_priority(level) {
                match targets.find(|&it| levels[it as usize] == level) {
                    Some(target) => self.games.solution.moves[top as usize] = target,
                    None => return Ok(true),
                }
            } else if targets.any(|it| levels[it as usize] < level) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Joins a closed region to the one that it is promoted to, which it takes off the stack and
    /// returns; or to the solved vertices.
    fn promote(&mut self, closed: Region) -> Result<Option<Region>, Limit> {
        let (arena, player) = (self.games.arena, Player::of_priority(closed.level));
        let mut refuge = SOLVED;
        for &vertex in &self.games.order[closed.start..closed.end] {
            self.games.meter.tick(2 + arena.successors[vertex].len())?;
            if arena.owners[vertex as usize] != player {
                let levels = arena.successors[vertex].iter().map(|&it| self.levels[it as usize]);
                refuge = levels.filter(|&level| level > closed.level).fold(refuge, u32::min);
            }
        }
        while let Some(Region { level, tops, end, .. }) =
            self.regions.pop_if(|it| it.level < refuge)
        {
            self.games.meter.tick(end - tops)?;
            self.former[level as usize].extend(self.games.order[tops..end].iter().copied())?;
        }
        let joined = self.regions.pop();
        let start = joined.map_or(self.solved_end, |region| region.end);
        for (from, to) in (closed.start..closed.end).zip(start..) {
            self.games.swap_into(self.games.order[from], to);
        }
        let end = self.attract(player, refuge, start..start + closed.end - closed.start)?;
        if joined.is_none() {
            self.games.award(player, start..end);
            self.solved_end = end;
        }
        Ok(joined.map(|region| Region { end, ..region }))
    }
}
