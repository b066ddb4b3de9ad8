//! Tables that charge their memory to a [`Budget`] before they grow.

use std::collections::{BinaryHeap, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};
use std::ops::{Deref, DerefMut};

use crate::{Budget, Limit};

/// Less than this is charged late, which keeps the shared counters off the paths of small inputs.
const LEAST_CHARGE: usize = 1 << 14;

/// Tables are indexed by `u32`, whose greatest value means "none".
const MOST_ITEMS: usize = u32::MAX as usize - 1;

/// Memory that is held against a budget until this is dropped.
#[derive(Debug)]
pub struct Charge {
    budget: Budget,
    bytes: usize,
}

impl Charge {
    /// A charge that holds nothing yet.
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), bytes: 0 }
    }

    /// The charge for an array of `count` items that is about to be made.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    pub fn of<T>(count: usize, budget: &Budget) -> Result<Self, Limit> {
        let mut charge = Self::new(budget);
        charge.set(count.saturating_mul(size_of::<T>())).map(|()| charge)
    }

    /// Holds `bytes` from now on.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    pub fn set(&mut self, bytes: usize) -> Result<(), Limit> {
        if bytes >= self.bytes.saturating_add(LEAST_CHARGE) {
            self.budget.charge(bytes - self.bytes)?;
            self.bytes = bytes;
        } else if bytes < self.bytes {
            self.budget.release(self.bytes - bytes);
            self.bytes = bytes;
        }
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        if self.bytes > 0 {
            self.budget.release(self.bytes);
        }
    }
}

/// A collection that knows its size in memory.
pub trait Table: Default {
    /// What is about to be added: a number of items, or of rows and items.
    type Amount: Copy;

    /// Whether `more` fits without an allocation.
    fn has_room(&self, more: Self::Amount) -> bool;

    /// The memory of its whole capacity.
    fn bytes(&self) -> usize;

    /// The most that it holds while it grows by `more`.
    fn peak_bytes(&self, more: Self::Amount) -> usize;

    /// Makes room for `more`.
    ///
    /// # Errors
    /// Fails if the system has no memory, or `u32` could not index the items.
    fn grow(&mut self, more: Self::Amount) -> Result<(), Limit>;
}

/// A table whose whole capacity is charged. It grows through [`room`](Self::room), or the methods
/// that call it; growth by any other way is charged only by the next such call that has to grow.
#[derive(Debug)]
pub struct Charged<T> {
    table: T,
    charge: Charge,
}

impl<T: Table> Charged<T> {
    /// An empty table.
    pub fn new(budget: &Budget) -> Self {
        Self { table: T::default(), charge: Charge::new(budget) }
    }

    /// Takes over a table that exists already.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    pub fn adopt(table: T, budget: &Budget) -> Result<Self, Limit> {
        Ok(Self { charge: Charge::of::<u8>(table.bytes(), budget)?, table })
    }

    /// The table, with room for so much `more`.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn room(&mut self, more: T::Amount) -> Result<&mut T, Limit> {
        if !self.table.has_room(more) {
            self.grow(more)?;
        }
        Ok(&mut self.table)
    }

    #[cold]
    fn grow(&mut self, more: T::Amount) -> Result<(), Limit> {
        self.charge.set(self.table.peak_bytes(more))?;
        self.table.grow(more)?;
        self.charge.set(self.table.bytes())
    }

    /// The table, which is no longer charged.
    pub fn into_inner(self) -> T {
        self.table
    }
}

impl<T> Deref for Charged<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.table
    }
}

impl<T> DerefMut for Charged<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.table
    }
}

/// Arrays grow by half, so that at most a third of a charge is idle.
fn grown(len: usize, capacity: usize, more: usize) -> usize {
    let needed = len.saturating_add(more);
    if needed <= capacity { capacity } else { needed.max(capacity + capacity / 2).max(16) }
}

fn require_index(len: usize, more: usize) -> Result<(), Limit> {
    if len.saturating_add(more) <= MOST_ITEMS { Ok(()) } else { Err(Limit::Memory) }
}

macro_rules! array_table {
    ($array:ident $(, $bound:ident)?) => {
        impl<T $(: $bound)?> Table for $array<T> {
            type Amount = usize;

            #[inline]
            fn has_room(&self, more: usize) -> bool {
                self.capacity() - self.len() >= more
            }

            fn bytes(&self) -> usize {
                self.capacity() * size_of::<T>()
            }

            fn peak_bytes(&self, more: usize) -> usize {
                grown(self.len(), self.capacity(), more).saturating_mul(size_of::<T>())
            }

            fn grow(&mut self, more: usize) -> Result<(), Limit> {
                require_index(self.len(), more)?;
                let wanted = grown(self.len(), self.capacity(), more).min(MOST_ITEMS);
                self.try_reserve_exact(wanted - self.len()).map_err(|_| Limit::Memory)
            }
        }

        impl<T $(: $bound)?> Charged<$array<T>> {
            /// Adds `item`.
            ///
            /// # Errors
            /// Fails if there is no memory for it.
            #[inline]
            pub fn push(&mut self, item: T) -> Result<(), Limit> {
                self.room(1).map(|array| array.push(item))
            }
        }
    };
}

