//! The search for the smallest automaton over one SCC of the residuals.
//!
//! The solver proposes an automaton that is right on some sample words, and each word on which that is wrong joins
//! them. A proof that none exists mostly needs few words, and they serve for every size.

use std::collections::VecDeque;

use omegakit_automata_core::internal::explicit::{MarkedGraph, MarkedStep, Step};
use omegakit_automata_core::internal::{self, Formula, Term};
use omegakit_automata_core::{Acceptance, Budget, Limit, Parity};
use omegakit_support::{
    Attempt, Charged, Csr, Interner, Meter, NONE, Numbering, Partition, try_within,
};

use super::encoding::Encoding;
use super::machine::{Condition, Machine, Marks};
use crate::dpa::Dpa;
use crate::history::Frontier;
use crate::normalise::normalise;

/// So many wrong words of one proposal become samples. With more, most would say the same.
const SAMPLES_PER_PROPOSAL: usize = 8;

/// A word that leads from a class back to it, and whether its repetition is accepted from there. A letter is the
/// number of a step among those of its state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sample {
    pub(super) word: Vec<u32>,
    pub(super) class: u32,
    pub(super) accepts: bool,
}

/// The language of a part. Letters that it does not tell apart are one.
pub(super) struct Language<'a> {
    /// It has a parity condition.
    reference: Machine,
    /// The states of the reference in each class.
    members: Csr<u32>,
    /// For each class, the class to which each of its letters leads.
    pub(super) successors: Csr<u32>,
    pub(super) condition: &'a Condition,
}

pub(super) struct Part<'a> {
    pub(super) best: Machine,
    /// No automaton has fewer states.
    least: usize,
    language: Language<'a>,
    /// For each class, each of its given letters with the merged one.
    letters: Csr<(u32, u32)>,
    samples: Vec<Sample>,
    /// The searches that have begun, by their number of states. One without memory is `None`.
    searches: Vec<(usize, Option<Encoding>)>,
}

impl<'a> Part<'a> {
    pub(super) fn new(
        best: Machine,
        given: Machine,
        condition: &'a Condition,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let count = given.classes.iter().max().map_or(0, |&it| it as usize + 1);
        let members = Csr::group(count, given.classes.iter().copied().zip(0..));
        let (mut letters, mut kept, mut successors) =
            (Csr::default(), Csr::default(), Csr::default());
        for states in members.rows() {
            let steps = &given.lts.steps[states[0]];
            let effect =
                |number: u32| Vec::from_iter(states.iter().map(|&it| given.step(it, number)));
            let alike = Partition::by_key((0..steps.len() as u32).map(effect));
            letters.push_row(steps.iter().map(|it| it.letter).zip(alike.block.iter().copied()));
            let firsts = Vec::from_iter(alike.members().rows().map(|it| it[0]));
            successors.push_row(
                firsts.iter().map(|&it| given.classes[steps[it as usize].target as usize]),
            );
            kept.push_row(firsts);
        }
        let mut reference = Machine { classes: given.classes.clone(), ..Machine::default() };
        reference.lts.letters = given.lts.letters;
        for state in given.lts.states() {
            for (letter, &number) in (0..).zip(&kept[given.classes[state as usize]]) {
                let (target, priority) = given.step(state, number);
                reference.lts.steps.push(Step { letter, target });
                reference.marks.push(priority);
            }
            reference.lts.steps.end_row();
        }
        let language = Language { reference, members, successors, condition };
        let least = if best.state_count() > count { language.lower_bound(budget)? } else { count };
        Ok(Self { best, least, language, letters, samples: Vec::new(), searches: Vec::new() })
    }

    pub(super) fn is_minimal(&self) -> bool {
        self.best.state_count() <= self.least
    }

