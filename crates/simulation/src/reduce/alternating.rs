//! Quotienting of alternating automata.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::explicit::{Lts, Triple};
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Partition, effort, within_steps};

use super::Method;
use crate::mediated::{self, Aba};
use crate::prune::without;

/// Repeats the paper's round until it changes nothing: one round is no fixpoint.
pub(super) fn run(
    aba: &mut Aba,
    method: Method,
    is_buchi: bool,
    journal: &mut Journal,
    budget: &Budget,
) -> Result<(), Error> {
    let sizes = |aba: &Aba| (aba.state_count(), aba.lts.step_count());
    let start = sizes(aba);
    journal.rename(&aba.trim(budget)?);
    journal.record("trim", start, sizes(aba));
    let is_auto = method == Method::Auto;
    if method == Method::Bisimulation || is_auto && aba.state_count() > effort::LARGE_AUTOMATON {
        let (before, classes) = (sizes(aba), bisimulation(aba, budget)?);
        *aba = aba.renamed(&classes.block, classes.count);
        journal.rename(&classes.block);
        journal.record("bisimulation", before, sizes(aba));
        if !is_auto {
            return Ok(());
        } else if (aba.state_count() as u64).pow(2) > effort::MATRIX_CELLS.of(aba.size()) {
            journal.skip("forward");
            return Ok(());
        }
    }
    let method = if is_buchi { method } else { Method::Forward };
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

/// The coarsest bisimulation. Each conjunction counts as one more state, with a step to each member.
fn bisimulation(aba: &Aba, budget: &Budget) -> Result<Partition, Limit> {
    let (states, letter) = (aba.state_count(), aba.lts.letters as u32);
    let node = |set: u32| states as u32 + set;
    let choices = aba.lts.triples().map(|step| Triple { target: node(step.target), ..step });
    let members = aba.sets.slices().entries().map(|(set, &target)| Triple {
        source: node(set),
        letter,
        target,
    });
    let lts = Lts::new(states + aba.sets.len(), aba.lts.letters + 1, choices.chain(members));
    let kinds = lts.states().map(|node| aba.accepting.get(node as usize));
    let blocks = lts.bisimulation(Partition::by_key(kinds), budget)?.block;
    Ok(Partition::by_key(&blocks[..states]))
}
