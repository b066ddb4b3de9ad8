//! A counterexample in the product with a deterministic automaton whose edges are all known.

use omegakit_automata_core::internal::explicit::{LassoSearch, MarkedStep, Nba, Path, Space};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Csr, Interner, Meter, Numbering};

use super::product::{BUCHI, buchi_marks, completed};

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) letter: u32,
    pub(super) target: u32,
    pub(super) priority: u32,
}

/// A word of `smaller` that leads from macrostate 0 to the `empty` one or into a rejecting cycle.
pub(super) fn counterexample(
    smaller: &Nba,
    edges: &Csr<Edge>,
    empty: Option<u32>,
    budget: &Budget,
) -> Result<Option<Path<u32>>, Limit> {
    let mut pairs = Pairs {
        smaller,
        edges,
        empty,
        nodes: Charged::new(budget),
        marks: buchi_marks(),
        meter: Meter::new(budget),
    };
    let mut search = LassoSearch::new(&BUCHI, budget);
    for &state in &smaller.initial {
        let start = pairs.nodes.number((state, 0))?;
        if let Some(path) = search.run(&mut pairs, start)? {
            return completed(path, start, pairs.nodes.keys(), smaller, budget).map(Some);
        }
    }
    Ok(None)
}

struct Pairs<'a> {
    smaller: &'a Nba,
    edges: &'a Csr<Edge>,
    empty: Option<u32>,
    nodes: Charged<Numbering<(u32, u32)>>,
    marks: Interner<u32>,
    meter: Meter,
}

impl Space for Pairs<'_> {
    fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let (state, macrostate) = self.nodes.keys()[node as usize];
        let marks = u32::from(self.smaller.accepts_at(state));
        for edge in &self.edges[macrostate] {
            for step in self.smaller.lts.on(state, edge.letter) {
                self.meter.tick(16)?;
                let target = self.nodes.number((step.target, edge.target))?;
                steps.push(MarkedStep {
                    target,
                    marks,
                    priority: edge.priority - 1,
                    origin: edge.letter,
                })?;
            }
        }
        Ok(())
    }

    fn marks(&self) -> &Interner<u32> {
        &self.marks
    }

    fn is_goal(&self, node: u32) -> bool {
        self.empty == Some(self.nodes.keys()[node as usize].1)
    }
}
