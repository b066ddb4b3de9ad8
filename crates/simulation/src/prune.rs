//! Transition pruning, after Clemente and Mayr, "Efficient reduction of nondeterministic automata
//! with application to language inclusion testing".
//!
//! An edge goes when another on the same letter is better. Which relations may be combined is the
//! caller's concern; each call uses one rule, and the relations are stale afterwards.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::{BitMatrix, Csr, Lts, Meter, Nba, Step};
use omegakit_automata_core::{Budget, Limit};

/// Drops the steps that `is_useless(source, step, siblings on the letter)`.
pub(crate) fn without(
    lts: &Lts,
    budget: &Budget,
    mut is_useless: impl FnMut(u32, Step, &[Step], &mut usize) -> bool,
) -> Result<Lts, Limit> {
    let (mut meter, mut kept) = (Meter::new(budget), Csr::default());
    for source in lts.states() {
        for siblings in lts.by_letter(source) {
            for &step in siblings {
                let mut work = siblings.len();
                if !is_useless(source, step, siblings, &mut work) {
                    kept.push(step);
                }
                meter.tick(work)?;
            }
        }
        kept.end_row();
    }
    Ok(Lts { steps: kept, letters: lts.letters })
}

fn without_smaller_targets(lts: &Lts, order: &BitMatrix, budget: &Budget) -> Result<Lts, Limit> {
    without(lts, budget, |_, step, siblings, _| {
        siblings.iter().any(|other| order.is_strict(step.target, other.target))
    })
}

/// The rule (equal source, strictly larger target), for a preorder within direct trace inclusion.
/// Initial states count as targets. Tells whether anything went.
pub fn prune_by_targets(nba: &mut Nba, order: &BitMatrix, budget: &Budget) -> Result<bool, Limit> {
    let (before, initial) = (nba.lts.step_count(), nba.initial.clone());
    nba.lts = without_smaller_targets(&nba.lts, order, budget)?;
    nba.initial.retain(|&state| !initial.iter().any(|&other| order.is_strict(state, other)));
    Ok(nba.lts.step_count() < before || nba.initial.len() < initial.len())
}

/// The rule (strictly larger source, equal target), for a preorder within backward trace
/// inclusion. Tells whether anything went.
pub fn prune_by_sources(nba: &mut Nba, order: &BitMatrix, budget: &Budget) -> Result<bool, Limit> {
    let pruned = without_smaller_targets(&nba.lts.reversed(), order, budget)?;
    let has_changed = pruned.step_count() < nba.lts.step_count();
    if has_changed {
        nba.lts = pruned.reversed();
    }
    Ok(has_changed)
}
