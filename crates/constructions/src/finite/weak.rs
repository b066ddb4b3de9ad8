//! Transition systems whose actions `tau` and `i` are hidden.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::explicit::{Lts, Triple};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{AsGraph, Draft, Journal, LabelNode, Link};
use omegakit_automata_core::{
    Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, DeadEnds, Error, Lasso, Reduction,
    with_dead_ends,
};
use omegakit_simulation::Method;
use omegakit_support::{Meter, compose, effort, nested, sort_unique, within_steps};

use super::{branching, record_rebuilt, size};
use crate::operations::project;

/// mCRL2's and CADP's names of the silent action.
const SILENT: [&str; 2] = ["tau", "i"];

/// Some systems side by side, with their branching bisimilar states merged.
#[derive(Debug)]
pub struct WeakSystems {
    /// It has no steps for deadlocks, and no cycle of silent ones.
    pub lts: Lts,
    /// Names the letters.
    pub alphabet: Alphabet,
    /// The one letter of all hidden actions. No step reads it if it is outside the alphabet.
    pub silent: u32,
    /// The initial states of each system, sorted.
    pub initial: Vec<Vec<u32>>,
    map: Vec<u32>,
}

impl WeakSystems {
    /// Each of `systems` must be one that [`as_system`] gives.
    pub fn new(systems: &[&Automaton], budget: &Budget) -> Result<Self, Error> {
        let graphs = Vec::from_iter(systems.iter().map(|system| system.graph()));
        let classes = LetterClasses::new(&graphs, budget)?;
        let (alphabet, mut all) = (classes.alphabet().clone(), Lts::default());
        let mut initial = Vec::new();
        for (operand, graph) in graphs.into_iter().enumerate() {
            let first = all.state_count() as u32;
            initial.push(Vec::from_iter(graph.initial.iter().map(|state| first + state)));
            all = all.beside(&classes.spell_out(graph, operand, budget)?);
        }
        let hidden = SILENT.map(|name| alphabet.index_of(name).map(|letter| letter as u32));
        let silent = hidden[0].or(hidden[1]).unwrap_or(all.letters as u32);
        let deadlock = alphabet.deadlock().map(|letter| letter as u32);
        let steps = all.triples().filter(|it| Some(it.letter) != deadlock).map(|it| Triple {
            letter: if hidden.contains(&Some(it.letter)) { silent } else { it.letter },
            ..it
        });
        all = Lts::new(all.state_count(), all.letters + 1, steps);
        let (lts, map) = branching::quotient(&all, &initial.concat(), silent, budget)?;
        for states in &mut initial {
            compose(states, &map);
            sort_unique(states);
        }
        Ok(Self { lts, alphabet, silent, initial, map })
    }
}

/// The automaton itself, if it has named letters and accepts every run.
#[must_use]
pub fn as_system(automaton: &AnyAutomaton) -> Option<&Automaton> {
    let AnyAutomaton::Nondeterministic(plain) = automaton else { return None };
    (plain.graph().accepts_every_run() && !plain.alphabet().is_propositional()).then_some(plain)
}

/// Whether `system` can do the actions of the finite `word`, with any silent ones among them.
pub fn has_weak_trace(system: &Automaton, word: &Lasso, budget: &Budget) -> Result<bool, Error> {
    let (graph, mut meter) = (system.graph(), Meter::new(budget));
    let node = |name: &str| system.alphabet().index_of(name).map(LabelNode::Atom);
    let (hidden, mut visited_at) = (SILENT.map(node), vec![usize::MAX; graph.state_count()]);
    let mut states = graph.initial.clone();
    for (position, letter) in word.prefix().iter().enumerate() {
        let (wanted, mut next) = (letter.name().and_then(node), Vec::new());
        while let Some(state) = states.pop() {
            if std::mem::replace(&mut visited_at[state as usize], position) != position {
                meter.tick(1 + graph.links[state].len())?;
                for link in &graph.links[state] {
                    let read = Some(graph.header.labels.get(link.label));
                    states.extend(hidden.contains(&read).then_some(link.target));
                    next.extend((read == wanted).then_some(link.target));
                }
            }
        }
        states = next;
    }
    Ok(!states.is_empty())
}

/// `automaton` with `tau` and `i` erased from its words.
///
/// # Errors
/// Also fails if it has propositions.
pub fn without_silent(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let alphabet = automaton.alphabet();
    if alphabet.is_propositional() {
        return Err(Error::Unsupported(
            "weak traces need named actions, as in .aut, but this automaton has propositions"
                .into(),
        ));
    }
    let hidden = Vec::from_iter(SILENT.into_iter().filter(|it| alphabet.index_of(it).is_some()));
    if hidden.is_empty() { Ok(automaton.clone()) } else { project(automaton, &hidden, budget) }
}

/// A system with the same weak traces: the quotient by branching bisimulation, or one without silent steps if
/// that is cheap to find and smaller.
pub(crate) fn reduce(automaton: &AnyAutomaton, budget: &Budget) -> Result<Reduction, Error> {
    let system = as_system(automaton).ok_or_else(|| {
        Error::Unsupported("only a transition system, as in .aut, has a weak reduction".into())
    })?;
    let (mut journal, counted) = (Journal::new(system.state_count()), nested(budget));
    let mut attempt = || {
        let merged = WeakSystems::new(&[system], &counted)?;
        let mut result = quotient_of(system, &merged);
        journal.rename(&merged.map);
        journal.record("branching bisimulation", size(system), size(&result));
        let steps = effort::grant_after(counted.progress());
        match within_steps(budget, steps, |budget| by_visible_traces(&result, budget)) {
            Ok(Some(other)) if size(&other) < size(&result) => {
                record_rebuilt(&mut journal, "removal of silent steps", &result, &other);
                result = other;
            }
            Err(Error::Limit(limit)) => journal.interrupted = Some(limit),
            other => _ = other?,
        }
        with_dead_ends(&result, DeadEnds::Repeat, &Budget::unlimited())
    };
    let result = attempt();
    journal.conclude(result, system)
}

fn quotient_of(system: &Automaton, merged: &WeakSystems) -> Automaton {
    let mut draft =
        Draft::new(system.graph().header.blank(merged.alphabet.clone(), Acceptance::all()));
    draft.state_marks.resize(merged.lts.state_count(), 0);
    draft.initial.clone_from(&merged.initial[0]);
    for Triple { source, letter, target } in merged.lts.triples() {
        draft
            .links
            .push((source, Link { label: draft.header.labels.atom(letter), target, marks: 0 }));
    }
    draft.into_automaton()
}

/// Each prefix of a trace is a trace, so in a trimmed automaton of the traces every state may be final.
fn by_visible_traces(system: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let traces = without_silent(&system.to_finite()?, budget)?;
    let reduced = super::reduce(&traces, Method::Auto, budget)?.into_automaton();
    let mut draft = Draft::copy_of(reduced.graph());
    draft.header = draft.header.with_acceptance(Acceptance::all());
    draft.header.is_finite = false;
    draft.state_marks.fill(0);
    Ok(draft.into_automaton())
}
