//! The rules `product`, `simulation` and `backward`.

use rustc_hash::FxHashSet;

use crate::Checked;
use crate::automaton::{Automaton, Edge, Left, accepting, reversed};
use crate::condition::{Condition, Term};
use crate::labels::{Labels, Matcher, OVERLAPS};
use crate::limits::hashed;
use crate::tables::{Numbering, Set};
use crate::walks::{self, ARC_BYTES, Arc, NODE_BYTES};

/// Every right run beside an accepting left one goes on for ever, and accepts.
pub(crate) fn product(left: &Left<'_>, right: &Automaton, labels: &mut Labels) -> Checked {
    const SINK: Option<u32> = None;
    let (mut nodes, meter) = (Numbering::default(), labels.meter);
    for &p in &left.initial {
        for q in right.initial.clone() {
            nodes.charged(&(p, Some(q)), NODE_BYTES, meter)?;
        }
        if right.initial.is_empty() {
            nodes.charged(&(p, SINK), NODE_BYTES, meter)?;
        }
    }

    // An arc into the sink is on no closed walk, so only its target is kept.
    let (mut arcs, mut sink_arcs) = (Vec::new(), Vec::new());
    let (mut overlapping, mut source) = (Matcher::new(&right.edges, OVERLAPS), 0);
    while source < nodes.len() {
        let (p, q) = nodes[source];
        for edge in &left.edges[p as usize] {
            let Some(q) = q else {
                let target = nodes.charged(&(edge.target, SINK), NODE_BYTES, meter)?;
                meter.charge(ARC_BYTES)?;
                sink_arcs.push(Arc { source, target, marks: [edge.marks, 0] });
                continue;
            };
            let partners = overlapping.edges(labels, q, edge.label)?;
            meter.charge(partners.len() * ARC_BYTES)?;
            for partner in partners {
                let target =
                    nodes.charged(&(edge.target, Some(partner.target)), NODE_BYTES, meter)?;
                arcs.push(Arc { source, target, marks: [edge.marks, partner.marks] });
            }
            if !labels.is_covered(edge.label, partners.iter().map(|partner| partner.label))? {
                nodes.charged(&(edge.target, SINK), NODE_BYTES, meter)?;
            }
        }
        source += 1;
    }

    let condition = &left.whole.condition;
    let walk =
        match walks::find(sink_arcs, condition, &Condition::new(Term::Constant(false)), meter)? {
            None => walks::find(arcs, condition, &right.condition, meter)?,
            in_sink => in_sink,
        };
    let Some((p, q)) = walk.map(|node| nodes[node]) else { return Ok(()) };
    let (q, fault) = match q {
        Some(q) => (right.number(q).to_string(), "fails the right condition"),
        SINK => ("sink".into(), "lies in the sink"),
    };
    let p = left.whole.number(p);
    reject!("product, condition 1: an accepting walk through ({p}, {q}) {fault}")
}

/// Checks the rule `backward` if `is_backward`, and otherwise `simulation`: a right run keeps step
/// with each left one.
pub(crate) fn simulation(
    is_backward: bool,
    left: &Left<'_>,
    right: &Automaton,
    lines: &[(u32, u32)],
    labels: &mut Labels,
) -> Checked {
    let (whole, count, f) = (left.whole, left.whole.count(), accepting(right));
    labels.meter.charge(lines.len() * (hashed::<(u32, u32)>() + 32))?;
    let pairs = lines.iter().map(|line| (whole.state(line.0), right.state(line.1), line));
    let pairs: Vec<_> = pairs.filter(|&(p, ..)| left.live.contains(p)).collect();
    let rule = if is_backward { "backward" } else { "simulation" };

    if is_backward {
        let paired = Set::of(count, pairs.iter().map(|&(p, ..)| p));
        if let Some(p) = (0..count).find(|&p| left.anchors.contains(p) && !paired.contains(p)) {
            reject!("{rule}, condition 1: the anchor {} has no pair", whole.number(p));
        }
    } else {
        let started = pairs.iter().filter(|&&(_, q, _)| right.initial.contains(&q));
        let started = Set::of(count, started.map(|&(p, ..)| p));
        if let Some(p) = left.initial.iter().find(|&&p| !started.contains(p)) {
            let p = whole.number(*p);
            reject!("{rule}, condition 1: the state {p} has no pair with an initial one");
        }
    }

    for &(p, q, line) in &pairs {
        if left.may_accept.contains(p) && !f.contains(q) {
            reject!("{rule}, condition 2: in {line:?}, the left may accept; the right is not in F");
        }
        if is_backward && whole.initial.contains(&p) && !right.initial.contains(&q) {
            reject!("{rule}, condition 3: in {line:?}, only the left is initial");
        }
    }

    let (place, left_edges, right_edges) = match is_backward {
        true => ("backward, condition 4", &reversed(&left.edges), &reversed(&right.edges)),
        false => ("simulation, condition 3", &left.edges, &right.edges),
    };
    let related: FxHashSet<_> = pairs.iter().map(|&(p, q, _)| (p, q)).collect();
    let mut overlapping = Matcher::new(right_edges, OVERLAPS);
    for &(p, q, line) in &pairs {
        for &Edge { label, target, .. } in &left_edges[p as usize] {
            let partners = overlapping.edges(labels, q, label)?.iter();
            let partners = partners.filter(|edge| related.contains(&(target, edge.target)));
            if !labels.is_covered(label, partners.map(|edge| edge.label))? {
                let (end, label) = (whole.number(target), labels.show(label));
                reject!("{place}: the pair {line:?} fails on the edge with {end} and {label}");
            }
        }
    }
    Ok(())
}
