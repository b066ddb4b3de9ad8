//! From the files to the automata of each goal, and through its steps to its rule.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, EDGE_BYTES, Edge, Left};
use crate::bdd::{FALSE, TRUE};
use crate::certificate::{Certificate, Goal, Rule, Sides};
use crate::condition::{Condition, Term};
use crate::labels::Labels;
use crate::limits::{Meter, hashed};
use crate::read::File;
use crate::tables::{Numbering, id};
use crate::walks::{self, ARC_BYTES, Arc};
use crate::{Checked, forward, rules};

/// Checks the `needed` goals, which speak only of `files`.
pub(crate) fn check(files: &[File], certificate: Certificate<'_>, needed: &[Sides]) -> Checked {
    let Certificate { mut labels, states, mut goals } = certificate;
    let agree = labels.are_named == files[0].labels.is_none();
    require!(agree, "only one of the certificate and the files has named letters");
    let automata =
        files.iter().zip(states).map(|(file, names)| automaton(file, names, &mut labels));
    let mut automata = automata.collect::<Checked<Vec<_>>>()?;
    if needed[0][0] == "all" {
        automata.push(all_words(&files[0], &mut labels)?);
    }

    for sides in needed {
        let name = format!("goal {} {}", sides[0], sides[1]);
        let goal = goals.remove(sides).ok_or_else(|| format!("`{name}` is missing"))?;
        let [left, right] = sides.map(|side| &automata[usize::from(side != "A")]);
        prove(goal, left, right, &mut labels).map_err(|reason| format!("{name}: {reason}"))?;
    }
    Ok(())
}

fn automaton(
    file: &File,
    mut states: Numbering<String>,
    labels: &mut Labels,
) -> Checked<Automaton> {
    let numbers: Vec<_> = file.states.values.iter().map(|name| states.number(name)).collect();
    let number = |state: u32| if numbers.is_empty() { state } else { numbers[state as usize] };
    let own_labels = labels.of_file(file)?;
    let edges = (file.edges.iter())
        .map(|edge| Edge { label: own_labels[edge.label as usize], ..edge.map(number) })
        .filter(|edge| labels.are_named || edge.label != FALSE);
    let initial = file.initial.iter().copied().map(number).collect();
    Automaton::new(initial, edges.collect(), file.condition.clone(), labels.meter)
}

/// One state that accepts every word over the alphabet of `file`.
fn all_words(file: &File, labels: &mut Labels) -> Checked<Automaton> {
    let letters = if labels.are_named { labels.of_file(file)? } else { vec![TRUE] };
    let edges = letters.into_iter().map(|label| Edge { source: 0, label, target: 0, marks: 0 });
    Automaton::new(vec![0], edges.collect(), Condition::new(Term::Constant(true)), labels.meter)
}

fn prove(goal: Goal, left: &Automaton, right: &Automaton, labels: &mut Labels) -> Checked {
    let merged =
        (!goal.classes.is_empty()).then(|| merge(left, &goal.classes, labels.meter)).transpose()?;
    let copied =
        (!goal.copies.is_empty()).then(|| copies(right, &goal, labels.meter)).transpose()?;
    let left = &Left::new(merged.as_ref().unwrap_or(left));
    let right = copied.as_ref().unwrap_or(right);
    match goal.rule {
        Rule::Product => rules::product(left, right, labels),
        Rule::Simulation(pairs) => rules::simulation(false, left, right, &pairs, labels),
        Rule::Backward(pairs) => rules::simulation(true, left, right, &pairs, labels),
        Rule::Forward(lines) => forward::check(left, right, *lines, labels),
    }
}

/// The image of `left`. Every run has an image with the same marks, whatever the classes are.
fn merge(left: &Automaton, classes: &[u32], meter: &Meter<'_>) -> Checked<Automaton> {
    let class = |state| {
        let number = left.number(state);
        classes.get(number as usize).copied().unwrap_or(number)
    };
    let edges = left.edges.iter().flatten().map(|edge| edge.map(class)).collect();
    Automaton::new(left.initial.clone().map(class).collect(), edges, left.condition.clone(), meter)
}

/// The Büchi automaton of the copies, if it gains no word over `right`.
fn copies(
    right: &Automaton,
    Goal { copies, moves, .. }: &Goal,
    meter: &Meter<'_>,
) -> Checked<Automaton> {
    let state = |copy: u32| right.state(copies[copy as usize].state);
    let initial = (0..id(copies.len())).filter(|&copy| copies[copy as usize].is_initial);
    if let Some(copy) = initial.clone().find(|&copy| !right.initial.contains(&state(copy))) {
        reject!("copies, condition 1: copy {copy} is initial, but its state is not");
    }

    let mut labels = FxHashMap::<_, Vec<u32>>::default();
    for edge in right.edges.iter().flatten() {
        meter.charge(hashed::<([u32; 3], Vec<u32>)>())?;
        labels.entry((edge.source, edge.target, edge.marks)).or_default().push(edge.label);
    }
    let (mut edges, mut arcs) = (Vec::new(), Vec::new());
    for &(source, target, ref sets) in moves {
        let Some(&marks) = right.condition.marks.numbers.get(sets) else { continue };
        let Some(labels) = labels.get(&(state(source), state(target), marks)) else { continue };
        meter.charge(labels.len() * EDGE_BYTES + ARC_BYTES)?;
        let accepts = u32::from(copies[source as usize].accepts);
        edges.extend(labels.iter().map(|&label| Edge { source, label, target, marks: accepts }));
        arcs.push(Arc { source, target, marks: [accepts, marks] });
    }
    let buchi = Condition::buchi();
    if let Some(copy) = walks::find(arcs, &buchi, &right.condition, meter)? {
        reject!("copies, condition 2: an accepting walk through {copy} fails the right condition");
    }
    Automaton::new(initial.collect(), edges, buchi, meter)
}
