//! The simulation preorder as a partition and a sparse order on its classes, after Bustan and Grumberg,
//! "Simulation-based minimization".
//!
//! Level `k` relates two states if the simulator survives `k` rounds. Its classes are the states that are
//! related both ways. The early levels have few classes and the late ones few pairs, so a system whose
//! states soon differ never needs a bit for each pair. A deep one needs many levels, and is better off with
//! the [engine](crate::engine).

use omegakit_automata_core::internal::explicit::{Lts, Step};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Csr, Interner, Meter, NONE, Partition, parallel, sort_unique};

use crate::quotient::System;

/// Trying a pair of classes takes about this many steps.
const STEPS_PER_CANDIDATE: usize = 8;
/// A thread takes this many classes at a time.
const CLASSES_PER_TASK: usize = 256;

#[derive(Debug)]
struct Level {
    /// For each class, the one of the level before that it is a part of.
    parents: Charged<Vec<u32>>,
    /// For each class, the sorted list of those that are above or equal.
    above: Charged<Csr<u32>>,
}

impl Level {
    fn relates(&self, one: u32, other: u32) -> bool {
        one == other || self.above[one].binary_search(&other).is_ok()
    }

    /// Whether one of `steps`, which read one letter, leads to a class that is above or equal to `class` and
    /// is not `except`. It goes through the shorter list, so a state with very many successors stays cheap.
    fn has_answer(&self, class: u32, steps: &[Step], except: u32) -> bool {
        let above = &self.above[class];
        if steps.len() <= above.len() {
            steps.iter().any(|step| step.target != except && self.relates(class, step.target))
        } else {
            let is_target = |other| steps.binary_search_by_key(other, |step| step.target).is_ok();
            above.iter().any(|other| *other != except && is_target(other))
        }
    }
}

#[derive(Debug)]
pub(crate) struct Approximants<'a> {
    lts: &'a Lts,
    /// The class of each state in the last level.
    classes: Vec<u32>,
    levels: Vec<Level>,
    /// Estimated beforehand, so that it does not depend on the threads.
    steps: u64,
    is_exact: bool,
}

impl<'a> Approximants<'a> {
    /// Level 0, which compares the flags.
    pub(crate) fn new(System { lts, flags }: &'a System, budget: &Budget) -> Result<Self, Limit> {
        let partition = Partition::by_key(flags);
        let mut own = vec![0; partition.count];
        partition.block.iter().zip(flags).for_each(|(&class, &flags)| own[class as usize] = flags);
        let mut above = Charged::<Csr<u32>>::new(budget);
        for flags in &own {
            let others = (0..).zip(&own).filter(|&(_, other)| flags & !other == 0);
            above.push_row(others.map(|(class, _)| class))?;
        }
        let levels = vec![Level { parents: Charged::new(budget), above }];
        Ok(Self { lts, classes: partition.block, levels, steps: 0, is_exact: false })
    }

    /// Whether the last level is the greatest simulation.
    pub(crate) fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn last(&self) -> &Level {
        self.levels.last().expect("there is level 0")
    }

    /// Whether the last level has the pair of states.
    pub(crate) fn relates(&self, one: u32, other: u32) -> bool {
        self.last().relates(self.classes[one as usize], self.classes[other as usize])
    }

    /// The number of levels that have the pair of states.
    pub(crate) fn rank(&self, one: u32, other: u32) -> u64 {
        let mut pair = [one, other].map(|state| self.classes[state as usize]);
        for (number, level) in self.levels.iter().enumerate().rev() {
            if level.relates(pair[0], pair[1]) {
                return number as u64 + 1;
            } else if number > 0 {
                pair = pair.map(|class| level.parents[class as usize]);
            }
        }
        0
    }

    /// The class of each state, and the order on the classes.
    pub(crate) fn into_last(mut self) -> (Vec<u32>, Csr<u32>) {
        (self.classes, self.levels.pop().expect("there is level 0").above.into_inner())
    }

