//! From the files to the automata of each goal, and through its steps to its rule.

use crate::automaton::{Automaton, Edge};
use crate::bdd::TRUE;
use crate::certificate::{Certificate, Goal, Rule, Sides};
use crate::condition::Condition;
use crate::labels::Labels;
use crate::read::File;
use crate::rules::{forward, product, simulation::Relation};
use crate::tables::Numbering;
use crate::terms::Left;
use crate::{Checked, steps};

/// Checks the `needed` goals, which speak only of `files`.
pub(crate) fn check(files: &[File], certificate: &Certificate, needed: &[Sides]) -> Checked {
    let agree = certificate.has_named_letters == files[0].has_named_letters();
    require!(agree, "only one of the certificate and the files has named letters");
    let mut labels = Labels::new(certificate);
    let mut automata: Vec<_> = (files.iter().zip(&certificate.states))
        .map(|(file, states)| automaton(file, states.clone(), &mut labels))
        .collect();
    if needed[0][0] == "all" {
        automata.push(all_words(&files[0], &mut labels));
    }

    for &sides in needed {
        let name = format!("goal {} {}", sides[0], sides[1]);
        let goal = certificate.goals.iter().find(|goal| goal.sides == sides);
        let goal = goal.ok_or_else(|| format!("`{name}` is missing"))?;
        let [left, right] = sides.map(|side| &automata[usize::from(side != "A")]);
        prove(goal, left, right, &mut labels).map_err(|reason| format!("{name}: {reason}"))?;
    }
    Ok(())
}

fn automaton(file: &File, mut states: Numbering<String>, labels: &mut Labels) -> Automaton {
    let names = file.states.as_ref().map(Numbering::values);
    let numbers: Option<Vec<_>> =
        names.map(|names| names.iter().map(|name| states.number(name)).collect());
    let number = |state: u32| numbers.as_ref().map_or(state, |numbers| numbers[state as usize]);
    let own_labels = labels.of_file(file);
    let edges = (file.edges.iter())
        .map(|edge| Edge { label: own_labels[edge.label as usize], ..edge.map(number) })
        .filter(|edge| labels.is_satisfiable(edge.label));
    Automaton::new(file.initial.iter().copied().map(number), edges, file.condition.clone())
}

/// One state that accepts every word over the alphabet of `file`.
fn all_words(file: &File, labels: &mut Labels) -> Automaton {
    let letters = if labels.are_named { labels.of_file(file) } else { vec![TRUE] };
    let edges = letters.into_iter().map(|label| Edge { source: 0, label, target: 0, marks: 0 });
    Automaton::new([0], edges, Condition::constant(true))
}

fn prove(goal: &Goal, left: &Automaton, right: &Automaton, labels: &mut Labels) -> Checked {
    let merged = (!goal.classes.is_empty()).then(|| steps::merge(left, &goal.classes));
    let copied = (!goal.copies.is_empty()).then(|| steps::copies(right, goal));
    let copied = copied.transpose()?;
    let left = &Left::new(merged.as_ref().unwrap_or(left));
    let right = copied.as_ref().unwrap_or(right);
    match &goal.rule {
        Rule::Product => product::check(left, right, labels),
        Rule::Simulation(pairs) => Relation::new(left, right, pairs).check_simulation(labels),
        Rule::Backward(pairs) => Relation::new(left, right, pairs).check_backward(labels),
        Rule::Forward(lines) => forward::Proof::new(left, right, lines, labels).check(),
    }
}
