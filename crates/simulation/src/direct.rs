//! Direct simulations and bisimulations of Büchi automata, forward and backward.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::explicit::{Lts, Nba};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Meter, Partition, bits};

use crate::engine::greatest_simulation;

/// The right state matches every step of the left one, and accepts whenever that does.
pub fn forward(left: &Nba, right: &Nba, budget: &Budget) -> Result<BitMatrix, Limit> {
    let allowed = BitMatrix::implying(&left.forward_flags(), &right.forward_flags(), budget)?;
    greatest_simulation(&left.lts, &right.lts, allowed, budget)
}

/// The right state matches every step into the left one, and is initial and accepts whenever that is.
pub fn backward(left: &Nba, right: &Nba, budget: &Budget) -> Result<BitMatrix, Limit> {
    let allowed = BitMatrix::implying(&left.backward_flags(), &right.backward_flags(), budget)?;
    greatest_simulation(&left.lts.reversed(), &right.lts.reversed(), allowed, budget)
}

/// The greatest relation that is a forward and a backward simulation at once, whatever accepts.
pub fn two_way(left: &Lts, right: &Lts, budget: &Budget) -> Result<BitMatrix, Limit> {
    let mut relation =
        BitMatrix::implying(&vec![0; left.state_count()], &vec![0; right.state_count()], budget)?;
    let (left_back, right_back) = (left.reversed(), right.reversed());
    loop {
        relation = greatest_simulation(left, right, relation, budget)?;
        let count = relation.count();
        relation = greatest_simulation(&left_back, &right_back, relation, budget)?;
        if relation.count() == count {
            return Ok(relation);
        }
    }
}

/// Adds to the `forward` simulation the pairs whose right state accepts one step late: it answers
/// every step with one into an accepting state. This is the extended simulation of Abdulla et al.
pub fn extend_forward(
    left: &Nba,
    right: &Nba,
    forward: &BitMatrix,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let mut meter = Meter::new(budget);
    let mut extended = forward.copy(budget)?;
    let is_late = |&state: &u32| {
        !right.accepts_at(state) && right.lts.targets(state).any(|target| right.accepts_at(target))
    };
    let late = bits::set_of(right.state_count(), right.states().filter(is_late));
    let (reversed, mut candidates) = (right.lts.reversed(), Vec::new());
    for state in left.accepting_states() {
        let steps = &left.lts.steps[state];
        let Some(first) = steps.first() else {
            right.states().for_each(|other| extended.insert(state, other));
            continue;
        };
        candidates.clear();
        for target in
            bits::members(forward.row(first.target)).filter(|&target| right.accepts_at(target))
        {
            candidates.extend(reversed.on(target, first.letter).iter().map(|step| step.target));
        }
        meter.tick(forward.width() + 4 * candidates.len())?;
        for &other in candidates.iter().filter(|&&other| bits::contains(&late, other)) {
            let is_answered = steps.iter().all(|step| {
                right.lts.on(other, step.letter).iter().any(|reply| {
                    right.accepts_at(reply.target) && forward.get(step.target, reply.target)
                })
            });
            if is_answered {
                extended.insert(state, other);
            }
        }
    }
    Ok(extended)
}

/// Whether each of the `left` states is related to one of the `right` states.
pub fn covers_initial(relation: &BitMatrix, left: &[u32], right: &[u32]) -> bool {
    let right = bits::set_of(relation.columns(), right.iter().copied());
    left.iter().all(|&state| bits::intersects(relation.row(state), &right))
}

/// The coarsest forward bisimulation that respects acceptance.
pub fn bisimulation(nba: &Nba, budget: &Budget) -> Result<Partition, Limit> {
    nba.lts.bisimulation(Partition::by_key(&nba.accepting), budget)
}

/// The coarsest backward bisimulation that respects acceptance and the initial states.
pub fn backward_bisimulation(nba: &Nba, budget: &Budget) -> Result<Partition, Limit> {
    nba.lts.reversed().bisimulation(Partition::by_key(nba.backward_flags()), budget)
}
