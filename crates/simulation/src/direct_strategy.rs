//! The challenger's strategy against forward or backward simulation, read off the engine's removals.

use omegakit_automata_core::internal::explicit::{Nba, Step};
use omegakit_automata_core::{Budget, Limit, StateId};
use omegakit_support::{BitMatrix, Charged, Meter, Numbering};

use crate::engine::simulation_with_removals;
use crate::letters::Letters;
use crate::removals::Removals;
use crate::{Action, Challenge};

/// From `start`, which no initial state of `right` may simulate.
pub(crate) fn strategy(
    [left, right]: [&Nba; 2],
    is_backward: bool,
    start: u32,
    letters: &mut Letters,
    budget: &Budget,
) -> Result<Vec<Challenge>, Limit> {
    let [(left_flags, left_lts), (right_flags, right_lts)] =
        [left, right].map(|side| match is_backward {
            true => (side.backward_flags(), side.lts.reversed()),
            false => (side.forward_flags(), side.lts.clone()),
        });
    let allowed = BitMatrix::implying(&left_flags, &right_flags, budget)?;
    let mut removals = Removals::new(left.state_count(), right.state_count(), budget)?;
    simulation_with_removals(&left_lts, &right_lts, allowed, Some(&mut removals), budget)?;
    let is_mismatch =
        |one: u32, other: u32| left_flags[one as usize] & !right_flags[other as usize] != 0;
    let rank = |one, other| if is_mismatch(one, other) { 0 } else { removals.rank(one, other) };

    let (mut pairs, mut meter) = (Charged::<Numbering<_>>::new(budget), Meter::new(budget));
    right.initial.iter().try_for_each(|&other| pairs.number((start, other)).map(drop))?;
    let mut strategy = Charged::<Vec<_>>::new(budget);
    while let Some((one, other)) = pairs.key(strategy.len()) {
        let answers = |step: &Step| right_lts.on(other, step.letter).iter().map(|it| it.target);
        let steps = if is_mismatch(one, other) { &[][..] } else { &left_lts.steps[one] };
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
