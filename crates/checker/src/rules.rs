//! The rules `product`, `simulation` and `backward`, and the check of finite traces.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::{Automaton, Edge, Left, Mode, accepting, reach, reversed};
use crate::bdd::FALSE;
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
        for q in right.initial.clone().map(Some).chain(right.initial.is_empty().then_some(SINK)) {
            nodes.charged(&(p, q), NODE_BYTES, meter)?;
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
            for reply in partners {
                let target =
                    nodes.charged(&(edge.target, Some(reply.target)), NODE_BYTES, meter)?;
                arcs.push(Arc { source, target, marks: [edge.marks, reply.marks] });
            }
            let offered = Vec::from_iter(partners.iter().map(|reply| reply.label));
            if right.mode != Mode::Dual && !labels.is_covered(edge.label, &offered)? {
                nodes.charged(&(edge.target, SINK), NODE_BYTES, meter)?;
            }
        }
        source += 1;
    }

    let condition = &left.condition;
    let in_sink = walks::find(sink_arcs, condition, &Condition::new(Term::Constant(false)), meter)?;
    let walk = in_sink.or(walks::find(arcs, condition, &right.condition, meter)?);
    let Some((p, q)) = walk.map(|node| nodes[node]) else { return Ok(()) };
    let fault = if q == SINK { "lies in the sink" } else { "fails the right condition" };
    let (p, q) = (left.whole.number(p), q.map_or("sink".into(), |q| right.number(q).to_string()));
    reject!("product, condition 1: an accepting walk through ({p}, {q}) {fault}")
}

/// Each finite trace of `left` that leads to a state without edges is one of `right`.
pub(crate) fn finite_traces(left: &Automaton, right: &Automaton, labels: &mut Labels) -> Checked {
    let stuck = (0..left.count()).filter(|&p| left.edges[p as usize].is_empty()).collect();
    let (can_end, mut done) = (reach(&reversed(&left.edges), stuck), 0);
    let (mut nodes, mut matcher) = (Numbering::default(), Matcher::new(&right.edges, OVERLAPS));
    left.initial.clone().for_each(|p| _ = nodes.number(&(p, right.initial.clone().collect())));
    while let Some((p, states)) = nodes.values.get(done).cloned() {
        require!(!BTreeSet::is_empty(&states), "the right lacks a trace to {}", left.number(p));
        for edge in left.edges[p as usize].iter().filter(|edge| can_end.contains(edge.target)) {
            let mut next = BTreeSet::new();
            for &q in &states {
                next.extend(matcher.edges(labels, q, edge.label)?.iter().map(|it| it.target));
            }
            let bytes = 2 * NODE_BYTES + 16 * next.len();
            nodes.charged(&(edge.target, next), bytes, labels.meter)?;
        }
        done += 1;
    }
    Ok(())
}

/// The rules `simulation` and `backward`: some right run keeps step with each left one.
pub(crate) fn simulation(
    left: &Left<'_>,
    right: &Automaton,
    (is_backward, lines): (bool, &[(u32, Vec<u32>)]),
    labels: &mut Labels,
) -> Checked {
    let (whole, count, f) = (left.whole, left.whole.count(), accepting(right));
    labels.meter.charge(lines.len() * (hashed::<(u64, Vec<u32>)>() + 128))?;
    let states = |numbers: &[u32]| Vec::from_iter(numbers.iter().map(|&q| right.state(q)));
    let pairs = lines.iter().map(|line| (whole.state(line.0), states(&line.1), line));
    let pairs: Vec<_> = pairs.filter(|&(p, ..)| left.live.contains(p)).collect();
    let rule = if is_backward { "backward" } else { "simulation" };
    let is_initial = |q: &u32| right.initial.contains(q);
    let roots = pairs.iter().filter(|(_, set, _)| is_backward || set.iter().all(is_initial));
    let paired = Set::of(count, roots.map(|&(p, ..)| p));
    let initial = Set::of(count, left.initial.iter().copied());
    let roots = if is_backward { &left.anchors } else { &initial };
    if let Some(p) = (0..count).find(|&p| roots.contains(p) && !paired.contains(p)) {
        reject!("{rule}, condition 1: the state {} has no pair to start from", whole.number(p));
    }
    let mut by_first = FxHashMap::<_, Vec<&[u32]>>::default();
    for (p, set, line) in &pairs {
        if left.may_accept.contains(*p) && !f.contains_all(set) {
            reject!("{rule}, condition 2: in {line:?}, the left may accept; the right is not in F");
        } else if is_backward && whole.initial.contains(p) && !set.iter().any(is_initial) {
            reject!("{rule}, condition 3: in {line:?}, only the left is initial");
        }
        by_first.entry((*p, set[0])).or_default().push(&set[1..]);
    }

    let (place, left_edges, right_edges) = match is_backward {
        true => ("backward, condition 4", &reversed(&left.edges), &reversed(&right.edges)),
        false => ("simulation, condition 3", &left.edges, &right.edges),
    };
    let mut matcher = Matcher::new(right_edges, OVERLAPS);
    let mut reached = Set::of(right.count(), []);
    for (p, set, line) in &pairs {
        for &Edge { label, target, .. } in &left_edges[*p as usize] {
            let (mut replies, mut parts) = (Vec::<Edge>::new(), Vec::new());
            for &q in set {
                replies.extend(matcher.edges(labels, q, label)?);
            }
            reached.assign(replies.iter().map(|reply| reply.target));
            for first in &replies {
                let sets = by_first.get(&(target, first.target)).map_or(&[][..], Vec::as_slice);
                labels.meter.tick(sets.len())?;
                for others in sets.iter().filter(|others| reached.contains_all(others)) {
                    // The letters that lead to all states of the set. A named one is known to.
                    let mut part = first.label;
                    for &q in others.iter().filter(|_| !labels.are_named) {
                        labels.meter.tick(replies.len())?;
                        let mut into = replies.iter().filter(|reply| reply.target == q);
                        let any = into.try_fold(FALSE, |any, it| labels.bdd.or(any, it.label))?;
                        part = labels.bdd.and(part, any)?;
                    }
                    parts.push(part);
                }
            }
            if !labels.is_covered(label, &parts)? {
                let (end, label) = (whole.number(target), labels.show(label));
                reject!("{place}: the pair {line:?} fails on the edge with {end} and {label}");
            }
        }
    }
    Ok(())
}
