//! The rules `simulation` and `backward`: a right run keeps step with each left one.

use rustc_hash::FxHashSet;

use crate::Checked;
use crate::automaton::{Automaton, Edge, reversed};
use crate::labels::{Fit, Labels, Matcher};
use crate::tables::{Rows, Set};
use crate::terms::{Left, accepting};

pub(crate) struct Relation<'a> {
    left: &'a Left<'a>,
    right: &'a Automaton,
    /// A live left state, a right state, and the line that pairs them.
    pairs: Vec<(u32, u32, (u32, u32))>,
}

impl<'a> Relation<'a> {
    pub(crate) fn new(left: &'a Left<'a>, right: &'a Automaton, lines: &[(u32, u32)]) -> Self {
        let pairs = lines.iter().map(|&(p, q)| (left.whole.state(p), right.state(q), (p, q)));
        Self { left, right, pairs: pairs.filter(|&(p, ..)| left.live.contains(p)).collect() }
    }

    pub(crate) fn check_simulation(&self, labels: &mut Labels) -> Checked {
        let (left, right_initial) = (self.left, self.right.initial_set());
        let started = self.pairs.iter().filter(|&&(_, q, _)| right_initial.contains(q));
        let started = Set::of(left.whole.count(), started.map(|&(p, ..)| p));
        if let Some(&p) = left.initial.iter().find(|&&p| !started.contains(p)) {
            let p = left.whole.number(p);
            reject!("simulation, condition 1: the state {p} has no pair with an initial one");
        }
        self.acceptance("simulation, condition 2")?;
        self.edges("simulation, condition 3", [&left.edges, &self.right.edges], labels)
    }

    pub(crate) fn check_backward(&self, labels: &mut Labels) -> Checked {
        let (left, right, count) = (self.left, self.right, self.left.whole.count());
        let paired = Set::of(count, self.pairs.iter().map(|&(p, ..)| p));
        if let Some(p) = (0..count).find(|&p| left.anchors.contains(p) && !paired.contains(p)) {
            reject!("backward, condition 1: the anchor {} has no pair", left.whole.number(p));
        }
        self.acceptance("backward, condition 2")?;
        let (left_initial, right_initial) = (left.whole.initial_set(), right.initial_set());
        for &(p, q, line) in &self.pairs {
            if left_initial.contains(p) && !right_initial.contains(q) {
                reject!("backward, condition 3: in the pair {line:?}, only the left is initial");
            }
        }
        let turned = [&reversed(&left.edges), &reversed(&right.edges)];
        self.edges("backward, condition 4", turned, labels)
    }

    fn acceptance(&self, place: &str) -> Checked {
        let f = accepting(self.right);
        for &(p, q, line) in &self.pairs {
            if self.left.may_accept.contains(p) && !f.contains(q) {
                reject!(
                    "{place}: in the pair {line:?}, the left may accept; the right is not in F"
                );
            }
        }
        Ok(())
    }

    fn edges(&self, place: &str, [left, right]: [&Rows<Edge>; 2], labels: &mut Labels) -> Checked {
        let related: FxHashSet<_> = self.pairs.iter().map(|&(p, q, _)| (p, q)).collect();
        let mut overlapping = Matcher::new(right, Fit::Overlaps);
        for &(p, q, line) in &self.pairs {
            for &Edge { label, target, .. } in &left[p] {
                let partners = overlapping.edges(labels, q, label).iter();
                let partners = partners.filter(|edge| related.contains(&(target, edge.target)));
                if !labels.is_covered(label, partners.map(|edge| edge.label)) {
                    let (end, label) = (self.left.whole.number(target), labels.show(label));
                    reject!("{place}: the pair {line:?} fails on the edge with {end} and {label}");
                }
            }
        }
        Ok(())
    }
}
