//! The line that shows on a terminal that work goes on.
//!
//! A library for this would bring in the system's maths library, whose loading is 5% of a short run.

use std::io::{self, Write};
use std::time::Duration;

#[derive(Debug)]
pub struct Progress {
    /// Of the line that shows, or 0.
    width: usize,
    /// Of a batch, how many pairs are answered and how many there are.
    pub pairs: Option<(usize, usize)>,
}

impl Progress {
    pub const fn new() -> Self {
        Self { width: 0, pairs: None }
    }

    pub fn show(&mut self, elapsed: Duration, steps: u64) {
        let seconds = elapsed.as_secs();
        self.overwrite(&match self.pairs {
            Some((done, all)) => format!("{done}/{all} pairs, {seconds} s"),
            None => format!("working: {seconds} s, {} million steps", steps / 1_000_000),
        });
    }

    pub fn clear(&mut self) {
        if self.width > 0 {
            self.overwrite("");
        }
    }

    fn overwrite(&mut self, line: &str) {
        let width = std::mem::replace(&mut self.width, line.len());
        _ = io::stderr().write_all(format!("{line:width$}\r").as_bytes());
    }
}
