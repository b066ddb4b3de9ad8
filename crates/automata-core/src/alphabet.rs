use std::sync::Arc;

use indexmap::IndexSet;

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
        Ok(Self(Arc::new(Names { propositional, list })))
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
    /// Fails if the kinds differ, or the result has too many propositions.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        if self.is_propositional() != other.is_propositional() {
            return Err(Error::AlphabetMismatch);
        }
        let mut extra = other.names().filter(|name| self.index_of(name).is_none()).peekable();
        if extra.peek().is_none() {
            return Ok(self.clone());
        }
        Self::new(self.is_propositional(), self.names().chain(extra))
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
