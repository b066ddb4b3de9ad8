//! Nested subgames as suffixes of one array, and attractors inside them.

use omegakit_automata_core::internal::Meter;
use omegakit_automata_core::{Budget, Limit};

use crate::{Arena, Player, Solution};

/// What an attractor reads and writes about a vertex, together in one cache line.
#[derive(Clone, Copy, Debug)]
struct Cell {
    /// The place in `order`; 0 for a vertex outside every subgame.
    place: u32,
    /// The attractor for which `escapes` was counted.
    round: u32,
    escapes: u32,
    owner: Player,
}

/// The subgame at `start` is `order[start..]`. The first is at [`Self::FIRST`].
#[derive(Debug)]
pub(crate) struct Subgames<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) order: Vec<u32>,
    cells: Vec<Cell>,
    round: u32,
    pub(crate) solution: Solution,
    pub(crate) meter: Meter,
}

impl<'a> Subgames<'a> {
    pub(crate) const FIRST: usize = 1;

    pub(crate) fn new(
        arena: &'a Arena,
        solution: Solution,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut meter = Meter::new(budget);
        meter.charge(arena.vertex_count() * (size_of::<Cell>() + 9))?;
        let cells = arena
            .owners
            .iter()
            .map(|&owner| Cell { place: 0, round: 0, escapes: 0, owner })
            .collect();
        Ok(Self { arena, order: vec![0], cells, round: 0, solution, meter })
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
    fn swap_into(&mut self, vertex: u32, place: usize) {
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
        self.round = self.round.checked_add(1).unwrap_or_else(|| {
            self.cells.iter_mut().for_each(|cell| cell.round = 0);
            1
        });
        let (arena, mut next) = (self.arena, start);
        while next < end && end < self.order.len() {
            let target = self.order[next];
            next += 1;
            self.meter.tick(2 + 2 * arena.predecessors[target].len())?;
            for &source in &arena.predecessors[target] {
                let mut cell = self.cells[source as usize];
                if (cell.place as usize) < end {
                    continue;
                } else if cell.owner == player {
                    self.solution.moves[source as usize] = target;
                } else {
                    if cell.round != self.round {
                        let inside = arena.successors[source]
                            .iter()
                            .filter(|&&other| self.cells[other as usize].place as usize >= start);
                        (cell.round, cell.escapes) = (self.round, inside.count() as u32);
                    }
                    cell.escapes -= 1;
                    self.cells[source as usize] = cell;
                    if cell.escapes > 0 {
                        continue;
                    }
                }
                self.swap_into(source, end);
                end += 1;
            }
        }
        Ok(end)
    }

    /// Makes the moves of `player` from `places` lead into the subgame at `start`, where they do not yet.
    pub(crate) fn stay(&mut self, player: Player, places: std::ops::Range<usize>, start: usize) {
        for &vertex in
            self.order[places].iter().filter(|&&vertex| self.cells[vertex as usize].owner == player)
        {
            let is_inside = |other: &u32| {
                self.cells.get(*other as usize).is_some_and(|cell| cell.place as usize >= start)
            };
            let choice = &mut self.solution.moves[vertex as usize];
            if !is_inside(choice) {
                *choice = self.arena.successors[vertex]
                    .iter()
                    .copied()
                    .find(is_inside)
                    .expect("a subgame has no dead end");
            }
        }
    }

    pub(crate) fn award(&mut self, player: Player, places: std::ops::Range<usize>) {
        self.order[places]
            .iter()
            .for_each(|&vertex| self.solution.winners[vertex as usize] = player);
    }
}
