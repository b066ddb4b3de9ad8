//! Automata of finite words. Each word gets an end marker, which then repeats, and so the rules apply.

use rustc_hash::FxHashMap;

use super::{DEADLOCK, File};
use crate::Checked;
use crate::automaton::{EDGE_BYTES, Edge};
use crate::condition::{Condition, Term};
use crate::limits::Meter;

/// The name of the marker, and of the state that reads it.
pub(crate) const END: &str = "(end)";

/// The states in which a run may end.
fn finals(file: &File) -> Checked<Vec<u32>> {
    let is_plain = file.other_initial.iter().chain(&file.other_targets).all(Vec::is_empty);
    require!(
        is_plain && file.formula.is_none(),
        "finite words need an automaton without alternation"
    );
    let condition = &file.condition;
    if condition.terms[condition.root] == Term::Constant(true) {
        return Ok(file.edges.iter().map(|it| it.target).chain(file.initial.clone()).collect());
    }
    let marks = FxHashMap::from_iter(file.state_marks.iter().copied());
    let on_states = file.edges.iter().all(|it| it.marks == *marks.get(&it.source).unwrap_or(&0));
    let inf = condition.as_buchi().filter(|_| on_states);
    let inf = inf.ok_or("finite words need Büchi acceptance with marks on states")?;
    Ok(file.state_marks.iter().filter(|it| condition.counts(inf, it.1)).map(|it| it.0).collect())
}

/// Makes `file` the Büchi automaton of its words with the marker. Unless states go by their names, the new
/// one is 0 and the others move up by one.
pub(crate) fn add_end_marker(file: &mut File, meter: &Meter<'_>) -> Checked {
    let finals = finals(file)?;
    meter.charge(finals.len() * EDGE_BYTES)?;
    let is_taken = file.names.numbers.contains_key(END) || file.states.numbers.contains_key(END);
    require!(!is_taken, "the name {END:?} is reserved");
    let (sink, shift) =
        if file.states.values.is_empty() { (0, 1) } else { (file.states.number(END), 0) };
    let mut end = file.names.number(END);
    if let Some(terms) = &mut file.labels {
        end = terms.number(&Term::Atom(end));
        let before_end = terms.number(&Term::Not(end));
        for edge in &mut file.edges {
            edge.label = terms.charged(&Term::And(edge.label, before_end), EDGE_BYTES, meter)?;
        }
    } else if let Some(&deadlock) = file.names.numbers.get(DEADLOCK) {
        file.edges.retain(|edge| edge.label != deadlock);
    }
    file.edges.iter_mut().for_each(|it| *it = Edge { marks: 0, ..it.map(|state| state + shift) });
    file.initial.iter_mut().for_each(|state| *state += shift);
    let ending = |source, marks| Edge { source, label: end, target: sink, marks };
    file.edges.extend(finals.iter().map(|state| ending(state + shift, 0)).chain([ending(sink, 1)]));
    (file.condition, file.is_system, file.is_finite) = (Condition::buchi(), false, true);
    file.deadlocks.clear();
    Ok(())
}
