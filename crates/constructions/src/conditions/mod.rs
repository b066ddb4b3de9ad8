//! Changes of the acceptance condition, and of the place of its marks.

mod acd;
mod buchi;
mod cycles;
mod generalized;
mod implicants;
mod pairs;
mod parity;
mod places;
mod simplify;
mod subcycles;
mod zones;

pub use acd::by_cycle_decomposition;
pub use buchi::{buchi_copies, to_buchi, without_alternation};
pub use generalized::by_zones;
pub(crate) use generalized::{as_generalized_buchi, to_generalized_buchi};
pub(crate) use pairs::{as_rabin, as_streett};
pub use parity::as_buchi;
pub(crate) use parity::as_parity;
pub use places::marks_on_edges;
pub(crate) use places::marks_on_states;
pub use simplify::simplify_acceptance;

use omegakit_automata_core::internal::{Draft, Graph, Link};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Limit};
use omegakit_support::{Charge, Components};

pub(crate) fn components(graph: &Graph, budget: &Budget) -> Result<Components, Limit> {
    let targets = |state: u32| graph.links[state].iter().map(|link| link.target);
    Components::new(graph.state_count(), graph.states(), targets, budget)
}

/// The numbers of the sets of marks that lie on a cycle. All others decide nothing.
fn recurring_marks(graph: &Graph, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let components = components(graph, budget)?;
    let mut recurs = vec![false; graph.header.marks.len()];
    for (source, link) in graph.links.entries() {
        recurs[link.marks as usize] |= components.same(source, link.target);
    }
    Ok((0..).zip(recurs).filter_map(|(marks, recurs)| recurs.then_some(marks)).collect())
}

/// The same states and edges under `acceptance`. `marks` gives the new marks for the number of the old.
pub(crate) fn remarked(
    graph: &Graph,
    acceptance: Acceptance,
    mut marks: impl FnMut(u32) -> Vec<u32>,
    budget: &Budget,
) -> Result<Automaton, Limit> {
    let _charge = Charge::of::<((u32, Link), Link)>(graph.links.items().len(), budget)?;
    let mut header = graph.header.with_acceptance(acceptance);
    header.marks_on_edges = graph.header.marks_on_edges;
    let old = 0..graph.header.marks.len() as u32;
    let new: Vec<u32> = old.map(|old| header.intern_marks(&mut marks(old))).collect();
    let on_edges = header.marks_on_edges;
    let place = |old: u32, is_here: bool| if is_here { new[old as usize] } else { 0 };
    let mut draft = Draft { initial: graph.initial.clone(), ..Draft::new(header) };
    for state in graph.states() {
        draft.copy_state(graph, state);
        draft.state_marks[state as usize] = place(graph.state_marks[state as usize], !on_edges);
    }
    let links = graph.links.entries();
    draft.links.extend(
        links.map(|(source, &link)| (source, Link { marks: place(link.marks, on_edges), ..link })),
    );
    Ok(draft.into_automaton())
}

/// Gives each state of `draft` the name of the state of `graph` that it is a copy of.
fn name_copies(draft: &mut Draft, graph: &Graph, originals: impl IntoIterator<Item = u32>) {
    for (new, old) in (0..).zip(originals) {
        graph.state_name(old).into_iter().for_each(|name| draft.name_state(new, name));
    }
}
