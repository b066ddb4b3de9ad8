//! Direct simulation on labels as they are, for automata whose letter classes would be too many.

use std::collections::VecDeque;

use omegakit_automata_core::internal::Graph;
use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::{Budget, Error};
use omegakit_support::{BitMatrix, Components, Meter, NONE, bits};

/// The forward simulation of one Büchi automaton over propositions by another. An edge is answered if
/// its label lies within the union of the labels on the edges to states that simulate its target.
///
/// # Errors
/// Fails if `budget` runs out, or one of the two is not Büchi with marks on states.
pub fn forward_on_labels(left: &Graph, right: &Graph, budget: &Budget) -> Result<BitMatrix, Error> {
    debug_assert!(left.header.alphabet.is_propositional());
    let (mut labels, mut meter) = (JointLabels::new(&[left, right], budget)?, Meter::new(budget));
    let flags = |graph: &Graph| {
        graph
            .require_accepting_states()
            .map(|accepts| Vec::from_iter(accepts.into_iter().map(u8::from)))
    };
    let mut relation = BitMatrix::implying(&flags(left)?, &flags(right)?, budget)?;
    let into =
        left.links.reversed(left.state_count(), |source, link| (link.target, (source, link.label)));
    let targets = |state: u32| left.links[state].iter().map(|link| link.target);
    // Successors first, so that most rows are already small when their turn comes.
    let mut queue = VecDeque::from(
        Components::new(left.state_count(), left.states(), targets, budget)?.postorder,
    );
    let mut is_queued = vec![true; left.state_count()];
    let (mut answers, mut parts, mut candidates) =
        (vec![NONE; right.state_count()], Vec::new(), Vec::new());
    while let Some(target) = queue.pop_front() {
        is_queued[target as usize] = false;
        meter.tick(answers.len() / 8)?;
        answers.fill(NONE);
        for &(source, label) in &into[target] {
            candidates.extend(bits::members(relation.row(source)));
            meter.tick(relation.width() + 6 * candidates.len())?;
            for other in candidates.drain(..) {
                if answers[other as usize] == NONE {
                    let replies = right.links[other]
                        .iter()
                        .filter(|reply| relation.get(target, reply.target));
                    parts.extend(replies.map(|reply| labels.meaning(1, reply.label)));
                    meter.tick(right.links[other].len() + 6 * parts.len())?;
                    answers[other as usize] = labels.union(&mut parts)?;
                }
                if !labels.implies(labels.meaning(0, label), answers[other as usize])? {
                    relation.remove(source, other);
                    queue.extend(
                        (!std::mem::replace(&mut is_queued[source as usize], true))
                            .then_some(source),
                    );
                }
            }
        }
    }
    Ok(relation)
}
