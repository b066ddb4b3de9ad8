//! Parallel edges as one.

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, LabelIndex, Labels, Link};
use omegakit_automata_core::{Automaton, Budget, Limit};

/// Joins labels of one automaton. It compiles them only when it first has to.
pub(crate) struct Joiner<'a> {
    graph: &'a Graph,
    compiled: Option<JointLabels>,
    budget: Budget,
}

impl<'a> Joiner<'a> {
    pub(crate) fn new(graph: &'a Graph, budget: &Budget) -> Self {
        Self { graph, compiled: None, budget: budget.clone() }
    }

    /// Leaves one edge for each key, unless letters are named. New labels go to `labels`, which must
    /// be the same in every call, and extend those of the automaton.
    pub(crate) fn join<K: Copy + Ord>(
        &mut self,
        edges: &mut Vec<(K, LabelIndex)>,
        labels: &mut Labels,
    ) -> Result<(), Limit> {
        edges.sort_unstable();
        edges.dedup();
        if !self.graph.header.alphabet.is_propositional() || edges.is_sorted_by(|a, b| a.0 < b.0) {
            return Ok(());
        }
        let compiled = match &mut self.compiled {
            Some(compiled) => compiled,
            missing => missing.insert(JointLabels::of(self.graph, &self.budget)?),
        };
        let joined = edges.chunk_by(|one, other| one.0 == other.0).map(|alike| {
            if let [only] = alike {
                return Ok(*only);
            }
            let mut meanings = alike.iter().map(|edge| compiled.meaning(0, edge.1)).collect();
            let meaning = compiled.union(&mut meanings)?;
            Ok((alike[0].0, compiled.label(meaning, labels)?))
        });
        *edges = joined.collect::<Result<_, Limit>>()?;
        Ok(())
    }
}

/// The same states, with one edge for each source, target and set of marks.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn join_edges(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Limit> {
    let graph = automaton.graph();
    let mut draft = Draft { initial: graph.initial.clone(), ..Draft::new(graph.header.clone()) };
    let (mut joiner, mut edges) = (Joiner::new(graph, budget), Vec::new());
    for state in graph.states() {
        draft.copy_state(graph, state);
        let links = graph.links[state].iter();
        edges.extend(links.map(|link| ((link.target, graph.own_marks(link)), link.label)));
        joiner.join(&mut edges, &mut draft.header.labels)?;
        let links = edges.drain(..).map(|((target, marks), label)| Link { label, target, marks });
        draft.links.extend(links.map(|link| (state, link)));
    }
    Ok(draft.into_automaton())
}
