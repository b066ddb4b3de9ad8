//! `include --batch`: many pairs across the cores, each under its own limits.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use omegakit::{Error, Limit, formats, inclusion};
use serde_json::{Value, json};

use super::isolated;
use super::sides::Sides;
use super::verdict::Verdict;
use crate::args::Search;
use crate::failure::{Failure, Status, display_name};
use crate::session::{Session, unknown_json};
use crate::{input, memory, operands, output, watchdog};

type Answer = (Status, Value);

/// One line of the list.
#[derive(Clone, Debug)]
struct Pair {
    number: usize,
    paths: Vec<String>,
}

pub fn run(list: &Path, search: &Search, session: &Session) -> Result<Status, Failure> {
    let _ = output::HAS_VERDICTS.set(());
    let bytes = input::bytes(list, &session.budget)?;
    let text = formats::decode(&bytes).map_err(|error| Failure::in_file(list, error))?;
    // A failed export must not read as "all included". A part of a list may be only comments.
    if text.is_empty() {
        return Err(Failure::Message(format!("{}: the list is empty", display_name(list))));
    }
    let lines = text.lines().flat_map(|line| line.split('\r'));
    let lines = (1..).zip(lines.map(str::trim));
    let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let pairs: Vec<Pair> = lines.map(|(number, line)| Pair::new(number, line)).collect();
    watchdog::terminal().progress.pairs = Some((0, pairs.len()));
    let threads = session.threads().get();
    let patience = session.options.timeout.unwrap_or(Duration::MAX).saturating_add(watchdog::GRACE);

    let (sender, receiver) = mpsc::channel();
    let (mut running, mut answers) = (BTreeMap::new(), BTreeMap::new());
    let (mut started, mut returned, mut seen) = (0, 0, Vec::new());
    while seen.len() < pairs.len() {
        // An overdue thread gives up its place, but it still holds memory, so few may pile up.
        while started < pairs.len() && running.len() < threads && (started - returned) / 2 < threads
        {
            let (pair, list, sender) = (pairs[started].clone(), list.to_owned(), sender.clone());
            let (search, session) = (search.clone(), session.clone());
            let work = move || {
                let answer =
                    catch_unwind(AssertUnwindSafe(|| pair.check(&list, &search, &session)));
                let panicked = |_| Err(Error::Internal("the check panicked".into()).into());
                _ = sender.send((started, answer.unwrap_or_else(panicked)));
            };
            std::thread::Builder::new().spawn(work).map_err(|_| Failure::Limit(Limit::Memory))?;
            running.insert(started, Instant::now());
            started += 1;
        }
        // A pair that does not poll its budget, as in a blocked read, is answered without it.
        let oldest = running.values().next();
        let wait = oldest.map_or(Duration::MAX, |start| patience.saturating_sub(start.elapsed()));
        let finished = match receiver.recv_timeout(wait) {
            Ok((index, answer)) => {
                returned += 1;
                running.remove(&index).map(|_| (index, answer))
            }
            Err(_) => {
                running.pop_first().map(|(index, _)| (index, Err(Failure::Limit(Limit::Time))))
            }
        };
        answers.extend(finished);
        // The answers come in any order, and are printed in that of the list.
        while let Some(answer) = answers.remove(&seen.len()) {
            let (status, line) = pairs[seen.len()].report(answer);
            let mut terminal = watchdog::terminal();
            output::print(&format!("{line}\n"))?;
            seen.push(status);
            terminal.progress.pairs = Some((seen.len(), pairs.len()));
        }
    }
    Ok([Status::Internal, Status::BadInput, Status::Unknown, Status::No]
        .into_iter()
        .find(|status| seen.contains(status))
        .unwrap_or(Status::Yes))
}

impl Pair {
    fn new(number: usize, line: &str) -> Self {
        // A tab allows blanks in the paths.
        let has_tab = line.contains('\t');
        let fields =
            line.split(|next: char| if has_tab { next == '\t' } else { next.is_whitespace() });
        let paths = fields.map(str::trim).filter(|field| !field.is_empty());
        // Spreadsheets may quote every cell.
        let paths = paths.map(|path| {
            path.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(path)
        });
        Self { number, paths: paths.map(str::to_owned).collect() }
    }

    fn check(&self, list: &Path, search: &Search, session: &Session) -> Result<Answer, Failure> {
        let Self { number, paths } = self;
        let [a, b] = &paths[..] else {
            return Err(Failure::Message(format!(
                "{}:{number}: expected two paths, found {}",
                display_name(list),
                paths.len()
            )));
        };
        if memory::is_rationed() {
            let stat = |line: &str| session.stat(format_args!("line {number}: {line}"));
            return isolated::include([a, b], search, session, stat);
        }
        let config = search.config(session);
        let (budget, room) = (
            session.limited().with_threads(NonZeroUsize::MIN),
            session.memory().unwrap_or(usize::MAX),
        );
        let sides =
            Sides::read([a, b].map(Path::new), search, room, &session.within(budget.clone()))?;
        if let Sides::Circuit(controller) = &sides {
            let word = controller.counterexample(&budget)?;
            return Ok((word.is_none().into(), Verdict::unless(word.as_ref(), "included").json()));
        }
        let operands::Pair { left, right, is_finite } = sides.languages(&budget)?;
        let outcome = inclusion::check(left, right, &config.finite(is_finite), &budget)?;
        outcome
            .stages()
            .iter()
            .for_each(|stage| session.stat(format_args!("line {number}: {stage}")));
        Ok((outcome.holds().into(), Verdict::of(&outcome, "included").json()))
    }

    /// The line of output for this pair.
    fn report(&self, answer: Result<Answer, Failure>) -> Answer {
        let (status, result) = answer.unwrap_or_else(|failure| match failure {
            Failure::Limit(limit) => (Status::Unknown, unknown_json(limit)),
            other => (
                other.status(),
                json!({ "verdict": "error", "error": other.to_string().lines().next() }),
            ),
        });
        let mut object = json!({ "a": self.paths.first(), "b": self.paths.get(1) });
        result
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| object[key] = value.clone());
        (status, object)
    }
}
