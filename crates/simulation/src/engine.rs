//! The greatest simulation between two labelled transition systems inside a given relation.
//!
//! Row `p` of the relation is the set of right states that may still simulate `p`. When the row of
//! `q` shrinks, the rows of its predecessors are cut down to the pre-image of what is left. Like
//! Henzinger, Henzinger and Kopke's algorithm, an update can work from the removed states alone,
//! which bounds the total; but it keeps no counters, so nothing costs states times letters.
//!
//! Rows only shrink, and the greatest fixpoint does not depend on the order of updates. So threads can
//! share a round, each locking one row at a time.

use std::sync::Mutex;

use omegakit_automata_core::internal::explicit::Lts;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Csr, Interner, Meter, bits, effort, lock, parallel};

use crate::removals::Removals;

/// A thread takes this many states of a round at a time.
const STATES_PER_TASK: usize = 16;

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
    let mut announced = BitMatrix::from_independent_rows(
        left.state_count(),
        right.state_count(),
        budget,
        |_, row| row.copy_from_slice(&everything),
    )?;

    let engine = Engine { right, preimages, predecessors: left.reversed() };
    // Successors first, so that most rows are already small when their turn comes.
    let (mut round, mut next) = (left.components(budget)?.postorder, Vec::new());
    let mut is_queued = vec![true; left.state_count()];
    let mut update = Update::new(relation.width());
    // The order of removals would depend on the threads.
    let has_threads = removals.is_none() && budget.threads().get() > 1;
    // Sharing a round has a cost for every row, also for those that are not in it.
    let least_shared = effort::PARALLEL_LOOP.max(32 * left.state_count());
    while !round.is_empty() {
        if has_threads && round.len() * relation.width() * 4 >= least_shared {
            round =
                engine.share(&round, [&mut relation, &mut announced], &mut is_queued, budget)?;
            continue;
        }
        for state in round.drain(..) {
            is_queued[state as usize] = false;
            update.take(relation.row(state), announced.row_mut(state));
            if let Some(removals) = &mut removals {
                removals.note(state, 0, update.lost.iter().copied())?;
            }
            engine.announce(state, &mut update, &mut meter, |source, cut| {
                if cut.apply(relation.row_mut(source))
                    && !std::mem::replace(&mut is_queued[source as usize], true)
                {
                    next.push(source);
                }
            })?;
        }
        std::mem::swap(&mut round, &mut next);
    }
    Ok(relation)
}

/// How one row has changed since its predecessors last saw it, and room to work out what follows.
struct Update {
    kept: Vec<u64>,
    lost: Vec<u64>,
    image: Vec<u64>,
    dropped: Vec<u32>,
}

impl Update {
    fn new(width: usize) -> Self {
        let [kept, lost, image] = [(); 3].map(|()| vec![0; width]);
        Self { kept, lost, image, dropped: Vec::new() }
    }

    fn take(&mut self, row: &[u64], announced: &mut [u64]) {
        self.kept.copy_from_slice(row);
        self.lost.copy_from_slice(announced);
        bits::subtract(&mut self.lost, row);
        announced.copy_from_slice(row);
    }
}

/// What an update does to the row of a predecessor.
#[derive(Clone, Copy)]
enum Cut<'a> {
    Drop(&'a [u32]),
    Keep(&'a [u64]),
}

impl Cut<'_> {
    /// Tells whether `row` has shrunk.
    #[inline(always)]
    fn apply(self, row: &mut [u64]) -> bool {
        match self {
            Self::Drop(dropped) => {
                let has_any = dropped.iter().any(|&member| bits::contains(row, member));
                dropped.iter().for_each(|&member| bits::remove(row, member));
                has_any
            }
            Self::Keep(image) => bits::intersect(row, image),
        }
    }
}

/// What a thread may touch of one left state while it holds the lock.
struct Row<'a> {
    related: &'a mut [u64],
    announced: &'a mut [u64],
    is_queued: &'a mut bool,
}

