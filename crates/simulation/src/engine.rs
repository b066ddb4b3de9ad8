//! The greatest simulation between two labelled transition systems inside a given relation.
//!
//! Row `p` of the relation is the set of right states that may still simulate `p`. When the row of
//! `q` shrinks, the rows of its predecessors are cut down to the pre-image of what is left. Like
//! Henzinger, Henzinger and Kopke's algorithm, an update can work from the removed states alone,
//! which bounds the total; but it keeps no counters, so nothing costs states times letters.

use std::collections::VecDeque;

use omegakit_automata_core::internal::explicit::Lts;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Csr, Interner, Meter, bits};

use crate::removals::Removals;

/// The greatest simulation of `left` by `right` that is a subset of `relation`.
pub(crate) fn greatest_simulation(
    left: &Lts,
    right: &Lts,
    relation: BitMatrix,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    simulation_with_removals(left, right, relation, None, budget)
}

/// The same, noting each pair outside it in `removals` before any that is removed because of it.
pub(crate) fn simulation_with_removals(
    left: &Lts,
    right: &Lts,
    mut relation: BitMatrix,
    mut removals: Option<&mut Removals>,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let mut meter = Meter::new(budget);
    let preimages = Preimages::new(right);
    require_letters(left, &preimages, &mut relation, &mut meter)?;
    let everything = bits::set_of(right.state_count(), right.states());
    // Each row as it was when its predecessors last saw it.
    let mut announced =
        BitMatrix::from_rows(left.state_count(), right.state_count(), budget, |_, row| {
            row.copy_from_slice(&everything)
        })?;

    let predecessors = left.reversed();
    // Successors first, so that most rows are already small when their turn comes.
    let mut queue = VecDeque::from(left.components(budget)?.postorder);
    let mut is_queued = vec![true; left.state_count()];
    let [mut kept, mut lost, mut image] = [(); 3].map(|()| everything.clone());
    let mut dropped = Vec::new();
    while let Some(state) = queue.pop_front() {
        is_queued[state as usize] = false;
        kept.copy_from_slice(relation.row(state));
        lost.copy_from_slice(announced.row(state));
        bits::subtract(&mut lost, &kept);
        if let Some(removals) = &mut removals {
            removals.note(state, 0, lost.iter().copied())?;
        }
        announced.row_mut(state).copy_from_slice(&kept);
        let (kept_count, lost_count) = (bits::count(&kept), bits::count(&lost));
        meter.tick(8 + kept.len())?;
        for steps in predecessors.by_letter(state).filter(|_| lost_count > 0) {
            let letter = steps[0].letter;
            let from_lost = Preimages::RECHECK * lost_count < preimages.cost(letter, kept_count);
            if from_lost {
                meter.tick(8 * lost_count + kept.len() / 4)?;
                dropped.clear();
                for target in bits::members(&lost) {
                    let sources =
                        preimages.reversed.on(target, letter).iter().map(|step| step.target);
                    dropped.extend(sources.filter(|&source| {
                        !right
                            .on(source, letter)
                            .iter()
                            .any(|step| bits::contains(&kept, step.target))
                    }));
                }
            } else {
                meter.tick(
                    preimages.cost(letter, kept_count) + steps.len() * (1 + kept.len() / 4),
                )?;
                preimages.compute(letter, &kept, kept_count, &mut image);
            }
            for source in steps.iter().map(|step| step.target) {
                let row = relation.row_mut(source);
                let has_shrunk = if from_lost {
                    let has_any = dropped.iter().any(|&member| bits::contains(row, member));
                    dropped.iter().for_each(|&member| bits::remove(row, member));
                    has_any
                } else {
                    bits::intersect(row, &image)
                };
                if has_shrunk && !std::mem::replace(&mut is_queued[source as usize], true) {
                    queue.push_back(source);
                }
            }
        }
    }
    Ok(relation)
}

/// Drops the pairs in which the right state lacks a letter of the left one.
fn require_letters(
    left: &Lts,
    right: &Preimages,
    relation: &mut BitMatrix,
    meter: &mut Meter,
) -> Result<(), Limit> {
    // States with the same letters share one mask.
    let (mut menus, mut letters) = (Interner::default(), Vec::new());
    let menu_of: Vec<u32> = left
        .states()
        .map(|state| {
            letters.clear();
            letters.extend(left.by_letter(state).map(|steps| steps[0].letter));
            menus.intern(&letters).0
        })
        .collect();
    let mut masks =
        BitMatrix::from_rows(menus.len(), relation.columns(), meter.budget(), |_, row| {
            row.fill(!0)
        })?;
    let mut enabled = vec![0; relation.width()];
    let menus_with = menus.slices().reversed(left.letters, |menu, &letter| (letter, menu));
    for (letter, menus) in (0..).zip(menus_with.rows()).filter(|(_, menus)| !menus.is_empty()) {
        meter.tick(right.pairs[letter].len() + menus.len() * (1 + enabled.len() / 4))?;
        enabled.fill(0);
        right.pairs[letter].iter().for_each(|&(source, _)| bits::insert(&mut enabled, source));
        for &menu in menus {
            bits::intersect(masks.row_mut(menu), &enabled);
        }
    }
    for (state, &menu) in (0..).zip(&menu_of) {
        meter.tick(1 + enabled.len() / 4)?;
        bits::intersect(relation.row_mut(state), masks.row(menu));
    }
    Ok(())
}

/// Computes the states with a step on a letter into a set, by the cheaper of two ways.
#[derive(Debug)]
pub(crate) struct Preimages {
    pub(crate) reversed: Lts,
    pairs: Csr<(u32, u32)>,
}

impl Preimages {
    /// Looking up the predecessors of one state costs about as much as scanning this many steps.
    const LOOKUP: usize = 6;
    /// A lost state costs a lookup, and then another for its predecessor.
    const RECHECK: usize = 2 * Self::LOOKUP;

    pub(crate) fn new(lts: &Lts) -> Self {
        Self { reversed: lts.reversed(), pairs: lts.pairs_by_letter() }
    }

    pub(crate) fn cost(&self, letter: u32, members: usize) -> usize {
        self.pairs[letter].len().min(Self::LOOKUP * members)
    }

    /// `members` is the size of `set`.
    #[inline]
    pub(crate) fn compute(&self, letter: u32, set: &[u64], members: usize, image: &mut [u64]) {
        image.fill(0);
        if Self::LOOKUP * members < self.pairs[letter].len() {
            for target in bits::members(set) {
                self.reversed
                    .on(target, letter)
                    .iter()
                    .for_each(|step| bits::insert(image, step.target));
            }
            return;
        }
        // The sources are sorted, so each word is gathered in a register.
        let (mut index, mut word) = (0, 0);
        for &(source, target) in &self.pairs[letter] {
            if source as usize / 64 != index {
                image[index] = std::mem::take(&mut word);
                index = source as usize / 64;
            }
            word |= u64::from(bits::contains(set, target)) << (source % 64);
        }
        image[index] = word;
    }
}
