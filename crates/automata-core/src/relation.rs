use crate::StateId;
use omegakit_support::{BitMatrix, Csr, bits};

/// A binary relation between the states of a left and a right automaton, which may be the same.
///
/// For a simulation, the pair `(p, q)` says that `q` simulates `p`. States that are related alike share a
/// block, and only the pairs of blocks take memory.
#[derive(Clone)]
pub struct Relation {
    /// The block of each left state, and of each right state.
    blocks: [Vec<u32>; 2],
    /// The right states of each block.
    members: Csr<u32>,
    related: BlockPairs,
}

/// The pairs of blocks that a [`Relation`] is made of.
#[derive(Clone, Debug)]
pub enum BlockPairs {
    /// A bit for each pair.
    Dense(BitMatrix),
    /// For each block, the sorted list of those above it. Both sides have the same blocks.
    Sparse(Csr<u32>),
}

impl Relation {
    pub(crate) fn new(blocks: [Vec<u32>; 2], related: BlockPairs) -> Self {
        let count = match &related {
            BlockPairs::Dense(matrix) => matrix.columns(),
            BlockPairs::Sparse(lists) => lists.len(),
        };
        Self { members: Csr::group(count, blocks[1].iter().copied().zip(0..)), blocks, related }
    }

    /// The members of each block that `block` is related to.
    fn above(&self, block: u32) -> impl Iterator<Item = &[u32]> {
        let (row, list) = match &self.related {
            BlockPairs::Dense(matrix) => (matrix.row(block), &[][..]),
            BlockPairs::Sparse(lists) => (&[][..], &lists[block]),
        };
        bits::members(row).chain(list.iter().copied()).map(|other| &self.members[other])
    }

    /// Whether the pair is in the relation. States that do not exist are related to nothing.
    #[must_use]
    pub fn contains(&self, left: StateId, right: StateId) -> bool {
        let blocks = self.blocks[0].get(left.index()).zip(self.blocks[1].get(right.index()));
        blocks.is_some_and(|(&left, &right)| match &self.related {
            BlockPairs::Dense(matrix) => matrix.get(left, right),
            BlockPairs::Sparse(lists) => lists[left].binary_search(&right).is_ok(),
        })
    }

    /// All pairs, in order.
    pub fn pairs(&self) -> impl Iterator<Item = (StateId, StateId)> + '_ {
        (0..).zip(&self.blocks[0]).flat_map(|(left, &block)| {
            let mut rights = Vec::from_iter(self.above(block).flatten().copied());
            rights.sort_unstable();
            rights.into_iter().map(move |right| (StateId(left), StateId(right)))
        })
    }

    /// The number of pairs.
    #[must_use]
    pub fn pair_count(&self) -> usize {
        let mut blocks = self.blocks[0].clone();
        blocks.sort_unstable();
        let pairs =
            |same: &[u32]| same.len() * self.above(same[0]).map(<[u32]>::len).sum::<usize>();
        blocks.chunk_by(u32::eq).map(pairs).sum()
    }

    /// Whether `other` has every pair of this relation.
    #[must_use]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.pairs().all(|(left, right)| other.contains(left, right))
    }
}

impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        let shape = |it: &Self| (it.blocks.each_ref().map(Vec::len), it.pair_count());
        shape(self) == shape(other) && self.is_subset(other)
    }
}

impl Eq for Relation {}

impl std::fmt::Debug for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.pairs().map(|(left, right)| (left.0, right.0))).finish()
    }
}
