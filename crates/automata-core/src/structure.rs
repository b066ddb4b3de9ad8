use crate::internal::letters::CompiledLabels;
use crate::internal::{Draft, Link};
use crate::{Automaton, Budget, Error, Reduction, StateId, StateMap};
use omegakit_support::{Components, NONE, reachable};

/// Removes the states and edges that no accepting run uses.
///
/// The language, the order of the remaining states and their names stay.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// That of [`accepted_word`](crate::accepted_word).
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::all());
/// let [live, dead] = builder.add_states();
/// builder.add_initial(live).add_edge(live, LabelId::TRUE, live).add_edge(live, LabelId::TRUE, dead);
/// let trimmed = trim(&builder.build()?, &Budget::unlimited())?;
/// assert_eq!((trimmed.automaton().state_count(), trimmed.state_map().get(dead)), (1, None));
/// # Ok::<(), Error>(())
/// ```
pub fn trim(automaton: &Automaton, budget: &Budget) -> Result<Reduction, Error> {
    let graph = &*automaton.0;
    let labels = CompiledLabels::new(graph, budget)?;
    let marked = crate::emptiness::marked_graph(automaton, &labels);
    let seeds = match automaton.is_finite() {
        true => graph.states().filter(|&state| graph.is_final(state)).collect(),
        false => marked.accepting_states(budget)?,
    };
    let predecessors =
        marked.steps.reversed(graph.state_count(), |source, step| (step.target, source));
    let live = reachable(graph.state_count(), seeds, |state| predecessors[state].iter().copied());
    let roots = graph.initial.iter().copied().filter(|&state| live[state as usize]);
    let useful = reachable(graph.state_count(), roots.clone(), |state| {
        marked.steps[state].iter().map(|step| step.target).filter(|&target| live[target as usize])
    });

    let mut draft = Draft::new(graph.header.clone());
    let mut map = vec![NONE; graph.state_count()];
    for state in graph.states().filter(|&state| useful[state as usize]) {
        map[state as usize] = draft.copy_state(graph, state);
    }
    draft.initial.extend(roots.map(|state| map[state as usize]));
    for (source, link) in graph.links.entries() {
        let (source, target) = (map[source as usize], map[link.target as usize]);
        if source != NONE && target != NONE && labels.is_satisfiable(link.label) {
            draft.links.push((source, Link { target, marks: graph.own_marks(link), ..*link }));
        }
    }
    let automaton = draft.into_automaton();
    Ok(Reduction { automaton, map: StateMap(map), stages: Vec::new(), interrupted: None })
}

/// The strongly connected components, each before those that can reach it.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Linear.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// assert_eq!(sccs(&automaton, &budget)?.concat().len(), 4);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn sccs(automaton: &Automaton, budget: &Budget) -> Result<Vec<Vec<StateId>>, Error> {
    let graph = &*automaton.0;
    let targets = |state: u32| graph.links[state].iter().map(|link| link.target);
    let components = Components::new(graph.state_count(), graph.states(), targets, budget)?;
    Ok(components.members().rows().map(|row| row.iter().copied().map(StateId).collect()).collect())
}

/// Whether there is at most one run on every word.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// One operation on labels for each edge.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(5, 1), &budget)?;
/// assert!(is_deterministic(&automaton, &budget)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn is_deterministic(automaton: &Automaton, budget: &Budget) -> Result<bool, Error> {
    let graph = &*automaton.0;
    Ok(graph.initial.len() <= 1
        && CompiledLabels::new(graph, budget)?.first_choice(graph)?.is_none())
}

/// Whether there is an initial state, and every state has an edge for every letter.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// One operation on labels for each edge.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(5, 1), &budget)?;
/// assert!(is_complete(&automaton, &budget)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn is_complete(automaton: &Automaton, budget: &Budget) -> Result<bool, Error> {
    let graph = &*automaton.0;
    Ok(!graph.initial.is_empty()
        && CompiledLabels::new(graph, budget)?.covers_every_letter(graph)?)
}

/// Whether each state, or each edge if the marks are on edges, is in exactly one acceptance set.
///
/// ```
/// # use omegakit_automata_core::*;
/// assert!(is_colored(&random::parity(&random::Config::new(5, 1), &Budget::unlimited())?));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[must_use]
pub fn is_colored(automaton: &Automaton) -> bool {
    automaton.0.is_colored()
}
