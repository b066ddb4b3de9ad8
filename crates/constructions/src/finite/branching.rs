//! Branching bisimulation, by the inductive signatures of Martens and Laveaux, "Faster signature refinement for
//! branching bisimilarity minimization".
//!
//! A silent step is *inert* if it stays in its block. The signature of a state names its inert successors by their
//! own signatures rather than copying those, so it is no longer than the state's row. Only the states that can reach
//! a change are looked at again, and the largest part of a block keeps its number.

use std::collections::VecDeque;

use omegakit_automata_core::internal::explicit::{Blocks, Lts, Step};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{
    Charge, Charged, Components, Interner, Meter, NONE, Partition, compose, is_sorted_subset,
    reachable, sort_unique,
};

/// In a signature, the letter of a step to another state that is being looked at. It sorts last.
const INERT: u32 = NONE;

/// The part of `lts` that the `roots` reach, modulo branching bisimulation that ignores divergence, and the new
/// number of each state.
pub(crate) fn quotient(
    lts: &Lts,
    roots: &[u32],
    silent: u32,
    budget: &Budget,
) -> Result<(Lts, Vec<u32>), Limit> {
    let _steps = Charge::of::<[Step; 3]>(lts.step_count(), budget)?;
    let _states = Charge::of::<([u32; 10], Vec<u32>)>(lts.state_count(), budget)?;
    let merged = |lts: &Lts, map: &[u32], count: usize| {
        lts.renamed(map, count).filtered(|it| it.letter != silent || it.source != it.target)
    };
    let reached = reachable(lts.state_count(), roots.iter().copied(), |state| lts.targets(state));
    let cycles = Components::new(
        lts.state_count(),
        reached.ones().map(|state| state as u32),
        |state| lts.on(state, silent).iter().map(|step| step.target),
        budget,
    )?;
    let acyclic = merged(lts, &cycles.of, cycles.count());
    let partition = Refinement::new(&acyclic, silent, budget).run()?;
    let mut map = cycles.of;
    compose(&mut map, &partition.block);
    Ok((merged(&acyclic, &partition.block, partition.count), map))
}

/// Every silent step of the system leads to a lower state.
struct Refinement<'a> {
    lts: &'a Lts,
    reversed: Lts,
    silent: u32,
    blocks: Blocks,
    sizes: Vec<u32>,
    /// For each block, its states with a step into a part that has been split off since it was looked at.
    dirty: Vec<Vec<u32>>,
    is_dirty: Vec<bool>,
    queue: VecDeque<u32>,
    /// The number of the signature of each dirty state, within its block.
    keys: Vec<u32>,
    meter: Meter,
}

impl<'a> Refinement<'a> {
    fn new(lts: &'a Lts, silent: u32, budget: &Budget) -> Self {
        let count = lts.state_count();
        Self {
            lts,
            reversed: lts.reversed(),
            silent,
            blocks: Blocks::new(Partition { block: vec![0; count], count: count.min(1) }),
            sizes: vec![count as u32],
            dirty: vec![lts.states().collect()],
            is_dirty: vec![true; count],
            queue: lts.states().take(1).collect(),
            keys: vec![0; count],
            meter: Meter::new(budget),
        }
    }

    fn run(mut self) -> Result<Partition, Limit> {
        let (mut ends, mut moved) = (Vec::new(), Vec::new());
        while let Some(block) = self.queue.pop_front() {
            let mut states = std::mem::take(&mut self.dirty[block as usize]);
            self.add_inert_ancestors(block, &mut states)?;
            states.sort_unstable();
            self.sign(block, &states)?;
            states.iter().for_each(|&state| self.is_dirty[state as usize] = false);
            let key = |state: &u32| self.keys[*state as usize];
            states.sort_by_key(key);
            ends.clear();
            ends.extend(states.chunk_by(|one, other| key(one) == key(other)).scan(
                0,
                |end, part| {
                    *end += part.len() as u32;
                    Some(*end)
                },
            ));
            moved.clear();
            self.blocks.split(block, states.into_iter(), &mut ends, &mut moved);
            self.mark_predecessors(block, &moved)?;
        }
        Ok(self.blocks.into_partition())
    }

    fn add_inert_ancestors(&mut self, block: u32, states: &mut Vec<u32>) -> Result<(), Limit> {
        let mut done = 0;
        while let Some(&state) = states.get(done) {
            let steps = self.reversed.on(state, self.silent);
            self.meter.tick(8 + 2 * steps.len())?;
            states.extend(steps.iter().map(|step| step.target).filter(|&source| {
                self.blocks.of[source as usize] == block
                    && !std::mem::replace(&mut self.is_dirty[source as usize], true)
            }));
            done += 1;
        }
        Ok(())
    }

