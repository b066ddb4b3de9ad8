//! How and where Spot's tools print automata: `--hoaf` and `--output`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use omegakit::{AnyAutomaton, Error, formats};

use super::spot_view::with_one_start;
use crate::failure::Failure;
use crate::sink::Sink;

/// What Spot's `--output` names.
#[derive(Debug)]
pub enum Destination {
    /// Standard output, or a file to replace.
    Plain(Sink),
    /// The end of a file, and what it will get once all has gone well.
    Appended(PathBuf, String),
}

impl Destination {
    pub fn new(format: Option<&str>) -> Result<Self, Failure> {
        let format = format.unwrap_or("-");
        if format.replace("%%", "").contains('%') {
            return Err("in --output, no `%` sequence but `%%` is supported".into());
        }
        let name = format.replace("%%", "%");
        let plain = |name: &str| Self::Plain(Sink::of_stand_in(Some(name.into())));
        Ok(match name.strip_prefix(">>") {
            Some("-") => plain("-"),
            Some(path) => Self::Appended(path.into(), String::new()),
            None => plain(&name),
        })
    }

    pub fn write(&mut self, text: String) -> Result<(), Failure> {
        match self {
            Self::Plain(sink) => sink.write(text.into())?,
            Self::Appended(_, pending) => *pending += &text,
        }
        Ok(())
    }

    pub fn close(self) -> Result<(), Failure> {
        match self {
            Self::Plain(sink) => sink.close(),
            Self::Appended(_, pending) if pending.is_empty() => Ok(()),
            Self::Appended(path, pending) => {
                append(&path, &pending).map_err(|error| Failure::io(&path, &error))
            }
        }
    }
}

/// In place, not by a rename, since parallel jobs may collect their results in one file.
fn append(path: &Path, text: &str) -> io::Result<()> {
    let mut file = File::options().append(true).create(true).open(path)?;
    // Where files have no locks, a single write is still in one piece.
    let is_alone = file.lock().is_ok();
    let length = file.metadata()?.len();
    file.write_all(text.as_bytes()).inspect_err(|_| {
        if is_alone {
            _ = file.set_len(length);
        }
    })
}

/// The letters of Spot's `--hoaf`.
#[derive(Clone, Copy, Debug)]
pub struct Style<'a>(&'a str);

impl<'a> Style<'a> {
    pub fn new(letters: Option<&'a str>) -> Result<Self, Failure> {
        let letters = letters.unwrap_or_default();
        match letters.replace("1.1", "").chars().find(|letter| !"tlv1".contains(*letter)) {
            Some(letter) => Err(Failure::Message(format!(
                "--hoaf={letter} is not supported; t, l, v and 1.1 are"
            ))),
            None => Ok(Self(letters)),
        }
    }

    pub fn text(self, automaton: AnyAutomaton) -> Result<String, Failure> {
        let automaton = match automaton {
            AnyAutomaton::Nondeterministic(plain) => with_one_start(plain)?.into(),
            alternating => alternating,
        };
        let text = formats::to_hoa(if self.0.contains('t') {
            with_marks_on_edges(&automaton)?
        } else {
            automaton
        })?;
        let text = if self.0.contains("1.1") { text.replacen("v1", "v1.1", 1) } else { text };
        Ok(if self.0.contains('l') { text.trim_end().replace('\n', " ") + "\n" } else { text })
    }
}

fn with_marks_on_edges(automaton: &AnyAutomaton) -> Result<AnyAutomaton, Error> {
    let view = automaton.to_alternating();
    let mut builder = view.derive();
    for state in view.states() {
        builder.add_state();
        view.state_name(state).into_iter().for_each(|name| _ = builder.set_state_name(state, name));
    }
    view.initial_conjunctions().for_each(|states| _ = builder.add_initial(states));
    for edge in view.edges() {
        builder.add_marked_edge(
            edge.source(),
            edge.label(),
            edge.targets(),
            edge.marks().iter().copied(),
        );
    }
    Ok(builder.build()?.into())
}
