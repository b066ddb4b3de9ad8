//! What the method `auto` does to an automaton without alternation.

use super::minimal::note_rebuilt;
use crate::shape::Effort;
use crate::subsets::marked_subsets;
use crate::to_buchi;
use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Journal, has_fewest_states};
use omegakit_automata_core::{
    Acceptance, AcceptanceKind, Automaton, Budget, Error, Limit, Reduction, trim,
};
use omegakit_dpa_reduce as parity;
use omegakit_simulation as simulation;
use omegakit_support::{effort, nested, within_steps};

/// A degeneralisation with more copies of each state than this has little hope of ending smaller.
const MOST_COPIES: usize = 3;

/// As much of [`auto`] as `effort` allows.
pub(crate) fn with_effort(
    automaton: &Automaton,
    effort: Effort,
    budget: &Budget,
) -> Result<Reduction, Error> {
    match effort {
        Effort::Low if automaton.is_finite() => {
            crate::finite::reduce(automaton, simulation::Method::Bisimulation, budget)
        }
        Effort::Low => {
            let config = simulation::Config::default().methods([simulation::Method::Bisimulation]);
            simulation::reduce(automaton, &config, budget)
        }
        Effort::Medium => {
            let steps = effort::MEDIUM_EFFORT.of(automaton.edge_count());
            let mut journal = Journal::new(automaton.state_count());
            let result = within_steps(budget, steps, |budget| auto(automaton, budget))
                .map(|done| done.map_or_else(|| automaton.clone(), |it| journal.absorb(it)));
            // To run out of these steps is no limit of the caller's.
            if journal.interrupted == Some(Limit::Withdrawn) {
                journal.interrupted = budget.check().err();
            }
            journal.conclude(result, automaton)
        }
        Effort::High => auto(automaton, budget),
    }
}

/// Simulation may leave the automaton deterministic, and then the parity methods get their turn.
///
/// # Errors
/// Fails only if the result would exceed the limits.
pub fn auto(automaton: &Automaton, budget: &Budget) -> Result<Reduction, Error> {
    if automaton.is_finite() {
        return crate::finite::reduce(automaton, simulation::Method::Auto, budget);
    }
    // At a limit the reduction that follows says so, and changes nothing.
    let is_parity = |automaton: &Automaton| parity::applies_to(automaton, budget) == Ok(true);
    let (mut journal, mut result) = (Journal::new(automaton.state_count()), automaton.clone());
    if let Some(joint) = in_step(automaton, budget) {
        note_rebuilt(&mut journal, "subsets", automaton, &joint);
        result = joint;
    }
    if !is_parity(&result) {
        result = by_simulation(&result, &mut journal, budget)?;
        if !is_parity(&result) {
            return journal.conclude(Ok(result), automaton);
        }
    } else if automaton.acceptance().is(AcceptanceKind::Buchi)
        && let Ok(trimmed) = trim(&result, budget)
    {
        // The parity methods would keep a rejecting sink, so that a complete automaton stays so.
        result = journal.absorb(trimmed);
    }
    result = journal.absorb(parity::reduce(&result, &parity::Config::default(), budget)?);
    journal.conclude(Ok(result), automaton)
}

/// The simulation methods, and then a detour if it ends with fewer states.
fn by_simulation(
    automaton: &Automaton,
    journal: &mut Journal,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let counted = nested(budget);
    let result =
        journal.absorb(simulation::reduce(automaton, &simulation::Config::default(), &counted)?);
    if has_fewest_states(&result) {
        return Ok(result);
    }
    let (name, rebuilt) = if result.graph().is_buchi() {
        let steps = effort::determinisation_detour(counted.progress());
        // Determinisation starts with simulations of its own.
        let rebuilt = match effort::least_simulation(result.state_count()) <= steps {
            true => within_steps(budget, steps, |budget| through_determinism(&result, budget)),
            false => Ok(None),
        };
        ("determinisation", rebuilt)
    } else {
        let steps = effort::degeneralisation_detour(counted.progress());
        ("degeneralisation", within_steps(budget, steps, |budget| through_buchi(&result, budget)))
    };
    // A detour keeps what it had when a limit came, so only the budget tells that one did.
    let rebuilt = match rebuilt.map(Option::flatten) {
        Err(Error::Limit(limit)) => {
            journal.interrupted = Some(limit);
            None
        }
        rebuilt => {
            journal.interrupted = journal.interrupted.or(budget.check().err());
            rebuilt?
        }
    };
    let Some(smaller) = rebuilt.filter(|other| other.state_count() < result.state_count()) else {
        return Ok(result);
    };
    note_rebuilt(journal, name, &result, &smaller);
    Ok(smaller)
}

/// A union of deterministic Büchi automata with marks on edges as one deterministic automaton, if that has fewer
/// states. A word has only as many runs as there are initial states, so if marks recur, they do on one of those runs.
fn in_step(automaton: &Automaton, budget: &Budget) -> Option<Automaton> {
    let graph = automaton.graph();
    if graph.initial.len() < 2
        || automaton.is_state_based()
        || *automaton.acceptance() != Acceptance::buchi()
    {
        return None;
    }
    let build = |budget: &Budget| {
        let is_union = CompiledLabels::new(graph, budget)?.first_choice(graph)?.is_none();
        is_union.then(|| marked_subsets(automaton, budget)).transpose()
    };
    // At a limit the reduction that follows says so.
    let joint = within_steps(budget, effort::UNION_IN_STEP.of(automaton.edge_count()), build);
    let joint = joint.ok().flatten().flatten()?;
    (joint.state_count() < automaton.state_count()).then(|| of_the_kind(automaton, &joint))
}

/// No simulation finds the small deterministic automaton that some languages have.
fn through_determinism(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Error> {
    if automaton.state_count() <= 2 {
        return Ok(None);
    }
    let deterministic = crate::determinize(automaton, budget)?.into_automaton();
    if deterministic.state_count() >= automaton.state_count() {
        return Ok(None);
    }
    let buchi = to_buchi(deterministic, budget)?;
    let reduction = simulation::reduce(&buchi, &simulation::Config::default(), budget)?;
    Ok(Some(of_the_kind(automaton, reduction.automaton())))
}

/// Most rules need Büchi acceptance on states. This reduces a generalised Büchi automaton in that
/// form, and gives the result the condition and the kind of marks of the original.
fn through_buchi(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Error> {
    let (states, kind) = (automaton.state_count(), automaton.acceptance().kind());
    if states <= 1 || !matches!(kind, AcceptanceKind::Buchi | AcceptanceKind::GeneralizedBuchi) {
        return Ok(None);
    }
    let buchi = to_buchi(automaton, budget)?;
    if buchi.state_count() > MOST_COPIES * states {
        return Ok(None);
    }
    let rebuilt = of_the_kind(automaton, auto(&buchi, budget)?.automaton());
    if rebuilt.acceptance() != automaton.acceptance() {
        return Ok(None);
    }
    Ok(Some(simulation::reduce(&rebuilt, &simulation::Config::default(), budget)?.into_automaton()))
}

/// A Büchi automaton, with the condition of `original` and its marks in the same place.
fn of_the_kind(original: &Automaton, buchi: &Automaton) -> Automaton {
    let mut draft = Draft::copy_of(buchi.graph()).under(original.acceptance());
    draft.header.marks_on_edges = !original.is_state_based();
    draft.into_automaton()
}
