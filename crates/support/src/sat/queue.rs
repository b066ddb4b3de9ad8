//! The order of decisions: Ryan's "variable move to front".

use crate::NONE;

#[derive(Clone, Copy, Debug)]
struct Entry {
    older: u32,
    newer: u32,
    /// When it last moved to the front, or 0 if it is not in the queue.
    stamp: u64,
}

/// A list of variables in which all that are newer than `cursor` have a value.
#[derive(Debug)]
pub(super) struct Queue {
    entries: Vec<Entry>,
    newest: u32,
    cursor: u32,
    clock: u64,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), newest: NONE, cursor: NONE, clock: 0 }
    }

    /// Takes note of the next variable.
    pub(super) fn add(&mut self, is_member: bool) {
        self.entries.push(Entry { older: NONE, newer: NONE, stamp: 0 });
        if is_member {
            self.put_in_front(self.entries.len() as u32 - 1);
        }
    }

    /// Moves the members among `variables` to the front, in the order that they had.
    pub(super) fn bump(&mut self, variables: &mut [u32]) {
        variables.sort_unstable_by_key(|&it| self.entries[it as usize].stamp);
        for &variable in &*variables {
            let Entry { older, newer, stamp } = self.entries[variable as usize];
            if stamp != 0 && newer != NONE {
                self.entries[newer as usize].older = older;
                if older != NONE {
                    self.entries[older as usize].newer = newer;
                }
                self.put_in_front(variable);
            }
        }
    }

    fn put_in_front(&mut self, variable: u32) {
        self.clock += 1;
        self.entries[variable as usize] =
            Entry { older: self.newest, newer: NONE, stamp: self.clock };
        if self.newest != NONE {
            self.entries[self.newest as usize].newer = variable;
        }
        (self.newest, self.cursor) = (variable, variable);
    }

    /// Must be called when variables have lost their values.
    pub(super) fn rewind(&mut self) {
        self.cursor = self.newest;
    }

    /// The newest variable that `is_free`.
    #[inline]
    pub(super) fn next(&mut self, mut is_free: impl FnMut(u32) -> bool) -> Option<u32> {
        while self.cursor != NONE && !is_free(self.cursor) {
            self.cursor = self.entries[self.cursor as usize].older;
        }
        (self.cursor != NONE).then_some(self.cursor)
    }
}
