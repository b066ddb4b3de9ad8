//! The driver that needs no threads: it stops a rival at the end of its turn, and calls it again later.

use std::sync::Mutex;

use super::{Race, Rival, Status};
use crate::{Attempt, Budget, Limit, Stop, effort, lock, nested, try_within};

type Turn<T, E> = Result<Attempt<Option<T>>, E>;

/// Plays rounds until one has an answer. `wants_all` says that `is_enough` may ask for a second one.
pub(super) fn drive<T: Send, E: Stop + Send>(
    race: &mut Race<'_, T, E>,
    first_steps: u64,
    wants_all: bool,
    mut is_enough: impl FnMut(T) -> Result<bool, E>,
) -> Result<(), E> {
    for steps in effort::back_off(first_steps) {
        // Most races end in their first round, which is too short to repay a thread.
        let threads = if steps == first_steps { 1 } else { race.budget.threads().get() };
        let helpers = threads.min(open(race).count()).saturating_sub(1);
        let mut played = side_by_side(race, steps, helpers, wants_all);
        for (index, played) in played.iter_mut().enumerate() {
            if !is_open(race, index) {
                continue;
            }
            let is_alone = open(race).count() == 1 && !has(race, Status::Answered);
            let rival = &mut race.rivals[index];
            let turn = match played.take() {
                // Beside the others it had only a part of the memory, so it gets a turn of its own.
                None | Some(Ok(Attempt::OutOfMemory)) => {
                    play(rival, (!is_alone).then_some(steps), &nested(&race.budget))
                }
                Some(turn) => turn,
            };
            match turn? {
                Attempt::OutOfSteps => {}
                Attempt::OutOfMemory => rival.report.status = Status::OutOfMemory,
                Attempt::Done(None) => rival.report.status = Status::GaveUp,
                Attempt::Done(Some(answer)) => {
                    rival.report.status = Status::Answered;
                    if is_enough(answer)? {
                        return Ok(());
                    }
                }
            }
        }
        if has(race, Status::Answered) {
            return Ok(());
        } else if open(race).next().is_none() {
            break;
        }
    }
    if has(race, Status::OutOfMemory) { Err(Limit::Memory.into()) } else { Ok(()) }
}

fn has<T, E>(race: &Race<'_, T, E>, status: Status) -> bool {
    race.rivals.iter().any(|rival| rival.report.status == status)
}

fn is_open<T: Send, E: Stop + Send>(race: &Race<'_, T, E>, index: usize) -> bool {
    let status = |index: usize| race.rivals[index].report.status;
    matches!(status(index), Status::NotStarted | Status::Unfinished)
        && race.preparer(index).is_none_or(|preparer| status(preparer) == Status::GaveUp)
}

fn open<T: Send, E: Stop + Send>(race: &Race<'_, T, E>) -> impl Iterator<Item = usize> {
    (0..race.rivals.len()).filter(|&index| is_open(race, index))
}

/// One turn, under a `budget` that counts nothing else.
fn play<T, E: Stop>(
    rival: &mut Rival<'_, T, E>,
    steps: Option<u64>,
    budget: &Budget,
) -> Turn<T, E> {
    rival.report.status = Status::Unfinished;
    let turn = match steps {
        Some(steps) => try_within(budget, steps.saturating_mul(rival.weight), &mut rival.task),
        None => Attempt::of((rival.task)(budget), budget),
    };
    rival.report.steps += budget.progress();
    turn
}

/// The turn of each open rival, played on this thread and so many `helpers`. Without helpers it plays none.
fn side_by_side<T: Send, E: Stop + Send>(
    race: &mut Race<'_, T, E>,
    steps: u64,
    helpers: usize,
    wants_all: bool,
) -> Vec<Option<Turn<T, E>>> {
    let mut turns = Vec::from_iter(race.rivals.iter().map(|_| None));
    if helpers == 0 {
        return turns;
    }
    let open = Vec::from_iter(open(race));
    let budgets = Vec::from_iter(turns.iter().map(|_| nested(&race.budget)));
    let all = race.rivals.iter_mut().zip(&mut turns).enumerate();
    let queue = Mutex::new(all.filter(|(index, _)| open.contains(index)));
    let next = || lock(&queue).next();
    let work = || {
        while let Some((index, (rival, turn))) = next() {
            match turn.insert(play(rival, Some(steps), &budgets[index])) {
                Ok(Attempt::Done(Some(_))) if wants_all => {}
                // The race ends here at the latest, so nobody will look at the later turns.
                Ok(Attempt::Done(Some(_))) | Err(_) => {
                    budgets[index + 1..].iter().for_each(Budget::cancel);
                }
                Ok(_) => {}
            }
        }
    };
    std::thread::scope(|scope| {
        // What a missing helper leaves undone, this thread does.
        (0..helpers).for_each(|_| drop((race.new_thread)().spawn_scoped(scope, work)));
        work();
    });
    turns
}
