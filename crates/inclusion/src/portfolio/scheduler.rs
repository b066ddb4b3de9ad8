//! Lets engines take turns, in slices that are counted in steps and so repeat exactly.
//!
//! Each engine has a thread to keep its place, but may work only while it holds one of the batons,
//! of which there are as many as the caller allows threads. It offers its baton whenever it polls
//! its budget, so no algorithm needs to know that it can be paused.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use omegakit_automata_core::internal::support::{Pacer, paced};
use omegakit_automata_core::{Budget, Limit};

use super::Engine;
use super::board::Board;
use crate::Config;
use crate::pair::Verdict;

/// The first slice for each unit of weight: long enough to make up for a switch of threads.
const FIRST_SLICE: u64 = 1 << 15;
/// Later slices grow with the work done, so that few switches leave the shares fair within this part.
const SLICES_PER_DOUBLING: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Waiting,
    Working,
    Finished,
}

#[derive(Debug)]
struct Turns {
    statuses: Vec<Status>,
    /// The steps that each engine has taken for each unit of its weight.
    clocks: Vec<u64>,
    winner: Option<(usize, Verdict)>,
    failure: Option<Limit>,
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

    /// Gives a baton to the waiting engine that is furthest behind.
    fn pass_baton(&self, turns: &mut Turns) {
        let waiting =
            (0..turns.clocks.len()).filter(|&engine| turns.statuses[engine] == Status::Waiting);
        if let Some(next) = waiting.min_by_key(|&engine| turns.clocks[engine]) {
            turns.statuses[next] = Status::Working;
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
        (turns.clocks[self.engine], turns.statuses[self.engine]) =
            (steps / self.weight, Status::Waiting);
        self.table.pass_baton(&mut turns);
        self.table.wait_for_baton(self.engine, turns)
    }
}

/// Hands in an engine's baton however it ends, so that even a panic leaves no one waiting.
struct Leaving<'a> {
    table: &'a Table,
    engine: usize,
    result: Result<Option<Verdict>, Limit>,
}

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        let mut turns = self.table.lock();
        turns.statuses[self.engine] = Status::Finished;
        let is_over = match std::mem::replace(&mut self.result, Ok(None)) {
            _ if self.table.is_over.load(Relaxed) => return,
            Ok(Some(verdict)) => turns.winner.replace((self.engine, verdict)).is_none(),
            Ok(None) => false,
            Err(limit) => {
                turns.failure = Some(limit);
                // What this engine held is free now, so the others may still get through.
                limit != Limit::Memory
            }
        };
        if is_over {
            self.table.is_over.store(true, Relaxed);
            self.table.bells.iter().for_each(Condvar::notify_one);
        } else {
            self.table.pass_baton(&mut turns);
        }
    }
}

#[derive(Debug)]
pub(super) struct Report {
    pub(super) name: &'static str,
    pub(super) steps: u64,
    pub(super) has_decided: bool,
}

/// Runs the engines until one decides or all give up. The winner's report comes last.
pub(super) fn race(
    engines: &[Engine],
    board: &Arc<Board>,
    config: &Config,
    budget: &Budget,
) -> (Vec<Report>, Result<Option<Verdict>, Limit>) {
    let (count, batons) = (engines.len(), config.threads.map_or(1, usize::from));
    let statuses = (0..count)
        .map(|engine| if engine < batons { Status::Working } else { Status::Waiting })
        .collect();
    let turns = Turns { statuses, clocks: vec![0; count], winner: None, failure: None };
    let table = Arc::new(Table {
        turns: Mutex::new(turns),
        bells: engines.iter().map(|_| Condvar::new()).collect(),
        is_over: AtomicBool::new(false),
    });
    let seat = |(engine, &Engine { weight, .. })| Seat {
        table: table.clone(),
        engine,
        weight,
        slice_end: AtomicU64::new(FIRST_SLICE * weight),
    };
    let budgets: Vec<Budget> =
        engines.iter().enumerate().map(|entry| paced(budget, seat(entry))).collect();
    let play = |engine: usize| {
        let mut leaving = Leaving { table: &table, engine, result: Err(Limit::Withdrawn) };
        leaving.result = table
            .wait_for_baton(engine, table.lock())
            .and_then(|()| (engines[engine].run)(board, config, &budgets[engine]));
    };
    std::thread::scope(|scope| {
        for engine in 1..count {
            // Where there are no threads, the first engine, which is complete, works alone.
            if std::thread::Builder::new().spawn_scoped(scope, move || play(engine)).is_err() {
                table.lock().statuses[engine] = Status::Finished;
            }
        }
        play(0);
    });
    let mut turns = table.lock();
    let winner = turns.winner.take();
    let mut reports: Vec<Report> = (0..count)
        .map(|engine| Report {
            name: engines[engine].name,
            steps: budgets[engine].progress(),
            has_decided: winner.as_ref().is_some_and(|won| won.0 == engine),
        })
        .collect();
    reports.sort_by_key(|report| report.has_decided);
    let result = match (winner, turns.failure) {
        (None, Some(limit)) => Err(limit),
        (winner, _) => Ok(winner.map(|(_, verdict)| verdict)),
    };
    (reports, result)
}
