//! Where Spot's idea of an automaton differs from ours: it has one initial state, and it judges
//! edges as they are written.

use std::collections::BTreeMap;

use omegakit::{AnyAutomaton, Automaton, AutomatonBuilder, Budget, Error, LabelId, StateId};

/// A builder with the states of `automaton`, their names and their marks, but no start and no edge.
fn with_states_of(automaton: &Automaton) -> AutomatonBuilder {
    let mut builder = automaton.derive();
    for state in automaton.states() {
        builder.add_state();
        automaton
            .state_name(state)
            .into_iter()
            .for_each(|it| _ = builder.set_state_name(state, it));
        shared_marks(automaton, state).iter().for_each(|&set| _ = builder.mark_state(state, set));
    }
    builder
}

/// The marks that a copy keeps on `state`. All others go on its edges.
fn shared_marks(automaton: &Automaton, state: StateId) -> &[u32] {
    if automaton.is_state_based() { automaton.state_marks(state) } else { &[] }
}

/// Gives `source` the edges of `model`, with one for all that differ only in their labels.
fn add_edges(
    builder: &mut AutomatonBuilder,
    source: StateId,
    automaton: &Automaton,
    model: StateId,
) {
    let mut parallel = BTreeMap::<_, Vec<LabelId>>::new();
    for edge in automaton.edges_from(model) {
        let marks = if automaton.is_state_based() { &[] } else { edge.marks() };
        parallel.entry((edge.target(), marks)).or_default().push(edge.label());
    }
    for ((target, marks), labels) in parallel {
        let label = builder.or(labels);
        builder.add_marked_edge(source, label, target, marks.iter().copied());
    }
}

/// A new state takes the place of any number of initial states but one. Even `false` gets a start,
/// and Spot's callers count on that.
pub fn with_one_start(automaton: Automaton) -> Result<Automaton, Error> {
    if automaton.initial_states().len() == 1 {
        return Ok(automaton);
    }
    let mut builder = with_states_of(&automaton);
    automaton.states().for_each(|state| add_edges(&mut builder, state, &automaton, state));
    let start = builder.add_state();
    builder.add_initial(start);
    automaton.initial_states().for_each(|old| add_edges(&mut builder, start, &automaton, old));
    // A run is there only once, so any marks will do, and these keep it coloured.
    for &set in automaton.initial_states().take(1).flat_map(|old| shared_marks(&automaton, old)) {
        builder.mark_state(start, set);
    }
    builder.build()
}

/// Whether no two edges of a state share a letter, even if they agree in all else.
pub fn is_deterministic(automaton: &Automaton, budget: &Budget) -> Result<bool, Error> {
    // With a target of its own for each edge of a state, every overlap is a choice.
    let mut builder = with_states_of(automaton);
    let mut targets = Vec::new();
    for state in automaton.states() {
        for (place, edge) in automaton.edges_from(state).enumerate() {
            if place == targets.len() {
                targets.push(builder.add_state());
            }
            builder.add_edge(state, edge.label(), targets[place]);
        }
    }
    omegakit::is_deterministic(&builder.build()?, budget)
}

/// Whether each edge has exactly one mark. Spot's reader drops the edges labelled `f`.
pub fn is_colored(automaton: &AnyAutomaton) -> bool {
    let view = automaton.to_alternating();
    view.edges().all(|edge| edge.marks().len() == 1 || edge.label() == LabelId::FALSE)
}
