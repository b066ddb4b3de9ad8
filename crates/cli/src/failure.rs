//! How a command ends.

use std::fmt;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use omegakit::{Error, Limit, SyntaxError};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
}

impl From<bool> for Status {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

#[derive(Debug)]
pub enum Failure {
    Limit(Limit),
    /// Bad input or usage.
    Message(String),
    /// A bug in omegakit.
    Internal(String),
}

impl Failure {
    pub fn in_file(path: &Path, error: Error) -> Self {
        let name = display_name(path);
        match error {
            Error::Limit(_) | Error::Internal(_) => error.into(),
            Error::Syntax(error) => {
                let (line, column, cause) = (error.line(), error.column(), error.cause());
                Self::Message(format!("{name}:{line}:{column}: {cause}\n{}", snippet(&error)))
            }
            other => Self::Message(format!("{name}: {other}")),
        }
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Limit(_) => Status::Unknown,
            Self::Message(_) => Status::BadInput,
            Self::Internal(_) => Status::Internal,
        }
    }

    pub fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::Message(format!("{}: {error}", display_name(path)))
    }
}

/// The line of an error, with a caret under its place.
fn snippet(error: &SyntaxError) -> String {
    let (excerpt, before) = error.excerpt();
    let place = excerpt.chars().take(before).map(char::len_utf8).sum();
    let snippet = Snippet::source(excerpt).line_start(error.line());
    let marked = snippet.annotation(AnnotationKind::Primary.span(place..place));
    Renderer::plain().render(&[Group::with_level(Level::ERROR).element(marked)])
}

pub fn display_name(path: &Path) -> String {
    if path == Path::new("-") {
        "<stdin>".to_owned()
    } else {
        printable(&path.display().to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Limit(limit) => Self::Limit(limit),
            Error::Internal(_) => Self::Internal(error.to_string()),
            _ => Self::Message(error.to_string()),
        }
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self::Message(message.to_owned())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(limit) => limit.fmt(f),
            Self::Message(message) | Self::Internal(message) => message.fmt(f),
        }
    }
}

/// A name from a file, safe to show on one line of a terminal. Words can be read back from it.
pub fn printable(name: &str) -> String {
    let shown = |next: char| {
        if next.is_control() { next.escape_unicode().to_string() } else { next.to_string() }
    };
    name.chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bug_is_not_blamed_on_the_input() {
        let bug = || Error::Internal("a wrong witness".into());
        for failure in [bug().into(), Failure::in_file(Path::new("a.hoa"), bug())] {
            assert_eq!(failure.status() as u8, 4);
        }
    }
}
