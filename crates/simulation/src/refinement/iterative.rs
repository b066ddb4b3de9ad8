//! Algorithms 2–4: the greatest successor-set simulation, by counting.
//!
//! The tables have the paper's meaning, but all are laid out by the successor set `T` of the left
//! system, and removals are handled for one `T` at a time, which keeps their rows in the cache.

use std::collections::VecDeque;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Charge, Meter, bits};

use super::Systems;
use crate::removals::Removals;

/// The greatest alternating simulation inside `sim`. The pairs that it drops go into `removals`.
pub(super) fn relation(
    systems: &Systems,
    mut sim: BitMatrix,
    mut removals: Option<&mut Removals>,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let Systems { left, right, .. } = systems;
    let (sets, width) = (left.members.len(), right.state_count());
    let ((left_owners, left_holders), (right_owners, right_holders)) =
        (left.predecessors(), right.predecessors());
    let mut meter = Meter::new(budget);
    let _counters = Charge::of::<[u32; 2]>(sets.saturating_mul(width), budget)?;

    // `companion[T][T']`: each member of T' may still simulate a member of T.
    let mut companion =
        BitMatrix::from_rows(sets, right.members.len(), budget, |_, row| row.fill(!0))?;
    // `answers[T][w']` counts the sets of w' in `companion[T]`; `matches[T][w']` the members of T
    // that w' may still simulate. Where the latter is zero, w' waits in `remove[T]`.
    let (mut answers, mut matches) = (Vec::<u32>::new(), Vec::<u32>::new());
    let mut remove = BitMatrix::empty(sets, width, budget)?;
    for (set, members) in (0..).zip(left.members.rows()) {
        meter.tick(width * (1 + members.len()))?;
        answers.extend(right.actions.rows().map(|actions| actions.len() as u32));
        for other in right.states() {
            let count = members.iter().filter(|&&member| sim.get(member, other)).count();
            matches.push(count as u32);
            if count == 0 {
                remove.insert(set, other);
            }
        }
    }

    let (mut queue, mut is_queued) = (VecDeque::from_iter(0..sets as u32), vec![true; sets]);
    let (mut unmatched, mut unanswering) = (vec![0; remove.width()], Vec::new());
    while let Some(set) = queue.pop_front() {
        is_queued[set as usize] = false;
        unmatched.copy_from_slice(remove.row(set));
        remove.row_mut(set).fill(0);
        meter.tick(4 + unmatched.len() + 16 * bits::count(&unmatched))?;
        // PruneSimStrSucc.
        let (companions, counts) =
            (companion.row_mut(set), &mut answers[set as usize * width..][..width]);
        for &answer in bits::members(&unmatched).flat_map(|other| &right_holders[other]) {
            if bits::contains(companions, answer) {
                bits::remove(companions, answer);
                for &owner in &right_owners[answer] {
                    counts[owner as usize] -= 1;
                    unanswering.extend((counts[owner as usize] == 0).then_some(owner));
                }
            }
        }
        // PruneSimStr.
        for &state in &left_owners[set] {
            meter.tick(4 * unanswering.len())?;
            for &other in &unanswering {
                if !sim.get(state, other) {
                    continue;
                }
                sim.remove(state, other);
                if let Some(removals) = &mut removals {
                    removals.note(state, other as usize / 64, [1 << (other % 64)])?;
                }
                for &holder in &left_holders[state] {
                    let count = &mut matches[holder as usize * width + other as usize];
                    *count -= 1;
                    if *count == 0 {
                        remove.insert(holder, other);
                        queue.extend(
                            (!std::mem::replace(&mut is_queued[holder as usize], true))
                                .then_some(holder),
                        );
                    }
                }
            }
        }
        unanswering.clear();
    }
    Ok(sim)
}
