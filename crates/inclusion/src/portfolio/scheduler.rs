//! Lets engines take turns, in slices that are counted in steps and so repeat exactly.
//!
//! Each engine has a thread to keep its place, but may work only while it holds one of the batons,
//! of which there are as many as the caller allows threads. It offers its baton whenever it polls
//! its budget, so no algorithm needs to know that it can be paused.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::Scope;

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Pacer, paced};

use super::engines::{Engine, Finding};
use super::question::Question;

/// The first slice for each unit of weight: long enough to make up for a switch of threads.
const FIRST_SLICE: u64 = 1 << 15;
/// Later slices grow with the work done, so that few switches leave the shares fair within this part.
const SLICES_PER_DOUBLING: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// What it needs has not been prepared.
    Absent,
    Waiting,
    Working,
    Finished,
}

#[derive(Debug)]
struct Turns {
    statuses: Vec<Status>,
    /// For each engine, the time at which it joined, and then its steps for each unit of its weight.
    clocks: Vec<[u64; 2]>,
    free_batons: usize,
    winner: Option<(usize, Finding)>,
    failure: Option<Error>,
}

#[derive(Debug)]
struct Table {
    turns: Mutex<Turns>,
    bells: Vec<Condvar>,
    /// Set only while `turns` is locked, so that no waiting engine misses it.
    is_over: AtomicBool,
}

impl Table {
    fn lock(&self) -> MutexGuard<'_, Turns> {
        self.turns.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the free batons to the waiting engines that are furthest behind.
    fn pass_batons(&self, turns: &mut Turns) {
        while turns.free_batons > 0 {
            let waiting =
                (0..turns.clocks.len()).filter(|&engine| turns.statuses[engine] == Status::Waiting);
            let Some(next) = waiting.min_by_key(|&engine| turns.clocks[engine].iter().sum::<u64>())
            else {
                return;
            };
            (turns.statuses[next], turns.free_batons) = (Status::Working, turns.free_batons - 1);
            self.bells[next].notify_one();
        }
    }

    fn wait_for_baton(&self, engine: usize, turns: MutexGuard<'_, Turns>) -> Result<(), Limit> {
        let must_wait = |turns: &mut Turns| {
            !self.is_over.load(Relaxed) && turns.statuses[engine] != Status::Working
        };
        drop(self.bells[engine].wait_while(turns, must_wait));
        if self.is_over.load(Relaxed) { Err(Limit::Withdrawn) } else { Ok(()) }
    }
}

#[derive(Debug)]
struct Seat {
    table: Arc<Table>,
    engine: usize,
    weight: u64,
    slice_end: AtomicU64,
}

impl Pacer for Seat {
    fn pace(&self, steps: u64) -> Result<(), Limit> {
        if self.table.is_over.load(Relaxed) {
            return Err(Limit::Withdrawn);
        } else if steps < self.slice_end.load(Relaxed) {
            return Ok(());
        }
        self.slice_end
            .store(steps + (FIRST_SLICE * self.weight).max(steps / SLICES_PER_DOUBLING), Relaxed);
        let mut turns = self.table.lock();
        turns.clocks[self.engine][1] = steps / self.weight;
        (turns.statuses[self.engine], turns.free_batons) = (Status::Waiting, turns.free_batons + 1);
        self.table.pass_batons(&mut turns);
        self.table.wait_for_baton(self.engine, turns)
    }
}

/// Hands in an engine's baton however it ends, so that even a panic leaves no one waiting.
struct Leaving<'a> {
    table: &'a Table,
    engine: usize,
    result: Result<Option<Finding>, Error>,
}

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        let mut turns = self.table.lock();
        turns.statuses[self.engine] = Status::Finished;
        let is_over = match std::mem::replace(&mut self.result, Ok(None)) {
            _ if self.table.is_over.load(Relaxed) => return,
            Ok(Some(finding)) => turns.winner.replace((self.engine, finding)).is_none(),
            Ok(None) => false,
            // What this engine held is free now, so the others may still get through.
            Err(error) => *turns.failure.insert(error) != Error::Limit(Limit::Memory),
        };
        if is_over {
            self.table.is_over.store(true, Relaxed);
            self.table.bells.iter().for_each(Condvar::notify_one);
        } else {
            turns.free_batons += 1;
            self.table.pass_batons(&mut turns);
        }
    }
}

