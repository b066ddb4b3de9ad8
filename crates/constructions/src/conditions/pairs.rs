//! Conditions that are Rabin or Streett conditions in effect, with the numbering that HOA gives those.

use omegakit_automata_core::internal::{AsGraph, Formula};
use omegakit_automata_core::{Acceptance, AcceptanceKind, Automaton, Budget, Limit};
use omegakit_support::Meter;

use super::{recurring_marks, remarked};

/// The automaton under [`Acceptance::rabin`], if its condition is of that kind or a parity condition.
pub(crate) fn as_rabin(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Limit> {
    let formula = automaton.graph().header.formula();
    with_pairs(automaton, AcceptanceKind::Rabin, formula, budget)
}

/// The automaton under [`Acceptance::streett`], if its condition is of that kind or a parity condition.
pub(crate) fn as_streett(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Automaton>, Limit> {
    let formula = automaton.graph().header.formula().dual();
    with_pairs(automaton, AcceptanceKind::Streett, &formula, budget)
}

/// `rabin` is the condition, or for a Streett condition its negation.
fn with_pairs(
    automaton: &Automaton,
    kind: AcceptanceKind,
    rabin: &Formula,
    budget: &Budget,
) -> Result<Option<Automaton>, Limit> {
    if ![kind, AcceptanceKind::Parity].iter().any(|&kind| automaton.acceptance().is(kind)) {
        return Ok(None);
    }
    let (graph, mut pairs) = (automaton.graph(), rabin.clauses(&mut Meter::new(budget))?);
    // A pair can hold only if some edge on a cycle is in its `Inf` set and outside its `Fin` set.
    let recurring = recurring_marks(graph, budget)?;
    pairs.retain(|pair| {
        recurring.iter().map(|&id| &graph.header.marks[id]).any(|marks| {
            pair.inf.iter().all(|atom| atom.holds(marks))
                && !pair.fin.iter().any(|atom| atom.holds(marks))
        })
    });
    let is_streett = kind == AcceptanceKind::Streett;
    let condition = if is_streett { Acceptance::streett } else { Acceptance::rabin };
    let marks = |old: u32| {
        let old = &graph.header.marks[old];
        let sets = (0..).zip(&pairs).flat_map(|(pair, clause)| {
            let is_fin = clause.fin.iter().any(|atom| atom.holds(old));
            let is_inf = clause.inf.iter().all(|atom| atom.holds(old));
            let [first, second] = if is_streett { [is_inf, is_fin] } else { [is_fin, is_inf] };
            [first.then_some(2 * pair), second.then_some(2 * pair + 1)]
        });
        sets.flatten().collect()
    };
    remarked(graph, condition(pairs.len() as u32), marks, budget).map(Some)
}