    /// Searches from above, which gains, and from below, which is cheaper. Each size gets so many `steps`. Tells whether
    /// more steps could help.
    pub(super) fn improve(&mut self, steps: u64, budget: &Budget) -> Result<bool, Limit> {
        let mut has_work = false;
        for is_from_below in [true, false] {
            while !self.is_minimal() {
                let size = if is_from_below { self.least } else { self.best.state_count() - 1 };
                if !is_from_below && size == self.least && has_work {
                    break;
                }
                match self.try_size(size, steps, budget)? {
                    Attempt::Done(Some(found)) => self.best = self.with_given_letters(&found),
                    Attempt::Done(None) => self.least = size + 1,
                    stopped => {
                        has_work |= matches!(stopped, Attempt::OutOfSteps);
                        break;
                    }
                }
                self.searches.retain(|it| (self.least..self.best.state_count()).contains(&it.0));
            }
        }
        Ok(has_work && !self.is_minimal())
    }

    fn try_size(
        &mut self,
        size: usize,
        steps: u64,
        budget: &Budget,
    ) -> Result<Attempt<Option<Machine>>, Limit> {
        let known = self.searches.iter().position(|it| it.0 == size);
        let mut encoding = match known.map(|it| self.searches.swap_remove(it).1) {
            Some(None) => {
                self.searches.push((size, None));
                return Ok(Attempt::OutOfMemory);
            }
            paused => paused.flatten(),
        };
        let attempt = try_within(budget, steps, |turn| {
            let encoding = match &mut encoding {
                Some(paused) => paused,
                None => encoding.insert(Encoding::new(&self.language, size, budget, turn)?),
            };
            while let Some(proposal) = encoding.propose(&self.language, &self.samples, turn)? {
                let proposal = proposal.bottom(turn)?;
                let wrong = self.language.wrong_words(&proposal, turn)?;
                if wrong.is_empty() {
                    return Ok(Some(proposal));
                }
                self.samples.extend(wrong);
            }
            Ok::<_, Limit>(None)
        })?;
        match attempt {
            Attempt::OutOfMemory => self.searches.push((size, None)),
            _ => self.searches.extend(encoding.map(|it| (size, Some(it)))),
        }
        Ok(attempt)
    }

    fn with_given_letters(&self, merged: &Machine) -> Machine {
        let mut machine = Machine { classes: merged.classes.clone(), ..Machine::default() };
        for state in merged.lts.states() {
            for &(letter, number) in &self.letters[merged.classes[state as usize]] {
                let (target, marks) = merged.step(state, number);
                machine.lts.steps.push(Step { letter, target });
                machine.marks.push(marks);
            }
            machine.lts.steps.end_row();
        }
        machine
    }
}

