//! Dense numbers for values, in the order in which they first appear.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::charged::{hashed_bytes, hashed_peak};
use crate::Limit;
use crate::{Charged, Csr, Table};

/// Numbers slices, which it stores end to end. No slice is stored twice.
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

#[inline]
fn short_hash<T: Hash>(slice: &[T]) -> u32 {
    let hash = FxBuildHasher.hash_one(slice);
    (hash ^ hash >> 32) as u32
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The number of `slice`, if it has one.
    #[inline]
    pub fn find(&self, slice: &[T]) -> Option<u32> {
        let short = short_hash(slice);
        let is_same = |&(id, other): &(u32, u32)| other == short && self.slices[id] == *slice;
        self.table.find(spread(short), is_same).map(|entry| entry.0)
    }

    /// The number of `slice`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> (u32, bool) {
        let short = short_hash(slice);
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

    /// The number of slices.
    pub fn len(&self) -> usize {
        self.slices.len()
    }

    /// Whether it has no slice.
    pub fn is_empty(&self) -> bool {
        self.slices.is_empty()
    }

    /// The slices, each in the row of its number.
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

impl<T> Table for Interner<T> {
    /// Slices, and their items.
    type Amount = (usize, usize);

    #[inline]
    fn has_room(&self, more: Self::Amount) -> bool {
        self.slices.has_room(more) && self.table.capacity() - self.table.len() >= more.0
    }

    fn bytes(&self) -> usize {
        self.slices.bytes() + hashed_bytes::<(u32, u32)>(self.table.capacity())
    }

    fn peak_bytes(&self, more: Self::Amount) -> usize {
        let table = hashed_peak::<(u32, u32)>(self.table.len(), self.table.capacity(), more.0);
        self.slices.peak_bytes(more).saturating_add(table)
    }

    fn grow(&mut self, more: Self::Amount) -> Result<(), Limit> {
        self.slices.grow(more)?;
        self.table.try_reserve(more.0, |&(_, short)| spread(short)).map_err(|_| Limit::Memory)
    }
}

impl<T: Copy + Eq + Hash> Charged<Interner<T>> {
    /// The number of `slice`, and whether it is new.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> Result<(u32, bool), Limit> {
        self.room((1, slice.len())).map(|interner| interner.intern(slice))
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
    /// The number of `key`. A new key gets the next one.
    #[inline]
    pub fn number(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() as u32 - 1
        })
    }

    /// The number of `key`, if it has one.
    #[inline]
    pub fn find(&self, key: K) -> Option<u32> {
        self.numbers.get(&key).copied()
    }

    /// The key with this `number`, if there are so many.
    #[inline]
    pub fn key(&self, number: usize) -> Option<K> {
        self.keys.get(number).copied()
    }

    /// The keys by their numbers, without the table that finds them.
    pub fn into_keys(self) -> Vec<K> {
        self.keys
    }

    /// The keys by their numbers.
    pub fn keys(&self) -> &[K] {
        &self.keys
    }
}

impl<K: Eq + Hash> Table for Numbering<K> {
    type Amount = usize;

    #[inline]
    fn has_room(&self, more: usize) -> bool {
        self.keys.has_room(more) && self.numbers.has_room(more)
    }

    fn bytes(&self) -> usize {
        self.keys.bytes() + self.numbers.bytes()
    }

    fn peak_bytes(&self, more: usize) -> usize {
        self.keys.peak_bytes(more).saturating_add(self.numbers.peak_bytes(more))
    }

    fn grow(&mut self, more: usize) -> Result<(), Limit> {
        self.keys.grow(more).and_then(|()| self.numbers.grow(more))
    }
}

impl<K: Copy + Eq + Hash> Charged<Numbering<K>> {
    /// The number of `key`. A new key gets the next one.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn number(&mut self, key: K) -> Result<u32, Limit> {
        self.room(1).map(|numbering| numbering.number(key))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_the_first_appearance() {
        let mut slices = Interner::default();
        let seen = [&[1, 2][..], &[], &[1], &[1, 2]].map(|slice| slices.intern(slice));
        assert_eq!(seen, [(0, true), (1, true), (2, true), (0, false)]);
        let mut keys = Numbering::default();
        assert_eq!([9, 4, 9].map(|key| keys.number(key)), [0, 1, 0]);
        assert_eq!((keys.find(4), keys.find(5), keys.keys()), (Some(1), None, &[9, 4][..]));
    }
}
