//! The results of recent operations. A new one overwrites whatever had its place.

use omegakit_support::Charge;

use crate::{Budget, Function, Limit, hash};

const FIRST_ENTRIES: usize = 128;

/// A few nodes can have many pairs, so a busy cache grows beyond the nodes: up to this many entries for each,
/// or to the size of a processor's cache, whichever is more.
const MOST_ENTRIES_PER_NODE: usize = 4;
const AFFORDABLE_ENTRIES: usize = 1 << 18;

/// An operation with its operands. The two top bits of the first word tell the kinds apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key([u32; 3]);

/// The operations with two operands.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Binary {
    And = 1,
    Xor,
    Meets,
    Exists,
    Restrict,
}

impl Key {
    #[inline]
    pub(crate) fn binary(operation: Binary, left: Function, right: Function) -> Self {
        Self([operation as u32, left.0, right.0])
    }

    #[inline]
    pub(crate) fn ite(condition: Function, then: Function, otherwise: Function) -> Self {
        Self([1 << 30 | condition.0, then.0, otherwise.0])
    }

    #[inline]
    pub(crate) fn and_exists(left: Function, right: Function, cube: Function) -> Self {
        Self([2 << 30 | cube.0, left.0, right.0])
    }

    #[inline]
    pub(crate) fn substitution(function: Function, number: u32) -> Self {
        Self([3 << 30, function.0, number])
    }
}

const EMPTY: (Key, Function) = (Key([0; 3]), Function::FALSE);

#[derive(Debug)]
pub(crate) struct Cache {
    entries: Vec<(Key, Function)>,
    /// How many more results it takes before it asks whether to grow.
    patience: usize,
    nodes: usize,
    charge: Charge,
}

impl Cache {
    pub(crate) fn new(budget: &Budget) -> Self {
        let entries = vec![EMPTY; FIRST_ENTRIES];
        Self { entries, patience: FIRST_ENTRIES, nodes: 0, charge: Charge::new(budget) }
    }

    #[inline]
    pub(crate) fn get(&self, key: Key) -> Option<Function> {
        let (known, result) = self.entries[hash(key.0) & (self.entries.len() - 1)];
        (known == key).then_some(result)
    }

    /// Remembers `result`, and gives it back.
    #[inline]
    pub(crate) fn put(&mut self, key: Key, result: Function) -> Result<Function, Limit> {
        let place = hash(key.0) & (self.entries.len() - 1);
        self.entries[place] = (key, result);
        self.patience -= 1;
        if self.patience == 0 {
            let most = AFFORDABLE_ENTRIES.max(MOST_ENTRIES_PER_NODE * self.nodes);
            self.resize(most.min(2 * self.entries.len()))?;
        }
        Ok(result)
    }

    /// Keeps up with a table that has room for so many `nodes`.
    pub(crate) fn fit(&mut self, nodes: usize) -> Result<(), Limit> {
        self.nodes = nodes;
        self.resize(nodes / 2)
    }

    pub(crate) fn clear(&mut self) {
        self.entries.fill(EMPTY);
    }

    #[cold]
    fn resize(&mut self, count: usize) -> Result<(), Limit> {
        // A large cache is worth its misses in the processor's only once it has been overwritten a few times.
        self.patience =
            count.max(self.entries.len()) * if count < AFFORDABLE_ENTRIES { 1 } else { 4 };
        if count > self.entries.len() {
            self.charge.set((count + self.entries.len()) * size_of_val(&EMPTY))?;
            for entry in std::mem::replace(&mut self.entries, vec![EMPTY; count]) {
                self.entries[hash(entry.0.0) & (count - 1)] = entry;
            }
            self.charge.set(count * size_of_val(&EMPTY))?;
        }
        Ok(())
    }
}
