//! Relations as bit matrices.

use std::sync::{Arc, Mutex, PoisonError};

use crate::{Budget, Limit};
use crate::{Charge, Meter, NONE, Partition, bits, parallel};

/// The words of a new matrix that a thread fills at a time.
const WORDS_PER_TASK: usize = 1 << 18;

/// A matrix of bits in one flat array, charged to a budget while it lives. Each row has
/// `width` words.
#[derive(Clone, Debug)]
pub struct BitMatrix {
    rows: usize,
    columns: usize,
    width: usize,
    words: Vec<u64>,
    _charge: Arc<Charge>,
}

impl PartialEq for BitMatrix {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, self.columns) == (other.rows, other.columns) && self.words == other.words
    }
}

impl Eq for BitMatrix {}

impl BitMatrix {
    /// The matrix whose rows `fill` writes, starting from zeroes.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn from_rows(
        rows: usize,
        columns: usize,
        budget: &Budget,
        mut fill: impl FnMut(u32, &mut [u64]),
    ) -> Result<Self, Limit> {
        let width = bits::words_for(columns);
        let mut meter = Meter::new(budget);
        let charge = Charge::of::<u64>(rows.saturating_mul(width), budget)?;
        let mut words = Vec::new();
        words.try_reserve_exact(rows * width).map_err(|_| Limit::Memory)?;
        for row in 0..rows {
            meter.tick(width)?;
            words.resize((row + 1) * width, 0);
            fill(row as u32, &mut words[row * width..]);
        }
        Ok(Self { rows, columns, width, words, _charge: Arc::new(charge) })
    }

    /// The same on all threads of `budget`. The first touch of a large matrix costs more than many passes over it.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn from_independent_rows(
        rows: usize,
        columns: usize,
        budget: &Budget,
        fill: impl Fn(u32, &mut [u64]) + Sync,
    ) -> Result<Self, Limit> {
        let width = bits::words_for(columns);
        let count = rows.saturating_mul(width);
        if budget.threads().get() == 1 || count < 2 * WORDS_PER_TASK {
            return Self::from_rows(rows, columns, budget, fill);
        }
        let charge = Charge::of::<u64>(count, budget)?;
        // Only `vec!` leaves the pages untouched, but it cannot report a lack of memory.
        Vec::<u64>::new().try_reserve_exact(count).map_err(|_| Limit::Memory)?;
        let (mut words, height) = (vec![0; count], WORDS_PER_TASK.div_ceil(width));
        let bands = Vec::from_iter(words.chunks_mut(height * width).map(Mutex::new));
        parallel::map(
            bands.len(),
            budget,
            || (),
            |band, (), meter| {
                let mut own = bands[band].lock().unwrap_or_else(PoisonError::into_inner);
                meter.tick(own.len())?;
                ((band * height) as u32..)
                    .zip(own.chunks_mut(width))
                    .for_each(|(row, set)| fill(row, set));
                Ok::<_, Limit>(())
            },
        )?;
        Ok(Self { rows, columns, width, words, _charge: Arc::new(charge) })
    }

    /// The matrix of zeroes.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn empty(rows: usize, columns: usize, budget: &Budget) -> Result<Self, Limit> {
        Self::from_rows(rows, columns, budget, |_, _| {})
    }

    /// Relates each number below `size` to itself.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn identity(size: usize, budget: &Budget) -> Result<Self, Limit> {
        Self::from_rows(size, size, budget, |row, set| bits::insert(set, row))
    }

    /// Relates each row to the columns that have every flag that it has.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn implying(rows: &[u8], columns: &[u8], budget: &Budget) -> Result<Self, Limit> {
        let sets: Vec<Vec<u64>> = (0..=rows.iter().copied().max().unwrap_or(0))
            .map(|flags| {
                let above = (0..).zip(columns).filter(|&(_, other)| flags & !other == 0);
                bits::set_of(columns.len(), above.map(|(column, _)| column))
            })
            .collect();
        Self::from_independent_rows(rows.len(), columns.len(), budget, |row, set| {
            set.copy_from_slice(&sets[rows[row as usize] as usize]);
        })
    }

    /// A clone with a charge of its own.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn copy(&self, budget: &Budget) -> Result<Self, Limit> {
        Self::from_independent_rows(self.rows, self.columns, budget, |row, set| {
            set.copy_from_slice(self.row(row))
        })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The words in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// All rows, end to end.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Like [`words`](Self::words), to change them. The bits past the last column must stay zero.
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// The set of the columns that `row` is related to.
    #[inline(always)]
    pub fn row(&self, row: u32) -> &[u64] {
        &self.words[row as usize * self.width..][..self.width]
    }

    /// Like [`row`](Self::row), to change the set.
    #[inline(always)]
    pub fn row_mut(&mut self, row: u32) -> &mut [u64] {
        &mut self.words[row as usize * self.width..][..self.width]
    }

    /// Whether `row` is related to `column`.
    #[inline(always)]
    pub fn get(&self, row: u32, column: u32) -> bool {
        self.words[row as usize * self.width + column as usize / 64] >> (column % 64) & 1 == 1
    }

    /// Relates `row` to `column`.
    #[inline(always)]
    pub fn insert(&mut self, row: u32, column: u32) {
        bits::insert(self.row_mut(row), column);
    }

    /// Takes the pair out of the relation.
    #[inline(always)]
    pub fn remove(&mut self, row: u32, column: u32) {
        bits::remove(self.row_mut(row), column);
    }

    /// In a preorder, whether `smaller` is below `larger` and not the other way round.
    #[inline(always)]
    pub fn is_strict(&self, smaller: u32, larger: u32) -> bool {
        self.get(smaller, larger) && !self.get(larger, smaller)
    }

    /// The number of related pairs.
    pub fn count(&self) -> usize {
        bits::count(&self.words)
    }

    /// The related pairs, row by row.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        (0..self.rows as u32)
            .flat_map(|row| bits::members(self.row(row)).map(move |column| (row, column)))
    }

    /// The inverse relation.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn transposed(&self, budget: &Budget) -> Result<Self, Limit> {
        let mut result = Self::empty(self.columns, self.rows, budget)?;
        let mut meter = Meter::new(budget);
        for (band, rows) in self.words.chunks(64 * self.width).enumerate() {
            for word in 0..self.columns.div_ceil(64) {
                let mut block = [0; 64];
                block
                    .iter_mut()
                    .zip(rows.chunks(self.width))
                    .for_each(|(line, row)| *line = row[word]);
                meter.tick(32)?;
                if bits::is_empty(&block) {
                    continue;
                }
                transpose_block(&mut block);
                for (column, line) in (word * 64..self.columns).zip(block) {
                    result.words[column * result.width + band] = line;
                }
            }
        }
        Ok(result)
    }

    /// Closes a square matrix under transitivity.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn close_transitively(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut meter = Meter::new(budget);
        let (mut reached, mut done) = (vec![0; self.width], vec![0; self.width]);
        let mut open = Vec::new();
        for row in 0..self.rows as u32 {
            reached.copy_from_slice(self.row(row));
            done.fill(0);
            loop {
                open.extend(bits::members_of(
                    reached.iter().zip(&done).map(|(all, done)| all & !done),
                ));
                if open.is_empty() {
                    break;
                }
                for next in open.drain(..) {
                    if !bits::contains(&done, next) {
                        meter.tick(1 + self.width / 4)?;
                        bits::insert(&mut done, next);
                        bits::unite(&mut reached, self.row(next));
                        // Earlier rows are closed already, so their members bring nothing new.
                        if next < row {
                            bits::unite(&mut done, self.row(next));
                        }
                    }
                }
            }
            self.row_mut(row).copy_from_slice(&reached);
        }
        Ok(())
    }

    /// The equivalence classes of a preorder: two states are equivalent when their rows are equal.
    pub fn equivalence(&self) -> Partition {
        Partition::by_key((0..self.rows as u32).map(|row| self.row(row)))
    }

    /// The relation after the rows and columns have been merged or dropped by these maps.
    /// Merged states must be related alike.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn renamed(&self, rows: &[u32], columns: &[u32], budget: &Budget) -> Result<Self, Limit> {
        let size = |map: &[u32]| {
            map.iter().filter(|&&new| new != NONE).max().map_or(0, |&last| last as usize + 1)
        };
        let mut old_rows = vec![0; size(rows)];
        for (old, &new) in (0..).zip(rows).filter(|&(_, &new)| new != NONE) {
            old_rows[new as usize] = old;
        }
        Self::from_rows(old_rows.len(), size(columns), budget, |row, set| {
            let kept =
                bits::members(self.row(old_rows[row as usize])).map(|old| columns[old as usize]);
            kept.filter(|&new| new != NONE).for_each(|new| bits::insert(set, new));
        })
    }
}

/// Swaps the off-diagonal halves of ever smaller squares.
fn transpose_block(block: &mut [u64; 64]) {
    let mut mask = u64::from(u32::MAX);
    for half in [32, 16, 8, 4, 2, 1] {
        for square in block.chunks_exact_mut(2 * half) {
            let (upper, lower) = square.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = (*upper >> half ^ *lower) & mask;
                *upper ^= swapped << half;
                *lower ^= swapped;
            }
        }
        mask ^= mask << (half / 2);
    }
}
