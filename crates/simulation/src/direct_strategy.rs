//! The challenger's strategy against forward or backward simulation, read off a ranking of the lost pairs.

use omegakit_automata_core::internal::explicit::Step;
use omegakit_automata_core::{Budget, Limit, StateId};
use omegakit_support::{Charged, Meter, Numbering};

use crate::letters::Letters;
use crate::quotient::System;
use crate::{Action, Challenge};

/// From the `starts`, which must be lost. In each lost pair whose flags match, the challenger must have a
/// move whose answers are all lost and of lower `rank`.
pub(crate) fn strategy(
    [left, right]: &[System; 2],
    is_backward: bool,
    mut starts: impl Iterator<Item = (u32, u32)>,
    rank: impl Fn(u32, u32) -> u64,
    letters: &mut Letters,
    budget: &Budget,
) -> Result<Vec<Challenge>, Limit> {
    let is_mismatch =
        |one: u32, other: u32| left.flags[one as usize] & !right.flags[other as usize] != 0;
    let rank = |one, other| if is_mismatch(one, other) { 0 } else { rank(one, other) };

    let (mut pairs, mut meter) = (Charged::<Numbering<_>>::new(budget), Meter::new(budget));
    starts.try_for_each(|start| pairs.number(start).map(drop))?;
    let mut strategy = Charged::<Vec<_>>::new(budget);
    while let Some((one, other)) = pairs.key(strategy.len()) {
        let answers = |step: &Step| right.lts.on(other, step.letter).iter().map(|it| it.target);
        let steps = if is_mismatch(one, other) { &[][..] } else { &left.lts.steps[one] };
        meter.tick(16 + steps.iter().map(|step| 4 + 4 * answers(step).len()).sum::<usize>())?;
        let best =
            steps.iter().min_by_key(|step| answers(step).map(|it| rank(step.target, it)).max());
        let (mut action, mut next) = (Action::Mismatch, Vec::new());
        if let Some(step) = best {
            let (letter, state) = (letters.letter(step.letter)?, StateId::new(step.target));
            action = match is_backward {
                true => Action::StepBack { letter, source: state },
                false => Action::Step { letter, target: state },
            };
            for answer in answers(step) {
                next.push(pairs.number((step.target, answer))? as usize);
            }
        }
        strategy.push(Challenge {
            pair: (StateId::new(one), StateId::new(other)),
            action,
            next,
        })?;
    }
    Ok(strategy.into_inner())
}
