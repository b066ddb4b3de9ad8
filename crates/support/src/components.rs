//! Reachability and strongly connected components of any graph given by a successor function.

use crate::{Budget, Limit};
use crate::{Charge, Charged, Csr, FixedBitSet, Meter, NONE};

/// The nodes that `roots` reach.
pub fn reachable<I: IntoIterator<Item = u32>>(
    nodes: usize,
    roots: impl IntoIterator<Item = u32>,
    successors: impl Fn(u32) -> I,
) -> FixedBitSet {
    let mut seen = FixedBitSet::with_capacity(nodes);
    let mut is_new = |node: &u32| !seen.put(*node as usize);
    let mut stack: Vec<u32> = roots.into_iter().filter(&mut is_new).collect();
    while let Some(node) = stack.pop() {
        stack.extend(successors(node).into_iter().filter(&mut is_new));
    }
    seen
}

/// Strongly connected components, numbered so that edges never lead to a higher number.
#[derive(Clone, Debug)]
pub struct Components {
    /// The component of each node, or [`NONE`] if the roots do not reach it.
    pub of: Vec<u32>,
    /// Whether each component has a cycle.
    pub cyclic: Vec<bool>,
    /// The reached nodes, in the order in which the depth-first search left them.
    pub postorder: Vec<u32>,
}

impl Components {
    /// Tarjan's algorithm on an explicit stack. It takes a successor function, so that callers
    /// filter edges and explore products without building a graph first.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn new<I: Iterator<Item = u32>>(
        nodes: usize,
        roots: impl IntoIterator<Item = u32>,
        successors: impl Fn(u32) -> I,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        /// A node on the search path: the lowest stack position it reaches, and its edges.
        struct Frame<I> {
            node: u32,
            low: u32,
            has_cycle: bool,
            rest: I,
        }
        let mut meter = Meter::new(budget);
        let _charge = Charge::of::<[u32; 4]>(nodes, budget)?;
        let mut result = Self { of: vec![NONE; nodes], cyclic: Vec::new(), postorder: Vec::new() };
        let mut position = vec![NONE; nodes];
        let (mut stack, mut path) = (Vec::new(), Charged::<Vec<Frame<I>>>::new(budget));
        for root in roots {
            let mut entering = (position[root as usize] == NONE).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    let low = stack.len() as u32;
                    position[node as usize] = low;
                    stack.push(node);
                    path.push(Frame { node, low, has_cycle: false, rest: successors(node) })?;
                }
                let Some(top) = path.last_mut() else { break };
                for next in top.rest.by_ref() {
                    meter.tick(2)?;
                    if position[next as usize] == NONE {
                        entering = Some(next);
                        break;
                    }
                    if result.of[next as usize] == NONE {
                        top.low = top.low.min(position[next as usize]);
                        top.has_cycle = true;
                    }
                }
                if entering.is_some() {
                    continue;
                }
                let (node, low, has_cycle) = (top.node, top.low, top.has_cycle);
                path.pop();
                result.postorder.push(node);
                if low == position[node as usize] {
                    let component = result.cyclic.len() as u32;
                    stack
                        .drain(low as usize..)
                        .for_each(|member| result.of[member as usize] = component);
                    result.cyclic.push(has_cycle);
                } else if let Some(parent) = path.last_mut() {
                    parent.low = parent.low.min(low);
                    parent.has_cycle = true;
                }
            }
        }
        Ok(result)
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.cyclic.len()
    }

    /// Whether two reached nodes are in one component.
    #[inline]
    pub fn same(&self, one: u32, other: u32) -> bool {
        self.of[one as usize] == self.of[other as usize]
    }

    /// Whether `node` is reached and lies on a cycle.
    #[inline]
    pub fn is_on_cycle(&self, node: u32) -> bool {
        self.cyclic.get(self.of[node as usize] as usize) == Some(&true)
    }

    /// The nodes of each component, in order.
    pub fn members(&self) -> Csr<u32> {
        let reached = self.of.iter().copied().zip(0..).filter(|&(component, _)| component != NONE);
        Csr::group(self.count(), reached)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_before_those_that_reach_them() {
        let edges: [&[u32]; 5] = [&[1], &[2, 3], &[1], &[], &[0]];
        let successors = |node: u32| edges[node as usize].iter().copied();
        let found = Components::new(5, [0], successors, &Budget::unlimited()).unwrap();
        assert_eq!((found.of, found.cyclic), (vec![2, 1, 1, 0, NONE], vec![false, true, false]));
        assert!(reachable(5, [2], successors).ones().eq([1, 2, 3]));
    }
}
