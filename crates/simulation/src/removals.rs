//! The order in which pairs leave a relation on its way down to the greatest simulation.
//!
//! A pair leaves because of a move whose answers have all left before. So the order is a ranking for
//! the challenger, who needs no game to find a strategy.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, NONE};

/// Pairs in one word of the relation that left together.
#[derive(Clone, Copy, Debug)]
struct Removal {
    mask: u64,
    /// The one before it in the same word.
    previous: u32,
}

#[derive(Debug)]
pub(crate) struct Removals {
    width: usize,
    /// For each word of the relation, its last entry in `log`.
    latest: Charged<Vec<u32>>,
    log: Charged<Vec<Removal>>,
}

impl Removals {
    pub(crate) fn new(rows: usize, columns: usize, budget: &Budget) -> Result<Self, Limit> {
        let (width, mut latest) = (columns.div_ceil(64), Charged::<Vec<u32>>::new(budget));
        latest.pad(rows.saturating_mul(width), NONE)?;
        Ok(Self { width, latest, log: Charged::new(budget) })
    }

    /// Notes that the pairs in `words` have left `row`, in which they start at word `first`.
    pub(crate) fn note(
        &mut self,
        row: u32,
        first: usize,
        words: impl IntoIterator<Item = u64>,
    ) -> Result<(), Limit> {
        for (word, mask) in (first..).zip(words).filter(|&(_, mask)| mask != 0) {
            let entry = u32::try_from(self.log.len() + 1).or(Err(Limit::Memory))? - 1;
            let latest = &mut self.latest[row as usize * self.width + word];
            self.log.push(Removal { mask, previous: std::mem::replace(latest, entry) })?;
        }
        Ok(())
    }

    /// From 1 up for a pair that has left, and above all those for one that has not.
    pub(crate) fn rank(&self, row: u32, column: u32) -> u64 {
        let mut entry = self.latest[row as usize * self.width + column as usize / 64];
        while entry != NONE && self.log[entry as usize].mask >> (column % 64) & 1 == 0 {
            entry = self.log[entry as usize].previous;
        }
        u64::from(entry) + 1
    }
}
