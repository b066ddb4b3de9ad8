//! Labelled transition systems over numbered letters: what the algorithms work on.

use crate::{Budget, Limit};
use omegakit_support::{Components, Csr, NONE};

/// Up to this many steps, counting without branches beats a binary search.
const MOST_SCANNED: usize = 8;
/// Up to this many steps for each state, sorting them beats a second pass over all.
const MOST_SORTED: usize = 16;

/// An edge without its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    /// The letter that it reads.
    pub letter: u32,
    /// Where it leads.
    pub target: u32,
}

/// A step with its source.
#[derive(Clone, Copy, Debug)]
pub struct Triple {
    /// The state that it leaves.
    pub source: u32,
    /// The letter that it reads.
    pub letter: u32,
    /// Where it leads.
    pub target: u32,
}

/// The steps of each state, sorted by letter and then by target, without repeats. Their letters are
/// below `letters`. Only in an alternating automaton may a target be something other than a state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lts {
    /// One row for each state.
    pub steps: Csr<Step>,
    /// The size of the alphabet, which may have letters that no step reads.
    pub letters: usize,
}

impl Lts {
    /// From triples in any order, perhaps with repeats.
    pub fn new(
        states: usize,
        letters: usize,
        triples: impl Iterator<Item = Triple> + Clone,
    ) -> Self {
        let entries = triples.map(|it| (it.source, Step { letter: it.letter, target: it.target }));
        let lts = Self { steps: Csr::group(states, entries).into_sets(), letters };
        debug_assert!(lts.is_well_formed());
        lts
    }

    /// The same states and letters, with only the steps to `keep`.
    #[must_use]
    pub fn filtered(&self, keep: impl Fn(&Triple) -> bool + Clone) -> Self {
        Self::new(self.state_count(), self.letters, self.triples().filter(keep))
    }

    /// Whether the rows are sorted and their letters exist, for debug assertions.
    pub fn is_well_formed(&self) -> bool {
        self.steps.rows().all(|steps| steps.is_sorted_by(|one, other| one < other))
            && self.steps.items().iter().all(|step| (step.letter as usize) < self.letters)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.steps.len()
    }

    /// The number of steps of all states together.
    pub fn step_count(&self) -> usize {
        self.steps.items().len()
    }

    /// All states, in order.
    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.state_count() as u32
    }

    /// All steps with their sources, in order.
    pub fn triples(&self) -> impl Iterator<Item = Triple> + Clone + '_ {
        self.steps.entries().map(|(source, &Step { letter, target })| Triple {
            source,
            letter,
            target,
        })
    }

    /// The target of each step of `state`, so perhaps with repeats.
    #[inline]
    pub fn targets(&self, state: u32) -> impl Iterator<Item = u32> + Clone + '_ {
        self.steps[state].iter().map(|step| step.target)
    }

    /// The steps of `state` on `letter`.
    #[inline]
    pub fn on(&self, state: u32, letter: u32) -> &[Step] {
        let steps = &self.steps[state];
        let start = if steps.len() <= MOST_SCANNED {
            steps.iter().filter(|step| step.letter < letter).count()
        } else {
            steps.partition_point(|step| step.letter < letter)
        };
        let rest = &steps[start..];
        &rest[..rest.iter().take_while(|step| step.letter == letter).count()]
    }

    /// The steps of `state`, in one non-empty slice for each letter.
    #[inline]
    pub fn by_letter(&self, state: u32) -> impl Iterator<Item = &[Step]> + Clone {
        self.steps[state].chunk_by(|one, other| one.letter == other.letter)
    }

    /// The letters that `state` reads, in order.
    #[inline]
    pub fn letters_of(&self, state: u32) -> impl Iterator<Item = u32> + '_ {
        self.by_letter(state).map(|steps| steps[0].letter)
    }

    /// For each letter, its `(source, target)` pairs in order.
    pub fn pairs_by_letter(&self) -> Csr<(u32, u32)> {
        self.steps.reversed(self.letters, |source, step| (step.letter, (source, step.target)))
    }

    /// Whether no state has two steps on one letter.
    pub fn is_deterministic(&self) -> bool {
        self.steps.rows().all(|steps| steps.windows(2).all(|pair| pair[0].letter != pair[1].letter))
    }

    /// The system with every step turned round.
    #[must_use]
    pub fn reversed(&self) -> Self {
        if self.step_count() > self.letters.max(MOST_SORTED * self.state_count()) {
            // Grouping keeps the order, so grouping by letter first leaves the rows sorted.
            let flip = |letter, &(source, target): &_| (target, Step { letter, target: source });
            let steps = self.pairs_by_letter().reversed(self.state_count(), flip);
            return Self { steps, letters: self.letters };
        }
        let triples =
            self.triples().map(|it| Triple { source: it.target, target: it.source, ..it });
        Self::new(self.state_count(), self.letters, triples)
    }

    /// Merges and drops states: `map` gives each one's new number below `states`, or [`NONE`].
    #[must_use]
    pub fn renamed(&self, map: &[u32], states: usize) -> Self {
        let new = |state: u32| map[state as usize];
        let triples = self.triples().map(|it| Triple {
            source: new(it.source),
            target: new(it.target),
            ..it
        });
        Self::new(states, self.letters, triples.filter(|it| it.source != NONE && it.target != NONE))
    }

    /// This system followed by `other`, whose states are shifted.
    #[must_use]
    pub fn beside(&self, other: &Self) -> Self {
        let (mut steps, shift) = (self.steps.clone(), self.state_count() as u32);
        for row in other.steps.rows() {
            steps.push_row(row.iter().map(|step| Step { target: step.target + shift, ..*step }));
        }
        Self { steps, letters: self.letters.max(other.letters) }
    }

    /// The SCCs of all states, reachable or not.
    pub fn components(&self, budget: &Budget) -> Result<Components, Limit> {
        Components::new(self.state_count(), self.states(), |state| self.targets(state), budget)
    }
}

