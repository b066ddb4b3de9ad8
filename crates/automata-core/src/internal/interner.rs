//! Dense numbers for values, in the order in which they first appear.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Csr;

/// Numbers slices, which it stores end to end.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    slices: Csr<T>,
    /// Each number with half of its hash, so that growing does not read the slices.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { slices: Csr::default(), table: HashTable::new() }
    }
}

fn spread(short: u32) -> u64 {
    u64::from(short) << 32 | u64::from(short)
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The number of `slice`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(slice);
        let short = (hash ^ hash >> 32) as u32;
        let is_same = |&(id, other): &(u32, u32)| other == short && self.slices[id] == *slice;
        match self.table.entry(spread(short), is_same, |&(_, short)| spread(short)) {
            Entry::Occupied(entry) => (entry.get().0, false),
            Entry::Vacant(entry) => {
                let id = self.slices.len() as u32;
                entry.insert((id, short));
                self.slices.push_row(slice.iter().copied());
                (id, true)
            }
        }
    }

    pub fn len(&self) -> usize {
        self.slices.len()
    }

    pub fn is_empty(&self) -> bool {
        self.slices.is_empty()
    }

    pub fn slices(&self) -> &Csr<T> {
        &self.slices
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: u32) -> &[T] {
        &self.slices[id]
    }
}

/// Numbers small keys. Walking the numbers upwards while adding keys is a breadth-first search.
#[derive(Clone, Debug)]
pub struct Numbering<K> {
    keys: Vec<K>,
    numbers: FxHashMap<K, u32>,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<K: Copy + Eq + Hash> Numbering<K> {
    #[inline]
    pub fn number(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() as u32 - 1
        })
    }

    #[inline]
    pub fn find(&self, key: K) -> Option<u32> {
        self.numbers.get(&key).copied()
    }

    #[inline]
    pub fn key(&self, number: usize) -> Option<K> {
        self.keys.get(number).copied()
    }

    pub fn keys(&self) -> &[K] {
        &self.keys
    }
}
