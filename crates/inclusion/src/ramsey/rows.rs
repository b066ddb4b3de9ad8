//! The rows of B-graphs. Graphs share most of their rows, so each row is interned, and its closure
//! and its extensions are computed once.

use std::ops::Range;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::bits::{self, Width};
use omegakit_support::{BitMatrix, Charged, Interner, Meter};

/// The row without edges.
pub(super) const EMPTY: u32 = 0;

/// For each state, those strictly below it in `preorder`; of two equivalent states, the later one
/// counts as below. Removing what is below something else thus keeps one of each class.
pub(super) fn strictly_below(preorder: &BitMatrix, budget: &Budget) -> Result<BitMatrix, Limit> {
    let mut below = preorder.transposed(budget)?;
    for state in 0..below.rows() as u32 {
        bits::members(preorder.row(state))
            .take_while(|&other| other <= state)
            .for_each(|other| below.remove(state, other));
    }
    Ok(below)
}

/// A row is two sets: the targets, then those of them whose edge has the label 1.
#[derive(Debug)]
pub(super) struct Rows<'a, W> {
    nba: &'a Nba,
    width: W,
    below: BitMatrix,
    /// The backward simulation, along which composition jumps.
    pub(super) jumps: Option<BitMatrix>,
    table: Charged<Interner<u64>>,
    closures: Charged<Vec<Option<u32>>>,
    extension_ranges: Charged<Vec<Option<Range<u32>>>>,
    /// `(letter, row)`, sorted within each range.
    extensions: Charged<Vec<(u32, u32)>>,
    scratch: Vec<u64>,
    /// One row under construction for each letter in `letters`; `slots` maps letters to them.
    pending: Vec<u64>,
    letters: Vec<u32>,
    slots: Vec<Option<u32>>,
    pub(super) meter: Meter,
}

impl<'a, W: Width> Rows<'a, W> {
    pub(super) fn new(
        nba: &'a Nba,
        width: W,
        forward: &BitMatrix,
        jumps: Option<BitMatrix>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut rows = Self {
            nba,
            width,
            below: strictly_below(forward, budget)?,
            jumps,
            table: Charged::new(budget),
            closures: Charged::new(budget),
            extension_ranges: Charged::new(budget),
            extensions: Charged::new(budget),
            scratch: vec![0; 2 * width.words()],
            pending: Vec::new(),
            letters: Vec::new(),
            slots: vec![None; nba.lts.letters],
            meter: Meter::new(budget),
        };
        rows.intern_scratch()?;
        Ok(rows)
    }

    #[inline(always)]
    pub(super) fn get(&self, row: u32) -> &[u64] {
        let words = 2 * self.width.words();
        &self.table.slices().items()[row as usize * words..][..words]
    }

    /// The targets, and those with the label 1.
    #[inline(always)]
    pub(super) fn halves(&self, row: u32) -> (&[u64], &[u64]) {
        self.get(row).split_at(self.width.words())
    }

    pub(super) fn intern(&mut self, row: &[u64]) -> Result<u32, Limit> {
        self.scratch.copy_from_slice(row);
        self.intern_scratch()
    }

    fn intern_scratch(&mut self) -> Result<u32, Limit> {
        let (row, is_new) = self.table.intern(&self.scratch)?;
        if is_new {
            self.meter.tick(self.scratch.len() + 4)?;
            self.closures.push(None)?;
            self.extension_ranges.push(None)?;
        }
        Ok(row)
    }

    /// Adds to `out` the `matrix` rows of the members of `row`, half by half.
    #[inline(always)]
    fn spread(width: W, row: &[u64], matrix: &BitMatrix, out: &mut [u64]) {
        for half in 0..2 {
            for state in bits::members(width.at(row, half)) {
                bits::unite(width.at_mut(out, half), width.at(matrix.words(), state as usize));
            }
        }
    }

    /// The row with every edge that is below one of `row`.
    #[inline]
    pub(super) fn closure(&mut self, row: u32) -> Result<u32, Limit> {
        if let Some(closure) = self.closures[row as usize] {
            return Ok(closure);
        }
        self.scratch.copy_from_slice(&self.table[row]);
        Self::spread(self.width, &self.table[row], &self.below, &mut self.scratch);
        let closure = self.intern_scratch()?;
        self.closures[row as usize] = Some(closure);
        Ok(closure)
    }

    /// Removes from `row` the edges that the closed row `larger` has.
    #[inline(always)]
    pub(super) fn remove(width: W, row: &mut [u64], larger: &[u64]) {
        let words = width.words();
        for index in 0..words {
            let gone = larger[words + index] | larger[index] & !row[words + index];
            row[index] &= !gone;
            row[words + index] &= !gone;
        }
    }

    /// The minimised row after one more `letter`, by jumping composition.
    #[inline]
    pub(super) fn extension(&mut self, row: u32, letter: u32) -> Result<u32, Limit> {
        let range = match self.extension_ranges[row as usize].clone() {
            Some(range) => range,
            None => self.extend_by_every_letter(row)?,
        };
        let extensions = &self.extensions[range.start as usize..range.end as usize];
        Ok(extensions
            .binary_search_by_key(&letter, |&(letter, _)| letter)
            .map_or(EMPTY, |found| extensions[found].1))
    }

    fn extend_by_every_letter(&mut self, row: u32) -> Result<Range<u32>, Limit> {
        let (width, words) = (self.width, self.width.words());
        self.scratch.copy_from_slice(&self.table[row]);
        if let Some(jumps) = &self.jumps {
            Self::spread(width, &self.table[row], jumps, &mut self.scratch);
        }
        for state in bits::members(&self.scratch[..words]) {
            let has_accepted =
                self.nba.accepts_at(state) || bits::contains(&self.scratch[words..], state);
            self.meter.tick(words + 2 * self.nba.lts.steps[state].len())?;
            for step in &self.nba.lts.steps[state] {
                let slot = *self.slots[step.letter as usize].get_or_insert_with(|| {
                    self.letters.push(step.letter);
                    self.pending.resize(self.letters.len() * 2 * words, 0);
                    self.letters.len() as u32 - 1
                }) as usize;
                bits::insert(width.at_mut(&mut self.pending, 2 * slot), step.target);
                if has_accepted || self.nba.accepts_at(step.target) {
                    bits::insert(width.at_mut(&mut self.pending, 2 * slot + 1), step.target);
                }
            }
        }
        let start = self.extensions.len();
        while let Some(letter) = self.letters.pop() {
            self.slots[letter as usize] = None;
            let at = self.letters.len() * 2 * words;
            self.scratch.fill(0);
            Self::spread(width, &self.pending[at..], &self.below, &mut self.scratch);
            Self::remove(width, &mut self.pending[at..], &self.scratch);
            self.scratch.copy_from_slice(&self.pending[at..]);
            self.pending.truncate(at);
            let extension = self.intern_scratch()?;
            self.meter.tick(1)?;
            self.extensions.push((letter, extension))?;
        }
        self.extensions[start..].sort_unstable();
        let range = start as u32..self.extensions.len() as u32;
        self.extension_ranges[row as usize] = Some(range.clone());
        Ok(range)
    }
}
