//! Partitions of states.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Csr;

/// Blocks are numbered in the order of their first states, so equal partitions are equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    /// The block of each state.
    pub block: Vec<u32>,
    /// The number of blocks.
    pub count: usize,
}

impl Partition {
    /// Groups the states that have equal keys.
    pub fn by_key<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        let mut numbers = FxHashMap::default();
        let block = keys.into_iter().map(|key| {
            let next = numbers.len() as u32;
            *numbers.entry(key).or_insert(next)
        });
        Self { block: block.collect(), count: numbers.len() }
    }

    /// Whether each state has a block to itself.
    pub fn is_discrete(&self) -> bool {
        self.count == self.block.len()
    }

    /// The states of each block, in order.
    pub fn members(&self) -> Csr<u32> {
        Csr::group(self.count, self.block.iter().copied().zip(0..))
    }
}
