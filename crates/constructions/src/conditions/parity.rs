//! One parity condition in the terms of another.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::explicit::compressed_priorities;
use omegakit_automata_core::internal::{AsGraph, Graph};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Limit, Parity};
use omegakit_support::sort_unique;

use super::{recurring_marks, remarked};

/// For each set of marks its priority, where the least recurring one must be even. The priorities start
/// at 0 or 1 and skip none.
fn priorities(graph: &Graph, budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
    let Some(condition) = graph.header.formula().priorities() else { return Ok(None) };
    let given: Vec<u32> = graph.header.marks.slices().rows().map(|it| condition.of(it)).collect();
    let mut used = recurring_marks(graph, budget)?;
    used.iter_mut().for_each(|marks| *marks = given[*marks as usize]);
    sort_unique(&mut used);
    let compressed = compressed_priorities(&used);
    let nearest = |priority: u32| {
        let position = used.partition_point(|&other| other < priority);
        compressed.get(position).or(compressed.last()).copied().unwrap_or(1)
    };
    Ok(Some(given.into_iter().map(nearest).collect()))
}

/// The automaton under this `convention`, if it has a parity condition. Each state or edge gets exactly
/// one colour, and only colour 0 may be spare.
pub(crate) fn as_parity(
    automaton: &Automaton,
    convention: Parity,
    budget: &Budget,
) -> Result<Option<Automaton>, Limit> {
    let Some(priorities) = priorities(automaton.graph(), budget)? else { return Ok(None) };
    let lowest = priorities.iter().copied().min().unwrap_or(0);
    let highest = priorities.iter().copied().max().unwrap_or(0);
    let odd = u32::from(matches!(convention, Parity::MinOdd | Parity::MaxOdd));
    let colour = |priority: u32| match convention {
        Parity::MinEven | Parity::MinOdd => priority - lowest + (lowest + odd) % 2,
        _ => highest - priority + (highest + odd) % 2,
    };
    let acceptance = Acceptance::parity(convention, 1 + colour(lowest).max(colour(highest)));
    let marks = |old: u32| vec![colour(priorities[old as usize])];
    remarked(automaton.graph(), acceptance, marks, budget).map(Some)
}

/// The automaton under the condition `Inf(0)`, if it has a parity condition in which no priority that
/// recurs is an even one above an odd one.
pub fn as_buchi(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Limit> {
    let priorities = priorities(automaton.graph(), budget)?;
    let Some(priorities) = priorities.filter(|all| all.iter().all(|&priority| priority <= 1))
    else {
        return Ok(None);
    };
    let marks = |old: u32| Vec::from_iter((priorities[old as usize] == 0).then_some(0));
    remarked(automaton.graph(), Acceptance::buchi(), marks, budget).map(Some)
}
