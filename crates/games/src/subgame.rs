//! Nested subgames as suffixes of one array, and attractors inside them.

use std::ops::Range;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Meter, NONE};

use crate::{Arena, Player, Solution};

/// An attractor follows this many of its targets to the end before it takes the next ones, so that
/// their surroundings are still in the cache.
const BATCH: usize = 64;

/// What an attractor reads and writes about a vertex, together in one cache line.
#[derive(Clone, Copy, Debug)]
struct Cell {
    /// The place in `order`; 0 for a vertex outside every subgame.
    place: u32,
    /// The position, among its successors, of the one by which it last escaped an attractor.
    escape: u32,
}

/// The subgame at `start` is `order[start..]`. The first is at [`Self::FIRST`].
#[derive(Debug)]
pub(crate) struct Subgames<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) order: Vec<u32>,
    cells: Vec<Cell>,
    pub(crate) solution: Solution,
    pub(crate) meter: Meter,
    _charge: Charge,
}

impl<'a> Subgames<'a> {
    pub(crate) const FIRST: usize = 1;

    pub(crate) fn new(
        arena: &'a Arena,
        solution: Solution,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        // A cell, a place in `order`, and a move.
        let _charge = Charge::of::<(Cell, u32, u32)>(arena.vertex_count(), budget)?;
        let cells = vec![Cell { place: 0, escape: 0 }; arena.vertex_count()];
        Ok(Self { arena, order: vec![0], cells, solution, meter: Meter::new(budget), _charge })
    }

    /// Makes `vertices` the first subgame. Each must have a successor among them.
    pub(crate) fn load(&mut self, vertices: impl Iterator<Item = u32>) {
        self.order.drain(Self::FIRST..).for_each(|vertex| self.cells[vertex as usize].place = 0);
        self.order.extend(vertices);
        for (place, &vertex) in self.order.iter().enumerate().skip(Self::FIRST) {
            self.cells[vertex as usize].place = place as u32;
        }
    }

    #[inline]
    pub(crate) fn swap_into(&mut self, vertex: u32, place: usize) {
        let (old, displaced) = (self.cells[vertex as usize].place, self.order[place]);
        self.order[old as usize] = displaced;
        self.cells[displaced as usize].place = old;
        self.order[place] = vertex;
        self.cells[vertex as usize].place = place as u32;
    }

    /// Moves the chosen vertices among `order[from..]` to `start..`, and returns where they end.
    pub(crate) fn gather(
        &mut self,
        start: usize,
        from: usize,
        is_chosen: impl Fn(u32, &Solution) -> bool,
    ) -> Result<usize, Limit> {
        self.meter.tick(self.order.len() - from)?;
        let mut end = start;
        for place in from..self.order.len() {
            if is_chosen(self.order[place], &self.solution) {
                self.swap_into(self.order[place], end);
                end += 1;
            }
        }
        Ok(end)
    }

    /// Extends `order[start..end]` to the attractor of `player` in the subgame at `start`, with the
    /// moves that lead there, and returns its new end. Linear in the edges that it touches.
    pub(crate) fn attract(
        &mut self,
        player: Player,
        start: usize,
        mut end: usize,
    ) -> Result<usize, Limit> {
        let (targets, mut next) = (end, end);
        for first in (start..targets).step_by(BATCH) {
            for place in first..targets.min(first + BATCH) {
                end = self.draw_in(player, place, end)?;
            }
            while next < end {
                end = self.draw_in(player, next, end)?;
                next += 1;
            }
        }
        Ok(end)
    }

    /// Extends the attractor that ends at `end` by predecessors of `order[place]`.
    #[inline(always)]
    fn draw_in(&mut self, player: Player, place: usize, mut end: usize) -> Result<usize, Limit> {
        let (arena, target) = (self.arena, self.order[place]);
        let sources = if end < self.order.len() { &arena.predecessors[target] } else { &[][..] };
        self.meter.tick(2 + 2 * sources.len())?;
        for &source in sources {
            if !self.is_inside(source, end) {
                continue;
            } else if arena.owners[source as usize] == player {
                self.solution.moves[source as usize] = target;
            } else if self.can_escape(source, end) {
                continue;
            }
            self.swap_into(source, end);
            end += 1;
        }
        Ok(end)
    }

    /// Whether `vertex` is in the subgame at `start`.
    #[inline]
    fn is_inside(&self, vertex: u32, start: usize) -> bool {
        self.cells[vertex as usize].place as usize >= start
    }

    /// Whether `vertex` has a successor in the subgame at `start`. The search goes round from the
    /// last one found, so its cost over one attractor is linear in the successors.
    #[inline]
    fn can_escape(&mut self, vertex: u32, start: usize) -> bool {
        let (row, last) =
            (&self.arena.successors[vertex], self.cells[vertex as usize].escape as usize);
        let found =
            (last..row.len()).chain(0..last).find(|&index| self.is_inside(row[index], start));
        found.inspect(|&index| self.cells[vertex as usize].escape = index as u32).is_some()
    }

    /// Makes the moves of `player` from `places` lead into the subgame at `start`, where they do not yet.
    pub(crate) fn stay(&mut self, player: Player, places: Range<usize>, start: usize) {
        for &vertex in self.order[places]
            .iter()
            .filter(|&&vertex| self.arena.owners[vertex as usize] == player)
        {
            let choice = self.solution.moves[vertex as usize];
            if choice == NONE || !self.is_inside(choice, start) {
                self.solution.moves[vertex as usize] = self.arena.successors[vertex]
                    .iter()
                    .copied()
                    .find(|&other| self.is_inside(other, start))
                    .expect("a subgame has no dead end");
            }
        }
    }

    pub(crate) fn award(&mut self, player: Player, places: Range<usize>) {
        self.order[places]
            .iter()
            .for_each(|&vertex| self.solution.winners[vertex as usize] = player);
    }
}
