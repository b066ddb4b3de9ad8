//! PGSolver's formats for parity games and their solutions.

mod read;
mod scanner;
mod write;

use omegakit_games::{Arena, VertexId};
use omegakit_support::Csr;

/// A parity game with what its file adds: the ids, which may have gaps, the names and the start.
///
/// The vertices of the arena are in the order of their ids.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_games::{Config, Objective, solve};
/// let budget = Budget::unlimited();
/// let game = omegakit_formats::Game::read(b"3 2 0 7; 7 1 1 3,7;", &budget)?;
/// let solution = solve(game.arena(), &Objective::Parity, &Config::default(), &budget)?;
/// assert_eq!(game.solution_to_pgsolver(&solution), "paritysol 7;\n3 1;\n7 1 7;\n");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Game {
    arena: Arena,
    /// Sorted; empty if each id is the number of its vertex.
    ids: Vec<u32>,
    /// Empty if no vertex has a name.
    names: Csr<u8>,
    start: Option<VertexId>,
}

impl Game {
    /// The game graph.
    #[must_use]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    /// The id that `vertex` has in the file.
    #[must_use]
    pub fn id(&self, vertex: VertexId) -> u32 {
        self.ids.get(vertex.index()).copied().unwrap_or(vertex.index() as u32)
    }

    /// The vertex with this id.
    #[must_use]
    pub fn vertex(&self, id: u32) -> Option<VertexId> {
        position(&self.ids, self.arena.vertex_count(), id).map(VertexId::new)
    }

    /// The name of `vertex`, if it has one.
    #[must_use]
    pub fn name(&self, vertex: VertexId) -> Option<&str> {
        let bytes =
            (vertex.index() < self.names.len()).then(|| &self.names[vertex.index() as u32])?;
        std::str::from_utf8(bytes).ok().filter(|name| !name.is_empty())
    }

    /// The vertex on the `start` line, if there is one.
    #[must_use]
    pub fn start(&self) -> Option<VertexId> {
        self.start
    }
}

impl From<Arena> for Game {
    fn from(arena: Arena) -> Self {
        Self { arena, ids: Vec::new(), names: Csr::default(), start: None }
    }
}

fn position(ids: &[u32], count: usize, id: u32) -> Option<u32> {
    if ids.is_empty() {
        ((id as usize) < count).then_some(id)
    } else {
        ids.binary_search(&id).ok().map(|found| found as u32)
    }
}
