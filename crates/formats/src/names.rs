//! Numbers for the names in a file.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

/// Numbers names in the order of their first use.
#[derive(Debug, Default)]
pub(crate) struct Names<'a> {
    pub(crate) list: Vec<&'a str>,
    /// Each number with the hash of its name, so that the table grows without reading a name.
    numbers: HashTable<(u32, u32)>,
    /// Seeded, since the names come from a file.
    hasher: RandomState,
    /// Lines tend to repeat the names of the line before, and these spare a cache miss then.
    recent: [u32; 2],
}

impl<'a> Names<'a> {
    pub(crate) fn number(&mut self, name: &'a str) -> u32 {
        let recent =
            self.recent.into_iter().find(|&number| self.list.get(number as usize) == Some(&name));
        let number = recent.unwrap_or_else(|| self.look_up(name));
        self.recent = [number, self.recent[0]];
        number
    }

    fn look_up(&mut self, name: &'a str) -> u32 {
        let hash = self.hasher.hash_one(name) as u32;
        // The table reads both the lowest and the highest bits.
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let entry = self.numbers.entry(
            widened(hash),
            |&(number, other)| other == hash && self.list[number as usize] == name,
            |&(_, hash)| widened(hash),
        );
        let entry = entry.or_insert_with(|| {
            self.list.push(name);
            (self.list.len() as u32 - 1, hash)
        });
        entry.get().0
    }
}