    /// A state that can do nothing that an inert successor cannot takes the key of that. Only the successor with
    /// the latest signature can be such, since its signature must name the others.
    fn sign(&mut self, block: u32, states: &[u32]) -> Result<(), Limit> {
        let mut signatures = Charged::<Interner<(u32, u32)>>::new(self.meter.budget());
        let mut signature = Vec::new();
        for &state in states {
            signature.clear();
            signature.extend(self.lts.steps[state].iter().map(|&Step { letter, target }| {
                let (other, target) = (self.blocks.of[target as usize], target as usize);
                let is_inert = letter == self.silent && other == block && self.is_dirty[target];
                if is_inert { (INERT, self.keys[target]) } else { (letter, other) }
            }));
            self.meter.tick(16 + 4 * signature.len())?;
            sort_unique(&mut signature);
            self.keys[state as usize] = match signature.split_last() {
                Some((&(INERT, key), rest)) if is_within(rest, &signatures[key]) => key,
                _ => signatures.intern(&signature)?.0,
            };
        }
        Ok(())
    }

    /// The signatures have already accounted for the silent steps between the parts of `block`.
    fn mark_predecessors(&mut self, block: u32, moved: &[u32]) -> Result<(), Limit> {
        let first_new = self.sizes.len() as u32;
        self.sizes[block as usize] -= moved.len() as u32;
        let of = &self.blocks.of;
        let parts = moved.chunk_by(|&one, &other| of[one as usize] == of[other as usize]);
        self.sizes.extend(parts.map(|part| part.len() as u32));
        self.dirty.resize_with(self.sizes.len(), Vec::new);
        for steps in moved.iter().map(|&state| &self.reversed.steps[state]) {
            self.meter.tick(4 + 4 * steps.len())?;
            for &Step { letter, target: source } in steps {
                let own = of[source as usize];
                let was_inert = letter == self.silent && (own == block || own >= first_new);
                if !was_inert
                    && self.sizes[own as usize] > 1
                    && !std::mem::replace(&mut self.is_dirty[source as usize], true)
                {
                    let dirty = &mut self.dirty[own as usize];
                    self.queue.extend(dirty.is_empty().then_some(own));
                    dirty.push(source);
                }
            }
        }
        Ok(())
    }
}

/// Many short signatures may be compared with one long one, which must not be read through each time.
fn is_within(part: &[(u32, u32)], whole: &[(u32, u32)]) -> bool {
    if whole.len() > 8 * part.len() {
        return part.iter().all(|entry| whole.binary_search(entry).is_ok());
    }
    is_sorted_subset(part, whole)
}

#[cfg(test)]
mod tests {
    use omegakit_automata_core::internal::explicit::Triple;
    use omegakit_support::Rng;

    use super::*;

    /// The greatest symmetric relation with van Glabbeek and Weijland's transfer property. Letter 0 is silent.
    fn by_definition(lts: &Lts) -> Vec<Vec<bool>> {
        let count = lts.state_count();
        let after = |q| reachable(count, [q], |it| lts.on(it, 0).iter().map(|step| step.target));
        let mut related = vec![vec![true; count]; count];
        loop {
            let is_matched = |p: usize, q: usize| {
                lts.steps[p as u32].iter().all(|step| {
                    let next = &related[step.target as usize];
                    step.letter == 0 && next[q]
                        || after(q as u32).ones().filter(|&it| related[p][it]).any(|it| {
                            lts.on(it as u32, step.letter).iter().any(|it| next[it.target as usize])
                        })
                })
            };
            let row = |p| Vec::from_iter((0..count).map(|q| is_matched(p, q) && is_matched(q, p)));
            let next = Vec::from_iter((0..count).map(row));
            if next == related {
                return related;
            }
            related = next;
        }
    }

    #[test]
    fn the_blocks_are_those_of_the_definition() {
        let mut rng = Rng::new(1);
        for _ in 0..3000 {
            let (count, letters) = (2 + rng.below(9), 2 + rng.below(2));
            let triples = Vec::from_iter((0..count + rng.below(count)).map(|_| Triple {
                source: rng.below(count) as u32,
                letter: rng.below(letters + 1).saturating_sub(1) as u32,
                target: rng.below(count) as u32,
            }));
            let lts = Lts::new(count, letters, triples.into_iter());
            let roots = Vec::from_iter(lts.states());
            let (_, map) = quotient(&lts, &roots, 0, &Budget::unlimited()).unwrap();
            let found =
                Vec::from_iter(map.iter().map(|p| Vec::from_iter(map.iter().map(|q| p == q))));
            assert_eq!(found, by_definition(&lts), "{lts:?}");
        }
    }
}