#[derive(Debug)]
pub(super) struct Report {
    pub(super) name: &'static str,
    pub(super) steps: u64,
    pub(super) has_decided: bool,
}

struct Race<'a> {
    engines: &'a [Engine],
    /// For each engine, the one among them that it waits for.
    preparers: Vec<Option<usize>>,
    question: &'a Question<'a>,
    table: Arc<Table>,
    budgets: Vec<Budget>,
}

impl Race<'_> {
    /// Lets the engines join that wait for `preparer`. The first is left to the calling thread.
    fn admit<'scope>(
        &'scope self,
        preparer: Option<usize>,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<usize> {
        let mut joining =
            (0..self.engines.len()).filter(|&engine| self.preparers[engine] == preparer);
        let first = joining.next()?;
        // Where there are no threads, the first engines lead to a complete one, which works alone.
        let has_thread = |&engine: &usize| {
            std::thread::Builder::new()
                .spawn_scoped(scope, move || self.play(engine, scope))
                .is_ok()
        };
        let joined: Vec<usize> = joining.filter(has_thread).chain([first]).collect();
        let mut turns = self.table.lock();
        let now = preparer.map_or(0, |engine| {
            turns.clocks[engine][0] + self.budgets[engine].progress() / self.engines[engine].weight
        });
        for engine in joined {
            (turns.statuses[engine], turns.clocks[engine]) = (Status::Waiting, [now, 0]);
        }
        self.table.pass_batons(&mut turns);
        Some(first)
    }

    fn play<'scope>(&'scope self, first: usize, scope: &'scope Scope<'scope, '_>) {
        let mut next = Some(first);
        while let Some(engine) = next.take() {
            let mut leaving =
                Leaving { table: &self.table, engine, result: Err(Limit::Withdrawn.into()) };
            let Ok(()) = self.table.wait_for_baton(engine, self.table.lock()) else { return };
            leaving.result = self.engines[engine].run(self.question, &self.budgets[engine]);
            if matches!(leaving.result, Ok(None)) {
                next = self.admit(Some(engine), scope);
            }
        }
    }
}

/// Runs the engines until one decides or all give up. The winner's report comes last.
pub(super) fn race<'a>(
    engines: &'a [Engine],
    question: &'a Question<'a>,
    budget: &Budget,
) -> (Vec<Report>, Result<Option<Finding>, Error>) {
    let (count, free_batons) = (engines.len(), question.config.threads.map_or(1, usize::from));
    let (statuses, clocks) = (vec![Status::Absent; count], vec![[0; 2]; count]);
    let table = Arc::new(Table {
        turns: Mutex::new(Turns { statuses, clocks, free_batons, winner: None, failure: None }),
        bells: engines.iter().map(|_| Condvar::new()).collect(),
        is_over: AtomicBool::new(false),
    });
    let seat = |(engine, &Engine { weight, .. })| Seat {
        table: table.clone(),
        engine,
        weight,
        slice_end: AtomicU64::new(FIRST_SLICE * weight),
    };
    let budgets = engines.iter().enumerate().map(|entry| paced(budget, seat(entry))).collect();
    let preparer =
        |engine: &Engine| engines.iter().position(|other| Some(other.name) == engine.after);
    let race = Race {
        engines,
        preparers: engines.iter().map(preparer).collect(),
        question,
        table,
        budgets,
    };
    std::thread::scope(|scope| {
        race.admit(None, scope).into_iter().for_each(|first| race.play(first, scope))
    });

    let mut turns = race.table.lock();
    let winner = turns.winner.take();
    let report = |engine: usize| Report {
        name: engines[engine].name,
        steps: race.budgets[engine].progress(),
        has_decided: winner.as_ref().is_some_and(|won| won.0 == engine),
    };
    let mut reports: Vec<Report> =
        (0..count).filter(|&engine| turns.statuses[engine] != Status::Absent).map(report).collect();
    reports.sort_by_key(|report| report.has_decided);
    let result = match (winner, turns.failure.take()) {
        (None, Some(error)) => Err(error),
        (winner, _) => Ok(winner.map(|(_, finding)| finding)),
    };
    (reports, result)
}
