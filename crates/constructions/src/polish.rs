//! Reduction after a construction, for work in proportion to it.

use omegakit_automata_core::{Automaton, Budget, Error, Reduction};
use omegakit_dpa_reduce as parity;
use omegakit_simulation as simulation;

/// About a millisecond.
const LEAST_GRANT: u64 = 1 << 19;
const GRANT_PER_STEP: u64 = 2;

/// The work that a reduction may take without a gain, after a construction of so many steps.
#[must_use]
pub fn grant_after(steps: u64) -> u64 {
    LEAST_GRANT + GRANT_PER_STEP * steps
}

/// Reduces a deterministic parity automaton, and gives it the least priorities.
///
/// # Errors
/// Fails if it is none.
pub fn by_parity_methods(
    automaton: &Automaton,
    grant: u64,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let config =
        parity::Config::default().methods([parity::Method::Auto, parity::Method::Normalise]);
    parity::internal::reduce_with_grant(automaton, &config, Some(grant), budget)
}

/// Reduces any automaton.
///
/// # Errors
/// Fails only if the result would exceed the limits.
pub fn by_simulation(
    automaton: &Automaton,
    grant: u64,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let config = simulation::Config::default();
    simulation::internal::reduce_with_grant(automaton, &config, Some(grant), budget)
}
