//! How a command ends.

use std::fmt;
use std::path::Path;

use omegakit::{Error, Limit};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

impl From<bool> for Status {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

#[derive(Debug)]
pub enum Failure {
    Limit(Limit),
    Message(String),
}

impl Failure {
    /// An error about the file at `path`, in which the text that was read starts after `lines` lines.
    pub fn in_file(path: &Path, lines: usize, error: Error) -> Self {
        let name = display_name(path);
        match error {
            Error::Limit(limit) => Self::Limit(limit),
            Error::Syntax(error) => {
                let (line, (excerpt, before)) = (error.line() + lines, error.excerpt());
                let (margin, indent) = (" ".repeat(line.to_string().len()), " ".repeat(before));
                Self::Message(format!(
                    "{name}:{line}:{}: {}\n {line} | {excerpt}\n {margin} | {indent}^",
                    error.column(),
                    error.cause()
                ))
            }
            other => Self::Message(format!("{name}: {other}")),
        }
    }

    pub fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::Message(format!("{}: {error}", display_name(path)))
    }
}

pub fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if let Error::Limit(limit) = error {
            Self::Limit(limit)
        } else {
            Self::Message(error.to_string())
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
            Self::Message(message) => message.fmt(f),
        }
    }
}
