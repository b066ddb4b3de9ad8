//! Ends the process at a limit even where the budget is not polled, as in a blocked read, and
//! shows progress on a terminal.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use omegakit::{Budget, Limit};

use crate::failure::Status;

/// How long the library has to notice the deadline by itself.
pub const GRACE: Duration = Duration::from_millis(80);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const PROGRESS_PERIOD: Duration = Duration::from_millis(250);

/// What to say when the process is ended from outside the command.
pub type LastWords = Box<dyn FnOnce(Limit) -> Status + Send>;

/// Whoever writes holds this, so an answer is never cut in two or followed by `unknown`.
static TERMINAL: Mutex<Terminal> = Mutex::new(Terminal { last_words: None, shows_progress: false });

pub struct Terminal {
    /// `None` once the command has finished.
    pub last_words: Option<LastWords>,
    shows_progress: bool,
}

impl Terminal {
    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }

    fn end(&mut self, limit: Limit) {
        if let Some(last_words) = self.last_words.take() {
            self.clear_progress();
            std::process::exit(last_words(limit) as i32);
        }
    }
}

/// The right to write, with the progress line cleared.
pub fn terminal() -> MutexGuard<'static, Terminal> {
    let mut terminal = TERMINAL.lock().unwrap_or_else(PoisonError::into_inner);
    terminal.clear_progress();
    terminal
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
            terminal().end(Limit::Time);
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
    let mut terminal = terminal();
    // No steps yet means that the user is still typing the input.
    if terminal.last_words.is_some() && budget.progress() > 0 {
        let _ = write!(
            std::io::stderr(),
            "working: {} s, {} million steps",
            start.elapsed().as_secs(),
            budget.progress() / 1_000_000
        );
        terminal.shows_progress = true;
    }
    terminal.last_words.is_some()
}
