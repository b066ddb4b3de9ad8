//! Lassos, and shortest paths.

use std::collections::VecDeque;

use crate::internal::support::{Csr, NONE};

/// A lasso of anything: steps, visits or letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path<T> {
    pub prefix: Vec<T>,
    pub cycle: Vec<T>,
}

impl<T> Path<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Path<U> {
        let prefix = self.prefix.into_iter().map(&mut convert).collect();
        Path { prefix, cycle: self.cycle.into_iter().map(convert).collect() }
    }
}

/// A shortest non-empty path from one of `starts` whose last step is a goal; empty if none is.
pub fn shortest_path<T: Copy>(
    steps: &Csr<T>,
    starts: &[u32],
    target: impl Fn(&T) -> u32,
    is_goal: impl Fn(&T) -> bool,
) -> Vec<T> {
    // The node from which each one was first reached; a start has itself.
    let mut parents = vec![NONE; steps.len()];
    starts.iter().for_each(|&node| parents[node as usize] = node);
    let mut queue: VecDeque<u32> = starts.iter().copied().collect();
    while let Some(mut node) = queue.pop_front() {
        if let Some(&last) = steps[node].iter().find(|step| is_goal(step)) {
            let mut path = vec![last];
            while let parent = parents[node as usize]
                && parent != node
            {
                path.extend(steps[parent].iter().find(|step| target(step) == node));
                node = parent;
            }
            path.reverse();
            return path;
        }
        for next in steps[node].iter().map(&target) {
            if parents[next as usize] == NONE {
                parents[next as usize] = node;
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}
