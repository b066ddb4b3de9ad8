//! From any Emerson–Lei acceptance to generalised Büchi acceptance.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::{AsGraph, Draft};
use omegakit_automata_core::{Acceptance, AcceptanceKind, Automaton, Budget, Error, Limit, trim};

use super::zones::Zones;
use super::{name_copies, remarked};

/// The automaton under [`Acceptance::generalized_buchi`], if its condition is of that kind.
pub(crate) fn as_generalized_buchi(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Automaton>, Limit> {
    if !automaton.acceptance().is(AcceptanceKind::GeneralizedBuchi) {
        return Ok(None);
    }
    let header = &automaton.graph().header;
    let atoms = header.formula().substituted(|_| None).atoms();
    let marks = |old: u32| {
        (0..)
            .zip(&atoms)
            .filter(|(_, atom)| atom.holds(&header.marks[old]))
            .map(|it| it.0)
            .collect()
    };
    let acceptance = Acceptance::generalized_buchi(atoms.len() as u32);
    remarked(automaton.graph(), acceptance, marks, budget).map(Some)
}

/// An equivalent generalised Büchi automaton, with its marks in the same place. A run guesses when it has
/// entered the part in which it accepts without any `Fin` term.
pub(crate) fn to_generalized_buchi(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Automaton, Error> {
    as_generalized_buchi(automaton, budget)?.map_or_else(|| by_zones(automaton, budget), Ok)
}

/// `to_generalized_buchi`, which also leaves one that is such already only the sets that each SCC needs.
pub fn by_zones(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = automaton.graph();
    let zones = Zones::new(graph, budget)?;
    let sets = zones.most_goals().max(1);
    let mut header = graph.header.with_acceptance(Acceptance::generalized_buchi(sets as u32));
    header.marks_on_edges = graph.header.marks_on_edges;
    let initial = graph.initial.iter().map(|&state| (state, zones.home(state)));
    let mut met = Vec::new();
    let (mut draft, copies) = Draft::explore(header, initial, budget, |(state, zone), next| {
        zones.moves(state, zone).try_for_each(|(link, after, stays)| {
            met.clear();
            let is_met = |&goal: &u32| stays && zones.meets(zone, goal as usize, link.marks);
            met.extend((0..sets as u32).filter(is_met));
            let mut marks = next.header.intern_marks(&mut met);
            if stays && !graph.header.marks_on_edges {
                next.marks = std::mem::take(&mut marks);
            }
            next.add_link(link.label, (link.target, after), marks)
        })
    })?;
    name_copies(&mut draft, graph, copies.into_iter().map(|copy| copy.0));
    Ok(trim(&draft.into_automaton(), budget)?.into_automaton())
}
