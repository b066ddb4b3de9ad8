//! Automata to and from petgraph. Node numbers are state numbers.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::{Automaton, AutomatonBuilder, Edge, StateId};

impl Automaton {
    /// The graph of the states and edges, for petgraph's algorithms.
    #[must_use]
    pub fn to_petgraph(&self) -> DiGraph<StateId, Edge<'_>> {
        let mut graph = DiGraph::with_capacity(self.state_count(), self.edge_count());
        for state in self.states() {
            graph.add_node(state);
        }
        for edge in self.edges() {
            graph.add_edge(
                NodeIndex::new(edge.source().index()),
                NodeIndex::new(edge.target().index()),
                edge,
            );
        }
        graph
    }
}

impl AutomatonBuilder {
    /// Adds a state for each node of `graph`, in order. Then `node` gets each state with its weight,
    /// to name it, mark it or make it initial; and `edge` gets the ends and the weight of each edge,
    /// to add it.
    ///
    /// ```
    /// # use omegakit_automata_core::*;
    /// let mut graph = petgraph::graph::DiGraph::new();
    /// let (idle, busy) = (graph.add_node("idle"), graph.add_node("busy"));
    /// graph.extend_with_edges([(idle, busy, "start"), (busy, idle, "stop")]);
    ///
    /// let mut builder = Automaton::builder(Alphabet::letters(["start", "stop"])?, Acceptance::all());
    /// builder.add_petgraph(
    ///     &graph,
    ///     |builder, state, name| _ = builder.set_state_name(state, name),
    ///     |builder, source, target, letter| {
    ///         let label = builder.atom(letter);
    ///         builder.add_edge(source, label, target);
    ///     },
    /// );
    /// builder.add_initial(StateId::new(0));
    /// assert_eq!(builder.build()?.to_petgraph().edge_count(), 2);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn add_petgraph<N, E>(
        &mut self,
        graph: &DiGraph<N, E>,
        mut node: impl FnMut(&mut Self, StateId, &N),
        mut edge: impl FnMut(&mut Self, StateId, StateId, &E),
    ) -> &mut Self {
        let states: Vec<StateId> = graph.node_indices().map(|_| self.add_state()).collect();
        states
            .iter()
            .zip(graph.node_weights())
            .for_each(|(&state, weight)| node(self, state, weight));
        for raw in graph.raw_edges() {
            edge(self, states[raw.source().index()], states[raw.target().index()], &raw.weight);
        }
        self
    }
}
