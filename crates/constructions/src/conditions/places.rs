//! Marks from states to edges and back.

use omegakit_automata_core::internal::{AsGraph, Draft, Graph, Header};
use omegakit_automata_core::{Automaton, Budget, Limit};
use omegakit_support::{Components, NONE};

use super::{components, name_copies};

/// The same states and edges, with the marks of each state on the edges that leave it.
#[must_use]
pub fn marks_on_edges(automaton: &Automaton) -> Automaton {
    let graph = automaton.graph();
    if graph.header.marks_on_edges {
        return automaton.clone();
    }
    let mut draft = Draft::copy_of(graph);
    draft.header.marks_on_edges = true;
    draft.into_automaton()
}

/// For each state, the marks that it can take over from its edges. That is [`NONE`] throughout an SCC in
/// which two edges from one state differ.
pub(super) fn shared_marks(graph: &Graph, components: &Components) -> Vec<u32> {
    let (mut leaving, mut differs) =
        (vec![NONE; graph.state_count()], vec![false; components.count()]);
    for (source, link) in graph.links.entries().filter(|it| components.same(it.0, it.1.target)) {
        let earlier = std::mem::replace(&mut leaving[source as usize], link.marks);
        differs[components.of[source as usize] as usize] |=
            earlier != NONE && earlier != link.marks;
    }
    let shared = leaving.into_iter().zip(&components.of).map(|(marks, &scc)| match marks {
        _ if differs[scc as usize] => NONE,
        NONE => 0,
        marks => marks,
    });
    shared.collect()
}

/// An automaton with the same condition and marks on states. Only in an SCC where two edges from one
/// state differ does a state get a copy for each set of marks that enters it.
pub(crate) fn marks_on_states(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Limit> {
    let graph = automaton.graph();
    if !graph.header.marks_on_edges {
        return Ok(automaton.clone());
    }
    let components = components(graph, budget)?;
    let (shared, mut entering) =
        (shared_marks(graph, &components), vec![NONE; graph.state_count()]);
    for (_, link) in graph.links.entries().filter(|it| components.same(it.0, it.1.target)) {
        entering[link.target as usize] = entering[link.target as usize].min(link.marks);
    }
    let is_copied = |state: u32| shared[state as usize] == NONE;
    let entry =
        |state: u32| (state, if is_copied(state) { &entering } else { &shared }[state as usize]);
    let header = Header { marks_on_edges: false, ..graph.header.clone() };
    let initial = graph.initial.iter().map(|&state| entry(state));
    let (mut draft, copies) = Draft::explore(header, initial, budget, |(state, marks), next| {
        next.marks = marks;
        graph.links[state].iter().try_for_each(|link| {
            let remembers = is_copied(state) && components.same(state, link.target);
            let target = if remembers { (link.target, link.marks) } else { entry(link.target) };
            next.add_link(link.label, target, 0)
        })
    })?;
    name_copies(&mut draft, graph, copies.into_iter().map(|copy| copy.0));
    Ok(draft.into_automaton())
}
