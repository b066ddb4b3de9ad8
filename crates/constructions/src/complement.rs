//! Complementation.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::{Charged, Meter};
use omegakit_automata_core::internal::{AsGraph, Draft, Journal, Link};
use omegakit_automata_core::{
    Acceptance, AlternatingAutomaton, AnyAutomaton, Automaton, Budget, Error, Reduction,
    is_deterministic,
};
use omegakit_simulation::{self as simulation, Method};

use crate::alternation::{Ranking, miyano_hayashi, with_buchi_acceptance};
use crate::complete::negated;
use crate::{to_buchi, to_parity};

/// The construction behind [`complement`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Negate the condition of a deterministic automaton, after determinising if need be; for a
    /// weak automaton that is the breakpoint construction. The result is reduced.
    #[default]
    Auto,
    /// [`rank_complement`], then Miyano–Hayashi.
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
        let mut alternating = rank_complement(automaton, budget)?;
        if config.quotient != Quotient::None {
            let method = if config.quotient == Quotient::Forward {
                Method::Forward
            } else {
                Method::Mediated
            };
            let reduction = simulation::reduce_alternating(
                &alternating,
                &simulation::Config::default().methods([method]),
                budget,
            )?;
            reduction.interrupted().map_or(Ok(()), Err)?;
            alternating = reduction.into_automaton();
        }
        return unreduced(miyano_hayashi(&alternating, budget)?);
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

/// Kupferman and Vardi's weak alternating automaton for the words that `automaton` rejects. Its
/// states are the reachable pairs of a state and a rank up to twice the number of states.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Quadratically many states, but the edges grow exponentially with the successors on one letter.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// let others = omegakit_constructions::rank_complement(&automaton, &budget)?;
/// let word = Lasso::new([], [Letter::valuation(["p0"])])?;
/// assert_ne!(others.accepts(&word)?, automaton.accepts(&word)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn rank_complement(
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    let buchi = to_buchi(automaton, budget)?;
    let mut classes = LetterClasses::new(&[buchi.graph()], budget)?;
    let (nba, mut meter) = (Nba::new(&buchi, &classes, 0, budget)?, Meter::new(budget));
    // The dual: all runs at once, and each must accept finitely often.
    let header = buchi.graph().header.blank(classes.alphabet().clone(), Acceptance::co_buchi());
    let mut dual = Draft::new(header);
    let (marked, mut steps) =
        (dual.header.intern_marks(&mut vec![0]), Charged::<Vec<_>>::new(budget));
    dual.initial = vec![dual.conjunction(&mut nba.initial.clone())];
    for state in nba.states() {
        dual.add_state(if nba.accepts_at(state) { marked } else { 0 });
        meter.tick(classes.count())?;
        for letter in 0..classes.count() as u32 {
            let all = dual.conjunction(
                &mut nba.lts.on(state, letter).iter().map(|step| step.target).collect(),
            );
            steps.push((state, Link::unlabelled(all, 0), letter))?;
        }
    }
    classes.add_links(&mut dual, steps.iter().copied())?;
    with_buchi_acceptance(dual.into_alternating().graph(), Ranking::Global, budget)
}
