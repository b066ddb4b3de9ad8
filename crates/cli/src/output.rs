//! Standard output, standard error, and files that are written whole or not at all.

use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use omegakit::formats::{self, Format};
use omegakit::{AnyAutomaton, Budget};
use serde_json::json;

use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::session::Session;
use crate::watchdog;

/// Set once the reader of standard output has gone; nothing more is worth computing then.
static IS_CLOSED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);

/// Set by commands whose status sums up several verdicts: cut short, it is unknown.
pub static HAS_VERDICTS: std::sync::OnceLock<()> = std::sync::OnceLock::new();

/// A closed pipe is no error. The first write that meets one is dropped, so that a verdict keeps
/// its exit status; a second one, as in a stream, ends the process.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Message(format!("standard output: {error}")))
        }
        Err(_) if IS_CLOSED.swap(true, std::sync::atomic::Ordering::Relaxed) => {
            std::process::exit(HAS_VERDICTS.get().map_or(Status::Yes, |()| Status::Unknown) as i32)
        }
        _ => Ok(()),
    }
}

pub fn warn(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Where results go: straight to standard output, or at the end to a file.
#[derive(Clone, Debug)]
pub struct Sink {
    to: Option<Target>,
    file: Option<PathBuf>,
    json: bool,
    pending: String,
}

impl Sink {
    pub fn new(options: Output, session: &Session) -> Self {
        let file = options.output.filter(|path| path != Path::new("-"));
        Self { to: options.to, file, json: session.options.json, pending: String::new() }
    }

    pub fn target(&self, input: Format) -> Target {
        self.to.unwrap_or(if input == Format::Hoa { Target::Hoa } else { Target::Ba })
    }

    /// The text of an automaton that came from a file in the format `input`.
    pub fn render(
        &self,
        automaton: &AnyAutomaton,
        input: Format,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let text = match (self.target(input), automaton) {
            (Target::Hoa, _) => formats::to_hoa(automaton)?,
            (Target::Dot, _) => formats::to_dot(automaton),
            (Target::Ba, AnyAutomaton::Nondeterministic(automaton)) => {
                formats::to_ba(automaton, budget)?
            }
            (Target::Ba, _) => {
                return Err(
                    ".ba cannot hold an alternating automaton; convert it with --buchi".into()
                );
            }
        };
        Ok(self.wrap(text, automaton, input))
    }

    /// With `--json`, puts the text of `automaton` in an object.
    pub fn wrap(&self, text: String, automaton: &AnyAutomaton, input: Format) -> String {
        if !self.json {
            return text;
        }
        let (view, format) =
            (automaton.to_alternating(), format!("{:?}", self.target(input)).to_lowercase());
        format!(
            "{}\n",
            json!({ "format": format, "states": view.state_count(), "edges": view.edge_count(), "automaton": text })
        )
    }

    pub fn write(&mut self, text: &str) -> Result<(), Failure> {
        let _terminal = watchdog::terminal();
        self.write_while_holding_terminal(text)
    }

    pub fn write_while_holding_terminal(&mut self, text: &str) -> Result<(), Failure> {
        if self.file.is_none() {
            return print(text);
        }
        self.pending += text;
        Ok(())
    }

    /// Writes the only result.
    pub fn conclude(mut self, text: &str, session: &Session) -> Result<Status, Failure> {
        session.settle();
        self.write(text)?;
        self.close().map(|()| Status::Yes)
    }

    /// Writes the file, if there is one. No limit may end the process meanwhile.
    pub fn close(self) -> Result<(), Failure> {
        self.file.map_or(Ok(()), |path| {
            replace(&path, &self.pending).map_err(|error| Failure::io(&path, &error))
        })
    }
}

/// Writes beside the file and renames, so that a reader sees the old content or the new.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // Devices and pipes cannot be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, text);
    }
    let path = if existing.is_some() { fs::canonicalize(path)? } else { path.to_owned() };
    let temporary = path.with_file_name(format!(".omegakit-{}.tmp", std::process::id()));
    let mut file = fs::File::create_new(&temporary)?;
    let written = file
        .write_all(text.as_bytes())
        .and_then(|()| {
            existing.map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()))
        })
        .and_then(|()| fs::rename(&temporary, &path));
    if written.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    written
}
