use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::actions::DEADLOCK;
use crate::{Error, limits};

/// What an automaton reads: valuations of propositions, or named letters.
///
/// Operands are aligned by name. A proposition that an automaton lacks is unconstrained in it; a
/// named letter that it lacks is rejected by it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet(Arc<Names>);

#[derive(Clone, Debug, Eq)]
struct Names {
    propositional: bool,
    /// Whether the propositions were named letters before a conversion, so that exactly one is true.
    is_one_hot: bool,
    list: IndexSet<Arc<str>>,
}

/// Labels refer to names by position, so the order counts.
impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.propositional == other.propositional && self.list.as_slice() == other.list.as_slice()
    }
}

impl Alphabet {
    /// The valuations of these propositions. With none, there is a single letter.
    ///
    /// # Errors
    /// Fails if a name repeats or there are more than [`limits::PROPOSITIONS`].
    pub fn propositions(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::new(true, names)
    }

    /// These named letters.
    ///
    /// # Errors
    /// Fails if a name repeats.
    pub fn letters(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::new(false, names)
    }

    fn new(
        propositional: bool,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let mut list = IndexSet::new();
        for name in names {
            if !list.insert(Arc::from(name.as_ref())) {
                let name = name.as_ref();
                return Err(Error::Invalid(format!("the name {name:?} is declared twice")));
            }
        }
        if propositional && list.len() > limits::PROPOSITIONS {
            let (found, limit) = (list.len(), limits::PROPOSITIONS);
            return Err(Error::Invalid(format!(
                "{found} propositions exceed the limit of {limit}"
            )));
        }
        Ok(Self(Arc::new(Names { propositional, is_one_hot: false, list })))
    }

    /// Whether the names are propositions rather than letters.
    #[must_use]
    pub fn is_propositional(&self) -> bool {
        self.0.propositional
    }

    /// The propositions or letters, in the order of their declaration.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.list.iter().map(|name| &**name)
    }

    /// The name at this position.
    ///
    /// # Panics
    /// Panics if there is no such position.
    #[must_use]
    pub fn name(&self, index: usize) -> &str {
        &self.0.list[index]
    }

    /// The position of this name.
    #[must_use]
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.0.list.get_index_of(name)
    }

    /// The names of this alphabet, followed by those that only `other` has.
    ///
    /// # Errors
    /// Fails if the kinds differ, or the result has too many propositions. It also fails if one of the two
    /// was converted from the other kind, in a way that depends on names that they do not share.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        if self.is_propositional() != other.is_propositional() {
            return Err(Error::AlphabetMismatch);
        }
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ok(self.clone());
        }
        self.require_comparable(other)?;
        other.require_comparable(self)?;
        let mut extra = other.names().filter(|name| self.index_of(name).is_none()).peekable();
        if extra.peek().is_none() {
            return Ok(self.clone());
        }
        Self::new(self.is_propositional(), self.names().chain(extra))
    }

    /// A conversion between the two kinds spells each letter with the names that its own file had.
    fn require_comparable(&self, other: &Self) -> Result<(), Error> {
        let refused = |origin: &str, name: &str| {
            Err(Error::Ambiguous(format!(
                "one side was converted from {origin}, among which there was no `{}`, so it does not \
                 say whether that may occur; compare the originals",
                name.escape_debug()
            )))
        };
        if self.0.is_one_hot
            && let Some(name) = other.names().find(|name| self.index_of(name).is_none())
        {
            return refused("named letters", name);
        } else if let Some(own) = self.spelled_propositions()
            && let Some(name) =
                other.spelled_propositions().unwrap_or_default().difference(&own).next()
        {
            return refused("an automaton over propositions", name);
        }
        Ok(())
    }

    /// Whether the propositions stand for named letters, as in a HOA file that was converted from `.ba`.
    #[must_use]
    pub fn is_one_hot(&self) -> bool {
        self.0.is_one_hot
    }

    pub(crate) fn one_hot(&self) -> Self {
        Self(Arc::new(Names { is_one_hot: true, ..(*self.0).clone() }))
    }

    /// The propositions whose valuations the named letters spell, as in a `.ba` file that was converted
    /// from HOA. Such a file has `{}`, each proposition alone, and up to
    /// [`SPELLED_PROPOSITIONS`](limits::SPELLED_PROPOSITIONS) of them every set, as in `a&b`.
    #[must_use]
    pub fn spelled_propositions(&self) -> Option<BTreeSet<&str>> {
        self.index_of("{}").filter(|_| !self.is_propositional())?;
        let sets = self.names().filter(|&name| name != "{}");
        let names: BTreeSet<&str> = sets.flat_map(|name| name.split('&')).collect();
        let is_whole =
            names.len() > limits::SPELLED_PROPOSITIONS || self.0.list.len() == 1 << names.len();
        (is_whole && names.iter().all(|name| self.index_of(name).is_some())).then_some(names)
    }

    /// The position of [`Letter::deadlock`](crate::Letter::deadlock), if that is one of the named letters.
    #[must_use]
    pub fn deadlock(&self) -> Option<usize> {
        self.index_of(DEADLOCK).filter(|_| !self.is_propositional())
    }

    /// The position in `joint` of each name. `joint` must have them all.
    pub(crate) fn positions_in(&self, joint: &Self) -> Vec<u32> {
        self.names()
            .map(|name| joint.index_of(name).expect("the alphabet is a part") as u32)
            .collect()
    }

    pub(crate) fn shared_name(&self, index: u32) -> Arc<str> {
        self.0.list[index as usize].clone()
    }
}
