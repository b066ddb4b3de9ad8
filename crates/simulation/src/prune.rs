//! Transition pruning, after Clemente and Mayr, "Efficient reduction of nondeterministic automata
//! with application to language inclusion testing".
//!
//! An edge goes when another on the same letter is better. Which relations may be combined is the
//! caller's concern; each call uses one rule, and the relations are stale afterwards.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::explicit::{Lts, Nba, Step};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Csr, Meter, bits};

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

/// The rule in which both the source and the target may be larger, and one of them strictly so: the
/// source if `strict_source`, else the target. The strict relation must be a plain simulation.
pub(crate) fn prune_by_both(
    nba: &mut Nba,
    sources: &BitMatrix,
    targets: &BitMatrix,
    strict_source: bool,
    budget: &Budget,
) -> Result<(), Limit> {
    let lts = &nba.lts;
    nba.lts = without(lts, budget, |source, step, _, work| {
        *work += sources.width();
        let mut others = bits::members(sources.row(source))
            .filter(|&other| !strict_source || !sources.get(other, source));
        others.any(|other| {
            *work += 4;
            let is_better = |better: &Step| {
                targets.get(step.target, better.target)
                    && (strict_source || !targets.get(better.target, step.target))
            };
            lts.on(other, step.letter).iter().any(is_better)
        })
    })?;
    Ok(())
}

/// The rule (equal source, strictly larger target) for a preorder within language inclusion, which
/// is sound where the better edge lies on no cycle: a run can switch to such edges only finitely often.
pub fn prune_by_transient_edges(
    nba: &mut Nba,
    order: &BitMatrix,
    budget: &Budget,
) -> Result<(), Limit> {
    let (components, initial) = (nba.lts.components(budget)?, nba.initial.clone());
    nba.lts = without(&nba.lts, budget, |source, step, siblings, _| {
        siblings.iter().any(|other| {
            !components.same(source, other.target) && order.is_strict(step.target, other.target)
        })
    })?;
    nba.initial.retain(|&state| !initial.iter().any(|&other| order.is_strict(state, other)));
    Ok(())
}
