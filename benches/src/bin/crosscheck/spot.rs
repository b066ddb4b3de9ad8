//! Asking `autfilt`.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;
use std::process::Command;

use omegakit::{AnyAutomaton, Budget, formats, trim};

use crate::Result;

/// Spot ran out of time, memory or acceptance sets, or does not take such an input.
#[derive(Debug)]
pub struct GaveUp(String);

impl fmt::Display for GaveUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spot gave up: {}", self.0)
    }
}

impl std::error::Error for GaveUp {}

/// A folder for the files that `autfilt` reads. After a disagreement they stay there.
pub struct Spot(pub PathBuf);

pub fn text(automaton: impl Into<AnyAutomaton>) -> Result<String> {
    // Spot 2.16 can miscomplement an automaton with unreachable states.
    Ok(match automaton.into() {
        AnyAutomaton::Nondeterministic(plain) => {
            formats::to_hoa(trim(&plain, &Budget::unlimited())?.into_automaton())?
        }
        other => formats::to_hoa(other)?,
    })
}

impl Spot {
    /// The names of those of `automata` that pass `--filter=reference`.
    pub fn matching<A>(
        &self,
        filter: &str,
        reference: impl Into<AnyAutomaton>,
        automata: &[A],
    ) -> Result<HashSet<String>>
    where
        for<'a> &'a A: Into<AnyAutomaton>,
    {
        std::fs::write(self.0.join("B.hoa"), text(reference)?)?;
        std::fs::write(
            self.0.join("A.hoa"),
            automata.iter().map(text).collect::<Result<String>>()?,
        )?;
        let output = Command::new("timeout")
            .current_dir(&self.0)
            .args(["5", "prlimit", "--as=4000000000", "autfilt"])
            .args([&format!("--{filter}=B.hoa"), "--stats=%M", "A.hoa"])
            .output()?;
        let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
        match output.status.code() {
            Some(0 | 1) => {
                Ok(String::from_utf8(output.stdout)?.lines().map(str::to_owned).collect())
            }
            Some(126 | 127) => Err(complaint.into()),
            _ if complaint.contains(".hoa:") => Err(complaint.into()),
            _ => Err(GaveUp(complaint).into()),
        }
    }
}
