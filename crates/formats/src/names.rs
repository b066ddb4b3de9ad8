//! Numbers for the names in a file.

use std::collections::HashMap;

/// Numbers names in the order of their first use.
#[derive(Debug, Default)]
pub(crate) struct Names<'a> {
    pub(crate) list: Vec<&'a str>,
    numbers: HashMap<&'a str, u32>,
}

impl<'a> Names<'a> {
    pub(crate) fn number(&mut self, name: &'a str) -> u32 {
        *self.numbers.entry(name).or_insert_with(|| {
            self.list.push(name);
            self.list.len() as u32 - 1
        })
    }
}
