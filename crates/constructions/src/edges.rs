//! Parallel edges as one.

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, LabelIndex, Labels, Link};
use omegakit_automata_core::{Automaton, Budget, Limit};
use omegakit_support::Meter;

/// The automaton with one edge for all that differ only in their labels, unless letters are named.
pub(crate) fn without_parallel_edges(
    automaton: Automaton,
    budget: &Budget,
) -> Result<Automaton, Limit> {
    let graph = automaton.graph();
    let mut draft = Draft::copy_of(graph);
    let (mut joiner, mut meter) = (Joiner::new(graph, budget), Meter::new(budget));
    let links = std::mem::take(&mut draft.links);
    for row in links.chunk_by(|one, other| one.0 == other.0) {
        meter.tick(row.len() as _)?;
        let mut edges = Vec::from_iter(row.iter().map(|(_, it)| ((it.target, it.marks), it.label)));
        joiner.join(&mut edges, &mut draft.header.labels)?;
        let link = |((target, marks), label)| (row[0].0, Link { label, target, marks });
        draft.links.extend(edges.into_iter().map(link));
    }
    Ok(if draft.links.len() < links.len() { draft.into_automaton() } else { automaton })
}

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
