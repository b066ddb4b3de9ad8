//! The challenger's strategy without fairness, read off the order in which pairs were removed.

use omegakit_automata_core::{Budget, Limit, StateId};
use omegakit_support::{Charged, Meter, Numbering, sort_unique};

use super::{Systems, ids};
use crate::outcome::{Action, Challenge, Reply};
use crate::removals::Removals;

/// From the `initial` pair, which must be outside the simulation.
pub(super) fn strategy(
    systems: &Systems,
    removals: &Removals,
    initial: [u32; 2],
    budget: &Budget,
) -> Result<Vec<Challenge>, Limit> {
    let Systems { left, right, .. } = systems;
    let matches = |set: u32, reply: u32| {
        left.members[set].iter().copied().filter(move |&own| systems.look_alike(own, reply))
    };
    // Against an action of each side: the rank that the best reply leaves, and that reply.
    let best_reply = |set: u32, offer: u32| {
        let rank = |reply: u32| matches(set, reply).map(|own| removals.rank(own, reply)).max();
        let replies = right.members[offer].iter().map(|&reply| (rank(reply), reply));
        replies.min().expect("an action has a successor")
    };
    let (mut pairs, mut meter) = (Charged::<Numbering<_>>::new(budget), Meter::new(budget));
    pairs.number((initial[0], initial[1]))?;
    let mut strategy = Charged::<Vec<_>>::new(budget);
    while let Some((one, other)) = pairs.key(strategy.len()) {
        let sets = if systems.look_alike(one, other) { &left.actions[one] } else { &[][..] };
        let offers = &right.actions[other];
        let owns: usize = sets.iter().map(|&set| left.members[set].len()).sum();
        let replies: usize = offers.iter().map(|&offer| right.members[offer].len()).sum();
        meter.tick(16 + 4 * owns * replies)?;
        let rank = |&set: &u32| offers.iter().map(|&offer| best_reply(set, offer).0).max();
        let (mut action, mut next) = (Action::Mismatch, Vec::new());
        if let Some(set) = sets.iter().copied().min_by_key(rank) {
            let mut replies = Vec::new();
            for &offer in offers {
                let (_, pick) = best_reply(set, offer);
                replies.push(Reply { offer: ids(&right.members[offer]), pick: StateId::new(pick) });
                for own in matches(set, pick) {
                    next.push(pairs.number((own, pick))? as usize);
                }
            }
            sort_unique(&mut next);
            action = Action::Choice { successors: ids(&left.members[set]), replies };
        }
        strategy.push(Challenge {
            pair: (StateId::new(one), StateId::new(other)),
            action,
            next,
        })?;
    }
    Ok(strategy.into_inner())
}
