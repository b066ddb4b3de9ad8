//! The steps by which a goal replaces its automata.

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::{Automaton, Edge};
use crate::certificate::{Goal, Move};
use crate::condition::Condition;
use crate::tables::id;
use crate::walks::{self, Arc};

/// The image of `left`. Every run has an image with the same marks, whatever the classes are.
pub(crate) fn merge(left: &Automaton, classes: &[u32]) -> Automaton {
    let class = |state| {
        let number = left.number(state);
        classes.get(number as usize).copied().unwrap_or(number)
    };
    let edges = left.edges.items().iter().map(|edge| edge.map(class));
    Automaton::new(left.initial.iter().copied().map(class), edges, left.condition.clone())
}

/// The Büchi automaton of the copies, if it gains no word over `right`.
pub(crate) fn copies(right: &Automaton, Goal { copies, moves, .. }: &Goal) -> Checked<Automaton> {
    let state = |copy: u32| right.state(copies[copy as usize].state);
    let initial = (0..id(copies.len())).filter(|&copy| copies[copy as usize].is_initial);
    let right_initial = right.initial_set();
    if let Some(copy) = initial.clone().find(|&copy| !right_initial.contains(state(copy))) {
        reject!("copies, condition 1: copy {copy} is initial, but its state is not");
    }

    let mut labels = FxHashMap::<_, Vec<u32>>::default();
    for edge in right.edges.items() {
        labels.entry((edge.source, edge.target, edge.marks)).or_default().push(edge.label);
    }
    let (mut edges, mut arcs) = (Vec::new(), Vec::new());
    for &Move { source, target, ref sets } in moves {
        let Some(marks) = right.condition.marks.find(sets) else { continue };
        let Some(labels) = labels.get(&(state(source), state(target), marks)) else { continue };
        let accepts = u32::from(copies[source as usize].accepts);
        edges.extend(labels.iter().map(|&label| Edge { source, label, target, marks: accepts }));
        arcs.push(Arc { source, target, marks: [accepts, marks] });
    }
    let buchi = Condition::buchi();
    if let Some(copy) = walks::find(arcs, &buchi, &right.condition) {
        reject!("copies, condition 2: an accepting walk through {copy} fails the right condition");
    }
    Ok(Automaton::new(initial, edges, buchi))
}
