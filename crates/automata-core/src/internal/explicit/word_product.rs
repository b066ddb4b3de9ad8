//! The product of an automaton and the positions of a lasso.

use super::{MarkedGraph, MarkedStep, Path};
use crate::internal::Graph;
use crate::internal::support::{Csr, Meter, Numbering};
use crate::{Budget, LabelId, Limit};

/// One step of a run: from `state` at `position` of the word, along the edge number `link`.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub state: u32,
    pub position: u32,
    pub link: u32,
}

/// A nondeterministic automaton, and the lengths of the two parts of a word.
#[derive(Debug)]
pub struct WordProduct<'a> {
    pub graph: &'a Graph,
    pub prefix: usize,
    pub cycle: usize,
}

impl WordProduct<'_> {
    pub fn next_position(&self, position: u32) -> u32 {
        if position as usize + 1 == self.prefix + self.cycle {
            self.prefix as u32
        } else {
            position + 1
        }
    }

    /// An accepting run, where `reads` tells whether a label holds at a position.
    pub fn accepting_path(
        &self,
        reads: impl Fn(u32, LabelId) -> bool,
        budget: &Budget,
    ) -> Result<Option<Path<Visit>>, Limit> {
        let graph = self.graph;
        let mut meter = Meter::new(budget);
        let mut nodes = Numbering::default();
        let initial = graph.initial.iter().map(|&state| nodes.number((state, 0))).collect();
        let (mut steps, mut visits) = (Csr::default(), Vec::new());
        while let Some((state, position)) = nodes.key(steps.len()) {
            meter.tick(4 + graph.links[state].len())?;
            for (index, link) in graph.links.range(state).zip(&graph.links[state]) {
                if reads(position, link.label) {
                    meter.grow::<u32>(12)?;
                    let target = nodes.number((link.target, self.next_position(position)));
                    steps.push(MarkedStep {
                        target,
                        marks: link.marks,
                        origin: visits.len() as u32,
                    });
                    visits.push(Visit { state, position, link: index as u32 });
                }
            }
            steps.end_row();
        }
        drop(nodes);
        let product = MarkedGraph {
            steps,
            initial,
            formula: graph.header.formula(),
            marks: &graph.header.marks,
        };
        Ok(product
            .accepting_lasso(budget)?
            .map(|path| path.map(|step| visits[step.origin as usize])))
    }
}
