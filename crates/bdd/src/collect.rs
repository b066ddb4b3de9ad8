//! Garbage collection, by marking and sweeping.

use omegakit_support::FixedBitSet;

use crate::{Bdd, Function, Limit, Slot};

impl Bdd {
    /// Frees the nodes that no function of `roots` has. Those keep their handles; all others become invalid.
    pub fn collect(&mut self, roots: impl IntoIterator<Item = Function>) -> Result<(), Limit> {
        self.meter.tick(2 * self.slots.len())?;
        let mut is_live = FixedBitSet::with_capacity(self.slots.len());
        let mut stack = Vec::from_iter(roots.into_iter().chain([Function::FALSE]));
        while let Some(function) = stack.pop() {
            if !is_live.put(function.slot()) {
                let node = self.node(function);
                stack.extend([node.low, node.high]);
            }
        }
        (self.first_free, self.free) = (0, 0);
        // The lowest slots are used again first, which keeps new nodes close together.
        for slot in (0..self.slots.len()).rev().filter(|&slot| !is_live[slot]) {
            self.release(slot as u32);
        }
        self.settle();
        Ok(())
    }

    pub(crate) fn release(&mut self, slot: u32) {
        self.slots[slot as usize] = Slot::unused(self.first_free);
        (self.first_free, self.free) = (slot, self.free + 1);
    }

    /// Brings the tables up to date after nodes were freed or changed.
    pub(crate) fn settle(&mut self) {
        self.buckets.fill(0);
        self.rehash();
        self.cache.clear();
        self.survivors = self.node_count();
    }
}
