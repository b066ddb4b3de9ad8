//! Lassos, and shortest paths.

use std::collections::VecDeque;

use omegakit_support::{Csr, NONE};

/// A lasso of anything: steps, visits or letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path<T> {
    /// What happens once.
    pub prefix: Vec<T>,
    /// What then repeats for ever.
    pub cycle: Vec<T>,
}

impl<T> Path<T> {
    /// Converts each item, from the first of the prefix to the last of the cycle.
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Path<U> {
        let prefix = self.prefix.into_iter().map(&mut convert).collect();
        Path { prefix, cycle: self.cycle.into_iter().map(convert).collect() }
    }

    /// The same sequence, with the shortest prefix and cycle. One without a cycle stays as it is.
    #[must_use]
    pub fn shortened(mut self) -> Self
    where
        T: PartialEq,
    {
        if !self.cycle.is_empty() {
            self.cycle.truncate(period(&self.cycle));
            let backwards = self.prefix.iter().rev().zip(self.cycle.iter().rev().cycle());
            let shared = backwards.take_while(|(one, other)| one == other).count();
            self.prefix.truncate(self.prefix.len() - shared);
            let turn = shared % self.cycle.len();
            self.cycle.rotate_right(turn);
        }
        self
    }
}

/// The length of the shortest word of which `cycle` is a power, by Knuth, Morris and Pratt's borders.
fn period<T: PartialEq>(cycle: &[T]) -> usize {
    let mut borders = vec![0; cycle.len()];
    for end in 1..cycle.len() {
        let mut border = borders[end - 1];
        while border > 0 && cycle[border] != cycle[end] {
            border = borders[border - 1];
        }
        borders[end] = border + usize::from(cycle[border] == cycle[end]);
    }
    let period = cycle.len() - borders[cycle.len() - 1];
    if cycle.len().is_multiple_of(period) { period } else { cycle.len() }
}

/// A shortest non-empty path from one of `starts` whose last step is a goal; empty if none is.
pub(crate) fn shortest_path<T: Copy>(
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
