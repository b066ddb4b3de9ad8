//! Macrostates, packed into one slice of numbers.

use omegakit_support::NONE;

/// The node of the states that no node holds, and the parent of a root.
pub(super) const OUTSIDE: u32 = NONE;

/// A Safra forest and the states that it holds. States are sorted, and nodes are numbered by age, so
/// parents precede their children.
#[derive(Clone, Copy, Debug)]
pub(super) struct Macrostate<'a> {
    pub(super) states: &'a [u32],
    /// For each state, the innermost node that holds it.
    pub(super) homes: &'a [u32],
    pub(super) parents: &'a [u32],
}

impl<'a> Macrostate<'a> {
    /// The packed form is the number of states, and then the three lists.
    #[inline]
    pub(super) fn unpack(packed: &'a [u32]) -> Self {
        let (states, rest) = packed[1..].split_at(packed[0] as usize);
        let (homes, parents) = rest.split_at(states.len());
        Self { states, homes, parents }
    }

    fn is_well_formed(self) -> bool {
        let is_below = |node: u32, bound: usize| node == OUTSIDE || (node as usize) < bound;
        self.states.is_sorted_by(|one, other| one < other)
            && self.homes.iter().all(|&home| is_below(home, self.parents.len()))
            && self.parents.iter().enumerate().all(|(node, &parent)| is_below(parent, node))
    }
}

/// Packs a macrostate whose states are known before its nodes.
#[derive(Clone, Debug, Default)]
pub(super) struct Packer(Vec<u32>);

impl Packer {
    #[inline]
    pub(super) fn start(&mut self, states: &[u32]) {
        self.0.clear();
        self.0.push(states.len() as u32);
        self.0.extend(states);
        self.0.resize(1 + 2 * states.len(), OUTSIDE);
    }

    #[inline]
    pub(super) fn add_node(&mut self, parent: u32) -> u32 {
        self.0.push(parent);
        self.0.len() as u32 - 2 - 2 * self.0[0]
    }

    #[inline]
    pub(super) fn homes(&mut self) -> &mut [u32] {
        let count = self.0[0] as usize;
        &mut self.0[1 + count..][..count]
    }

    #[inline]
    pub(super) fn packed(&self) -> &[u32] {
        debug_assert!(Macrostate::unpack(&self.0).is_well_formed());
        &self.0
    }
}
