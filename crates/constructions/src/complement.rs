//! Complementation.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Reduction, is_deterministic};
use omegakit_simulation as simulation;

use crate::complete::negated;
use crate::rank::by_ranks;
use crate::{to_buchi, to_parity};

/// The construction behind [`complement`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Negate the condition of a deterministic automaton, after determinising if need be; for a
    /// weak automaton that is the breakpoint construction. The result is reduced.
    #[default]
    Auto,
    /// [`rank_complement`](crate::rank_complement), then Miyano–Hayashi.
    Rank,
}

/// How [`Algorithm::Rank`] reduces the alternating automaton in between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quotient {
    /// Not at all.
    None,
    /// By forward simulation.
    Forward,
    /// By the mediated preorder.
    #[default]
    Mediated,
}

/// Options for [`complement`]. They affect the size of the result, never its language.
#[derive(Clone, Debug, Default)]
pub struct Config {
    algorithm: Algorithm,
    quotient: Quotient,
}

impl Config {
    /// Chooses the construction.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Chooses the reduction inside [`Algorithm::Rank`]. [`Quotient::None`] also spares the final
    /// reduction of [`Algorithm::Auto`].
    #[must_use]
    pub fn quotient(mut self, quotient: Quotient) -> Self {
        self.quotient = quotient;
        self
    }
}

/// A Büchi automaton, with marks on states, for the words over the same alphabet that `automaton` rejects.
///
/// # Errors
/// Fails if `budget` runs out before there is a complement. After that, it only ends the reduction.
///
/// # Complexity
/// 2^O(n log n) states for a Büchi automaton of n states; linear for a deterministic one.
///
/// ```
/// # use omegakit_automata_core::{Budget, accepted_word, random};
/// # use omegakit_constructions::{Config, complement, intersection};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(5, 1), &budget)?;
/// let others = complement(&automaton, &Config::default(), &budget)?;
/// assert_eq!(accepted_word(&intersection(&automaton, &others, &budget)?, &budget)?, None);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn complement(
    automaton: impl Into<AnyAutomaton>,
    config: &Config,
    budget: &Budget,
) -> Result<Automaton, Error> {
    Ok(complement_with_report(&automaton.into(), config, budget)?.into_automaton())
}

/// [`complement`], with the report of its final reduction.
///
/// # Errors
/// Fails if `budget` runs out before that reduction.
pub fn complement_with_report(
    automaton: &AnyAutomaton,
    config: &Config,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let unreduced = |result: Automaton| {
        Journal::new(result.state_count()).conclude(Ok(result.clone()), &result)
    };
    if config.algorithm == Algorithm::Rank {
        return unreduced(by_ranks(automaton, config.quotient, budget)?);
    }
    let deterministic = match automaton {
        AnyAutomaton::Nondeterministic(plain) if is_deterministic(plain, budget)? => plain.clone(),
        other => to_parity(other, budget)?,
    };
    let buchi = to_buchi(negated(&deterministic, budget)?, budget)?;
    if config.quotient == Quotient::None {
        return unreduced(buchi);
    }
    simulation::reduce(&buchi, &simulation::Config::default(), budget)
}
