//! A sink for the letters that have no edge, and what it allows.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{self, AsGraph, Draft, Graph, LabelIndex, Labels, Link};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charged, Meter};

use crate::conditions::remarked;
use crate::union::require_sets;

/// An equivalent automaton with a run on every word. States keep their numbers, and a sink comes last
/// if one is needed. The condition stays, unless no sink can fail it: then it gets one more `Inf` term.
pub fn completed(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let (graph, condition) = (automaton.graph(), automaton.acceptance());
    let mut labels = graph.header.labels.clone();
    let missing = missing_edges(graph, &mut labels, budget)?;
    if missing.is_empty() && !graph.initial.is_empty() {
        return Ok(automaton.clone());
    }
    let (sets, sink) = (condition.sets(), graph.state_count() as u32);
    let singletons = (0..sets).map(|set| vec![set]);
    let mut candidates = [vec![]].into_iter().chain(singletons).chain([Vec::from_iter(0..sets)]);
    let rejected = candidates.find(|marks| !condition.accepts_cycle(&[marks]));
    let marked = if rejected.is_some() {
        automaton.clone()
    } else {
        let stricter = require_sets(condition.clone() & Acceptance::inf(sets))?;
        let stricter =
            internal::acceptance(sets + 1, internal::formula(&stricter).substituted(|_| None));
        remarked(graph, stricter, |old| [&graph.header.marks[old], &[sets][..]].concat(), budget)?
    };
    let mut draft = Draft::copy_of(marked.graph());
    draft.header.labels = labels;
    let marks = draft.header.intern_marks(&mut rejected.unwrap_or_default());
    draft.add_state(marks);
    draft.initial.extend(graph.initial.is_empty().then_some(sink));
    let loops =
        every_letter(graph, &mut draft.header.labels).into_iter().map(|label| (sink, label));
    let links = missing.iter().copied().chain(loops);
    draft
        .links
        .extend(links.map(|(source, label)| (source, Link { label, target: sink, marks: 0 })));
    Ok(draft.into_automaton())
}

/// The complement of a deterministic automaton, which is deterministic and complete.
pub fn negated(deterministic: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let mut draft = Draft::copy_of(completed(deterministic, budget)?.graph());
    if deterministic.is_finite() {
        let others = Vec::from_iter(draft.state_marks.iter().map(|&marks| marks == 0));
        draft = draft.with_final_states(others);
    } else {
        draft.header.acceptance = !draft.header.acceptance.clone();
    }
    draft.header.name = None;
    draft.names.clear();
    Ok(draft.into_automaton())
}

fn every_letter(graph: &Graph, labels: &mut Labels) -> Vec<LabelIndex> {
    let alphabet = &graph.header.alphabet;
    if alphabet.is_propositional() {
        return vec![LabelIndex::TRUE];
    }
    (0..alphabet.names().len() as u32).map(|letter| labels.atom(letter)).collect()
}

/// The sources and labels of the edges into the sink.
fn missing_edges(
    graph: &Graph,
    labels: &mut Labels,
    budget: &Budget,
) -> Result<Charged<Vec<(u32, LabelIndex)>>, Limit> {
    let (mut missing, mut meter) = (Charged::<Vec<_>>::new(budget), Meter::new(budget));
    let (mut compiled, letters) = (JointLabels::of(graph, budget)?, every_letter(graph, labels));
    let mut meanings = Vec::new();
    for state in graph.states() {
        let links = &graph.links[state];
        meter.tick(links.len() + letters.len())?;
        if graph.header.alphabet.is_propositional() {
            meanings.extend(links.iter().map(|link| compiled.meaning(0, link.label)));
            let read = compiled.union(&mut meanings)?;
            if let Some(rest) = compiled.remainder(Function::TRUE.index(), read)? {
                missing.push((state, compiled.label(rest, labels)?))?;
            }
        } else {
            let is_unread =
                |it: &&LabelIndex| links.binary_search_by_key(*it, |link| link.label).is_err();
            missing.extend(letters.iter().filter(is_unread).map(|&letter| (state, letter)))?;
        }
    }
    Ok(missing)
}
