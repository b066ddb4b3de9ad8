//! Complementation.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Reduction, is_deterministic};
use omegakit_dpa_reduce as parity;
use omegakit_support::{effort, nested};

use crate::complete::negated;
use crate::polish::{by_parity_methods, reduced_complement, unreduced};
use crate::rank::{RankRoute, by_ranks};
use crate::routes::{Route, race};
use crate::shape::{Effort, Shape, reshape};
use crate::to_buchi;

/// The construction behind [`complement`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Negate the condition of a deterministic automaton, after determinising if need be; for a
    /// weak automaton that is the breakpoint construction. Where the accepting SCCs are deterministic,
    /// the NCSB construction competes with that. The result is reduced.
    #[default]
    Auto,
    /// [`rank_complement`](crate::rank_complement), then Miyano–Hayashi. Tight rankings compete with that.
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

/// Options for [`complement`]. They affect the size and the form of the result.
#[derive(Clone, Debug, Default)]
pub struct Config {
    algorithm: Algorithm,
    quotient: Quotient,
    shape: Option<Shape>,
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

    /// Asks for a result of this shape. [`Algorithm::Auto`] then negates a deterministic automaton with no
    /// Büchi automaton in between, so a deterministic shape costs no second determinisation.
    #[must_use]
    pub fn shape(mut self, shape: Shape) -> Self {
        self.shape = Some(shape);
        self
    }
}

/// An automaton for the words over the same alphabet that `automaton` rejects. Unless `config` has a
/// [shape](Config::shape), it is a Büchi automaton with marks on states. For finite words it is the minimal
/// deterministic automaton.
///
/// # Errors
/// Fails if `budget` runs out before there is a complement. After that, it only ends the reduction.
/// With a shape, it fails as [`reshape`] does.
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
    let automaton = automaton.into();
    let buchi =
        || complement_with_report(&automaton, config, budget).map(Reduction::into_automaton);
    let Some(shape) = &config.shape else { return buchi() };
    let others = match config.algorithm {
        Algorithm::Auto if !automaton.is_finite() => {
            negated(&reshape(&automaton, &Shape::default().deterministic(true), budget)?, budget)?
        }
        _ => buchi()?,
    };
    reshape(others, &shape.clone().effort(shape.get_effort().unwrap_or(Effort::Medium)), budget)
}

/// [`complement`] without a shape, and with the report of its final reduction.
///
/// # Errors
/// Fails if `budget` runs out before that reduction.
pub fn complement_with_report(
    automaton: &AnyAutomaton,
    config: &Config,
    budget: &Budget,
) -> Result<Reduction, Error> {
    if config.algorithm == Algorithm::Rank {
        automaton.graph().require_infinite("the rank-based complement")?;
    }
    match config.algorithm {
        _ if automaton.is_finite() => crate::finite::complement(&automaton.to_finite()?, budget),
        Algorithm::Auto => complement_by(
            &[Route::Safra, Route::Ncsb, Route::BySccs],
            automaton,
            config.quotient,
            budget,
        ),
        Algorithm::Rank => by_ranks(
            &[RankRoute::Alternation, RankRoute::Tight],
            automaton,
            config.quotient,
            budget,
        ),
    }
}

/// [`Algorithm::Auto`], where only these `routes` compete.
///
/// # Errors
/// Also fails if none of them applies.
pub fn complement_by(
    routes: &[Route],
    automaton: &AnyAutomaton,
    quotient: Quotient,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let finish = |route: Route, mut built: Automaton, steps: u64| {
        let (counted, is_reduced) = (nested(budget), quotient != Quotient::None);
        if route != Route::Ncsb {
            if is_reduced && parity::applies_to(&built, budget)? {
                built =
                    by_parity_methods(&built, effort::grant_after(steps), budget)?.into_automaton();
            }
            built = negated(&built, &counted)?;
        }
        let buchi = to_buchi(built, &counted)?;
        match is_reduced {
            true => reduced_complement(&buchi, steps + counted.progress(), budget),
            false => unreduced(buchi),
        }
    };
    match automaton {
        AnyAutomaton::Nondeterministic(plain) if is_deterministic(plain, budget)? => {
            finish(Route::Safra, plain.clone(), 0)
        }
        other => race(other, routes, finish, budget),
    }
}
