//! The rules `simulation` and `backward`: a right run keeps step with each left one.

use rustc_hash::FxHashSet;

use crate::Checked;
use crate::automaton::{Automaton, Edge, reversed};
use crate::labels::{Fit, Labels, Matcher};
use crate::tables::Set;
use crate::terms::{Left, accepting};

/// Checks the rule `backward` if `is_backward`, and otherwise `simulation`.
pub(crate) fn check(
    is_backward: bool,
    left: &Left<'_>,
    right: &Automaton,
    lines: &[(u32, u32)],
    labels: &mut Labels,
) -> Checked {
    let (whole, count, right_initial) = (left.whole, left.whole.count(), right.initial_set());
    let pairs = lines.iter().map(|line| (whole.state(line.0), right.state(line.1), line));
    let pairs: Vec<_> = pairs.filter(|&(p, ..)| left.live.contains(p)).collect();
    let rule = if is_backward { "backward" } else { "simulation" };

    if is_backward {
        let paired = Set::of(count, pairs.iter().map(|&(p, ..)| p));
        if let Some(p) = (0..count).find(|&p| left.anchors.contains(p) && !paired.contains(p)) {
            reject!("{rule}, condition 1: the anchor {} has no pair", whole.number(p));
        }
    } else {
        let started = pairs.iter().filter(|&&(_, q, _)| right_initial.contains(q));
        let started = Set::of(count, started.map(|&(p, ..)| p));
        if let Some(p) = left.initial.iter().find(|&&p| !started.contains(p)) {
            let p = whole.number(*p);
            reject!("{rule}, condition 1: the state {p} has no pair with an initial one");
        }
    }

    let (f, left_initial) = (accepting(right), whole.initial_set());
    for &(p, q, line) in &pairs {
        require!(
            !left.may_accept.contains(p) || f.contains(q),
            "{rule}, condition 2: in the pair {line:?}, the left may accept; the right is not in F"
        );
        if is_backward && left_initial.contains(p) && !right_initial.contains(q) {
            reject!("{rule}, condition 3: in the pair {line:?}, only the left is initial");
        }
    }

    let (place, left_edges, right_edges) = match is_backward {
        true => ("backward, condition 4", &reversed(&left.edges), &reversed(&right.edges)),
        false => ("simulation, condition 3", &left.edges, &right.edges),
    };
    let related: FxHashSet<_> = pairs.iter().map(|&(p, q, _)| (p, q)).collect();
    let mut overlapping = Matcher::new(right_edges, Fit::Overlaps);
    for &(p, q, line) in &pairs {
        for &Edge { label, target, .. } in &left_edges[p as usize] {
            let partners = overlapping.edges(labels, q, label).iter();
            let partners = partners.filter(|edge| related.contains(&(target, edge.target)));
            if !labels.is_covered(label, partners.map(|edge| edge.label)) {
                let (end, label) = (whole.number(target), labels.show(label));
                reject!("{place}: the pair {line:?} fails on the edge with {end} and {label}");
            }
        }
    }
    Ok(())
}