array_table!(Vec);
array_table!(BinaryHeap, Ord);

impl<T> Charged<Vec<T>> {
    /// Adds all `items`.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<(), Limit> {
        items.into_iter().try_for_each(|item| self.push(item))
    }

    /// A copy with a charge of its own.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    pub fn try_clone(&self) -> Result<Self, Limit>
    where
        T: Clone,
    {
        let mut copy = Self::new(&self.charge.budget);
        copy.room(self.len())?.extend_from_slice(self);
        Ok(copy)
    }

    /// Lengthens the array to `len`, if it is shorter.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn pad(&mut self, len: usize, filler: T) -> Result<(), Limit>
    where
        T: Clone,
    {
        if len > self.len() {
            self.room(len - self.len())?.resize(len, filler);
        }
        Ok(())
    }
}

/// The bytes of a Swiss table with room for `capacity` entries.
pub(super) fn hashed_bytes<T>(capacity: usize) -> usize {
    let buckets = (capacity.saturating_mul(8) / 7).checked_next_power_of_two();
    buckets.unwrap_or(usize::MAX).saturating_mul(size_of::<T>() + 1)
}

/// While a hash table grows, the old and the new one are both there.
pub(super) fn hashed_peak<T>(len: usize, capacity: usize, more: usize) -> usize {
    let needed = len.saturating_add(more);
    let new = if needed <= capacity { 0 } else { hashed_bytes::<T>(needed.max(capacity + 1)) };
    hashed_bytes::<T>(capacity).saturating_add(new)
}

macro_rules! hashed_table {
    ($table:ident<$($parameter:ident),*>, $entry:ty) => {
        impl<$($parameter,)* S: BuildHasher + Default> Table for $table<$($parameter,)* S>
        where
            K: Eq + Hash,
        {
            type Amount = usize;

            #[inline]
            fn has_room(&self, more: usize) -> bool {
                self.capacity() - self.len() >= more
            }

            fn bytes(&self) -> usize {
                hashed_bytes::<$entry>(self.capacity())
            }

            fn peak_bytes(&self, more: usize) -> usize {
                hashed_peak::<$entry>(self.len(), self.capacity(), more)
            }

            fn grow(&mut self, more: usize) -> Result<(), Limit> {
                require_index(self.len(), more)?;
                self.try_reserve(more).map_err(|_| Limit::Memory)
            }
        }
    };
}

hashed_table!(HashMap<K, V>, (K, V));
hashed_table!(HashSet<K>, K);

impl<K: Eq + Hash, V, S: BuildHasher + Default> Charged<HashMap<K, V, S>> {
    /// Sets the value of `key`.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Result<(), Limit> {
        self.room(1).map(|map| _ = map.insert(key, value))
    }
}

impl<K: Eq + Hash, S: BuildHasher + Default> Charged<HashSet<K, S>> {
    /// Adds `key`, and tells whether it is new.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn insert(&mut self, key: K) -> Result<bool, Limit> {
        self.room(1).map(|set| set.insert(key))
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use super::*;
    use crate::{Csr, Interner, Numbering};

    const LIMIT: usize = 1 << 20;

    /// Fills a table until it is refused. It must be large by then, but within the limit.
    fn fill<T: Table>(mut add: impl FnMut(&mut Charged<T>, u32) -> Result<(), Limit>) {
        let budget = Budget::unlimited().with_memory(LIMIT);
        let mut table = Charged::new(&budget);
        assert_eq!((0..1 << 22).try_for_each(|item| add(&mut table, item)), Err(Limit::Memory));
        assert!((LIMIT / 4..=LIMIT + LEAST_CHARGE).contains(&table.bytes()), "{}", table.bytes());
        assert!(Charge::of::<u8>(LIMIT, &budget).is_err());
        drop(table);
        assert!(Charge::of::<u8>(LIMIT, &budget).is_ok());
    }

    #[test]
    fn every_table_stops_at_the_limit_and_gives_its_memory_back() {
        fill::<Vec<u32>>(|table, item| table.push(item));
        fill::<BinaryHeap<u32>>(|table, item| table.push(item));
        fill::<FxHashMap<u32, u64>>(|table, item| table.insert(item, 0));
        fill::<Csr<u32>>(|table, item| table.push_row([item; 3]));
        fill::<Interner<u32>>(|table, item| table.intern(&[item; 3]).map(drop));
        fill::<Numbering<u32>>(|table, item| table.number(item).map(drop));
    }

    #[test]
    fn no_table_outgrows_its_indices() {
        let mut table = Charged::<Vec<u8>>::new(&Budget::unlimited());
        assert_eq!(table.room(1 << 32).err(), Some(Limit::Memory));
    }
}
