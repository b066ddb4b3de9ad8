//! Simulation games as arenas. The simulator is Even and the challenger is Odd.

use std::hash::Hash;

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_games::{Arena, Config, Objective, Player, Solution, VertexId, solve};
use omegakit_support::{Charge, Charged, Csr, Meter, Numbering, Table as _};

/// The rules of a game.
pub(crate) trait Rules {
    type Position: Copy + Eq + Hash;

    /// Adds the moves from `position` to `out`, and returns who chooses and the priority. A player
    /// without a move loses.
    fn moves(&self, position: Self::Position, out: &mut Vec<Self::Position>) -> (Player, u32);

    /// Whether the challenger wins only by leaving the simulator without a move.
    fn is_safety(&self) -> bool;
}

/// An arena under construction.
pub(crate) struct Table<P> {
    owners: Charged<Vec<Player>>,
    priorities: Charged<Vec<u32>>,
    successors: Charged<Csr<u32>>,
    moves: Vec<P>,
    meter: Meter,
}

impl<P: Copy> Table<P> {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self {
            owners: Charged::new(budget),
            priorities: Charged::new(budget),
            successors: Charged::new(budget),
            moves: Vec::new(),
            meter: Meter::new(budget),
        }
    }

    /// Adds the next vertex. `number` gives the vertex of a position.
    pub(crate) fn push(
        &mut self,
        rules: &impl Rules<Position = P>,
        position: P,
        mut number: impl FnMut(P) -> Result<u32, Limit>,
    ) -> Result<(), Error> {
        let (owner, priority) = rules.moves(position, &mut self.moves);
        self.meter.tick(8 + 2 * self.moves.len())?;
        // A dead end becomes a loop that its owner loses.
        let is_stuck = self.moves.is_empty();
        self.priorities.push(if is_stuck { owner.opponent() as u32 } else { priority })?;
        self.moves.drain(..).try_for_each(|next| self.successors.push(number(next)?))?;
        self.successors.push_row(is_stuck.then_some(self.owners.len() as u32))?;
        Ok(self.owners.push(owner)?)
    }

    pub(crate) fn solve(self, is_safety: bool) -> Result<(Arena, Solution), Error> {
        // The arena has the table again, and the predecessors.
        let bytes = self.owners.bytes() + self.priorities.bytes() + 2 * self.successors.bytes();
        let (owners, priorities) = (self.owners.into_inner(), self.priorities.into_inner());
        let successors = self.successors.into_inner();
        let _charge = Charge::of::<u8>(bytes, self.meter.budget())?;
        let arena = omegakit_games::internal::arena(owners, priorities, successors);
        let safe = arena.vertices().filter(|&vertex| arena.priority(vertex) == 0);
        let objective =
            if is_safety { Objective::Safety(safe.collect()) } else { Objective::Parity };
        let solution = solve(&arena, &objective, &Config::default(), self.meter.budget())?;
        Ok((arena, solution))
    }
}

/// The part of a game that some positions reach, solved.
pub(crate) struct Solved<P> {
    positions: Charged<Numbering<P>>,
    arena: Arena,
    solution: Solution,
}

impl<P: Copy + Eq + Hash> Solved<P> {
    pub(crate) fn new(
        rules: &impl Rules<Position = P>,
        roots: impl Iterator<Item = P>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (mut positions, mut table) = (Charged::<Numbering<P>>::new(budget), Table::new(budget));
        for root in roots {
            table.meter.tick(8)?;
            positions.number(root)?;
        }
        while let Some(position) = positions.key(table.owners.len()) {
            table.push(rules, position, |next| positions.number(next))?;
        }
        let (arena, solution) = table.solve(rules.is_safety())?;
        Ok(Self { positions, arena, solution })
    }

    pub(crate) fn simulator_wins(&self, position: P) -> bool {
        self.positions
            .find(position)
            .is_some_and(|vertex| self.solution.winner(VertexId::new(vertex)) == Player::Even)
    }

    /// The positions that can follow `position` when its winner plays to win.
    pub(crate) fn continuations(&self, position: P) -> Vec<P> {
        let Some(vertex) = self.positions.find(position).map(VertexId::new) else {
            return Vec::new();
        };
        let is_played = |&next: &VertexId| {
            next != vertex && self.solution.strategy(vertex).is_none_or(|chosen| chosen == next)
        };
        self.arena
            .successors(vertex)
            .filter(is_played)
            .map(|next| self.positions.keys()[next.index()])
            .collect()
    }
}