    /// Adds a level and returns true, unless the last is exact or all together would exceed `allowance`.
    pub(crate) fn refine(&mut self, allowance: u64, budget: &Budget) -> Result<bool, Limit> {
        let size = self.lts.state_count() + self.lts.step_count();
        let mut steps = self.steps + 16 * size as u64;
        if self.is_exact || steps > allowance {
            return Ok(false);
        }
        let (split, classes) = Split::new(self.lts, &self.classes, self.last(), budget)?;
        steps = steps.saturating_add(split.steps);
        if steps > allowance {
            return Ok(false);
        }
        let above = split.order(budget)?;
        let level = Level { parents: Charged::adopt(split.parents, budget)?, above };
        let shape = |level: &Level| (level.above.len(), level.above.items().len());
        (self.is_exact, self.classes, self.steps) =
            (shape(&level) == shape(self.last()), classes, steps);
        self.levels.push(level);
        Ok(true)
    }
}

/// The classes of the level after `old`, on the way to their order.
struct Split<'a> {
    old: &'a Level,
    parents: Vec<u32>,
    /// The new classes in each old one.
    children: Csr<u32>,
    /// From new classes to old ones, without the steps that have a better sibling.
    moves: Lts,
    /// The same, from old classes to new ones.
    into: Lts,
    /// For each class, the move that the fewest can answer, unless its parent tells more.
    rarest: Vec<Option<Step>>,
    /// What the order will cost.
    steps: u64,
}

impl<'a> Split<'a> {
    /// Also returns the new class of each state.
    fn new(
        lts: &Lts,
        classes: &[u32],
        old: &'a Level,
        budget: &Budget,
    ) -> Result<(Self, Vec<u32>), Limit> {
        let mut meter = Meter::new(budget);
        let mut signatures = Charged::<Interner<Step>>::new(budget);
        let (mut steps, mut signature, mut new_classes) = (Vec::new(), Vec::new(), Vec::new());
        for (row, &class) in lts.steps.rows().zip(classes) {
            steps.clear();
            steps.extend(row.iter().map(|it| Step { target: classes[it.target as usize], ..*it }));
            sort_unique(&mut steps);
            signature.clear();
            signature.push(Step { letter: NONE, target: class });
            meter.tick(16)?;
            for siblings in steps.chunk_by(|one, other| one.letter == other.letter) {
                for &step in siblings {
                    meter.tick(8 + siblings.len().min(old.above[step.target].len()))?;
                    if siblings.len() == 1 || !old.has_answer(step.target, siblings, step.target) {
                        signature.push(step);
                    }
                }
            }
            new_classes.push(signatures.intern(&signature)?.0);
        }
        let parents = Vec::from_iter(signatures.slices().rows().map(|row| row[0].target));
        let children = Csr::group(old.above.len(), parents.iter().copied().zip(0..));
        let mut moves = Lts { steps: Csr::default(), letters: lts.letters };
        signatures.slices().rows().for_each(|row| moves.steps.push_row(row[1..].iter().copied()));
        let flip = |class, step: &Step| (step.target, Step { target: class, ..*step });
        let into = Lts { steps: moves.steps.reversed(old.above.len(), flip).into_sets(), ..moves };
        let mut split = Self { old, parents, children, moves, into, rarest: Vec::new(), steps: 0 };
        meter.tick(2 * old.above.items().len())?;
        split.choose_rarest();
        Ok((split, new_classes))
    }

    /// Estimates the candidates that each move leaves, as if letters and targets were independent.
    fn choose_rarest(&mut self) {
        let sums = |size: &dyn Fn(u32) -> usize| {
            let sum = |row: &[u32]| row.iter().map(|&class| size(class) as u64).sum::<u64>();
            Vec::from_iter(self.old.above.rows().map(sum))
        };
        let by_parent = sums(&|class| self.children[class].len());
        let by_target = sums(&|class| self.into.steps[class].len());
        let mut uses = vec![0; self.moves.letters];
        self.moves.steps.items().iter().for_each(|step| uses[step.letter as usize] += 1);
        let candidates = |step: &Step| {
            self.old.above[step.target].len() as u64
                + by_target[step.target as usize] * uses[step.letter as usize]
                    / self.moves.step_count() as u64
        };
        for (moves, &parent) in self.moves.steps.rows().zip(&self.parents) {
            let most = by_parent[parent as usize];
            let rarest =
                moves.iter().copied().min_by_key(candidates).filter(|it| candidates(it) < most);
            let count = rarest.as_ref().map_or(most, candidates);
            self.steps = self.steps.saturating_add(count * STEPS_PER_CANDIDATE as u64);
            self.rarest.push(rarest);
        }
    }

