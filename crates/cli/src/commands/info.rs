//! `info`.

use std::path::Path;

use omegakit::formats::Format;
use omegakit::{AnyAutomaton, Circuit, Edge, Letter, is_complete, is_deterministic, sccs};
use serde_json::{Value, json};

use crate::failure::{Failure, Status, printable};
use crate::input::Input;
use crate::session::Session;
use crate::stream::Opened;

/// The text gives only the number of a longer list of names, which would bury the other lines.
const MOST_NAMES: usize = 40;

pub fn run(a: &Path, session: &Session) -> Result<Status, Failure> {
    let mut separator = "";
    let mut print = |facts: Value| {
        let lines = facts.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        let text = || {
            lines
                .map(|(key, value)| format!("{}: {}\n", key.replace('_', " "), plain(value)))
                .collect::<String>()
        };
        session.answer(
            || std::mem::replace(&mut separator, "\n").to_owned() + &text(),
            || facts.clone(),
        )
    };
    let file = Opened::new(a, session)?;
    match file.circuit() {
        Some(circuit) => print(circuit_facts(circuit))?,
        None => file.for_each(session, |input| print(facts(&input, session)?))?,
    }
    Ok(Status::Yes)
}

fn circuit_facts(circuit: &Circuit) -> Value {
    json!({
        "format": "aiger",
        "inputs": Value::from_iter(circuit.inputs()),
        "outputs": Value::from_iter(circuit.outputs()),
        "latches": circuit.latch_count(),
        "gates": circuit.gate_count(),
        "moore": circuit.is_moore(),
    })
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => printable(text),
        Value::Bool(holds) => if *holds { "yes" } else { "no" }.to_owned(),
        Value::Array(names) if names.len() > MOST_NAMES || names.is_empty() => {
            names.len().to_string()
        }
        Value::Array(names) => {
            format!("{} ({})", names.len(), names.iter().map(plain).collect::<Vec<_>>().join(", "))
        }
        other => other.to_string(),
    }
}

fn facts(Input { automaton, format, .. }: &Input, session: &Session) -> Result<Value, Failure> {
    let budget = &session.budget;
    // The loops on deadlocks are not in the file, so they are counted apart.
    let deadlock = Letter::deadlock();
    let mut deadlocks = None;
    if let (Format::Aldebaran, AnyAutomaton::Nondeterministic(plain)) = (format, automaton)
        && !plain.is_finite()
    {
        let is_loop = |edge: &Edge<'_>| {
            edge.source() == edge.target() && plain.matches(edge.label(), &deadlock)
        };
        deadlocks =
            Some(plain.alphabet().deadlock().map_or(0, |_| plain.edges().filter(is_loop).count()));
    }
    let view = automaton.to_alternating();
    let plain =
        if let AnyAutomaton::Nondeterministic(plain) = automaton { Some(plain) } else { None };
    let names: Value = view
        .alphabet()
        .names()
        .filter(|&name| deadlocks.is_none() || Some(name) != deadlock.name())
        .collect();
    Ok(json!({
        "format": format!("{format:?}").to_lowercase(),
        "name": view.name(),
        "states": view.state_count(),
        "edges": view.edge_count() - deadlocks.unwrap_or(0),
        "deadlocks": deadlocks,
        "initial": view.initial_conjunctions().len(),
        if view.alphabet().is_propositional() { "propositions" } else { "letters" }: names,
        "finite": automaton.is_finite().then_some(true),
        "acceptance": view.acceptance().to_string(),
        "acceptance_name": view.acceptance().name(),
        "acceptance_sets": view.acceptance().sets(),
        "state_based": view.is_state_based(),
        "alternating": plain.is_none(),
        "deterministic": plain.map(|plain| is_deterministic(plain, budget)).transpose()?,
        "complete": plain.map(|plain| is_complete(plain, budget)).transpose()?,
        "sccs": plain.map(|plain| sccs(plain, budget)).transpose()?.map(|components| components.len()),
    }))
}
