//! Forward simulation of alternating automata.

use std::collections::VecDeque;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Meter, bits};

use super::Aba;

/// `r` simulates `p` if it accepts whenever `p` does, and answers each step of `p` with one whose
/// targets each simulate some target of `p`.
pub(crate) fn forward(aba: &Aba, budget: &Budget) -> Result<BitMatrix, Limit> {
    let flags: Vec<u8> = aba.accepting.iter().map(|&accepts| u8::from(accepts)).collect();
    let (mut relation, mut meter) =
        (BitMatrix::implying(&flags, &flags, budget)?, Meter::new(budget));
    let into_set = aba
        .lts
        .steps
        .reversed(aba.sets.len(), |source, step| (step.target, (step.letter, source)))
        .into_sets();
    let holders = aba.sets.slices().reversed(aba.state_count(), |set, &member| (member, set));
    let (mut queue, mut is_queued) =
        (VecDeque::from_iter((0..aba.sets.len() as u32).rev()), vec![true; aba.sets.len()]);
    let (mut above, mut failing) = (vec![0; relation.width()], Vec::new());
    while let Some(set) = queue.pop_front() {
        is_queued[set as usize] = false;
        above.fill(0);
        aba.sets[set].iter().for_each(|&member| bits::unite(&mut above, relation.row(member)));
        let is_above =
            |other: u32| aba.sets[other].iter().all(|&member| bits::contains(&above, member));
        for &(letter, source) in &into_set[set] {
            meter.tick(above.len() + 8 * bits::count(relation.row(source)))?;
            let answers = |&candidate: &u32| {
                aba.lts.on(candidate, letter).iter().any(|step| is_above(step.target))
            };
            failing.extend(
                bits::members(relation.row(source)).filter(|candidate| !answers(candidate)),
            );
            if !failing.is_empty() {
                failing.drain(..).for_each(|candidate| relation.remove(source, candidate));
                queue.extend(
                    holders[source].iter().filter(|&&holder| {
                        !std::mem::replace(&mut is_queued[holder as usize], true)
                    }),
                );
            }
        }
    }
    Ok(relation)
}
