//! Reduction after a construction, for work in proportion to it.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{Automaton, Budget, Error, Reduction};
use omegakit_dpa_reduce as parity;
use omegakit_simulation as simulation;
use omegakit_support::{effort, nested};

/// Reduces a deterministic parity automaton, and gives it the least priorities.
pub(crate) fn by_parity_methods(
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

/// Reduces a complement that took so many `steps`. On complements the detours gain more than a
/// lookahead does, and that would use up the grant before them.
pub(crate) fn reduced_complement(
    automaton: &Automaton,
    steps: u64,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let (config, grant) =
        (simulation::Config::default().lookahead(1), effort::grant_after(steps) / 2);
    simulation::internal::reduce_with_grant(automaton, &config, Some(grant), budget)
}

/// The deterministic parity automaton that `build` makes, reduced for work in proportion to that.
///
/// # Errors
/// Fails if `build` does, or `budget` runs out.
pub fn reduced_parity(
    budget: &Budget,
    build: impl FnOnce(&Budget) -> Result<Automaton, Error>,
) -> Result<Automaton, Error> {
    let counted = nested(budget);
    let built = build(&counted)?;
    let result = by_parity_methods(&built, effort::grant_after(counted.progress()), budget)?;
    Ok(budget.check().map(|()| result.into_automaton())?)
}

pub(crate) fn unreduced(result: Automaton) -> Result<Reduction, Error> {
    Journal::new(result.state_count()).conclude(Ok(result.clone()), &result)
}
