//! Rows of varying length in two flat arrays.

use std::ops::{Index, Range};

/// Compressed sparse rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Csr<T> {
    offsets: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Csr<T> {
    fn default() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }
}

impl<T> Csr<T> {
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The positions of a row among all items.
    #[inline]
    pub fn range(&self, row: u32) -> Range<usize> {
        self.offsets[row as usize] as usize..self.offsets[row as usize + 1] as usize
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.offsets.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Every item with the number of its row.
    pub fn entries(&self) -> impl Iterator<Item = (u32, &T)> + Clone {
        (0..).zip(self.rows()).flat_map(|(row, items)| items.iter().map(move |item| (row, item)))
    }

    /// Adds an item to the row that the next [`end_row`](Self::end_row) closes.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.offsets.push(u32::try_from(self.items.len()).expect("tables stay below 2^32 items"));
    }

    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.end_row();
    }

    pub fn clear(&mut self) {
        self.offsets.truncate(1);
        self.items.clear();
    }

    /// Sends every item to the row that `flip` names, in a new table.
    pub fn reversed<U: Copy>(&self, rows: usize, flip: impl Fn(u32, &T) -> (u32, U)) -> Csr<U> {
        Csr::group(rows, self.entries().map(|(row, item)| flip(row, item)))
    }
}

impl<T: Copy> Csr<T> {
    /// Groups items by row, keeping their order.
    pub fn group(rows: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut offsets = vec![0u32; rows + 2];
        let Some((_, filler)) = entries.clone().next() else {
            offsets.pop();
            return Self { offsets, items: Vec::new() };
        };
        entries.clone().for_each(|(row, _)| offsets[row as usize + 2] += 1);
        for row in 2..offsets.len() {
            offsets[row] += offsets[row - 1];
        }
        let mut items = vec![filler; offsets[rows + 1] as usize];
        entries.for_each(|(row, item)| {
            let next = &mut offsets[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        offsets.pop();
        Self { offsets, items }
    }

    /// Sorts each row and drops its repeats.
    #[must_use]
    pub fn into_sets(mut self) -> Self
    where
        T: Ord,
    {
        let (mut start, mut kept) = (0, 0);
        for row in 1..self.offsets.len() {
            let (end, first) = (self.offsets[row] as usize, kept);
            self.items[start..end].sort_unstable();
            for position in start..end {
                if kept == first || self.items[kept - 1] != self.items[position] {
                    self.items[kept] = self.items[position];
                    kept += 1;
                }
            }
            (start, self.offsets[row]) = (end, kept as u32);
        }
        self.items.truncate(kept);
        self
    }
}

impl<T> Index<u32> for Csr<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: u32) -> &[T] {
        &self.items[self.range(row)]
    }
}
