//! The caller's states, each stored once. Everything else knows them by number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Charge, Charged, Meter, bits};
use rustc_hash::FxBuildHasher;

use crate::check::Test;
use crate::fairness::Fairness;
use crate::scout::{Scout, Target};
use crate::{CheckError, ModelCheck, Progress, StateSpace};

/// The steps from one state.
#[derive(Debug, Default)]
pub(crate) struct Steps {
    pub(crate) targets: Vec<u32>,
    /// Rows of marks for fairness: the one that all steps have, and one more for each.
    pub(crate) shared: Vec<u64>,
    pub(crate) own: Vec<u64>,
}

/// A state space without its types, so that the searches are compiled once.
pub(crate) trait System {
    fn initial(&mut self) -> Result<Vec<u32>, Error>;

    /// Sets `holding` to the row of the propositions that hold in `state`.
    fn valuation(&self, state: u32, holding: &mut Vec<u64>);

    /// Without `is_marked`, it leaves out fairness. A deadlock has a step to itself, unless it is ignored.
    fn expand(&mut self, state: u32, is_marked: bool, steps: &mut Steps) -> Result<(), Error>;

    /// Notes that a search has visited so many states of the product.
    fn report(&mut self, product_states: usize);
}

pub(crate) struct Store<'a, S: StateSpace> {
    check: &'a ModelCheck<'a, S>,
    /// The propositions that the property has, in its order.
    tests: Vec<&'a Test<'a, S::State>>,
    pub(crate) fairness: Fairness<'a, S::Action>,
    pub(crate) states: Charged<Vec<S::State>>,
    numbers: HashTable<u32>,
    /// What the caller gave for the state that was expanded last.
    successors: Vec<(S::Action, S::State)>,
    actions: Vec<S::Action>,
    /// The caller's error, while a stand-in for it unwinds the search.
    failure: Option<S::Error>,
    pub(crate) progress: Progress,
    scout: Option<Scout<S>>,
    /// How many states the search has had to expand itself.
    misses: usize,
    next_report: usize,
    heap_bytes: usize,
    charge: Charge,
    meter: Meter,
}

/// The callback hears of progress each time the product has grown by this much.
const STATES_BETWEEN_REPORTS: usize = 1 << 14;

/// For each state that the search has to expand itself, the threads expand so many for each of them. That
/// bounds both the share of the work that is left to one thread, and the waste if a violation comes early.
const SCOUTED_PER_MISS: usize = 8;

/// The fewest states that repay starting threads, and the most that they expand at once. Within a batch,
/// one thread must tell the new states apart.
const LEAST_BATCH: usize = if cfg!(test) { 1 } else { 1 << 8 };
const LARGEST_BATCH: usize = 1 << 12;

impl<'a, S: StateSpace> Store<'a, S> {
    pub(crate) fn new<'b>(
        check: &'a ModelCheck<'a, S>,
        propositions: impl Iterator<Item = &'b str>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        Ok(Self {
            check,
            tests: propositions.map(|name| check.test_of(name)).collect::<Result<_, _>>()?,
            fairness: Fairness::new(&check.fairness)?,
            states: Charged::new(budget),
            numbers: HashTable::new(),
            successors: Vec::new(),
            actions: Vec::new(),
            failure: None,
            progress: Progress::default(),
            scout: None,
            misses: 0,
            next_report: STATES_BETWEEN_REPORTS,
            heap_bytes: 0,
            charge: Charge::new(budget),
            meter: Meter::new(budget),
        })
    }

    /// Lets other threads explore ahead, if the space and the budget allow. States are then numbered in
    /// another order.
    pub(crate) fn scouting(mut self) -> Self {
        let budget = self.meter.budget();
        let expand_all = self.check.expand_all.filter(|_| budget.threads().get() > 1);
        self.scout = expand_all.map(|it| Scout::new(it, budget));
        self
    }

    /// Expands batches of states while the search has earned them.
    fn explore_ahead(&mut self, scout: &mut Scout<S>) -> Result<(), Limit> {
        let budget = self.meter.budget().clone();
        let earned = SCOUTED_PER_MISS * budget.threads().get() * self.misses;
        loop {
            let first = scout.targets.len();
            let batch = first..self.states.len().min(first + LARGEST_BATCH);
            if batch.len() < LEAST_BATCH || batch.end > earned {
                return Ok(());
            }
            let (space, mut holding) = (&self.check.space, Vec::new());
            for chunk in (scout.expand_all)(space, &self.states, &self.numbers, batch, &budget)? {
                let mut steps = chunk.steps.into_iter();
                for count in chunk.counts {
                    self.test(scout.targets.len() as u32, &mut holding);
                    scout.valuations.extend(holding.iter().copied())?;
                    for (action, target) in steps.by_ref().take(count) {
                        scout.actions.push(action)?;
                        scout.targets.push(match target {
                            Target::Known(number) => number,
                            Target::New(state, hash) => self.number_by(hash, state)?,
                        })?;
                    }
                    scout.targets.end_row()?;
                }
            }
        }
    }

    /// Sets `holding` to the row of the propositions that hold in `state`.
    fn test(&self, state: u32, holding: &mut Vec<u64>) {
        holding.clear();
        holding.resize(bits::words_for(self.tests.len()), 0);
        let tests = (0..).zip(&self.tests).filter(|(_, test)| test(&self.states[state as usize]));
        tests.for_each(|(index, _)| bits::insert(holding, index));
    }

    /// The actions of the steps from `state`, which must be the one that was expanded last.
    pub(crate) fn actions(&self, state: u32) -> &[S::Action] {
        self.scout.as_ref().and_then(|scout| scout.steps(state)).map_or(&self.actions, |it| it.0)
    }

    /// The error for the caller: its own, if it was the cause of `error`.
    pub(crate) fn explain(&mut self, error: Error) -> CheckError<S::Error> {
        self.failure.take().map_or(CheckError::Check(error), CheckError::Space)
    }

    fn stash(&mut self, result: Result<(), S::Error>) -> Result<(), Error> {
        self.failure = result.err();
        if self.failure.is_some() { Err(Limit::Cancelled.into()) } else { Ok(()) }
    }

    #[inline]
    fn number(&mut self, state: S::State) -> Result<u32, Limit> {
        self.number_by(FxBuildHasher.hash_one(&state), state)
    }

    #[inline]
    fn number_by(&mut self, hash: u64, state: S::State) -> Result<u32, Limit> {
        if let Some(&known) = self.numbers.find(hash, |&it| self.states[it as usize] == state) {
            return Ok(known);
        }
        if self.numbers.len() == self.numbers.capacity() {
            self.grow()?;
        }
        if let Some(heap_size) = &self.check.heap_size {
            self.heap_bytes += heap_size(&state);
            self.charge.set(self.heap_bytes + self.numbers.allocation_size())?;
        }
        let number = self.states.len() as u32;
        self.states.push(state)?;
        self.numbers.insert_unique(hash, number, |_| unreachable!("there is room"));
        Ok(number)
    }

    /// Going through the states in order is faster than moving the entries, and needs no second table.
    #[cold]
    fn grow(&mut self) -> Result<(), Limit> {
        let capacity = (2 * self.numbers.capacity()).max(56);
        self.charge.set(self.heap_bytes + 2 * self.numbers.allocation_size())?;
        self.numbers = HashTable::new();
        self.numbers.try_reserve(capacity, |_| 0).map_err(|_| Limit::Memory)?;
        for (number, state) in (0..).zip(self.states.iter()) {
            self.meter.tick(8)?;
            self.numbers.insert_unique(FxBuildHasher.hash_one(state), number, |_| {
                unreachable!("there is room")
            });
        }
        Ok(())
    }
}

