//! autfilt's `--remove-ap=AP[=0|=1][,AP...]`.

use std::collections::BTreeMap;

use omegakit::{Alphabet, Automaton, Budget, Error, operations};

use crate::failure::Failure;

/// The value of each proposition that goes, or `None` if it may have any.
#[derive(Debug, Default)]
pub struct Removals(BTreeMap<String, Option<bool>>);

impl Removals {
    pub fn new(lists: &[String]) -> Result<Self, Failure> {
        let mut removals = Self::default();
        for list in lists {
            let refused = |cause| Failure::Message(format!("--remove-ap={list:?}: {cause}"));
            removals.add(list).map_err(refused)?;
        }
        Ok(removals)
    }

    fn add(&mut self, list: &str) -> Result<(), String> {
        let mut rest = list.trim();
        while !rest.is_empty() {
            let (name, after) = first_name(rest)?;
            let (suffix, others) = after.split_once(',').unwrap_or((after, ""));
            let value = match suffix.split_once('=').map(|(gap, value)| (gap.trim(), value.trim()))
            {
                None if suffix.trim().is_empty() => None,
                Some(("", "0")) => Some(false),
                Some(("", "1")) => Some(true),
                _ => return Err(format!("expected `=0`, `=1` or `,` after {name:?}")),
            };
            if self.0.insert(name.clone(), value).is_some_and(|earlier| earlier != value) {
                return Err(format!("{name:?} is removed in two different ways"));
            }
            rest = others.trim_start();
        }
        Ok(())
    }

    pub fn change(&self, alphabet: &Alphabet) -> bool {
        alphabet.names().any(|name| self.0.contains_key(name))
    }

    /// As in autfilt, a name that the automaton lacks is no error.
    pub fn apply(&self, mut automaton: Automaton, budget: &Budget) -> Result<Automaton, Error> {
        let (mut values, mut hidden) = (Vec::new(), Vec::new());
        for (name, value) in &self.0 {
            match *value {
                _ if automaton.alphabet().index_of(name).is_none() => {}
                Some(value) => values.push((name, value)),
                None => hidden.push(name),
            }
        }
        if !values.is_empty() {
            automaton = operations::assign(&automaton, &values, budget)?;
        }
        if hidden.is_empty() {
            Ok(automaton)
        } else {
            operations::project(&automaton, &hidden, budget)
        }
    }
}

/// The name with which `text` starts, and what follows it.
fn first_name(text: &str) -> Result<(String, &str), &'static str> {
    let Some(quoted) = text.strip_prefix('"') else {
        return match text.split_at(text.find([',', '=']).unwrap_or(text.len())) {
            ("", _) => Err("a name is missing"),
            (name, rest) => Ok((name.trim_end().to_owned(), rest)),
        };
    };
    let (mut chars, mut name) = (quoted.chars(), String::new());
    while let Some(next) = chars.next() {
        match next {
            '"' => return Ok((name, chars.as_str())),
            '\\' if chars.as_str().starts_with(['"', '\\']) => name.extend(chars.next()),
            _ => name.push(next),
        }
    }
    Err("a quote is never closed")
}
