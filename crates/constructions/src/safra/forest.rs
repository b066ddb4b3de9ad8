//! The forest of a macrostate while it takes a step.

use super::QUIET;
use super::macrostate::{OUTSIDE, Packer};

/// Where a run would be kept: a place from left to right, where lower is better, and the node there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing(u64);

impl Standing {
    pub(super) const UNREACHED: Self = Self(u64::MAX);

    #[inline]
    pub(super) fn new(place: u32, node: u32) -> Self {
        Self(u64::from(place) << 32 | u64::from(node))
    }

    #[inline]
    pub(super) fn place(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub(super) fn node(self) -> u32 {
        self.0 as u32
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    parent: u32,
    has_own_states: bool,
    has_states: bool,
    /// The node of the result that takes its states.
    heir: u32,
}

impl Node {
    fn below(parent: u32) -> Self {
        Self { parent, has_own_states: false, has_states: false, heir: OUTSIDE }
    }
}

/// The first `old` nodes are those from before the step. Node `old + n` is the new child of node `n`,
/// and `2 * old` that of the outside.
#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    nodes: Vec<Node>,
    old: u32,
    /// The position of each old node in post-order, and a counter that finding those uses up.
    places: Vec<(u32, u32)>,
}

impl Forest {
    /// Starts a step from the forest with these parents.
    #[inline]
    pub(super) fn sprout(&mut self, parents: &[u32]) {
        self.old = parents.len() as u32;
        self.nodes.clear();
        self.nodes
            .extend(parents.iter().copied().chain(0..self.old).chain([OUTSIDE]).map(Node::below));
        self.number_in_post_order(parents);
    }

    /// Forgets all nodes, for so many new roots.
    pub(super) fn plant(&mut self, roots: usize) {
        self.old = 0;
        self.nodes.clear();
        self.nodes.resize(roots, Node::below(OUTSIDE));
    }

    /// Older siblings come first.
    fn number_in_post_order(&mut self, parents: &[u32]) {
        let places = &mut self.places;
        places.clear();
        places.resize(parents.len(), (0, 1));
        for (node, &parent) in
            parents.iter().enumerate().rev().filter(|&(_, &parent)| parent != OUTSIDE)
        {
            places[parent as usize].1 += places[node].1;
        }
        let mut next_root = 0;
        for (node, &parent) in parents.iter().enumerate() {
            let size = places[node].1;
            let next = places.get_mut(parent as usize).map_or(&mut next_root, |place| &mut place.1);
            let first = std::mem::replace(next, *next + size);
            places[node] = (first + size - 1, first);
        }
    }

    /// Where a run from the node `home` goes, by whether it stays in its SCC and whether it accepts.
    #[inline]
    pub(super) fn offers(&self, home: u32) -> [[Standing; 2]; 2] {
        let (old, place) =
            (self.old, self.places.get(home as usize).map_or(self.old, |place| place.0));
        [
            [Standing::new(2 * old + 1, OUTSIDE), Standing::new(2 * old, 2 * old)],
            [Standing::new(2 * place + 1, home), Standing::new(2 * place, old + home.min(old))],
        ]
    }

    /// Puts a state in `node`, and tells whether that is a node and not the outside.
    #[inline]
    pub(super) fn occupy(&mut self, node: u32) -> bool {
        let node = self.nodes.get_mut(node as usize);
        node.map(|node| (node.has_own_states, node.has_states) = (true, true)).is_some()
    }

    /// Adds the nodes that survive to `packer`, and returns the priority of the step. The
    /// `breakpoint` succeeds for as long as it holds a state.
    #[inline]
    pub(super) fn remove_empty_and_collapse_successful(
        &mut self,
        breakpoint: u32,
        packer: &mut Packer,
    ) -> u32 {
        for index in (0..self.nodes.len()).rev() {
            if let Node { parent, has_states: true, .. } = self.nodes[index]
                && parent != OUTSIDE
            {
                self.nodes[parent as usize].has_states = true;
            }
        }
        let mut priority = QUIET;
        for index in 0..self.nodes.len() as u32 {
            let node = self.nodes[index as usize];
            let parent = self.nodes.get(node.parent as usize).copied();
            if !node.has_states {
                priority = priority.min(if index < self.old { 2 * index + 1 } else { QUIET });
            } else if let Some(parent) = parent.filter(|parent| !parent.has_own_states) {
                // Every run in the parent has accepted, so it takes all states back.
                self.nodes[index as usize] =
                    Node { heir: parent.heir, has_own_states: false, ..node };
            } else {
                self.nodes[index as usize].heir =
                    packer.add_node(parent.map_or(OUTSIDE, |parent| parent.heir));
                let succeeds = !node.has_own_states || index == breakpoint;
                priority = priority.min(if succeeds { 2 * index + 2 } else { QUIET });
            }
        }
        priority
    }

    #[inline]
    pub(super) fn heir(&self, node: u32) -> u32 {
        self.nodes.get(node as usize).map_or(OUTSIDE, |node| node.heir)
    }
}
