use std::collections::HashSet;
use std::fmt::{self, Write};
use std::sync::Arc;

use crate::actions::{DEADLOCK, makes_true};
use crate::internal::explicit::Path;
use crate::{Alphabet, Error};

/// A named letter, or a valuation given by its true propositions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(pub(crate) Content);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Content {
    Named(Arc<str>),
    /// Sorted and without repeats.
    Valuation(Arc<[Arc<str>]>),
}

impl Letter {
    /// The letter with this name.
    #[must_use]
    pub fn named(name: &str) -> Self {
        Self(Content::Named(name.into()))
    }

    /// The named letter `(deadlock)`. It stands for no action, and a system that is stuck reads it for ever.
    #[must_use]
    pub fn deadlock() -> Self {
        Self::named(DEADLOCK)
    }

    /// The valuation in which exactly these propositions are true.
    #[must_use]
    pub fn valuation(propositions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut names: Vec<Arc<str>> =
            propositions.into_iter().map(|name| name.as_ref().into()).collect();
        names.sort_unstable();
        names.dedup();
        Self(Content::Valuation(names.into()))
    }

    /// The name of a named letter, or `None` for a valuation.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        match &self.0 {
            Content::Named(name) => Some(name),
            Content::Valuation(_) => None,
        }
    }

    /// The true propositions of a valuation, sorted. A named letter has none.
    pub fn propositions(&self) -> impl Iterator<Item = &str> {
        let names = match &self.0 {
            Content::Named(_) => &[][..],
            Content::Valuation(names) => names,
        };
        names.iter().map(|name| &**name)
    }

    /// Whether this is the letter `name`, or a valuation in which `name` is true.
    #[must_use]
    pub fn has(&self, name: &str) -> bool {
        match &self.0 {
            Content::Named(own) => **own == *name,
            Content::Valuation(names) => names.binary_search_by(|own| (**own).cmp(name)).is_ok(),
        }
    }

    /// Whether a proposition of a formula holds on it. That is [`has`](Self::has), except that a
    /// multi-action such as `a|b` also makes each of its actions true.
    #[must_use]
    pub fn makes_true(&self, proposition: &str) -> bool {
        self.name().map_or_else(|| self.has(proposition), |name| makes_true(name, proposition))
    }

    /// Writes the letter with each of `propositions` fixed.
    pub(crate) fn write(&self, propositions: &[Arc<str>], out: &mut impl Write) -> fmt::Result {
        if let Some(name) = self.name() {
            return write_name(name, out);
        }
        if propositions.is_empty() {
            return out.write_char('1');
        }
        for (position, name) in propositions.iter().enumerate() {
            out.write_str(if position > 0 { " & " } else { "" })?;
            out.write_str(if self.has(name) { "" } else { "!" })?;
            write_name(name, out)?;
        }
        Ok(())
    }
}

/// A valuation shows its true propositions only; a [`Lasso`] also knows the false ones.
impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => write!(f, "{{{}}}", self.propositions().collect::<Vec<_>>().join(", ")),
        }
    }
}

/// Quotes every name that Spot's formula parser could read as an operator or a constant.
#[allow(clippy::missing_errors_doc)]
pub fn write_name(name: &str, out: &mut impl Write) -> fmt::Result {
    const RESERVED: [&str; 7] = ["true", "false", "tt", "ff", "xor", "cycle", "first_match"];
    let is_plain = name.starts_with(|first: char| first.is_ascii_lowercase() || first == '_')
        && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '_')
        && !RESERVED.iter().any(|word| name.eq_ignore_ascii_case(word))
        && !name.starts_with("cycle");
    if is_plain {
        return out.write_str(name);
    }
    write!(out, "\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

/// An ultimately periodic word: a prefix, then a cycle repeated forever. A [finite](Self::finite) word is a
/// prefix alone.
///
/// It displays in Spot's syntax, with every proposition that it knows fixed in each letter.
///
/// ```
/// # use omegakit_automata_core::{Lasso, Letter};
/// let word = Lasso::new([Letter::valuation(["req"])], [Letter::valuation(["ack"])])?;
/// assert_eq!(word.to_string(), "req & !ack; cycle{!req & ack}");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lasso {
    letters: Vec<Letter>,
    cycle_start: usize,
    propositions: Vec<Arc<str>>,
}

