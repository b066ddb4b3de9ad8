//! Alternating and fair alternating simulation of transition systems, after Chatterjee, Chaubal and
//! Kamath, "Faster algorithms for alternating refinement relations".
//!
//! The right system simulates the left if, for each action of Agent 1 on the left, it has one such
//! that each reply of Agent 2 on the right is matched by a reply on the left. Under fairness, a fair
//! run on the left must also give a fair run on the right. Ordinary and fair simulation of
//! transition systems are the cases in which every action has one successor.

mod basic;
mod game;
mod iterative;
mod ranking;
mod sliced;
mod successor_sets;

use std::collections::HashMap;

use omegakit_automata_core::internal::{self};
use omegakit_automata_core::{AlternatingSystem, Budget, Error, Limit, Relation, StateId};
use omegakit_support::{BitMatrix, effort, within_steps};

use crate::Outcome;
use crate::prose::Side;
use crate::removals::Removals;
use successor_sets::SuccessorSets;

/// A way to compute alternating simulation without fairness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// A few rounds of `Basic` on whole rows of bits, then `Iterative` if the relation still shrinks.
    #[default]
    Auto,
    /// Drop pairs until none is left to drop (Algorithm 1).
    Basic,
    /// Build and solve the safety game.
    Game,
    /// Propagate removals with counters (Algorithms 2–4). As quadratic as `Game`, in less memory.
    Iterative,
}

/// Options for [`relation_between`] and [`check`].
#[derive(Clone, Debug, Default)]
pub struct Config {
    fair: bool,
    algorithm: Algorithm,
}

impl Config {
    /// Whether fairness counts. By default it does not.
    #[must_use]
    pub fn fair(mut self, fair: bool) -> Self {
        self.fair = fair;
        self
    }

    /// Chooses how [`relation_between`] works without fairness. With it, there is only the parity game.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }
}

/// All pairs of states in which the one of `right` simulates the one of `left`.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Without fairness, the product of the sizes of the two systems; [`Algorithm::Basic`] multiplies
/// that by the number of rounds. With fairness, that of a parity game of that size and three priorities.
///
/// ```
/// # use omegakit_automata_core::{AlternatingSystem, Budget};
/// # use omegakit_simulation::refinement::{self, Config};
/// let mut builder = AlternatingSystem::builder();
/// let (p, q) = (builder.add_state("on"), builder.add_state("on"));
/// builder.add_action(p, [q]).add_action(q, [p, q]);
/// let system = builder.build()?;
/// assert!(refinement::relation_between(&system, &system, &Config::default(), &Budget::unlimited())?.contains(p, q));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn relation_between(
    left: &AlternatingSystem,
    right: &AlternatingSystem,
    config: &Config,
    budget: &Budget,
) -> Result<Relation, Error> {
    let systems = Systems::new(left, right, config.fair, budget)?;
    Ok(internal::relation(match config.algorithm {
        Algorithm::Auto if !config.fair => sliced::relation(&systems, None, budget)?,
        Algorithm::Basic if !config.fair => basic::relation(&systems, budget)?,
        Algorithm::Iterative if !config.fair => {
            iterative::relation(&systems, systems.pairs_that_look_alike(budget)?, None, budget)?
        }
        _ => game::relation(&systems, budget)?,
    }))
}

/// Decides whether `right` simulates `left` from the initial states, and explains a no.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// That of [`relation_between`]; less if the initial pair reaches only a small part of the game.
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_simulation::*;
/// let [on, off] = ["on", "off"].map(|observation| {
///     let mut builder = AlternatingSystem::builder();
///     let state = builder.add_state(observation);
///     builder.add_action(state, [state]);
///     builder.build()
/// });
/// let outcome = refinement::check(&on?, &off?, &refinement::Config::default(), &Budget::unlimited())?;
/// assert_eq!(outcome.strategy()[0].action(), &Action::Mismatch);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn check(
    left: &AlternatingSystem,
    right: &AlternatingSystem,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let initial = [left, right].map(|system| system.initial_state().index() as u32);
    let outcome = decide(&Systems::new(left, right, config.fair, budget)?, initial, budget)?;
    let sides =
        (!outcome.holds).then(|| [left, right].map(|side| Side::System(Box::new(side.clone()))));
    Ok(Outcome { sides, ..outcome })
}

fn decide(systems: &Systems, initial: [u32; 2], budget: &Budget) -> Result<Outcome, Error> {
    let play = |budget: &Budget| game::outcome(systems, initial, budget);
    if systems.is_fair {
        return play(budget);
    }
    let Systems { left, right, .. } = systems;
    let [rows, columns] = [left, right].map(SuccessorSets::state_count);
    let steps = effort::simulation_game(left.size() + right.size(), [rows, columns]);
    if let Some(outcome) = within_steps(budget, steps, play)? {
        return Ok(outcome);
    }
    let mut removals = Removals::new(rows, columns, budget)?;
    if sliced::relation(systems, Some(&mut removals), budget)?.get(initial[0], initial[1]) {
        return Ok(Outcome::new(true, Vec::new()));
    }
    Ok(Outcome::new(false, ranking::strategy(systems, &removals, initial, budget)?))
}

fn ids(states: &[u32]) -> Vec<StateId> {
    states.iter().copied().map(StateId::new).collect()
}

/// Two systems whose observations are numbered alike.
#[derive(Debug)]
struct Systems {
    left: SuccessorSets,
    right: SuccessorSets,
    is_fair: bool,
}

impl Systems {
    fn new(
        left: &AlternatingSystem,
        right: &AlternatingSystem,
        is_fair: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut numbers = HashMap::new();
        let [mut left, right] =
            [left, right].map(|system| SuccessorSets::new(system, &mut numbers));
        if is_fair {
            left.drop_unfair_actions(budget)?;
        }
        Ok(Self { left, right, is_fair })
    }

    fn look_alike(&self, left: u32, right: u32) -> bool {
        self.left.observations[left as usize] == self.right.observations[right as usize]
    }

    fn pairs_that_look_alike(&self, budget: &Budget) -> Result<BitMatrix, Limit> {
        BitMatrix::from_rows(
            self.left.state_count(),
            self.right.state_count(),
            budget,
            |left, row| {
                self.right
                    .states()
                    .filter(|&right| self.look_alike(left, right))
                    .for_each(|right| omegakit_support::bits::insert(row, right));
            },
        )
    }
}
