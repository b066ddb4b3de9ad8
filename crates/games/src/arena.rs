//! Game graphs.

use std::fmt;

use omegakit_automata_core::{Error, limits};
use omegakit_support::Csr;

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Player {
    /// Player 0, who wins a parity game when the highest priority seen infinitely often is even.
    Even,
    /// Player 1.
    Odd,
}

impl Player {
    /// The other player.
    #[must_use]
    pub fn opponent(self) -> Self {
        if self == Self::Even { Self::Odd } else { Self::Even }
    }

    /// The player whom this priority favours.
    #[must_use]
    pub fn of_priority(priority: u32) -> Self {
        if priority.is_multiple_of(2) { Self::Even } else { Self::Odd }
    }
}

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A vertex of an [`Arena`]. Vertices are numbered from 0 without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub(crate) u32);

impl VertexId {
    /// The vertex with this number.
    #[must_use]
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The number of this vertex.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for VertexId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An immutable game graph. Each vertex has an owner, a priority and at least one successor.
///
/// The accessors panic on a vertex that does not exist.
///
/// ```
/// # use omegakit_games::{Arena, Player};
/// let mut builder = Arena::builder();
/// let (u, v) = (builder.add_vertex(Player::Even, 1), builder.add_vertex(Player::Odd, 2));
/// builder.add_edge(u, u).add_edge(u, v).add_edge(v, u);
/// assert_eq!(builder.build()?.predecessors(u).len(), 2);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Arena {
    pub(crate) owners: Vec<Player>,
    pub(crate) priorities: Vec<u32>,
    pub(crate) successors: Csr<u32>,
    pub(crate) predecessors: Csr<u32>,
}

/// The arena with these parts. The caller vouches that every vertex has successors, which exist.
pub fn arena(owners: Vec<Player>, priorities: Vec<u32>, successors: Csr<u32>) -> Arena {
    debug_assert!(priorities.len() == owners.len() && successors.len() == owners.len());
    debug_assert!(successors.rows().all(|targets| !targets.is_empty()));
    let predecessors = successors.reversed(owners.len(), |source, &target| (target, source));
    Arena { owners, priorities, successors, predecessors }
}

impl Arena {
    /// Starts an arena without vertices.
    #[must_use]
    pub fn builder() -> ArenaBuilder {
        ArenaBuilder::default()
    }

    /// The number of vertices.
    #[must_use]
    pub fn vertex_count(&self) -> usize {
        self.owners.len()
    }

    /// The number of edges.
    #[must_use]
    pub fn edge_count(&self) -> usize {
        self.successors.items().len()
    }

    /// All vertices, in order.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = VertexId> + Clone + use<> {
        (0..self.vertex_count() as u32).map(VertexId)
    }

    /// The player who moves at `vertex`.
    #[must_use]
    pub fn owner(&self, vertex: VertexId) -> Player {
        self.owners[vertex.index()]
    }

    /// The priority of `vertex`.
    #[must_use]
    pub fn priority(&self, vertex: VertexId) -> u32 {
        self.priorities[vertex.index()]
    }

    /// The targets of the edges from `vertex`.
    pub fn successors(
        &self,
        vertex: VertexId,
    ) -> impl ExactSizeIterator<Item = VertexId> + Clone + '_ {
        self.successors[vertex.0].iter().copied().map(VertexId)
    }

    /// The sources of the edges into `vertex`.
    pub fn predecessors(
        &self,
        vertex: VertexId,
    ) -> impl ExactSizeIterator<Item = VertexId> + Clone + '_ {
        self.predecessors[vertex.0].iter().copied().map(VertexId)
    }
}

impl fmt::Debug for Arena {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |vertex: VertexId| {
            (vertex.0, (self.owner(vertex), self.priority(vertex), &self.successors[vertex.0]))
        };
        f.debug_map().entries(self.vertices().map(line)).finish()
    }
}

/// Builds an [`Arena`]. Mistakes are reported by [`build`](Self::build).
#[derive(Clone, Debug, Default)]
pub struct ArenaBuilder {
    owners: Vec<Player>,
    priorities: Vec<u32>,
    edges: Vec<(u32, u32)>,
}

impl ArenaBuilder {
    /// Adds a vertex. Vertices are numbered in the order in which they are added.
    pub fn add_vertex(&mut self, owner: Player, priority: u32) -> VertexId {
        self.owners.push(owner);
        self.priorities.push(priority);
        VertexId(self.owners.len() as u32 - 1)
    }

    /// Adds an edge. Repeats are ignored.
    pub fn add_edge(&mut self, source: VertexId, target: VertexId) -> &mut Self {
        self.edges.push((source.0, target.0));
        self
    }

    /// Finishes the arena.
    ///
    /// # Errors
    /// Fails if an edge uses a vertex that was not added, a vertex has no successor, or there are
    /// more vertices than [`limits::STATES`].
    pub fn build(self) -> Result<Arena, Error> {
        let count = self.owners.len();
        if count > limits::STATES {
            return Err(Error::Invalid(format!("{count} vertices exceed the limit")));
        } else if let Some(vertex) = self
            .edges
            .iter()
            .map(|&(source, target)| source.max(target))
            .find(|&vertex| vertex as usize >= count)
        {
            return Err(Error::Invalid(format!("vertex {vertex} has not been added")));
        }
        let successors = Csr::group(count, self.edges.iter().copied()).into_sets();
        if let Some(vertex) = successors.rows().position(<[u32]>::is_empty) {
            return Err(Error::Invalid(format!("vertex {vertex} has no successor")));
        }
        Ok(arena(self.owners, self.priorities, successors))
    }
}
