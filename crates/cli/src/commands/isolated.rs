//! One pair of a batch in a process of its own. Rust cannot go on after a refused allocation, so
//! where the system rations memory only this keeps one pair from ending the others.

use std::process::{Command, Stdio};

use clap::ValueEnum;
use omegakit::Limit;
use serde_json::Value;

use crate::args::Search;
use crate::failure::{Failure, Status};
use crate::session::Session;

/// The status and the JSON of `include a b`. `stat` gets the lines of `--stats`.
pub fn include(
    [a, b]: [&str; 2],
    search: &Search,
    session: &Session,
    stat: impl Fn(&str),
) -> Result<(Status, Value), Failure> {
    let unstarted = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::OutOfMemory => Failure::Limit(Limit::Memory),
        _ => Failure::Internal(format!("cannot start a process for the pair: {error}")),
    };
    let options = &session.options;
    let program = crate::PROGRAM.get().cloned().map_or_else(std::env::current_exe, Ok);
    let ended = Command::new(program.map_err(unstarted)?)
        .args(["include", "--json", "--threads=1"])
        .args(choice("engine", search.engine))
        .args(options.dead_ends.and_then(|dead_ends| choice("dead-ends", dead_ends)))
        .args(search.absent.iter().map(|names| format!("--absent={names}")))
        .args(search.param.iter().map(|(name, value)| format!("--param={name}={value}")))
        .args(search.weak.then_some("--weak"))
        .args(options.finite.then_some("--finite"))
        .args(options.strong_next.then_some("--strong-next"))
        .args(options.timeout.map(|timeout| format!("--timeout={}", timeout.as_secs_f64())))
        .args(options.memory.map(|bytes| format!("--memory={bytes}B")))
        .args(options.stats.then_some("--stats"))
        .args(["--", a, b])
        .stdin(Stdio::inherit())
        .output()
        .map_err(unstarted)?;
    let said = String::from_utf8_lossy(&ended.stderr);
    let error = said.lines().find_map(|line| line.strip_prefix("error: ")).map(str::to_owned);
    let status = [Status::Yes, Status::No, Status::Unknown, Status::BadInput]
        .into_iter()
        .find(|&status| ended.status.code() == Some(status as i32));
    match (status, serde_json::from_slice(&ended.stdout), error) {
        (Some(Status::BadInput), _, Some(error)) => Err(Failure::Message(error)),
        (Some(status), Ok(answer), _) => {
            said.lines().for_each(stat);
            Ok((status, answer))
        }
        (.., error) => Err(Failure::Internal(
            error.unwrap_or_else(|| format!("the check ended with {}", ended.status)),
        )),
    }
}

fn choice(option: &str, value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| format!("--{option}={}", value.get_name()))
}
