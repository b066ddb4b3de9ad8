//! Near-linear steps that make a pair smaller.

use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal as simulation;
use omegakit_support::{Charged, FixedBitSet, Meter, Numbering, Partition, effort, within_steps};
use rustc_hash::FxHashSet;

use crate::alignment::drop_unread_letters;
use crate::pair::Pair;

/// A smaller pair, unless bisimulation already shows inclusion.
pub(super) fn cheaply(pair: &Pair, budget: &Budget) -> Result<Option<Pair>, Limit> {
    let classes = simulation::bisimulation(&pair.smaller.beside(&pair.larger), budget)?;
    let (lefts, rights) = classes.block.split_at(pair.smaller.state_count());
    let starts: FxHashSet<u32> =
        pair.larger.initial.iter().map(|&state| rights[state as usize]).collect();
    if pair.smaller.initial.iter().all(|&state| starts.contains(&lefts[state as usize])) {
        return Ok(None);
    }
    let mut pair = Pair {
        smaller: pair.smaller.quotient(&Partition::by_key(lefts)),
        larger: pair.larger.quotient(&Partition::by_key(rights)),
    };
    drop_unreached(&mut pair, budget).map(|()| Some(pair))
}

/// Drops the states of the larger automaton that no word of the smaller one leads to.
pub(super) fn drop_unreached(pair: &mut Pair, budget: &Budget) -> Result<(), Limit> {
    drop_unread_letters(pair);
    if let Some(reached) =
        within_steps(budget, effort::INCLUSION_SHRINKING.of(pair.size()), |budget| {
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
) -> Result<FixedBitSet, Limit> {
    let mut meter = Meter::new(budget);
    let (mut reached, mut missing) =
        (FixedBitSet::with_capacity(larger.state_count()), larger.state_count());
    let mut pairs = Charged::<Numbering<(u32, u32)>>::new(budget);
    for &left in &smaller.initial {
        meter.tick(larger.initial.len())?;
        larger.initial.iter().try_for_each(|&right| pairs.number((left, right)).map(drop))?;
    }
    let mut next = 0;
    while let Some((left, right)) = pairs.key(next).filter(|_| missing > 0) {
        next += 1;
        missing -= usize::from(!reached.put(right as usize));
        for step in &smaller.lts.steps[left] {
            let replies = larger.lts.on(right, step.letter);
            meter.tick(4 + 8 * replies.len())?;
            replies
                .iter()
                .try_for_each(|reply| pairs.number((step.target, reply.target)).map(drop))?;
        }
    }
    Ok(reached)
}
