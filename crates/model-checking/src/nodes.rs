//! The states of the product, and a number for each without a second hash table.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, NONE};

/// A state of the system, and one of the watcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) state: u32,
    pub(crate) watcher: u32,
}

const PAGE: usize = 256;

/// For each state of the watcher, an array over those of the system. Its pages come as they are needed,
/// since a state of the watcher may meet only a few.
#[derive(Debug)]
pub(crate) struct NodeMap {
    pages: Vec<Vec<Option<Box<[u32; PAGE]>>>>,
    bytes: usize,
    charge: Charge,
}

impl NodeMap {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { pages: Vec::new(), bytes: 0, charge: Charge::new(budget) }
    }

    /// The number of `node`, or [`NONE`] if it has got none.
    #[inline]
    pub(crate) fn get(&self, node: Node) -> u32 {
        let page = self
            .pages
            .get(node.watcher as usize)
            .and_then(|it| it.get(node.state as usize / PAGE)?.as_ref());
        page.map_or(NONE, |page| page[node.state as usize % PAGE])
    }

    #[inline]
    pub(crate) fn set(&mut self, node: Node, number: u32) -> Result<(), Limit> {
        let (watcher, index) = (node.watcher as usize, node.state as usize / PAGE);
        if self.pages.len() <= watcher {
            self.pages.resize(watcher + 1, Vec::new());
        }
        let row = &mut self.pages[watcher];
        if row.get(index).is_none_or(Option::is_none) {
            self.bytes += size_of::<[u32; PAGE]>()
                + size_of::<usize>() * (index + 1).saturating_sub(row.len());
            self.charge.set(self.bytes)?;
            row.resize(row.len().max(index + 1), None);
        }
        row[index].get_or_insert_with(|| Box::new([NONE; PAGE]))[node.state as usize % PAGE] =
            number;
        Ok(())
    }
}
