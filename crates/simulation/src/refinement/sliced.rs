//! Rounds of Algorithm 1 on whole rows. Transposing in between turns each of the definition's four
//! quantifiers into unions or intersections of rows.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, bits};

use super::{Systems, iterative};
use crate::removals::Removals;

/// A round costs about a fiftieth of the iterative algorithm, which takes over after this many.
const MOST_ROUNDS: usize = 12;

/// The pairs that look alike but are outside it go into `removals`.
pub(super) fn relation(
    systems: &Systems,
    mut removals: Option<&mut Removals>,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let Systems { left, right, .. } = systems;
    let (sets, states) = (left.members.len(), right.state_count());
    let (mut relation, every_set) =
        (systems.pairs_that_look_alike(budget)?, bits::set_of(sets, 0..sets as u32));
    let mut answered = every_set.clone();
    for _ in 0..MOST_ROUNDS {
        let matched = BitMatrix::from_rows(sets, states, budget, |set, row| {
            left.members[set].iter().for_each(|&member| bits::unite(row, relation.row(member)));
        })?
        .transposed(budget)?;
        let answering = BitMatrix::from_rows(states, sets, budget, |state, row| {
            for &action in &right.actions[state] {
                answered.copy_from_slice(&every_set);
                right.members[action]
                    .iter()
                    .for_each(|&reply| _ = bits::intersect(&mut answered, matched.row(reply)));
                bits::unite(row, &answered);
            }
        })?
        .transposed(budget)?;
        let mut has_shrunk = false;
        for (state, &set) in left.actions.entries() {
            if let Some(removals) = &mut removals {
                let words = relation.row(state).iter().zip(answering.row(set));
                removals.note(state, 0, words.map(|(held, kept)| held & !kept))?;
            }
            has_shrunk |= bits::intersect(relation.row_mut(state), answering.row(set));
        }
        if !has_shrunk {
            return Ok(relation);
        }
    }
    iterative::relation(systems, relation, removals, budget)
}
