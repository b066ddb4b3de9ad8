//! Who wins where, and how.

use omegakit_support::NONE;

use crate::{Arena, Player, VertexId};

/// The winner of every vertex, and a move wherever the winner owns the vertex.
///
/// Collect `(winner, move)` pairs, in the order of the vertices, to make one for
/// [`verify`](crate::verify). The accessors panic on a vertex that does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) winners: Vec<Player>,
    pub(crate) moves: Vec<u32>,
}

impl Solution {
    pub(crate) fn blank(vertices: usize, winner: Player) -> Self {
        Self { winners: vec![winner; vertices], moves: vec![NONE; vertices] }
    }

    /// Forgets the moves that solvers leave behind at vertices whose owner loses.
    pub(crate) fn tidied(mut self, arena: &Arena) -> Self {
        for ((choice, winner), owner) in self.moves.iter_mut().zip(&self.winners).zip(&arena.owners)
        {
            *choice = if winner == owner { *choice } else { NONE };
        }
        self
    }

    /// The number of vertices.
    #[must_use]
    pub fn vertex_count(&self) -> usize {
        self.winners.len()
    }

    /// The player who wins from `vertex`.
    #[must_use]
    pub fn winner(&self, vertex: VertexId) -> Player {
        self.winners[vertex.index()]
    }

    /// Where the winner moves from `vertex`, if the winner owns it.
    #[must_use]
    pub fn strategy(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.moves[vertex.index()]).filter(|&target| target != NONE).map(VertexId)
    }

    /// The vertices from which `player` wins, in order.
    pub fn region(&self, player: Player) -> impl Iterator<Item = VertexId> + '_ {
        (0..self.winners.len() as u32)
            .map(VertexId)
            .filter(move |&vertex| self.winner(vertex) == player)
    }
}

impl FromIterator<(Player, Option<VertexId>)> for Solution {
    fn from_iter<I: IntoIterator<Item = (Player, Option<VertexId>)>>(entries: I) -> Self {
        let (winners, moves) = entries
            .into_iter()
            .map(|(winner, choice)| (winner, choice.map_or(NONE, |target| target.0)))
            .unzip();
        Self { winners, moves }
    }
}
