use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::*;
use crate::{Charge, Limit, Meter, within_steps};

type Outcome = Result<Option<u32>, Limit>;
type Fake<'a> = Race<'a, u32, Limit>;
type Driver = fn(&mut Fake<'_>) -> Outcome;

const FIRST: u64 = 1 << 15;
const LONG: u64 = 1 << 22;

fn on(threads: usize) -> Budget {
    Budget::unlimited().with_threads(NonZeroUsize::new(threads).unwrap())
}

/// No system has room for such a stack.
fn refused() -> Builder {
    Builder::new().stack_size(usize::MAX / 4)
}

/// Both drivers, on one thread and on several, with threads to be had and without.
fn each_way<'a>(test: impl Fn(Fake<'a>, Driver)) {
    let drivers: [Driver; 2] = [|race| race.run(), |race| race.run_in_rounds(FIRST)];
    for driver in drivers {
        for threads in [1, 2, 8] {
            for new_thread in [Builder::new, refused] {
                test(Race { new_thread, ..Race::new(&on(threads).with_memory(1 << 20)) }, driver);
            }
        }
    }
}

fn after_work(steps: u64, outcome: Outcome) -> impl Fn(&Budget) -> Outcome + Copy {
    move |budget| {
        let mut meter = Meter::new(budget);
        (0..steps >> 10).try_for_each(|_| meter.tick(1 << 10)).and(outcome)
    }
}

fn endless(budget: &Budget) -> Outcome {
    after_work(u64::MAX, Ok(None))(budget)
}

fn greedy(budget: &Budget) -> Outcome {
    Charge::of::<u8>(1 << 21, budget).map(|_| Some(0))
}

fn statuses(race: Fake<'_>) -> Vec<Status> {
    race.into_reports().iter().map(|report| report.status).collect()
}

#[test]
fn an_endless_rival_starves_nobody() {
    assert!(refused().spawn(|| ()).is_err());
    each_way(|mut race, run| {
        race.enter("endless", endless).weight(4);
        race.enter("slow", after_work(LONG, Ok(Some(1))));
        assert_eq!(run(&mut race), Ok(Some(1)));
        assert_eq!(statuses(race), [Status::Unfinished, Status::Answered]);
    });
}

#[test]
fn the_others_go_on_when_one_gives_up_or_lacks_memory() {
    each_way(|mut race, run| {
        race.enter("greedy", greedy);
        race.enter("clueless", |_| Ok(None));
        race.enter("slow", after_work(LONG, Ok(Some(1)))).after("clueless");
        race.enter("unprepared", |_| Ok(Some(2))).after("greedy");
        assert_eq!(run(&mut race), Ok(Some(1)));
        assert_eq!(statuses(race).split_off(1), [Status::GaveUp, Status::Answered]);
    });
}

#[test]
fn a_race_without_an_answer_tells_whether_memory_was_lacking() {
    for (last, expected) in [(Ok(None), Ok(None)), (Err(Limit::Memory), Err(Limit::Memory))] {
        each_way(|mut race, run| {
            race.enter("early", after_work(LONG / 8, last));
            race.enter("late", after_work(LONG, Ok(None)));
            assert_eq!(run(&mut race), expected);
        });
    }
    each_way(|mut race, run| assert_eq!(run(&mut race), Ok(None)));
}

#[test]
fn a_cancellation_or_an_error_ends_all_rivals() {
    each_way(|mut race, run| {
        let whole = race.budget.clone();
        race.enter("endless", endless);
        race.enter("cancels", move |budget| {
            after_work(LONG, Ok(None))(budget).inspect(|_| whole.cancel())
        });
        assert_eq!(run(&mut race), Err(Limit::Cancelled));
    });
    each_way(|mut race, run| {
        race.enter("endless", endless);
        race.enter("fails", after_work(LONG, Err(Limit::Time)));
        assert_eq!(run(&mut race), Err(Limit::Time));
    });
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_nobody_waiting() {
    for culprit in 0..2 {
        each_way(|mut race, run| {
            for index in 0..2 {
                race.enter("rival", move |budget| match index == culprit {
                    true => after_work(LONG, Ok(None))(budget).map(|_| panic!("on purpose")),
                    false => endless(budget),
                });
            }
            assert!(catch_unwind(AssertUnwindSafe(|| run(&mut race))).is_err());
        });
    }
}

#[test]
fn paused_rivals_keep_their_work_share_it_by_weight_and_repeat() {
    let reports = || {
        let mut race = Fake::new(&on(1));
        race.enter("heavy", endless).weight(3);
        race.enter("light", after_work(LONG, Ok(Some(1))));
        assert_eq!(race.run(), Ok(Some(1)));
        race.into_reports()
    };
    let first = reports();
    assert_eq!((first[1].steps, &first), (LONG, &reports()));
    assert!((5 * LONG / 2..7 * LONG / 2).contains(&first[0].steps), "{first:?}");
}

#[test]
fn the_budget_says_how_many_work_at_once() {
    let drivers: [Driver; 2] = [|race| race.run(), |race| race.run_in_rounds(FIRST)];
    for (run, threads) in drivers.into_iter().flat_map(|run| [(run, 1), (run, 3)]) {
        let (working, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let mut race = Fake::new(&on(threads));
        for _ in 0..5 {
            race.enter("rival", |budget| {
                // Nobody leaves before all the allowed threads have been seen at work together.
                while most.load(SeqCst) < threads || budget.progress() < LONG / 16 {
                    working.fetch_add(1, SeqCst);
                    std::thread::yield_now();
                    most.fetch_max(working.fetch_sub(1, SeqCst), SeqCst);
                    Meter::new(budget).tick(1 << 13)?;
                }
                Ok(None)
            });
        }
        assert_eq!((run(&mut race), most.load(SeqCst)), (Ok(None), threads));
    }
}

#[test]
fn rounds_give_the_same_answers_on_any_number_of_threads() {
    for threads in [1, 2, 8] {
        let lineup = || {
            let mut race = Fake::new(&on(threads));
            for (number, steps) in (0..).zip([4 * LONG, LONG + LONG / 2, LONG, LONG]) {
                race.enter("rival", after_work(steps, Ok(Some(number))));
            }
            race
        };
        assert_eq!(lineup().run_in_rounds(FIRST), Ok(Some(1)));
        for (enough, expected) in [(2, &[1, 2][..]), (9, &[1, 2, 3])] {
            let mut seen = Vec::new();
            let judge = |answer| {
                seen.push(answer);
                Ok(answer == enough)
            };
            assert_eq!((lineup().compare_in_rounds(FIRST, judge), &seen[..]), (Ok(()), expected));
        }
    }
}

#[test]
fn a_race_may_be_a_rival_or_run_within_an_allowance() {
    let inner = |budget: &Budget| {
        let mut race = Fake::new(budget);
        race.enter("one", endless);
        race.enter("other", endless);
        race.run()
    };
    assert_eq!(within_steps(&on(2), LONG, inner), Ok(None));
    each_way(|mut race, run| {
        race.enter("race", inner);
        race.enter("slow", after_work(LONG, Ok(Some(1))));
        assert_eq!(run(&mut race), Ok(Some(1)));
    });
}
