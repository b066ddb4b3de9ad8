//! Numbers for the names in a file.

use std::collections::HashMap;

/// Numbers names in the order of their first use.
#[derive(Debug, Default)]
pub(crate) struct Names<'a> {
    pub(crate) list: Vec<&'a str>,
    numbers: HashMap<&'a str, u32>,
    /// Lines tend to repeat the names of the line before, and these spare a cache miss then.
    recent: [u32; 2],
}

impl<'a> Names<'a> {
    pub(crate) fn number(&mut self, name: &'a str) -> u32 {
        let recent =
            self.recent.into_iter().find(|&number| self.list.get(number as usize) == Some(&name));
        let number = recent.unwrap_or_else(|| {
            *self.numbers.entry(name).or_insert_with(|| {
                self.list.push(name);
                self.list.len() as u32 - 1
            })
        });
        self.recent = [number, self.recent[0]];
        number
    }
}
