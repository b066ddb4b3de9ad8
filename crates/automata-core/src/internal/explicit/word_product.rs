//! The product of an automaton and the positions of a lasso.

use super::{LassoSearch, MarkedStep, Path, Space};
use crate::internal::support::{Charged, Interner, Meter, Numbering};
use crate::internal::{Graph, LabelIndex};
use crate::{Budget, Limit};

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
        reads: impl Fn(u32, LabelIndex) -> bool,
        budget: &Budget,
    ) -> Result<Option<Path<Visit>>, Limit> {
        let (nodes, meter) = (Charged::new(budget), Meter::new(budget));
        let mut runs = Runs { product: self, reads, nodes, meter };
        let mut search = LassoSearch::new(self.graph.header.formula(), budget);
        for &state in &self.graph.initial {
            let start = runs.nodes.number((state, 0))?;
            if let Some(path) = search.run(&mut runs, start)? {
                return Ok(Some(path.map(|(source, step)| {
                    let (state, position) = runs.nodes.keys()[source as usize];
                    Visit { state, position, link: step.origin }
                })));
            }
        }
        Ok(None)
    }
}

/// The pairs of a state and a position that the runs on the word reach.
struct Runs<'a, F> {
    product: &'a WordProduct<'a>,
    reads: F,
    nodes: Charged<Numbering<(u32, u32)>>,
    meter: Meter,
}

impl<F: Fn(u32, LabelIndex) -> bool> Space for Runs<'_, F> {
    fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let ((state, position), links) =
            (self.nodes.keys()[node as usize], &self.product.graph.links);
        self.meter.tick(12 + links[state].len())?;
        for (index, link) in links.range(state).zip(&links[state]) {
            if (self.reads)(position, link.label) {
                let target =
                    self.nodes.number((link.target, self.product.next_position(position)))?;
                steps.push(MarkedStep::new(target, link.marks, index as u32))?;
            }
        }
        Ok(())
    }

    fn marks(&self) -> &Interner<u32> {
        &self.product.graph.header.marks
    }
}
