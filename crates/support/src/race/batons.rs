//! The driver that pauses a rival where it stands.
//!
//! Each rival has a thread to keep its place, but may work only while it holds one of the batons,
//! of which there are as many as the budget allows threads. It offers its baton whenever it polls
//! its budget, so no algorithm needs to know that it can be paused.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread::{Builder, Scope};

use super::{Race, Rival, Status};
use crate::effort::{RACE_SLICE, RACE_SLICES_PER_DOUBLING};
use crate::{Budget, Limit, Pacer, Stop, lock, paced};

/// Where a rival stands. Its clock is the time at which it joined, plus its steps for each unit of weight.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    wants_baton: bool,
    has_baton: bool,
    joined: u64,
    clock: u64,
}

#[derive(Debug)]
struct Turns {
    places: Vec<Place>,
    free_batons: usize,
}

#[derive(Debug)]
struct Table {
    turns: Mutex<Turns>,
    bells: Vec<Condvar>,
    /// Set only while `turns` is locked, so that no waiting rival misses it.
    is_over: AtomicBool,
}

impl Table {
    /// Gives the free batons to the waiting rivals that are furthest behind.
    fn pass_batons(&self, turns: &mut Turns) {
        while turns.free_batons > 0 {
            let waiting = turns.places.iter_mut().zip(&self.bells).filter(|it| it.0.wants_baton);
            let Some((next, bell)) = waiting.min_by_key(|it| it.0.clock) else { return };
            (next.wants_baton, next.has_baton) = (false, true);
            turns.free_batons -= 1;
            bell.notify_one();
        }
    }

    fn hand_in_baton(&self, rival: usize, turns: &mut Turns) {
        turns.free_batons += usize::from(std::mem::take(&mut turns.places[rival].has_baton));
        self.pass_batons(turns);
    }

    fn wait_for_baton(&self, rival: usize, turns: MutexGuard<'_, Turns>) -> Result<(), Limit> {
        let must_wait =
            |turns: &mut Turns| !self.is_over.load(Relaxed) && !turns.places[rival].has_baton;
        drop(self.bells[rival].wait_while(turns, must_wait));
        if self.is_over.load(Relaxed) { Err(Limit::Withdrawn) } else { Ok(()) }
    }

    /// Withdraws all rivals, and tells whether this call was the first to do so.
    fn end(&self) -> bool {
        let _turns = lock(&self.turns);
        self.bells.iter().for_each(Condvar::notify_one);
        !self.is_over.swap(true, Relaxed)
    }
}

#[derive(Debug)]
struct Seat {
    table: Arc<Table>,
    rival: usize,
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
        let slice = (RACE_SLICE * self.weight).max(steps / RACE_SLICES_PER_DOUBLING);
        self.slice_end.store(steps + slice, Relaxed);
        let mut turns = lock(&self.table.turns);
        let place = &mut turns.places[self.rival];
        (place.wants_baton, place.clock) = (true, place.joined + steps / self.weight);
        self.table.hand_in_baton(self.rival, &mut turns);
        self.table.wait_for_baton(self.rival, turns)
    }
}

/// Ends the race when its thread panics, so that no rival is left waiting.
struct EndOnPanic<'a>(&'a Table);

impl Drop for EndOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.end();
        }
    }
}

/// What the threads of one race share.
struct Track<'race, 'a, T, E> {
    rivals: Vec<Mutex<&'race mut Rival<'a, T, E>>>,
    preparers: Vec<Option<usize>>,
    budgets: Vec<Budget>,
    table: Arc<Table>,
    result: Mutex<Result<Option<T>, E>>,
    new_thread: fn() -> Builder,
}

impl<T: Send, E: Stop + Send> Track<'_, '_, T, E> {
    /// Lets the rivals that wait for `preparer` join at the time `now`. The first is left to the calling thread.
    fn admit<'scope>(
        &'scope self,
        preparer: Option<usize>,
        now: u64,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<usize> {
        let joining = (0..self.rivals.len()).filter(|&rival| self.preparers[rival] == preparer);
        for rival in joining.clone().skip(1) {
            if (self.new_thread)().spawn_scoped(scope, move || self.play(rival, scope)).is_err() {
                self.table.end();
                return None;
            }
        }
        let mut turns = lock(&self.table.turns);
        for rival in joining.clone() {
            turns.places[rival] =
                Place { wants_baton: true, has_baton: false, joined: now, clock: now };
        }
        self.table.pass_batons(&mut turns);
        joining.min()
    }

    /// Runs the rival `first`, and then one of those that it has prepared for, and so on.
    fn play<'scope>(&'scope self, first: usize, scope: &'scope Scope<'scope, '_>) {
        let (mut next, _guard) = (Some(first), EndOnPanic(&self.table));
        while let Some(index) = next.take() {
            let (mut rival, budget) = (lock(&self.rivals[index]), &self.budgets[index]);
            let Ok(()) = self.table.wait_for_baton(index, lock(&self.table.turns)) else { return };
            rival.report.status = Status::Unfinished;
            match (rival.task)(budget) {
                // A rival that was withdrawn may return anything.
                _ if self.table.is_over.load(Relaxed) => return,
                Ok(None) => {
                    rival.report.status = Status::GaveUp;
                    let joined = lock(&self.table.turns).places[index].joined;
                    next =
                        self.admit(Some(index), joined + budget.progress() / rival.weight, scope);
                }
                // What it held is free now, so the others may still get through.
                Err(error) if error.limit() == Some(Limit::Memory) => {
                    rival.report.status = Status::OutOfMemory;
                }
                result if self.table.end() => {
                    if result.is_ok() {
                        rival.report.status = Status::Answered;
                    }
                    *lock(&self.result) = result;
                }
                _ => return,
            }
            self.table.hand_in_baton(index, &mut lock(&self.table.turns));
        }
    }
}

/// The first answer. There is none if all rivals have left, or a thread could not be started.
pub(super) fn drive<T: Send, E: Stop + Send>(race: &mut Race<'_, T, E>) -> Result<Option<T>, E> {
    let (count, free_batons) = (race.rivals.len(), race.budget.threads().get());
    let table = Arc::new(Table {
        turns: Mutex::new(Turns { places: vec![Place::default(); count], free_batons }),
        bells: race.rivals.iter().map(|_| Condvar::new()).collect(),
        is_over: AtomicBool::new(false),
    });
    // A baton is good for one thread, also in a race that a rival holds itself.
    let narrow = race.budget.with_threads(NonZeroUsize::MIN);
    let budgets = race.rivals.iter().enumerate().map(|(rival, &Rival { weight, .. })| {
        let slice_end = AtomicU64::new(RACE_SLICE * weight);
        paced(&narrow, Seat { table: table.clone(), rival, weight, slice_end })
    });
    let track = Track {
        budgets: budgets.collect(),
        preparers: (0..count).map(|index| race.preparer(index)).collect(),
        rivals: race.rivals.iter_mut().map(Mutex::new).collect(),
        table,
        result: Mutex::new(Ok(None)),
        new_thread: race.new_thread,
    };
    std::thread::scope(|scope| track.admit(None, 0, scope).map(|first| track.play(first, scope)));
    for (rival, budget) in track.rivals.iter().zip(&track.budgets) {
        lock(rival).report.steps += budget.progress();
    }
    std::mem::replace(&mut *lock(&track.result), Ok(None))
}
