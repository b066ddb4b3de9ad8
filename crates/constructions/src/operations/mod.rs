//! Boolean operations with maps back to their operands, and changes of the alphabet.
//!
//! Operands may have any acceptance, and are aligned by the names of their propositions or letters.
//! Both may be automata of finite words, but not just one.
//!
//! ```
//! # use omegakit_automata_core::{Budget, is_empty, random};
//! use omegakit_constructions::operations::{Config, difference, product};
//! let (config, budget) = (Config::default(), Budget::unlimited());
//! let one = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
//! let other = random::tabakov_vardi(&random::Config::new(4, 2), &budget)?;
//! let both = product(&one, &other, &config, &budget)?;
//! assert!(is_empty(difference(both.automaton(), &one, &config, &budget)?.automaton(), &budget)?);
//! # Ok::<(), omegakit_automata_core::Error>(())
//! ```

mod assign;
mod difference;
mod names;

pub use assign::assign;
pub(crate) use names::respell;
pub use names::{project, rename, with_absent};

use omegakit_automata_core::internal::{AsGraph, Draft, Term, require_same_words};
use omegakit_automata_core::{
    AnyAutomaton, Automaton, Budget, Error, Lasso, StateId, accepted_word, is_deterministic, trim,
};
use omegakit_support::NONE;

use crate::complete::completed;
use crate::product::pairs;
use crate::simplify_acceptance;

/// Options for [`product`], [`union`] and [`difference`]. They never affect the language.
#[derive(Clone, Debug)]
pub struct Config {
    simplifies_acceptance: bool,
    keeps_determinism: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self { simplifies_acceptance: true, keeps_determinism: false }
    }
}

impl Config {
    /// Whether the result goes through [`simplify_acceptance`], as it does by default.
    #[must_use]
    pub fn simplify_acceptance(mut self, on: bool) -> Self {
        self.simplifies_acceptance = on;
        self
    }

    /// Whether the [`union`] of two deterministic automata runs them in step, and so is deterministic.
    /// By default it puts them side by side. The other operations always keep determinism.
    #[must_use]
    pub fn keep_determinism(mut self, on: bool) -> Self {
        self.keeps_determinism = on;
        self
    }
}

/// The result of an operation, and where its states come from.
#[derive(Clone, Debug)]
pub struct Outcome {
    automaton: Automaton,
    origins: Vec<(u32, u32)>,
}

impl Outcome {
    fn new(
        automaton: Automaton,
        origins: Vec<(u32, u32)>,
        config: &Config,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let automaton = match config.simplifies_acceptance {
            true => simplify_acceptance(&automaton, budget)?,
            false => automaton,
        };
        Ok(Self { automaton, origins })
    }

    /// The result.
    #[must_use]
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The result, without the maps.
    #[must_use]
    pub fn into_automaton(self) -> Automaton {
        self.automaton
    }

    /// The state that the left operand is in, unless a run through `state` is none of that operand.
    #[must_use]
    pub fn left_state(&self, state: StateId) -> Option<StateId> {
        self.origins.get(state.index()).and_then(|origin| known(origin.0))
    }

    /// The same for the right operand. In a difference there is one only if that is deterministic.
    #[must_use]
    pub fn right_state(&self, state: StateId) -> Option<StateId> {
        self.origins.get(state.index()).and_then(|origin| known(origin.1))
    }
}

fn known(state: u32) -> Option<StateId> {
    (state != NONE).then(|| StateId::new(state))
}

/// An automaton for the words that both accept: the pairs of states that one word reaches.
///
/// # Errors
/// Fails if `budget` runs out, the result would exceed the [`limits`](omegakit_automata_core::limits),
/// or only one of the two has named letters.
///
/// # Complexity
/// The product of the numbers of edges, at worst.
pub fn product(
    left: &Automaton,
    right: &Automaton,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let (automaton, origins) = pairs(left, right, Term::And, budget)?;
    Outcome::new(automaton, origins, config, budget)
}

/// A word that both accept. For infinite words it builds little more of their [`product`] than the word needs.
///
/// # Errors
/// As for [`product`].
pub fn shared_word(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    match left.is_finite() || right.is_finite() {
        true => accepted_word(&pairs(left, right, Term::And, budget)?.0, budget),
        false => crate::product::shared_word(left, right, budget),
    }
}

/// An automaton for the words that `left` or `right` accepts.
///
/// # Errors
/// As for [`product`].
///
/// # Complexity
/// Linear, or that of the product if it [keeps determinism](Config::keep_determinism).
pub fn union(
    left: &Automaton,
    right: &Automaton,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let [lefts, rights] = [left, right].map(|operand| operand.graph().states());
    if !(config.keeps_determinism
        && is_deterministic(left, budget)?
        && is_deterministic(right, budget)?)
    {
        let origins = lefts.map(|state| (state, NONE)).chain(rights.map(|state| (NONE, state)));
        return Outcome::new(crate::union(left, right, budget)?, origins.collect(), config, budget);
    }
    // A sink must also read the named letters that only the other operand has.
    let alphabet = left.alphabet().union(right.alphabet())?;
    let [one, other] = [left, right].map(|operand| {
        let mut draft = Draft::copy_of(operand.graph());
        let positions = operand.alphabet().names().map(|name| alphabet.index_of(name));
        let positions: Vec<u32> = positions.flatten().map(|position| position as u32).collect();
        respell(&mut draft, alphabet.clone(), &positions);
        completed(&draft.into_automaton(), budget)
    });
    let (automaton, mut origins) = pairs(&one?, &other?, Term::Or, budget)?;
    let real = |state: u32, count: u32| if state < count { state } else { NONE };
    origins.iter_mut().for_each(|it| *it = (real(it.0, lefts.end), real(it.1, rights.end)));
    Outcome::new(automaton, origins, config, budget)
}

/// An automaton for the words that `left` accepts and `right` rejects. It has only states that an
/// accepting run visits, so none if there is no such word.
///
/// # Errors
/// As for [`product`].
///
/// # Complexity
/// That of the product if `right` is deterministic. Otherwise exponential in `right`, of whose
/// determinisation it builds only what the words of `left` reach, unless the words are finite.
pub fn difference(
    left: &Automaton,
    right: impl Into<AnyAutomaton>,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let right = right.into();
    require_same_words(left.is_finite(), right.is_finite())?;
    let (automaton, origins) = match right {
        AnyAutomaton::Nondeterministic(right) if is_deterministic(&right, budget)? => {
            difference::with_deterministic(left, &right, budget)?
        }
        right if right.is_finite() => {
            let minimal = crate::finite::minimal(&right.to_finite()?, budget)?.into_automaton();
            let (product, pairs) = difference::with_deterministic(left, &minimal, budget)?;
            (product, pairs.into_iter().map(|(state, _)| (state, NONE)).collect())
        }
        right => difference::with_any(left, right, budget)?,
    };
    let trimmed = trim(&automaton, budget)?;
    let origins = trimmed.state_map().iter().map(|(old, _)| origins[old.index()]).collect();
    Outcome::new(trimmed.into_automaton(), origins, config, budget)
}
