//! Partition refinement.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Lts, Step};
use crate::{Budget, Limit};
use omegakit_support::{Charge, Csr, Meter, Partition, sort_unique};

impl Lts {
    /// The coarsest bisimulation inside `partition`.
    ///
    /// A state is looked at again only when a successor changes its block, and the largest part of
    /// a split block keeps its number, so each state changes O(log n) times.
    pub fn bisimulation(&self, partition: Partition, budget: &Budget) -> Result<Partition, Limit> {
        let mut meter = Meter::new(budget);
        let states = partition.block.len();
        // Each step is in `self`, reversed and in a signature; each state is in `Blocks` and keyed.
        let _steps = Charge::of::<(Step, u32, u64)>(self.step_count(), budget)?;
        let _states = Charge::of::<([u32; 5], (u64, u32, u32))>(states, budget)?;
        let predecessors = self.steps.reversed(states, |source, step| (step.target, source));
        let mut blocks = Blocks::new(partition);
        let mut dirty: Vec<u32> = (0..states as u32).collect();
        let mut is_dirty = vec![false; states];
        let (mut signatures, mut signature) = (Csr::<u64>::default(), Vec::new());
        let (mut keyed, mut moved, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        while !dirty.is_empty() {
            signatures.clear();
            keyed.clear();
            for state in dirty.drain(..) {
                is_dirty[state as usize] = false;
                let block = blocks.of[state as usize];
                if blocks.size(block) > 1 {
                    signature.clear();
                    signature.extend(self.steps[state].iter().map(|step| {
                        u64::from(step.letter) << 32 | u64::from(blocks.of[step.target as usize])
                    }));
                    meter.tick(8 + 2 * signature.len())?;
                    sort_unique(&mut signature);
                    let hash = FxBuildHasher.hash_one(&signature) as u32;
                    keyed.push((
                        u64::from(block) << 32 | u64::from(hash),
                        signatures.len() as u32,
                        state,
                    ));
                    signatures.push_row(signature.iter().copied());
                }
            }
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
struct Blocks {
    of: Vec<u32>,
    order: Vec<u32>,
    position: Vec<u32>,
    ranges: Vec<(u32, u32)>,
}

impl Blocks {
    fn new(partition: Partition) -> Self {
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

    /// Cuts `states` out of `block` in parts that stop at `ends`; the other members form one more.
    fn split(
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

    fn into_partition(mut self) -> Partition {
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