impl Language<'_> {
    /// A number of states that are pairwise different.
    ///
    /// With its least priorities, the steps of a parity automaton above any threshold are the safe ones of a
    /// history-deterministic co-Büchi automaton, whose language does not depend on the automaton (Ehlers and Schewe,
    /// "Natural colors of infinite words"). So none has fewer states than the minimal one for that.
    fn lower_bound(&self, budget: &Budget) -> Result<usize, Limit> {
        let (Machine { lts, classes, marks }, count) = (&self.reference, self.members.len());
        if !self.condition.is_parity {
            return Ok(count);
        }
        let priorities = marks.iter().map(|&it| it as u32).collect();
        let mut dpa =
            Dpa { lts: lts.clone(), priorities, is_state_based: false, lowest: 0, initial: None };
        normalise(&mut dpa, budget)?;
        let classes = Partition { block: classes.clone(), count };
        let mut thresholds = dpa.distinct_priorities().into_iter().rev().skip(1);
        thresholds.try_fold(count, |most, it| {
            Ok(most.max(Frontier::new(&dpa, &classes, it, budget)?.states().count()))
        })
    }

    fn sample(&self, class: u32, word: Vec<u32>) -> Sample {
        let (mut state, mut laps) = (self.members[class][0], Vec::<(u32, Marks)>::new());
        while laps.iter().all(|it| it.0 != state) {
            let (start, mut least) = (state, Marks::MAX);
            for &letter in &word {
                let (target, priority) = self.reference.step(state, letter);
                (state, least) = (target, least.min(priority));
            }
            laps.push((start, least));
        }
        let least = laps.iter().skip_while(|it| it.0 != state).map(|it| it.1).min();
        Sample { word, class, accepts: least.is_some_and(|it| it % 2 == 0) }
    }

    /// Some words on which a strongly connected `proposal` is wrong. There are none only if it is right.
    fn wrong_words(&self, proposal: &Machine, budget: &Budget) -> Result<Vec<Sample>, Limit> {
        let (mut wrong, mut meter) = (Vec::new(), Meter::new(budget));
        let sources = proposal
            .lts
            .steps
            .reversed(proposal.state_count(), |source, it| (it.target, (source, it.letter)));
        for start in proposal.lts.states() {
            meter.tick(64 * proposal.lts.step_count())?;
            // The first letter of a shortest way back to the start.
            let (mut back, mut queue) =
                (vec![NONE; proposal.state_count()], VecDeque::from([start]));
            while let Some(state) = queue.pop_front() {
                for &(source, letter) in sources[state].iter().filter(|it| it.0 != start) {
                    if back[source as usize] == NONE {
                        back[source as usize] = letter;
                        queue.push_back(source);
                    }
                }
            }
            for first in 0..proposal.lts.steps[start].len() as u32 {
                let (mut word, mut seen, mut state, mut letter) =
                    (Vec::new(), Vec::new(), start, first);
                while letter != NONE {
                    let (target, marks) = proposal.step(state, letter);
                    word.push(letter);
                    seen.push(marks);
                    (state, letter) = (target, back[target as usize]);
                }
                let recurs = |atom: internal::Atom| {
                    seen.iter().any(|it| (it >> atom.set & 1 == 1) != atom.negated)
                };
                let sample = self.sample(proposal.classes[start as usize], word);
                wrong.extend(
                    (sample.accepts != self.condition.formula.holds(recurs)).then_some(sample),
                );
            }
        }
        if wrong.is_empty() {
            return Ok(Vec::from_iter(self.wrong_cycle(proposal, budget)?));
        }
        wrong.sort_unstable_by(|one, other| (one.word.len(), one).cmp(&(other.word.len(), other)));
        wrong.dedup();
        wrong.truncate(SAMPLES_PER_PROPOSAL);
        Ok(wrong)
    }

    /// A cycle of the product with the reference on which the two differ.
    fn wrong_cycle(&self, proposal: &Machine, budget: &Budget) -> Result<Option<Sample>, Limit> {
        let sets = self.condition.sets as u32;
        let priorities = self.reference.marks.iter().max().map_or(0, |&it| it as u32 + 1);
        let expected =
            internal::formula(&Acceptance::parity(Parity::MinEven, priorities)).shifted(sets);
        let own = self.condition.formula.clone();
        let cases = [[own.dual(), expected.clone()], [own, expected.dual()]]
            .map(|it| Formula::joined(Term::And, it));
        let (mut nodes, mut steps) =
            (Charged::<Numbering<_>>::new(budget), Charged::<Csr<_>>::new(budget));
        let (mut marks, mut meter) = (Interner::default(), Meter::new(budget));
        nodes.number((0, self.members[proposal.classes[0]][0]))?;
        while let Some((state, twin)) = nodes.key(steps.len()) {
            for letter in 0..proposal.lts.steps[state].len() as u32 {
                meter.tick(32)?;
                let ((target, bits), (other, priority)) =
                    (proposal.step(state, letter), self.reference.step(twin, letter));
                let both = Vec::from_iter(
                    (0..sets).filter(|it| bits >> it & 1 == 1).chain([sets + priority as u32]),
                );
                steps.push(MarkedStep::new(
                    nodes.number((target, other))?,
                    marks.intern(&both).0,
                    letter,
                ))?;
            }
            steps.end_row()?;
        }
        let mut product = MarkedGraph {
            steps: steps.into_inner(),
            initial: vec![0],
            formula: &cases[0],
            marks: &marks,
        };
        for formula in &cases {
            product.formula = formula;
            if let Some(lasso) = product.accepting_lasso(budget)? {
                let start = nodes.keys()[lasso.prefix.last().map_or(0, |it| it.target) as usize].0;
                let word = lasso.cycle.iter().map(|it| it.origin).collect();
                return Ok(Some(self.sample(proposal.classes[start as usize], word)));
            }
        }
        Ok(None)
    }
}
