//! States without a successor, in automata all of whose runs accept.

use rustc_hash::FxHashMap;

use crate::actions::DEADLOCK;
use crate::internal::letters::CompiledLabels;
use crate::internal::{Draft, Graph, LabelIndex, LabelNode, Link};
use crate::{Alphabet, AnyAutomaton, Automaton, Budget, Error, editing, trim};
use omegakit_support::{FixedBitSet, reachable};

/// What becomes of a run that reaches a state without a successor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DeadEnds {
    /// It is no run: only infinite paths count.
    Ignore,
    /// It goes on for ever. Over named letters it reads [`Letter::deadlock`](crate::Letter::deadlock), which
    /// is no action. Over propositions the last label repeats.
    Repeat,
}

/// An automaton without dead ends, in which they mean what `choice` says.
///
/// # Errors
/// Fails if `budget` runs out, or dead ends should repeat in an automaton with runs that reject.
///
/// # Complexity
/// Linear.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = Automaton::builder(Alphabet::letters(["crash"])?, Acceptance::all());
/// let ([up, down], crash) = (builder.add_states(), builder.atom("crash"));
/// builder.add_initial(up).add_edge(up, crash, down);
/// let budget = Budget::unlimited();
/// let system = with_dead_ends(&builder.build()?, DeadEnds::Repeat, &budget)?;
/// assert!(accepted_word(&system, &budget)?.unwrap().ends_in_deadlock());
/// # Ok::<(), Error>(())
/// ```
pub fn with_dead_ends(
    automaton: &Automaton,
    choice: DeadEnds,
    budget: &Budget,
) -> Result<Automaton, Error> {
    automaton.0.require_infinite("a choice about dead ends")?;
    if choice == DeadEnds::Ignore {
        let plain = without_deadlocks(automaton)?;
        return Ok(match dead_ends(&plain.0, budget)?.is_clear() {
            true => plain,
            false => trim(&plain, budget)?.into_automaton(),
        });
    }
    let (graph, dead) = (&*automaton.0, dead_ends(&automaton.0, budget)?);
    if dead.is_clear() {
        return Ok(automaton.clone());
    } else if !graph.accepts_every_run() {
        return Err(Error::Unsupported(
            "dead ends can repeat only in an automaton all of whose runs accept".into(),
        ));
    }
    let mut draft = Draft::copy_of(graph);
    if graph.header.alphabet.is_propositional() {
        repeat_last_labels(&mut draft, graph, &dead);
    } else {
        add_deadlock_loops(&mut draft, dead.ones().map(|state| state as u32))?;
    }
    Ok(draft.into_automaton())
}

/// The reachable states in which no edge reads a letter.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn dead_ends(graph: &Graph, budget: &Budget) -> Result<FixedBitSet, Error> {
    let labels = CompiledLabels::new(graph, budget)?;
    let links = |state: u32| graph.links[state].iter().filter(|it| labels.is_satisfiable(it.label));
    let targets = |state: u32| links(state).map(|link| link.target);
    let mut dead = reachable(graph.state_count(), graph.initial.iter().copied(), targets);
    for state in graph.states().filter(|&state| links(state).next().is_some()) {
        dead.remove(state as usize);
    }
    Ok(dead)
}

/// A dead end with a label of its own repeats that. Any other gets a copy for each label that enters it.
fn repeat_last_labels(draft: &mut Draft, graph: &Graph, dead: &FixedBitSet) {
    let own: FxHashMap<u32, LabelIndex> = graph.dead_end_labels.iter().copied().collect();
    let mut loops = graph.dead_end_labels.clone();
    let mut copies = FxHashMap::default();
    for index in 0..draft.links.len() {
        let Link { label, target, .. } = draft.links[index].1;
        if dead[target as usize] && !own.contains_key(&target) {
            draft.links[index].1.target = *copies.entry((target, label)).or_insert_with(|| {
                let copy = draft.copy_state(graph, target);
                loops.push((copy, label));
                copy
            });
        }
    }
    let looping = |(state, label)| (state, Link { label, target: state, marks: 0 });
    draft.links.extend(loops.into_iter().map(looping));
}

/// The label of [`DEADLOCK`], which joins the named letters of `draft` if it is new.
///
/// # Errors
/// Fails if `draft` has propositions.
pub fn deadlock_label(draft: &mut Draft) -> Result<LabelIndex, Error> {
    let header = &mut draft.header;
    header.alphabet = header.alphabet.union(&Alphabet::letters([DEADLOCK])?)?;
    Ok(header.labels.atom(header.alphabet.index_of(DEADLOCK).unwrap_or_default() as u32))
}

/// Lets each of `states` read [`DEADLOCK`] for ever.
///
/// # Errors
/// Fails if `draft` has propositions.
pub fn add_deadlock_loops(
    draft: &mut Draft,
    states: impl IntoIterator<Item = u32>,
) -> Result<(), Error> {
    let mut states = states.into_iter().peekable();
    if states.peek().is_some() {
        let label = deadlock_label(draft)?;
        draft.links.extend(states.map(|state| (state, Link { label, target: state, marks: 0 })));
    }
    Ok(())
}

/// The same states without the letter [`DEADLOCK`] and its edges.
///
/// # Errors
/// Never fails on a well-formed automaton.
pub fn without_deadlocks(automaton: &Automaton) -> Result<Automaton, Error> {
    let (graph, alphabet) = (&*automaton.0, automaton.alphabet());
    let Some(deadlock) = alphabet.deadlock() else { return Ok(automaton.clone()) };
    let mut draft = Draft::copy_of(graph);
    draft
        .links
        .retain(|(_, link)| graph.header.labels.get(link.label) != LabelNode::Atom(deadlock));
    let actions = Alphabet::letters(alphabet.names().filter(|&name| name != DEADLOCK))?;
    editing::change_alphabet(&mut draft, actions)?;
    Ok(draft.into_automaton())
}

/// [`without_deadlocks`] for either kind of automaton. No alternating one is a transition system.
///
/// # Errors
/// Never fails on a well-formed automaton.
pub fn only_actions(automaton: AnyAutomaton) -> Result<AnyAutomaton, Error> {
    match &automaton {
        AnyAutomaton::Nondeterministic(plain) => Ok(without_deadlocks(plain)?.into()),
        _ => Ok(automaton),
    }
}
