//! The rules `simulation` and `backward`: a right run keeps step with each left one.

use rustc_hash::FxHashSet;

use crate::Checked;
use crate::automaton::{Automaton, Edge, reversed};
use crate::labels::{Fit, Labels, Matcher};
use crate::tables::{Rows, Set};
use crate::terms::{Left, accepting};

/// Two states, and the numbers by which the certificate calls them.
struct Pair {
    p: u32,
    q: u32,
    numbers: (u32, u32),
}

pub(crate) fn check(
    left: &Left<'_>,
    right: &Automaton,
    lines: &[(u32, u32)],
    labels: &mut Labels,
) -> Checked {
    let (pairs, right_initial) = (live_pairs(left, right, lines), right.initial_set());
    let started = pairs.iter().filter(|pair| right_initial.contains(pair.q));
    let started = Set::of(left.whole.count(), started.map(|pair| pair.p));
    for &p in &left.initial {
        require!(
            started.contains(p),
            "simulation, condition 1: the initial state {} has no pair with an initial state",
            left.whole.number(p)
        );
    }
    check_acceptance("simulation, condition 2", left, right, &pairs)?;
    check_edges("simulation, condition 3", left, [&left.edges, &right.edges], &pairs, labels)
}

pub(crate) fn check_backward(
    left: &Left<'_>,
    right: &Automaton,
    lines: &[(u32, u32)],
    labels: &mut Labels,
) -> Checked {
    let pairs = live_pairs(left, right, lines);
    let paired = Set::of(left.whole.count(), pairs.iter().map(|pair| pair.p));
    for p in (0..left.whole.count()).filter(|&p| left.anchors.contains(p)) {
        require!(
            paired.contains(p),
            "backward, condition 1: the anchor {} has no pair",
            left.whole.number(p)
        );
    }
    check_acceptance("backward, condition 2", left, right, &pairs)?;
    let (left_initial, right_initial) = (left.whole.initial_set(), right.initial_set());
    for &Pair { p, q, numbers } in &pairs {
        require!(
            !left_initial.contains(p) || right_initial.contains(q),
            "backward, condition 3: in the pair {numbers:?} only the left state is initial"
        );
    }
    let edges = [&reversed(&left.edges), &reversed(&right.edges)];
    check_edges("backward, condition 4", left, edges, &pairs, labels)
}

fn live_pairs(left: &Left<'_>, right: &Automaton, lines: &[(u32, u32)]) -> Vec<Pair> {
    let pair = |&(p, q): &_| Pair { p: left.whole.state(p), q: right.state(q), numbers: (p, q) };
    lines.iter().map(pair).filter(|pair| left.live.contains(pair.p)).collect()
}

fn check_acceptance(place: &str, left: &Left<'_>, right: &Automaton, pairs: &[Pair]) -> Checked {
    let f = accepting(right);
    for &Pair { p, q, numbers } in pairs {
        require!(
            !left.may_accept.contains(p) || f.contains(q),
            "{place}: in the pair {numbers:?} the left state may accept, but the right one is not in F"
        );
    }
    Ok(())
}

fn check_edges(
    place: &str,
    left: &Left<'_>,
    [left_edges, right_edges]: [&Rows<Edge>; 2],
    pairs: &[Pair],
    labels: &mut Labels,
) -> Checked {
    let related: FxHashSet<_> = pairs.iter().map(|pair| (pair.p, pair.q)).collect();
    let mut overlapping = Matcher::new(right_edges, Fit::Overlaps);
    for &Pair { p, q, numbers } in pairs {
        for edge in &left_edges[p] {
            let partners = overlapping.edges(labels, q, edge.label).iter();
            let partners = partners.filter(|other| related.contains(&(edge.target, other.target)));
            require!(
                labels.is_covered(edge.label, partners.map(|partner| partner.label)),
                "{place}: the pair {numbers:?} does not cover the edge that joins it to {} by {}",
                left.whole.number(edge.target),
                labels.show(edge.label)
            );
        }
    }
    Ok(())
}