    fn is_below(&self, one: u32, other: u32) -> bool {
        let is_answered = |siblings: &[Step]| {
            let answers = self.moves.on(other, siblings[0].letter);
            siblings.iter().all(|step| self.old.has_answer(step.target, answers, NONE))
        };
        self.old.relates(self.parents[one as usize], self.parents[other as usize])
            && self.moves.by_letter(one).all(is_answered)
    }

    fn candidates(&self, class: u32, out: &mut Vec<u32>) {
        out.clear();
        if let Some(Step { letter, target }) = self.rarest[class as usize] {
            let answers = self.old.above[target].iter().flat_map(|&it| self.into.on(it, letter));
            out.extend(answers.map(|answer| answer.target));
        } else {
            let parents = &self.old.above[self.parents[class as usize]];
            out.extend(parents.iter().flat_map(|&parent| &self.children[parent]));
        }
    }

    fn order(&self, budget: &Budget) -> Result<Charged<Csr<u32>>, Limit> {
        let count = self.parents.len();
        let task = |task: usize, row: &mut Vec<u32>, meter: &mut Meter| {
            let mut rows = Charged::<Csr<u32>>::new(budget);
            for class in (task * CLASSES_PER_TASK..count).take(CLASSES_PER_TASK) {
                self.candidates(class as u32, row);
                meter.tick(STEPS_PER_CANDIDATE * row.len())?;
                row.retain(|&other| self.is_below(class as u32, other));
                sort_unique(row);
                rows.push_row(row.iter().copied())?;
            }
            Ok::<_, Limit>(rows)
        };
        let parts = parallel::map(count.div_ceil(CLASSES_PER_TASK), budget, Vec::new, task)?;
        let pairs: usize = parts.iter().map(|part| part.items().len()).sum();
        u32::try_from(pairs).or(Err(Limit::Memory))?;
        let mut above = Charged::<Csr<u32>>::new(budget);
        let rows = above.room((count, pairs))?;
        for part in parts {
            part.rows().for_each(|row| rows.push_row(row.iter().copied()));
        }
        Ok(above)
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use omegakit_support::BitMatrix;

    use super::*;
    use crate::quotient::tests::random;

    /// One more round of the definition.
    fn next_level(lts: &Lts, level: &BitMatrix) -> BitMatrix {
        let mut next = level.clone();
        for (one, other) in level.pairs() {
            let is_answered = |step: &Step| {
                lts.on(other, step.letter).iter().any(|it| level.get(step.target, it.target))
            };
            if !lts.steps[one].iter().all(is_answered) {
                next.remove(one, other);
            }
        }
        next
    }

    #[test]
    fn each_level_is_a_round_of_the_definition() {
        for seed in 0..300 {
            let threads = NonZeroUsize::new(1 + seed % 3).unwrap();
            let budget = Budget::unlimited().with_threads(threads);
            let states = if seed % 100 == 1 { 600 } else { seed % 23 };
            let system = random(states, 1 + seed % 4, 1 + seed % 5, seed as u64);
            let mut approximants = Approximants::new(&system, &budget).unwrap();
            let mut levels =
                vec![BitMatrix::implying(&system.flags, &system.flags, &budget).unwrap()];
            assert!(states == 0 || !approximants.refine(0, &budget).unwrap());
            while approximants.refine(u64::MAX, &budget).unwrap() {
                levels.push(next_level(&system.lts, levels.last().unwrap()));
            }
            let last = levels.last().unwrap();
            assert_eq!(&next_level(&system.lts, last), last);
            assert_eq!(approximants.last().above.len(), last.equivalence().count);
            for one in system.lts.states() {
                for other in system.lts.states() {
                    let rank = levels.iter().filter(|level| level.get(one, other)).count();
                    assert_eq!(approximants.rank(one, other), rank as u64, "seed {seed}");
                    assert_eq!(approximants.relates(one, other), last.get(one, other));
                }
            }
        }
    }
}
