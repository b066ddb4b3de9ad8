//! Containers.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::limits::{Meter, hashed};

/// What a name costs beside its text: two allocations, and a second table that numbers it anew.
pub(crate) const NAME_BYTES: usize = 192;

/// The number of the entry at `position`. Memory runs out long before the numbers do.
pub(crate) fn id(position: usize) -> u32 {
    u32::try_from(position).expect("a table has fewer than 2^32 entries")
}

/// Numbers distinct values from 0, in the order in which they come. Nothing else changes it.
#[derive(Clone)]
pub(crate) struct Numbering<T> {
    pub(crate) values: Vec<T>,
    pub(crate) numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Hash + Eq> Numbering<T> {
    /// The number of `value`, which gets the next one if it is new.
    pub(crate) fn number<Q>(&mut self, value: &Q) -> u32
    where
        Q: Hash + Eq + ToOwned<Owned = T> + ?Sized,
        T: Borrow<Q>,
    {
        self.numbers.get(value).copied().unwrap_or_else(|| {
            let number = id(self.values.len());
            self.values.push(value.to_owned());
            self.numbers.insert(value.to_owned(), number);
            number
        })
    }

    /// The same, and a new value is charged with `extra` bytes beside those of its entry.
    pub(crate) fn charged<Q>(&mut self, value: &Q, extra: usize, meter: &Meter<'_>) -> Checked<u32>
    where
        Q: Hash + Eq + ToOwned<Owned = T> + ?Sized,
        T: Borrow<Q>,
    {
        if let Some(&number) = self.numbers.get(value) {
            return meter.tick(0).map(|()| number);
        }
        meter.charge(hashed::<T>() + 2 * size_of_val(value) + extra)?;
        Ok(self.number(value))
    }

    pub(crate) fn len(&self) -> u32 {
        id(self.values.len())
    }
}

impl<T> Index<u32> for Numbering<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}

/// A set of numbers below a bound. Replacing its members takes no time for the old ones.
pub(crate) struct Set {
    /// The members are those whose stamp is `now`.
    stamps: Vec<u64>,
    now: u64,
}

impl Set {
    pub(crate) fn of(bound: u32, members: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self { stamps: vec![0; bound as usize], now: 0 };
        set.assign(members);
        set
    }

    pub(crate) fn assign(&mut self, members: impl IntoIterator<Item = u32>) {
        self.now += 1;
        members.into_iter().for_each(|member| _ = self.insert(member));
    }

    /// Whether the member is new.
    pub(crate) fn insert(&mut self, member: u32) -> bool {
        std::mem::replace(&mut self.stamps[member as usize], self.now) != self.now
    }

    pub(crate) fn contains(&self, member: u32) -> bool {
        self.stamps[member as usize] == self.now
    }

    pub(crate) fn contains_all(&self, members: &[u32]) -> bool {
        members.iter().all(|&member| self.contains(member))
    }
}
