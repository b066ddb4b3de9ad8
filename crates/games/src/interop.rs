//! Arenas to and from petgraph. Node numbers are vertex numbers.

use omegakit_automata_core::Error;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{Arena, Player, VertexId};

impl Arena {
    /// The graph whose nodes hold the owners and priorities.
    #[must_use]
    pub fn to_petgraph(&self) -> DiGraph<(Player, u32), ()> {
        let mut graph = DiGraph::with_capacity(self.vertex_count(), self.edge_count());
        for vertex in self.vertices() {
            graph.add_node((self.owner(vertex), self.priority(vertex)));
        }
        for (source, &target) in self.successors.entries() {
            graph.add_edge(NodeIndex::from(source), NodeIndex::from(target), ());
        }
        graph
    }

    /// The arena of any directed graph; `describe` gives the owner and priority of a node.
    ///
    /// # Errors
    /// Fails as [`ArenaBuilder::build`](crate::ArenaBuilder::build) does.
    ///
    /// ```
    /// # use omegakit_games::*;
    /// # use omegakit_automata_core::random;
    /// let arena = random_arena(&random::Config::new(10, 1), &Default::default())?;
    /// assert_eq!(Arena::from_petgraph(&arena.to_petgraph(), |&node| node)?, arena);
    /// # Ok::<(), omegakit_automata_core::Error>(())
    /// ```
    pub fn from_petgraph<N, E>(
        graph: &DiGraph<N, E>,
        mut describe: impl FnMut(&N) -> (Player, u32),
    ) -> Result<Self, Error> {
        let mut builder = Self::builder();
        for (owner, priority) in graph.node_weights().map(&mut describe) {
            builder.add_vertex(owner, priority);
        }
        for edge in graph.raw_edges() {
            builder.add_edge(
                VertexId(edge.source().index() as u32),
                VertexId(edge.target().index() as u32),
            );
        }
        builder.build()
    }
}