impl Lasso {
    /// The word `prefix` `cycle` `cycle` …
    ///
    /// # Errors
    /// Fails if the cycle is empty, or named letters are mixed with valuations.
    pub fn new(
        prefix: impl IntoIterator<Item = Letter>,
        cycle: impl IntoIterator<Item = Letter>,
    ) -> Result<Self, Error> {
        let mut letters: Vec<Letter> = prefix.into_iter().collect();
        let cycle_start = letters.len();
        letters.extend(cycle);
        if letters.len() == cycle_start {
            return Err(Error::Invalid("the cycle of a word cannot be empty".into()));
        }
        Self::of(letters, cycle_start)
    }

    /// The finite word of these letters, which has no cycle. It displays as `a; b`, or as `ε` if it is empty.
    ///
    /// # Errors
    /// Fails if named letters are mixed with valuations.
    pub fn finite(letters: impl IntoIterator<Item = Letter>) -> Result<Self, Error> {
        let letters = Vec::from_iter(letters);
        let length = letters.len();
        Self::of(letters, length)
    }

    /// Whether the word ends. Then its [`prefix`](Self::prefix) is all of it.
    #[must_use]
    pub fn is_finite(&self) -> bool {
        self.cycle_start == self.letters.len()
    }

    /// Refuses a word whose letters are not of the kind that `alphabet` has.
    pub(crate) fn require_letters_of(&self, alphabet: &Alphabet) -> Result<(), Error> {
        let differs = |first: &Letter| first.name().is_some() == alphabet.is_propositional();
        if self.letters.first().is_some_and(differs) {
            Err(Error::AlphabetMismatch)
        } else {
            Ok(())
        }
    }

    fn of(letters: Vec<Letter>, cycle_start: usize) -> Result<Self, Error> {
        if letters.iter().any(|letter| letter.name().is_some() != letters[0].name().is_some()) {
            return Err(Error::Invalid("a word cannot mix named letters and valuations".into()));
        }
        let mut seen = HashSet::new();
        let names = letters.iter().flat_map(Letter::propositions);
        let propositions = names.filter(|&name| seen.insert(name)).map(Arc::from).collect();
        Ok(Self { letters, cycle_start, propositions })
    }

    /// The same word, displayed with the propositions of `alphabet` fixed too.
    #[must_use]
    pub fn over(mut self, alphabet: &Alphabet) -> Self {
        if alphabet.is_propositional() {
            self.propositions.retain(|name| alphabet.index_of(name).is_none());
            self.propositions.splice(..0, alphabet.names().map(Arc::from));
        }
        self
    }

    /// The letters before the cycle.
    #[must_use]
    pub fn prefix(&self) -> &[Letter] {
        &self.letters[..self.cycle_start]
    }

    /// The letters that repeat. There is at least one, unless the word is finite.
    #[must_use]
    pub fn cycle(&self) -> &[Letter] {
        &self.letters[self.cycle_start..]
    }

    /// Whether the cycle is only [`Letter::deadlock`], so that the prefix is all that the system does.
    #[must_use]
    pub fn ends_in_deadlock(&self) -> bool {
        !self.is_finite() && self.cycle().iter().all(|letter| letter.name() == Some(DEADLOCK))
    }

    /// The letters, which go on for ever unless the word is finite.
    pub fn letters(&self) -> impl Iterator<Item = &Letter> {
        self.prefix().iter().chain(self.cycle().iter().cycle())
    }

    /// The propositions that its text mentions, in that order.
    pub fn propositions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.propositions.iter().map(|name| &**name)
    }

    /// The same word with the shortest prefix and cycle. Equal words give equal results.
    #[must_use]
    pub fn shortened(mut self) -> Self {
        let cycle = self.letters.split_off(self.cycle_start);
        let Path { prefix, cycle } = Path { prefix: self.letters, cycle }.shortened();
        Self {
            cycle_start: prefix.len(),
            letters: prefix.into_iter().chain(cycle).collect(),
            ..self
        }
    }
}

/// Compares the prefixes and the cycles; use [`Lasso::shortened`] to compare the words.
impl PartialEq for Lasso {
    fn eq(&self, other: &Self) -> bool {
        self.cycle_start == other.cycle_start && self.letters == other.letters
    }
}

impl Eq for Lasso {}

impl fmt::Display for Lasso {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, letter) in self.letters.iter().enumerate() {
            f.write_str(if position > 0 { "; " } else { "" })?;
            f.write_str(if position == self.cycle_start { "cycle{" } else { "" })?;
            letter.write(&self.propositions, f)?;
        }
        match self.is_finite() {
            true => f.write_str(if self.letters.is_empty() { "ε" } else { "" }),
            false => f.write_char('}'),
        }
    }
}
