//! Rows of varying length in two flat arrays.

use std::ops::{Index, Range};

use crate::Limit;
use crate::{Charged, Table};

const TOO_MANY: &str = "tables stay below 2^32 items";

/// Compressed sparse rows. The offsets start at 0 and never fall; items past the last one belong
/// to a row that is still open.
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
    /// The number of closed rows.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether no row has been closed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The items of all rows, end to end.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Like [`items`](Self::items), to change them.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The positions of a row among all items.
    #[inline]
    pub fn range(&self, row: u32) -> Range<usize> {
        self.offsets[row as usize] as usize..self.offsets[row as usize + 1] as usize
    }

    /// The closed rows, in order.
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

    /// Closes the open row. It panics at 2^32 items.
    #[inline]
    pub fn end_row(&mut self) {
        self.offsets.push(u32::try_from(self.items.len()).expect(TOO_MANY));
    }

    /// Adds these items to the open row, and closes it.
    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.end_row();
    }

    /// Removes all rows, and keeps the memory.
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
        assert!(u32::try_from(entries.size_hint().0).is_ok(), "{TOO_MANY}");
        let mut offsets = vec![0u32; rows + 2];
        let Some((_, filler)) = entries.clone().next() else {
            offsets.pop();
            return Self { offsets, items: Vec::new() };
        };
        let total = entries.clone().fold(0usize, |total, (row, _)| {
            offsets[row as usize + 2] = offsets[row as usize + 2].wrapping_add(1);
            total + 1
        });
        assert!(u32::try_from(total).is_ok(), "{TOO_MANY}");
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

impl<T> Table for Csr<T> {
    /// Rows, and items.
    type Amount = (usize, usize);

    #[inline]
    fn has_room(&self, (rows, items): Self::Amount) -> bool {
        self.offsets.has_room(rows) && self.items.has_room(items)
    }

    fn bytes(&self) -> usize {
        self.offsets.bytes() + self.items.bytes()
    }

    fn peak_bytes(&self, (rows, items): Self::Amount) -> usize {
        self.offsets.peak_bytes(rows).saturating_add(self.items.peak_bytes(items))
    }

    fn grow(&mut self, (rows, items): Self::Amount) -> Result<(), Limit> {
        self.offsets.grow(rows).and_then(|()| self.items.grow(items))
    }
}

impl<T> Charged<Csr<T>> {
    /// Adds an item to the open row.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), Limit> {
        self.room((0, 1)).map(|rows| rows.push(item))
    }

    /// Closes the open row.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn end_row(&mut self) -> Result<(), Limit> {
        self.room((1, 0)).map(Csr::end_row)
    }

    /// Adds these items to the open row, and closes it.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) -> Result<(), Limit> {
        row.into_iter().try_for_each(|item| self.push(item))?;
        self.end_row()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouping_keeps_the_order_and_sets_lose_their_repeats() {
        let rows = Csr::group(3, [(2, 7), (0, 5), (2, 1), (2, 7)].into_iter());
        assert_eq!(Vec::from_iter(rows.rows()), [&[5][..], &[], &[7, 1, 7]]);
        assert_eq!(Vec::from_iter(rows.into_sets().rows()), [&[5][..], &[], &[1, 7]]);
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    #[should_panic = "2^32"]
    fn grouping_never_wraps() {
        Csr::group(1, std::iter::repeat_n((0, ()), 1 << 32));
    }
}