impl<S: StateSpace> System for Store<'_, S> {
    fn initial(&mut self) -> Result<Vec<u32>, Error> {
        let mut states = Vec::new();
        self.stash(self.check.space.initial(&mut states))?;
        let numbers =
            states.into_iter().map(|it| self.number(it)).collect::<Result<Vec<_>, _>>()?;
        self.scout.iter_mut().try_for_each(|scout| scout.meet(&numbers))?;
        Ok(numbers)
    }

    fn valuation(&self, state: u32, holding: &mut Vec<u64>) {
        let width = bits::words_for(self.tests.len());
        let row = state as usize * width..(state as usize + 1) * width;
        match self.scout.as_ref().and_then(|scout| scout.valuations.get(row)) {
            Some(known) => known.clone_into(holding),
            None => self.test(state, holding),
        }
    }

    fn expand(&mut self, state: u32, is_marked: bool, steps: &mut Steps) -> Result<(), Error> {
        if let Some(scout) = &mut self.scout
            && let Some((actions, targets)) = scout.steps(state)
        {
            self.meter.tick(512 + 32 * targets.len())?;
            if is_marked {
                self.fairness.mark(actions.iter(), &mut steps.shared, &mut steps.own)?;
            }
            targets.clone_into(&mut steps.targets);
            return Ok(scout.meet(&steps.targets)?);
        }
        let mut successors = std::mem::take(&mut self.successors);
        self.stash(self.check.space.successors(&self.states[state as usize], &mut successors))?;
        // The caller's work is unknown, so it counts for much: a slow one must not delay a poll for long.
        self.meter.tick(512 + 32 * successors.len())?;
        if is_marked {
            self.fairness.mark(
                successors.iter().map(|it| &it.0),
                &mut steps.shared,
                &mut steps.own,
            )?;
        }
        steps.targets.clear();
        self.actions.clear();
        if successors.is_empty() && !self.check.ignores_deadlocks {
            steps.targets.push(state);
            steps.own.resize(steps.shared.len(), 0);
        }
        for (action, successor) in successors.drain(..) {
            steps.targets.push(self.number(successor)?);
            self.actions.push(action);
        }
        self.successors = successors;
        if let Some(mut scout) = self.scout.take() {
            self.misses += 1;
            scout.meet(&steps.targets)?;
            self.explore_ahead(&mut scout)?;
            self.scout = Some(scout);
        }
        Ok(())
    }

    fn report(&mut self, product_states: usize) {
        let product_states = product_states.max(self.progress.product_states);
        let states = self.scout.as_ref().map_or(self.states.len(), |scout| scout.met);
        self.progress = Progress { states, product_states };
        if product_states >= self.next_report {
            self.next_report += STATES_BETWEEN_REPORTS;
            self.check.on_progress.iter().for_each(|callback| callback(self.progress));
        }
    }
}
