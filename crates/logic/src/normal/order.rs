//! The order of the propositions, which is that of the variables of decision diagrams.

use omegakit_bdd::{cut_width, order_by_groups};
use omegakit_support::sort_unique;

use crate::{Formula, View};

/// A subformula with more propositions than this does not tie them closely.
const LARGEST_GROUP: usize = 8;

/// Up to this cut width any diagram is small, and users prefer to see propositions in their own order.
const HARMLESS_WIDTH: usize = 8;

/// The propositions of `formula` from left to right, unless that parts many which small subformulas tie
/// together, as in `G(i0 | i1) -> G((i0 <-> o0) & (i1 <-> o1))`.
#[must_use]
pub fn proposition_order(formula: &Formula) -> Vec<&str> {
    let names = Vec::from_iter(formula.propositions());
    if names.len() <= HARMLESS_WIDTH {
        return names;
    }
    // For each subformula its propositions, unless they are too many.
    let (mut supports, mut atoms) = (Vec::<Option<Vec<u32>>>::new(), 0..);
    let mut groups = Vec::new();
    for (subformula, [left, right]) in formula.subformulas() {
        supports.push(match subformula.view() {
            View::Constant(_) => Some(Vec::new()),
            View::Atom(_) => Some(atoms.next().into_iter().collect()),
            View::Unary(..) => supports[left].clone(),
            View::Binary(..) => {
                supports[left].as_ref().zip(supports[right].as_ref()).and_then(|(one, other)| {
                    let mut both = [&one[..], other].concat();
                    sort_unique(&mut both);
                    // A link of a chain such as `a | b | c` ties less than it seems, so only its first pair counts.
                    groups.extend(
                        (both.len() <= 2 * one.len().min(other.len()) + 1).then(|| both.clone()),
                    );
                    (both.len() <= LARGEST_GROUP).then_some(both)
                })
            }
        });
    }
    let (own, other) =
        (Vec::from_iter(0..names.len() as u32), order_by_groups(names.len(), &groups));
    let width = cut_width(&own, &groups);
    let is_better = width > HARMLESS_WIDTH && 2 * cut_width(&other, &groups) <= width;
    if is_better { other.into_iter().map(|it| names[it as usize]).collect() } else { names }
}