struct Engine<'a> {
    right: &'a Lts,
    preimages: Preimages,
    predecessors: Lts,
}

impl Engine<'_> {
    /// Tells `cut` what the `update` of `state` means for each of its predecessors.
    #[inline(always)]
    fn announce(
        &self,
        state: u32,
        Update { kept, lost, image, dropped }: &mut Update,
        meter: &mut Meter,
        mut cut: impl FnMut(u32, Cut<'_>),
    ) -> Result<(), Limit> {
        let Self { right, preimages, predecessors } = self;
        let (kept_count, lost_count) = (bits::count(kept), bits::count(lost));
        meter.tick(8 + kept.len())?;
        for steps in predecessors.by_letter(state).filter(|_| lost_count > 0) {
            let letter = steps[0].letter;
            let cost = preimages.cost(letter, kept_count);
            if Preimages::RECHECK * lost_count < cost {
                meter.tick(8 * lost_count + kept.len() / 4)?;
                dropped.clear();
                for target in bits::members(lost) {
                    let sources =
                        preimages.reversed.on(target, letter).iter().map(|step| step.target);
                    dropped.extend(sources.filter(|&source| {
                        !right
                            .on(source, letter)
                            .iter()
                            .any(|step| bits::contains(kept, step.target))
                    }));
                }
                steps.iter().for_each(|step| cut(step.target, Cut::Drop(dropped)));
            } else {
                meter.tick(cost + steps.len() * (1 + kept.len() / 4))?;
                preimages.compute(letter, kept, kept_count, image);
                steps.iter().for_each(|step| cut(step.target, Cut::Keep(image)));
            }
        }
        Ok(())
    }

    /// Announces the rows of `round` on all threads, and returns the next round.
    fn share(
        &self,
        round: &[u32],
        [relation, announced]: [&mut BitMatrix; 2],
        is_queued: &mut [bool],
        budget: &Budget,
    ) -> Result<Vec<u32>, Limit> {
        let width = relation.width();
        let [related, announced] = [relation, announced].map(|it| it.words_mut().chunks_mut(width));
        let rows = Vec::from_iter(related.zip(announced).zip(is_queued).map(
            |((related, announced), is_queued)| Mutex::new(Row { related, announced, is_queued }),
        ));
        let task = |task: usize, update: &mut Update, meter: &mut Meter| {
            let mut next = Vec::new();
            for &state in round[task * STATES_PER_TASK..].iter().take(STATES_PER_TASK) {
                {
                    let row = &mut *lock(&rows[state as usize]);
                    *row.is_queued = false;
                    update.take(row.related, row.announced);
                }
                self.announce(state, update, meter, |source, cut| {
                    let row = &mut *lock(&rows[source as usize]);
                    if cut.apply(row.related) && !std::mem::replace(row.is_queued, true) {
                        next.push(source);
                    }
                })?;
            }
            Ok::<_, Limit>(next)
        };
        let tasks = round.len().div_ceil(STATES_PER_TASK);
        Ok(parallel::map(tasks, budget, || Update::new(width), task)?.concat())
    }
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

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;
    use crate::quotient::tests::random;

    #[test]
    fn threads_find_the_same_relation() {
        for seed in 0..4 {
            let left = random(2000, 2, 2 + seed, seed as u64);
            let right = random(100, 2, 5, 9).lts.beside(&left.lts);
            let [alone, shared] = [1, 4].map(|threads| {
                let budget = Budget::unlimited().with_threads(NonZeroUsize::new(threads).unwrap());
                let all = BitMatrix::implying(&[0; 2000], &[0; 2100], &budget).unwrap();
                assert!(all.words().len() * 4 >= effort::PARALLEL_LOOP);
                greatest_simulation(&left.lts, &right, all, &budget).unwrap()
            });
            assert!(alone == shared && (2000..2000 * 2100).contains(&alone.count()));
        }
    }
}
