//! Ends the process at a limit even where the budget is not polled, as in a blocked read, and
//! shows progress on a terminal.

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use omegakit::{Budget, Limit};

use crate::failure::Status;
use crate::progress::Progress;

/// How long the library has to notice the deadline by itself. With less, its own answer is lost
/// more often; with more, a blocked command ends later.
pub const GRACE: Duration = Duration::from_millis(80);
/// A command that ends sooner shows no progress, which would only flicker.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// Each redrawing holds up an answer for a moment; fewer would look like a hang.
const PROGRESS_PERIOD: Duration = Duration::from_millis(250);

/// What to say when the process is ended from outside the command.
pub type LastWords = Box<dyn FnOnce(Limit) -> Status + Send>;

/// Whoever writes holds this, so an answer is never cut in two or followed by `unknown`.
static TERMINAL: Mutex<Terminal> =
    Mutex::new(Terminal { last_words: None, keeps_deadline: true, progress: Progress::new() });

pub struct Terminal {
    /// `None` once the command has finished.
    pub last_words: Option<LastWords>,
    keeps_deadline: bool,
    pub progress: Progress,
}

impl Terminal {
    fn end(&mut self, limit: Limit) {
        if let Some(last_words) = self.last_words.take() {
            self.progress.clear();
            std::process::exit(last_words(limit) as i32);
        }
    }
}

/// The right to write, with the progress line cleared.
pub fn terminal() -> MutexGuard<'static, Terminal> {
    let mut terminal = locked();
    terminal.progress.clear();
    terminal
}

fn locked() -> MutexGuard<'static, Terminal> {
    TERMINAL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From here on the answer is known, so no limit may replace it.
pub fn settle() {
    terminal().last_words = None;
}

/// For when all input is read, and the library holds finished work that it returns at the deadline.
pub fn leave_deadline_to_library() {
    locked().keeps_deadline = false;
}

/// Ends the process, unless something is being written: the caller itself may be writing it.
pub fn end_unless_answering(limit: Limit) {
    if let Ok(mut terminal) = TERMINAL.try_lock() {
        terminal.end(limit);
    }
}

pub fn start(timeout: Option<Duration>, budget: &Budget) {
    // If a thread cannot be had, the budget still ends the work.
    if let Some(timeout) = timeout {
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(timeout.saturating_add(GRACE));
            let mut terminal = locked();
            if terminal.keeps_deadline {
                terminal.end(Limit::Time);
            }
        });
    }
    if std::io::stderr().is_terminal() {
        let (budget, start) = (budget.clone(), Instant::now());
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PROGRESS_DELAY);
            while show_progress(start, &budget) {
                std::thread::sleep(PROGRESS_PERIOD);
            }
        });
    }
}

fn show_progress(start: Instant, budget: &Budget) -> bool {
    let mut terminal = locked();
    // No steps yet means that the user is still typing the input.
    if terminal.last_words.is_some() && (budget.progress() > 0 || terminal.progress.pairs.is_some())
    {
        terminal.progress.show(start.elapsed(), budget.progress());
    }
    terminal.last_words.is_some()
}
