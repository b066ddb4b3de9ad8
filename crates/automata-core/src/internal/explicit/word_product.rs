//! The product of an automaton and the positions of a lasso.

use super::{LassoSearch, MarkedStep, Path, Space};
use crate::internal::{Graph, LabelIndex};
use crate::{Budget, Limit};
use omegakit_support::{Charged, Components, Csr, Interner, Meter, Numbering, sort_unique};

/// One step of a run: from `state` at `position` of the word, along the edge number `link`.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    /// The source of the edge.
    pub state: u32,
    /// Counted from the start of the prefix.
    pub position: u32,
    /// The position of the edge among all links of the graph.
    pub link: u32,
}

/// A nondeterministic automaton, and the lengths of the two parts of a word.
#[derive(Debug)]
pub struct WordProduct<'a> {
    /// The automaton.
    pub graph: &'a Graph,
    /// The number of letters before the cycle.
    pub prefix: usize,
    /// The number of letters in the cycle, at least one.
    pub cycle: usize,
}

impl WordProduct<'_> {
    /// The position after `position`; from the end of the cycle, its start.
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

/// The states that some run on a lasso visits for ever, perhaps with repeats. `targets` gives those of
/// a state at a position of the word.
pub fn recurring_states<I: Iterator<Item = u32>>(
    initial: &[u32],
    [prefix, cycle]: [usize; 2],
    targets: impl Fn(u32, usize) -> I,
    meter: &mut Meter,
) -> Result<Vec<u32>, Limit> {
    let mut states = initial.to_vec();
    for position in 0..prefix {
        states = states.iter().flat_map(|&state| targets(state, position)).collect();
        meter.tick(8 + 12 * states.len())?;
        sort_unique(&mut states);
    }
    let mut nodes = Charged::<Numbering<_>>::new(meter.budget());
    let mut edges = Charged::<Csr<u32>>::new(meter.budget());
    states.into_iter().try_for_each(|state| nodes.number((state, 0)).map(drop))?;
    while let Some((state, place)) = nodes.key(edges.len()) {
        for target in targets(state, prefix + place as usize) {
            meter.tick(12)?;
            edges.push(nodes.number((target, (place + 1) % cycle as u32))?)?;
        }
        meter.tick(8)?;
        edges.end_row()?;
    }
    let successors = |node: u32| edges[node].iter().copied();
    let components =
        Components::new(edges.len(), 0..edges.len() as u32, successors, meter.budget())?;
    let on_cycles = (0..).zip(nodes.keys()).filter(|&(node, _)| components.is_on_cycle(node));
    Ok(on_cycles.map(|(_, &(state, _))| state).collect())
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
