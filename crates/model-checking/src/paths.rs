//! Breadth-first searches in the product. They give short paths, and miss nothing near the start of an
//! infinite space.

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::explicit::{MarkedGraph, MarkedStep, Path};
use omegakit_support::{Charged, Csr, Interner, NONE, Numbering, bits};

use crate::nodes::{Node, NodeMap};
use crate::product::{Edge, Product};

/// An edge with its source.
pub(crate) type Arc = (Node, Edge);

/// What a search of a part of the product has shown.
pub(crate) enum Finding {
    Lasso(Path<Arc>),
    /// It has no accepting cycle, and there is no more.
    Nothing,
    /// It has none, but is not all.
    Open,
}

impl Product<'_> {
    /// A shortest path along edges that are allowed, from one of `starts`, whose last edge is a goal.
    pub(crate) fn shortest(
        &mut self,
        starts: &[Node],
        is_allowed: &dyn Fn(&Self, Edge) -> bool,
        is_goal: &dyn Fn(&Self, Edge) -> bool,
    ) -> Result<Option<Vec<Arc>>, Error> {
        // Each node with the move into it; `parents` has the position of the node before.
        let (mut queue, mut parents) =
            (Charged::<Vec<(Node, u32)>>::new(&self.budget), NodeMap::new(&self.budget));
        for &start in starts {
            if parents.get(start) == NONE {
                parents.set(start, queue.len() as u32)?;
                queue.push((start, NONE))?;
            }
        }
        let mut next = 0;
        while let Some(&(node, _)) = queue.get(next) {
            self.expand(node)?;
            self.system.report(next + 1);
            for &edge in &self.edges {
                let target = self.target(edge);
                if !is_allowed(self, edge) {
                    continue;
                } else if is_goal(self, edge) {
                    let mut path = vec![(node, edge)];
                    while let (node, movement) = queue[next]
                        && movement != NONE
                    {
                        next = parents.get(node) as usize;
                        path.push((queue[next].0, Edge { state: node.state, movement }));
                    }
                    path.reverse();
                    return Ok(Some(path));
                } else if parents.get(target) == NONE {
                    parents.set(target, next as u32)?;
                    queue.push((target, edge.movement))?;
                }
            }
            next += 1;
        }
        Ok(None)
    }

    /// Builds the `most` allowed nodes that are nearest to `starts`, and gives them to the generic emptiness
    /// check.
    pub(crate) fn search_ball(
        &mut self,
        starts: &[Node],
        is_allowed: &dyn Fn(Node) -> bool,
        most: usize,
    ) -> Result<Finding, Error> {
        let (mut nodes, mut steps) =
            (Charged::<Numbering<Node>>::new(&self.budget), Charged::<Csr<_>>::new(&self.budget));
        let (mut marks, mut sets) = (Charged::<Interner<u32>>::new(&self.budget), Vec::new());
        let initial = starts.iter().map(|&start| nodes.number(start)).collect::<Result<_, _>>()?;
        while let Some(node) = nodes.key(steps.len()) {
            if steps.len() < most {
                self.expand(node)?;
                self.system.report(steps.len() + 1);
                for &edge in self.edges.iter().filter(|&&edge| is_allowed(self.target(edge))) {
                    sets.clear();
                    sets.extend(bits::members_of(self.marks(edge)));
                    steps.push(MarkedStep::new(
                        nodes.number(self.target(edge))?,
                        marks.intern(&sets)?.0,
                        edge.movement,
                    ))?;
                }
            }
            steps.end_row()?;
        }
        let graph = MarkedGraph {
            steps: std::mem::take(&mut *steps),
            initial,
            formula: &self.condition,
            marks: &marks,
        };
        let Some(lasso) = graph.accepting_lasso(&self.budget)? else {
            return Ok(if graph.steps.len() <= most { Finding::Nothing } else { Finding::Open });
        };
        let first = *lasso.prefix.first().unwrap_or(&lasso.cycle[0]);
        let mut source = match lasso.prefix.is_empty() {
            true => lasso.cycle[lasso.cycle.len() - 1].target,
            false => graph
                .initial
                .iter()
                .copied()
                .find(|&it| graph.steps[it].contains(&first))
                .unwrap_or_default(),
        };
        Ok(Finding::Lasso(lasso.map(|step| {
            let [node, target] = [std::mem::replace(&mut source, step.target), step.target]
                .map(|it| nodes.keys()[it as usize]);
            (node, Edge { state: target.state, movement: step.origin })
        })))
    }

    /// A cycle from `start` that has just these `marks`, within a strongly connected set of nodes that does.
    pub(crate) fn tour(
        &mut self,
        start: Node,
        is_inside: &dyn Fn(Node) -> bool,
        marks: &[u64],
    ) -> Result<Vec<Arc>, Error> {
        let (mut cycle, mut missing, mut end) = (Vec::new(), marks.to_vec(), start);
        while cycle.is_empty() || end != start || !bits::is_empty(&missing) {
            let is_wanted = |product: &Self, edge: Edge| match bits::is_empty(&missing) {
                true => product.target(edge) == start,
                false => product.marks(edge).zip(&missing).any(|(has, wanted)| has & wanted != 0),
            };
            // An edge that the search has not followed yet may have other marks.
            let is_allowed = |product: &Self, edge: Edge| {
                is_inside(product.target(edge))
                    && product.marks(edge).zip(marks).all(|(has, may)| has & !may == 0)
            };
            let leg = self.shortest(&[end], &is_allowed, &is_wanted)?.ok_or_else(unstable)?;
            let last = leg[leg.len() - 1].1;
            self.marks(last).zip(&mut missing).for_each(|(has, wanted)| *wanted &= !has);
            end = self.target(last);
            cycle.extend(leg);
        }
        Ok(cycle)
    }

    /// The lasso that reaches `cycle` soonest through `allowed` nodes.
    pub(crate) fn lasso_into(
        &mut self,
        mut cycle: Vec<Arc>,
        starts: &[Node],
        is_allowed: &dyn Fn(Node) -> bool,
    ) -> Result<Path<Arc>, Error> {
        let mut positions = NodeMap::new(&self.budget);
        (0..).zip(&cycle).try_for_each(|(position, arc)| positions.set(arc.0, position))?;
        let (entry, prefix) = match starts.iter().find(|&&start| positions.get(start) != NONE) {
            Some(&start) => (start, Vec::new()),
            None => {
                let arrives =
                    |product: &Self, edge: Edge| positions.get(product.target(edge)) != NONE;
                let prefix = self
                    .shortest(starts, &|product, edge| is_allowed(product.target(edge)), &arrives)?
                    .ok_or_else(unstable)?;
                (self.target(prefix[prefix.len() - 1].1), prefix)
            }
        };
        cycle.rotate_left(positions.get(entry) as usize);
        Ok(Path { prefix, cycle })
    }
}

/// The error for a path that was there once, and is gone.
pub(crate) fn unstable() -> Error {
    Error::Invalid(
        "the state space, a proposition or a test for fairness gave two answers to one question"
            .into(),
    )
}
