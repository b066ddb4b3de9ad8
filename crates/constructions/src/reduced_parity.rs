//! Determinisation with its final reduction.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Parity, Reduction};
use omegakit_support::overtime;

use crate::conditions::as_parity;
use crate::routes::determinized;
use crate::shape;

/// A reduced deterministic parity automaton without spare colours. A deterministic parity automaton keeps
/// its convention; any other deterministic one goes through its alternating cycle decomposition, and the
/// rest through [`to_parity`](crate::to_parity), as a whole or SCC by SCC. The stages and the state map are those of the reduction.
///
/// For finite words it is the minimal deterministic automaton, without a rejecting sink.
///
/// # Errors
/// Fails if `budget` runs out before there is a deterministic automaton.
///
/// # Complexity
/// That of the construction, which is exponential.
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_constructions::determinize;
/// # use omegakit_formats::parse;
/// let budget = Budget::unlimited();
/// let finitely_many_b = parse("a,p->p\nb,p->p\na,p->q\na,q->q\nq")?;
/// let result = determinize(&finitely_many_b, &budget)?;
/// assert!(is_deterministic(result.automaton(), &budget)?);
/// # Ok::<(), Error>(())
/// ```
pub fn determinize(
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let automaton = automaton.into();
    if automaton.is_finite() {
        return crate::finite::minimal(&automaton.to_finite()?, budget);
    }
    let (journal, reduced) = Journal::after(determinized(&automaton, budget)?);
    let own = shape::own_convention(reduced.acceptance());
    let recoloured = as_parity(
        &reduced,
        own.unwrap_or(Parity::MinEven),
        &overtime(budget, reduced.edge_count()),
    )?;
    let is_better = |other: &Automaton| {
        own.is_none() || other.acceptance().sets() < reduced.acceptance().sets()
    };
    journal.conclude(Ok(recoloured.filter(is_better).unwrap_or(reduced.clone())), &reduced)
}
