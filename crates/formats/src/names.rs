//! Numbers for the names in a file.

use std::borrow::Cow;

use indexmap::IndexSet;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::Charge;

/// What the set keeps for each name: its hash, itself, and its slot in the index.
const ENTRY_BYTES: usize = size_of::<(u64, Cow<'_, str>, usize)>();

/// Numbers names in the order of their first use.
#[derive(Debug)]
pub(crate) struct Names<'a> {
    /// The hasher is seeded, since the names come from a file.
    set: IndexSet<Cow<'a, str>, foldhash::fast::RandomState>,
    charge: Charge,
    /// Lines tend to repeat the names of the line before, and these spare a cache miss then.
    recent: [u32; 2],
}

impl<'a> Names<'a> {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { set: IndexSet::default(), charge: Charge::new(budget), recent: [0; 2] }
    }

    #[inline]
    pub(crate) fn number(&mut self, name: impl Into<Cow<'a, str>>) -> Result<u32, Limit> {
        let name = name.into();
        let is_name = |&number: &u32| self.set.get_index(number as usize) == Some(&name);
        let number = match self.recent.into_iter().find(is_name) {
            Some(number) => number,
            None => self.look_up(name)?,
        };
        self.recent = [number, self.recent[0]];
        Ok(number)
    }

    fn look_up(&mut self, name: Cow<'a, str>) -> Result<u32, Limit> {
        if self.set.len() == self.set.capacity() {
            let more = self.set.len().max(1);
            self.charge.set((self.set.len() + more) * ENTRY_BYTES)?;
            self.set.try_reserve(more).map_err(|_| Limit::Memory)?;
        }
        Ok(self.set.insert_full(name).0 as u32)
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.set.contains(name)
    }

    pub(crate) fn len(&self) -> usize {
        self.set.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.set.iter().map(|name| &**name)
    }
}
