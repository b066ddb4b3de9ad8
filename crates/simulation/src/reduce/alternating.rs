//! Forward and mediated quotienting of alternating automata.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{Budget, Error};
use omegakit_support::{effort, within_steps};

use super::Method;
use crate::mediated::{self, Aba};
use crate::prune::without;

/// Repeats the paper's round until it changes nothing: one round is no fixpoint.
pub(super) fn run(
    aba: &mut Aba,
    method: Method,
    journal: &mut Journal,
    budget: &Budget,
) -> Result<(), Error> {
    let sizes = |aba: &Aba| (aba.state_count(), aba.lts.step_count());
    let start = sizes(aba);
    journal.rename(&aba.trim(budget)?);
    journal.record("trim", start, sizes(aba));
    loop {
        let (size, before) = (aba.size(), sizes(aba));
        let forward = mediated::forward(aba, budget)?;
        *aba = aba.unambiguous(&forward);
        if method == Method::Auto {
            // A step is useless beside one whose targets demand strictly less.
            let is_better = |own: u32, other: u32| {
                aba.is_below(own, other, &forward) && !aba.is_below(other, own, &forward)
            };
            aba.lts = without(&aba.lts, budget, |_, step, siblings, _| {
                siblings.iter().any(|other| is_better(step.target, other.target))
            })?;
        }
        let order = match method {
            Method::Mediated => Some(mediated::preorder(aba, &forward, budget)?),
            Method::Auto => within_steps(budget, effort::MEDIATED_PREORDER, |budget| {
                mediated::preorder(aba, &forward, budget)
            })?,
            _ => None,
        };
        let classes = order.as_ref().unwrap_or(&forward).equivalence();
        *aba = aba.renamed(&classes.block, classes.count);
        journal.rename(&classes.block);
        journal.rename(&aba.trim(budget)?);
        journal.record(if order.is_some() { "mediated" } else { "forward" }, before, sizes(aba));
        if aba.size() == size {
            return Ok(());
        }
    }
}
