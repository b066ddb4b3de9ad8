//! The methods whose result is minimal, and which rebuild the automaton to get there.

use omegakit_automata_core::internal::{AsGraph, Journal};
use omegakit_automata_core::{Automaton, Budget, Error, Limit, Reduction, is_deterministic, trim};
use omegakit_dpa_reduce as parity;
use omegakit_support::{NONE, overtime};

use super::auto::auto;
use crate::determinize;

fn trimmed_parity(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    Ok(trim(determinize(automaton, budget)?.automaton(), budget)?.into_automaton())
}

pub(super) fn note_rebuilt(
    journal: &mut Journal,
    name: &str,
    before: &Automaton,
    after: &Automaton,
) {
    let sizes = |it: &Automaton| (it.state_count(), it.edge_count());
    journal.rename(&vec![NONE; before.state_count()]);
    journal.record(name, sizes(before), sizes(after));
}

pub(super) fn exact(automaton: &Automaton, budget: &Budget) -> Result<Reduction, Error> {
    if !is_deterministic(automaton, budget)? {
        return Err(Error::Unsupported(
            "exact minimisation needs a deterministic automaton; determinize this one first".into(),
        ));
    }
    let (mut journal, mut reduced) = Journal::after(auto(automaton, budget)?);
    if automaton.is_finite() || journal.interrupted.is_some() {
        return journal.conclude(Ok(reduced), automaton);
    } else if reduced.acceptance() != automaton.acceptance() || !is_deterministic(&reduced, budget)?
    {
        (journal, reduced) = (Journal::new(automaton.state_count()), automaton.clone());
    }
    let search = |journal: &mut Journal| {
        let start = journal.absorb(trim(&reduced, budget)?);
        let is_parity = start.graph().header.formula().priorities().is_some();
        let reference = if is_parity { start.clone() } else { trimmed_parity(&start, budget)? };
        Ok::<_, Error>((parity::internal::minimal(&start, &reference, budget)?, start))
    };
    let mut later = journal.clone();
    let ((mut result, limit), start) = match search(&mut later) {
        Err(Error::Limit(limit)) => return interrupted(journal, reduced, limit),
        found => found?,
    };
    if result.state_count() < start.state_count() {
        let (config, budget) = (parity::Config::default(), &overtime(budget, result.edge_count()));
        // The solver picks any priorities that will do.
        if parity::applies_to(&result, budget) == Ok(true) {
            result = parity::reduce(&result, &config.methods([parity::Method::Normalise]), budget)?
                .into_automaton();
        }
        note_rebuilt(&mut later, "exact", &start, &result);
    } else {
        result = start;
    }
    later.interrupted = limit;
    later.conclude(Ok(result), automaton)
}

fn interrupted(mut journal: Journal, best: Automaton, limit: Limit) -> Result<Reduction, Error> {
    journal.interrupted = Some(limit);
    journal.conclude(Ok(best.clone()), &best)
}

pub(super) fn history_deterministic(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Reduction, Error> {
    automaton.graph().require_infinite("history-deterministic minimisation")?;
    let result =
        parity::internal::history_deterministic(&trimmed_parity(automaton, budget)?, budget)?;
    let mut journal = Journal::new(automaton.state_count());
    note_rebuilt(&mut journal, "history-deterministic", automaton, &result);
    journal.conclude(Ok(result), automaton)
}
