//! `include --batch`: many pairs across the cores, each under its own limits.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use omegakit::{formats, inclusion};
use serde_json::{Value, json};

use super::verdict::Verdict;
use crate::args::Engine;
use crate::failure::{Failure, Status, display_name};
use crate::session::{Session, unknown_json};
use crate::{input, output, watchdog};

pub fn run(list: &Path, engine: Engine, session: &Session) -> Result<Status, Failure> {
    let _ = output::HAS_VERDICTS.set(());
    let bytes = input::bytes(list, &session.budget)?;
    let text = formats::decode(&bytes).map_err(|error| Failure::in_file(list, 0, error))?;
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines: Vec<(usize, &str)> =
        lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).collect();
    let config = session.inclusion(engine).threads(NonZeroUsize::MIN);
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for sender in vec![sender; session.threads().get().min(lines.len())] {
            let (lines, next, config) = (&lines, &next, &config);
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(&(number, line)) = lines.get(index) else { break };
                    if sender.send((index, check(list, number, line, config, session))).is_err() {
                        break;
                    }
                }
            });
        }
        // The results come in any order, and are printed in that of the list.
        let (mut waiting, mut printed, mut seen) = (BTreeMap::new(), 0, Vec::new());
        for (index, result) in receiver {
            waiting.insert(index, result);
            while let Some((status, line)) = waiting.remove(&printed) {
                let _terminal = watchdog::terminal();
                output::print(&format!("{line}\n"))?;
                seen.push(status);
                printed += 1;
            }
        }
        Ok([Status::BadInput, Status::Unknown, Status::No]
            .into_iter()
            .find(|status| seen.contains(status))
            .unwrap_or(Status::Yes))
    })
}

fn check(
    list: &Path,
    number: usize,
    line: &str,
    config: &inclusion::Config,
    session: &Session,
) -> (Status, Value) {
    // A tab allows blanks in the paths.
    let fields: Vec<&str> = if line.contains('\t') {
        line.split('\t').map(str::trim).collect()
    } else {
        line.split_whitespace().collect()
    };
    let paths: Vec<&str> = fields.into_iter().filter(|field| !field.is_empty()).collect();
    let decide = || {
        let [a, b] = paths[..] else {
            return Err(Failure::Message(format!(
                "{}:{number}: expected two paths, found {}",
                display_name(list),
                paths.len()
            )));
        };
        let budget = session.limited();
        let (smaller, larger) = input::pair(Path::new(a), Path::new(b), &budget)?;
        let outcome = inclusion::check(smaller, larger, config, &budget)?;
        outcome
            .stages()
            .iter()
            .for_each(|stage| session.stat(format_args!("line {number}: {stage}")));
        Ok((outcome.holds().into(), Verdict::unless(outcome.counterexample(), "included").json()))
    };
    let (status, result) = decide().unwrap_or_else(|failure| match failure {
        Failure::Limit(limit) => (Status::Unknown, unknown_json(limit)),
        Failure::Message(message) => {
            (Status::BadInput, json!({ "verdict": "error", "error": message.lines().next() }))
        }
    });
    let mut object = json!({ "a": paths.first(), "b": paths.get(1) });
    result.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
    (status, object)
}
