//! Partition refinement.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Lts, Step};
use crate::{Budget, Limit};
use omegakit_support::{Charge, Csr, Meter, Partition};

impl Lts {
    /// The coarsest bisimulation inside `partition`.
    ///
    /// A state is looked at again only when a successor changes its block, and the largest part of
    /// a split block keeps its number, so each state changes O(log n) times.
    pub fn bisimulation(&self, partition: Partition, budget: &Budget) -> Result<Partition, Limit> {
        self.bisimulation_while(partition, &|_| true, budget)
    }

    /// The same, but it stops at a coarser partition once that is no longer `promising`. It shows the block
    /// of each state after 0, 1, 2, 4, 8, … rounds.
    pub fn bisimulation_while(
        &self,
        partition: Partition,
        promising: &dyn Fn(&[u32]) -> bool,
        budget: &Budget,
    ) -> Result<Partition, Limit> {
        let mut meter = Meter::new(budget);
        let states = partition.block.len();
        // Each step is in `self`, reversed and in a signature; each state is in `Blocks` and keyed.
        let _steps = Charge::of::<(Step, u32, u64)>(self.step_count(), budget)?;
        let _states = Charge::of::<([u32; 5], (u64, u32, u32))>(states, budget)?;
        let predecessors = self.steps.reversed(states, |source, step| (step.target, source));
        let mut blocks = Blocks::new(partition);
        let mut dirty: Vec<u32> = (0..states as u32).collect();
        let mut is_dirty = vec![false; states];
        let mut signatures = Csr::<u64>::default();
        let (mut keyed, mut moved, mut ends) = (Vec::new(), Vec::<u32>::new(), Vec::new());
        for round in 0usize.. {
            if dirty.is_empty() || round.count_ones() <= 1 && !promising(&blocks.of) {
                break;
            }
            signatures.clear();
            keyed.clear();
            // A large system waits for memory. So the states go in order, and the loop that looks up blocks
            // has no branch that depends on them, which lets many loads be under way at once.
            dirty.sort_unstable();
            dirty.iter().for_each(|&state| is_dirty[state as usize] = false);
            dirty.retain(|&state| blocks.size(blocks.of[state as usize]) > 1);
            for steps in dirty.iter().map(|&state| &self.steps[state]) {
                meter.tick(8 + 2 * steps.len())?;
                signatures.push_row(steps.iter().map(|step| {
                    u64::from(step.letter) << 32 | u64::from(blocks.of[step.target as usize])
                }));
            }
            signatures = signatures.into_sets();
            keyed.extend((0u32..).zip(dirty.drain(..)).map(|(row, state)| {
                let hash = FxBuildHasher.hash_one(&signatures[row]) as u32;
                (u64::from(blocks.of[state as usize]) << 32 | u64::from(hash), row, state)
            }));
            keyed.sort_unstable_by_key(|entry| entry.0);
            for same_hash in keyed.chunk_by_mut(|one, other| one.0 == other.0) {
                same_hash.sort_unstable_by_key(|entry| &signatures[entry.1]);
            }
            for in_block in keyed.chunk_by(|one, other| one.0 >> 32 == other.0 >> 32) {
                meter.tick(4 * in_block.len())?;
                let parts =
                    in_block.chunk_by(|one, other| signatures[one.1] == signatures[other.1]);
                ends.clear();
                ends.extend(parts.scan(0, |end, part| {
                    *end += part.len() as u32;
                    Some(*end)
                }));
                let block = (in_block[0].0 >> 32) as u32;
                blocks.split(block, in_block.iter().map(|entry| entry.2), &mut ends, &mut moved);
            }
            moved.sort_unstable();
            for state in moved.drain(..) {
                let sources = predecessors[state].iter().copied();
                dirty
                    .extend(sources.filter(|&source| {
                        !std::mem::replace(&mut is_dirty[source as usize], true)
                    }));
            }
        }
        Ok(blocks.into_partition())
    }
}

/// A partition whose blocks are ranges of one array, so that a split costs only what moves.
#[derive(Debug)]
pub struct Blocks {
    /// The block of each state.
    pub of: Vec<u32>,
    order: Vec<u32>,
    position: Vec<u32>,
    ranges: Vec<(u32, u32)>,
}

impl Blocks {
    /// The blocks of `partition`.
    pub fn new(partition: Partition) -> Self {
        let members = partition.members();
        let ranges = (0..members.len() as u32).map(|block| members.range(block));
        let ranges = ranges.map(|range| (range.start as u32, range.end as u32)).collect();
        let order = members.items().to_vec();
        let mut position = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &state)| position[state as usize] = place);
        Self { of: partition.block, order, position, ranges }
    }

    fn size(&self, block: u32) -> u32 {
        let (start, end) = self.ranges[block as usize];
        end - start
    }

    /// Cuts `states` out of `block` in parts that stop at `ends`; the other members form one more. The
    /// largest part keeps the number, and the states of the others join `moved`.
    pub fn split(
        &mut self,
        block: u32,
        states: impl Iterator<Item = u32>,
        ends: &mut Vec<u32>,
        moved: &mut Vec<u32>,
    ) {
        let start = self.ranges[block as usize].0;
        for (place, state) in (start..).zip(states) {
            let (old_place, displaced) =
                (self.position[state as usize], self.order[place as usize]);
            self.order.swap(place as usize, old_place as usize);
            self.position[displaced as usize] = old_place;
            self.position[state as usize] = place;
        }
        if ends.last() != Some(&self.size(block)) {
            ends.push(self.size(block));
        }
        let begins = std::iter::once(0).chain(ends.iter().copied());
        let parts = begins.zip(ends.iter()).map(|(begin, end)| (start + begin, start + end));
        let Some(largest) = parts.clone().max_by_key(|(begin, end)| end - begin) else { return };
        self.ranges[block as usize] = largest;
        for (begin, end) in parts.filter(|&part| part != largest) {
            let members = &self.order[begin as usize..end as usize];
            members.iter().for_each(|&state| self.of[state as usize] = self.ranges.len() as u32);
            moved.extend(members);
            self.ranges.push((begin, end));
        }
    }

    /// Numbers the blocks in the order of their first states.
    pub fn into_partition(mut self) -> Partition {
        let (mut numbers, mut count) = (vec![None; self.ranges.len()], 0);
        for block in &mut self.of {
            *block = *numbers[*block as usize].get_or_insert_with(|| {
                count += 1;
                count - 1
            });
        }
        Partition { block: self.of, count: count as usize }
    }
}