/// Finds the steps of a state on a letter in constant time, where a table of states × letters is
/// not much larger than the system itself.
#[derive(Debug)]
pub struct StepIndex<'a> {
    lts: &'a Lts,
    starts: Vec<u32>,
}

impl<'a> StepIndex<'a> {
    /// The table then takes at most twice the memory of the steps.
    const MOST_CELLS_PER_STEP: usize = 4;

    /// Builds the table if it is small enough. Otherwise each look-up searches a row.
    pub fn new(lts: &'a Lts) -> Self {
        debug_assert!(lts.is_well_formed());
        let (cells, mut starts) = (lts.state_count().saturating_mul(lts.letters), Vec::new());
        if cells <= Self::MOST_CELLS_PER_STEP * lts.step_count() {
            starts.resize(cells + 1, 0);
            lts.triples().for_each(|Triple { source, letter, .. }| {
                starts[source as usize * lts.letters + letter as usize + 1] += 1
            });
            (1..=cells).for_each(|cell| starts[cell] += starts[cell - 1]);
        }
        Self { lts, starts }
    }

    /// As [`Lts::on`].
    #[inline(always)]
    pub fn on(&self, state: u32, letter: u32) -> &'a [Step] {
        let cell = state as usize * self.lts.letters + letter as usize;
        match self.starts.get(cell..cell + 2) {
            Some(ends) => &self.lts.steps.items()[ends[0] as usize..ends[1] as usize],
            None => self.lts.on(state, letter),
        }
    }

    /// The targets of `state` on any of the sorted `letters`. It goes through the shorter list.
    #[inline]
    pub fn on_any<'b>(&'b self, state: u32, letters: &'b [u32]) -> impl Iterator<Item = u32> + 'b {
        let steps = &self.lts.steps[state];
        let (looked_up, scanned) =
            if letters.len() <= steps.len() { (letters, &[][..]) } else { (&[][..], steps) };
        let found = looked_up.iter().flat_map(move |&letter| self.on(state, letter));
        found
            .chain(scanned.iter().filter(|step| letters.binary_search(&step.letter).is_ok()))
            .map(|step| step.target)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triple((source, letter, target): (u32, u32, u32)) -> Triple {
        Triple { source, letter, target }
    }

    #[test]
    fn short_and_long_rows_are_reversed() {
        for letters in [2, 40] {
            let triples =
                (0..letters).flat_map(|it| [(2, it, 1), (0, it, 1), (it % 3, it, it % 2)]);
            let flipped =
                triples.clone().map(|(target, letter, source)| Triple { source, letter, target });
            let lts = Lts::new(3, letters as usize, triples.map(triple));
            assert_eq!(lts.reversed(), Lts::new(3, letters as usize, flipped));
        }
    }

    #[test]
    fn steps_are_found_with_and_without_a_table() {
        for letters in [3, 1000] {
            let lts = Lts::new(
                2,
                letters,
                [(0, 2, 1), (0, 0, 1), (0, 2, 0), (0, 2, 1)].into_iter().map(triple),
            );
            let index = StepIndex::new(&lts);
            assert_eq!(index.starts.is_empty(), letters > 3);
            let targets = |state, letter| {
                Vec::from_iter(index.on(state, letter).iter().map(|step| step.target))
            };
            assert_eq!([targets(0, 2), targets(0, 1), targets(1, 2)], [vec![0, 1], vec![], vec![]]);
        }
    }
}
