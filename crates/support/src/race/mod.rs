//! Several ways to one answer, of which nobody knows beforehand which is the quickest.

mod batons;
mod rounds;
#[cfg(test)]
mod tests;

use std::fmt;
use std::thread::Builder;

use crate::{Budget, Stop, effort};

/// Shares the work among rivals until one of them answers.
///
/// A rival is a closure that polls the budget that it is given. It answers with `Some` and gives up
/// with `None`. One that runs out of memory leaves the race, and the others go on. Any other error
/// ends the race, and so does a panic. Shares are counted in steps, so with one thread a race repeats
/// exactly. Up to [`Budget::threads`] rivals work at once, each of them on one thread.
///
/// | Driver | A rival whose turn is over | Suits |
/// |---|---|---|
/// | [`run`](Self::run) | sleeps on a thread of its own, and loses nothing | long searches |
/// | [`run_in_rounds`](Self::run_in_rounds) | is stopped, and called again with more steps | tasks that mostly end in their first turn |
///
/// ```
/// # use omegakit_support::{Budget, Limit, Meter, Race};
/// let mut race = Race::<_, Limit>::new(&Budget::unlimited());
/// race.enter("endless", |budget| loop { Meter::new(budget).tick(1 << 16)? }).weight(3);
/// race.enter("clueless", |_| Ok(None));
/// race.enter("lucky", |_| Ok(Some(42)));
/// assert_eq!(race.run(), Ok(Some(42)));
/// ```
#[derive(Debug)]
pub struct Race<'a, T, E> {
    budget: Budget,
    rivals: Vec<Rival<'a, T, E>>,
    /// The tests put a builder here whose threads cannot start.
    new_thread: fn() -> Builder,
}

type Task<'a, T, E> = dyn FnMut(&Budget) -> Result<Option<T>, E> + Send + 'a;

/// A member of a [`Race`].
pub struct Rival<'a, T, E> {
    task: Box<Task<'a, T, E>>,
    weight: u64,
    after: Option<&'static str>,
    report: Report,
}

/// How a rival has fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    /// The name under which it was entered.
    pub name: &'static str,
    /// Why it stopped.
    pub status: Status,
    /// Its work in all turns together.
    pub steps: u64,
}

/// Why a rival stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It never had a turn.
    NotStarted,
    /// The race ended before it did.
    Unfinished,
    /// It returned an answer.
    Answered,
    /// It returned `None`.
    GaveUp,
    /// It needed more memory than was left.
    OutOfMemory,
}

impl<'a, T: Send, E: Stop + Send> Race<'a, T, E> {
    /// A race without rivals. All their work and memory count against `budget`.
    #[must_use]
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), rivals: Vec::new(), new_thread: Builder::new }
    }

    /// Adds a rival of weight 1. Ties go to the one that was entered first.
    pub fn enter(
        &mut self,
        name: &'static str,
        task: impl FnMut(&Budget) -> Result<Option<T>, E> + Send + 'a,
    ) -> &mut Rival<'a, T, E> {
        let report = Report { name, status: Status::NotStarted, steps: 0 };
        self.rivals.push(Rival { task: Box::new(task), weight: 1, after: None, report });
        self.rivals.last_mut().expect("it has just been added")
    }

    /// The first answer, or `None` if all rivals give up. Each is called once and paused whenever it polls
    /// its budget, so it must not poll while it holds a lock that another one takes. If the system
    /// refuses a thread, the unfinished rivals start again in rounds.
    ///
    /// # Errors
    /// Fails as a rival does, or with `Limit::Memory` if none answers and one lacked memory.
    pub fn run(&mut self) -> Result<Option<T>, E> {
        match batons::drive(self)? {
            Some(answer) => Ok(Some(answer)),
            None => self.run_in_rounds(effort::RACE_SLICE),
        }
    }

    /// The first answer, or `None` if all rivals give up. In the first round a rival gets `steps` for
    /// each unit of its weight, and in later ones more, by [`effort::back_off`]. The last one left has
    /// no limit. A rival may keep its work between calls in what it captures.
    ///
    /// This driver needs no threads. If the budget allows some, the turns of each round but the first
    /// run side by side. They are still judged in order, so the same rival wins.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_in_rounds(&mut self, steps: u64) -> Result<Option<T>, E> {
        let mut first = None;
        rounds::drive(self, steps, false, |answer| Ok(first.replace(answer).is_none()))?;
        Ok(first)
    }

    /// Like [`run_in_rounds`](Self::run_in_rounds), for answers that differ in quality. It finishes the first
    /// round that has an answer, and shows each to `is_enough` until that returns true.
    ///
    /// # Errors
    /// As [`run`](Self::run), or as `is_enough`.
    pub fn compare_in_rounds(
        &mut self,
        steps: u64,
        is_enough: impl FnMut(T) -> Result<bool, E>,
    ) -> Result<(), E> {
        rounds::drive(self, steps, true, is_enough)
    }

    /// The reports of the rivals that had a turn, in the order of entry but with the winner last.
    #[must_use]
    pub fn into_reports(self) -> Vec<Report> {
        let mut reports = Vec::from_iter(self.rivals.iter().map(|rival| rival.report));
        reports.retain(|report| report.status != Status::NotStarted);
        reports.sort_by_key(|report| report.status == Status::Answered);
        reports
    }

    /// The rival that the one at `index` waits for.
    fn preparer(&self, index: usize) -> Option<usize> {
        let name = self.rivals[index].after?;
        self.rivals.iter().position(|rival| rival.report.name == name)
    }
}

impl<T, E> Rival<'_, T, E> {
    /// Gives it `weight` times the steps of a rival of weight 1, and no fewer than that one.
    pub fn weight(&mut self, weight: u64) -> &mut Self {
        self.weight = weight.max(1);
        self
    }

    /// Lets it join only once the rival called `preparer`, if there is one, has returned `None`.
    pub fn after(&mut self, preparer: &'static str) -> &mut Self {
        self.after = Some(preparer);
        self
    }
}

impl<T, E> fmt::Debug for Rival<'_, T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotStarted => "not started",
            Self::Unfinished => "undecided",
            Self::Answered => "decided",
            Self::GaveUp => "gave up",
            Self::OutOfMemory => "out of memory",
        })
    }
}
