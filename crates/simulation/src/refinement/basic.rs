//! Algorithm 1: the fixpoint of the definition.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Meter};

use super::Systems;

pub(super) fn relation(systems: &Systems, budget: &Budget) -> Result<BitMatrix, Limit> {
    let Systems { left, right, .. } = systems;
    let (mut relation, mut meter) = (systems.pairs_that_look_alike(budget)?, Meter::new(budget));
    loop {
        let previous = relation.copy(budget)?;
        let answers = |set: u32, answer: u32| {
            right.members[answer].iter().all(|&reply| {
                left.members[set].iter().any(|&matching| previous.get(matching, reply))
            })
        };
        for (one, other) in previous.pairs() {
            meter.tick(4 * left.actions[one].len() * right.actions[other].len())?;
            if !left.actions[one]
                .iter()
                .all(|&set| right.actions[other].iter().any(|&answer| answers(set, answer)))
            {
                relation.remove(one, other);
            }
        }
        if relation == previous {
            return Ok(relation);
        }
    }
}
