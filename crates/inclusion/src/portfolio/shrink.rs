//! Near-linear steps that make a pair smaller.

use omegakit_automata_core::internal::support::{Meter, Partition, within_steps};
use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal as simulation;
use rustc_hash::FxHashSet;

use crate::alignment::drop_unread_letters;
use crate::pair::Pair;

/// The work that the product may take for each state and edge of the pair.
const PRODUCT_STEPS_PER_SIZE: u64 = 32;

/// Tells whether bisimulation already shows inclusion.
pub(super) fn cheaply(pair: &mut Pair, budget: &Budget) -> Result<bool, Limit> {
    let classes = simulation::bisimulation(&pair.smaller.beside(&pair.larger), budget)?;
    let (lefts, rights) = classes.block.split_at(pair.smaller.state_count());
    let starts: FxHashSet<u32> =
        pair.larger.initial.iter().map(|&state| rights[state as usize]).collect();
    if pair.smaller.initial.iter().all(|&state| starts.contains(&lefts[state as usize])) {
        return Ok(true);
    }
    pair.smaller = pair.smaller.quotient(&Partition::by_key(lefts));
    pair.larger = pair.larger.quotient(&Partition::by_key(rights));
    drop_unreached(pair, budget).map(|()| false)
}

/// Drops the states of the larger automaton that no word of the smaller one leads to.
pub(super) fn drop_unreached(pair: &mut Pair, budget: &Budget) -> Result<(), Limit> {
    drop_unread_letters(pair);
    if let Some(reached) =
        within_steps(budget, PRODUCT_STEPS_PER_SIZE * pair.size() as u64, |budget| {
            reached_in_product(pair, budget)
        })?
    {
        pair.larger.retain(&reached);
    }
    pair.larger.trim(budget).map(drop)
}

fn reached_in_product(
    Pair { smaller, larger }: &Pair,
    budget: &Budget,
) -> Result<Vec<bool>, Limit> {
    let mut meter = Meter::new(budget);
    let (mut reached, mut missing) = (vec![false; larger.state_count()], larger.state_count());
    meter.grow::<u64>(smaller.initial.len() * larger.initial.len())?;
    let mut stack: Vec<(u32, u32)> = smaller
        .initial
        .iter()
        .flat_map(|&left| larger.initial.iter().map(move |&right| (left, right)))
        .collect();
    let mut seen: FxHashSet<(u32, u32)> = stack.iter().copied().collect();
    while let Some((left, right)) = stack.pop().filter(|_| missing > 0) {
        missing -= usize::from(!std::mem::replace(&mut reached[right as usize], true));
        for step in &smaller.lts.steps[left] {
            let replies = larger.lts.on(right, step.letter);
            meter.tick(4 + 8 * replies.len())?;
            stack.extend(
                replies
                    .iter()
                    .map(|reply| (step.target, reply.target))
                    .filter(|&next| seen.insert(next)),
            );
        }
    }
    Ok(reached)
}
