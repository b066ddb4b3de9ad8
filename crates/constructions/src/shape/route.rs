//! The cheapest steps from an automaton to a shape.

use crate::conditions::{
    as_buchi, as_generalized_buchi, as_parity, as_rabin, as_streett, by_cycle_decomposition,
    marks_on_edges, marks_on_states, to_generalized_buchi,
};
use crate::internal::{completed, determinized};
use crate::{simplify_acceptance, to_buchi, without_alternation};
use omegakit_automata_core::internal::{AsGraph, Draft};
use omegakit_automata_core::{
    Acceptance, AnyAutomaton, Automaton, Budget, Error, Limit, Parity, is_deterministic, trim,
};

use super::{Condition, Effort, Marks, Shape};
use crate::edges::without_parallel_edges;
use crate::limit_deterministic::{Source, good_for_mdps};
use crate::reduction::with_effort;

pub(super) fn follow(
    input: AnyAutomaton,
    shape: &Shape,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let mut automaton = without_alternation(input, budget)?;
    if shape.is_limit_deterministic {
        automaton.graph().require_infinite("limit-determinism")?;
        if shape.is_monitor {
            automaton = safety_closure(&automaton, budget)?;
        }
        let deterministic =
            |turn: &Budget| Ok(determinized(&(&automaton).into(), turn)?.into_automaton());
        return limit_deterministic(&deterministic, &|_| Ok(automaton.clone()), shape, budget);
    } else if automaton.is_finite() {
        return crate::finite::reshape(automaton, shape, shape.is_complete, budget);
    } else if shape.is_monitor {
        automaton = safety_closure(&automaton, budget)?;
    }
    if shape.is_deterministic && !is_deterministic(&automaton, budget)? {
        automaton = determinized(&automaton.into(), budget)?.into_automaton();
        budget.check()?;
        // On a parity automaton this adds no state, and leaves the fewest priorities.
        automaton = by_cycle_decomposition(&automaton, budget)?;
        if shape.is_monitor {
            automaton = safety_closure(&automaton, budget)?;
        }
    }
    let states = automaton.state_count();
    automaton = converted(automaton, shape, budget)?;
    automaton = match shape.marks {
        Some(Marks::States) => marks_on_states(&automaton, budget)?,
        Some(Marks::Edges) => marks_on_edges(&automaton),
        None => automaton,
    };
    let has_grown = automaton.state_count() > states;
    if let Some(effort) = shape.effort.or(has_grown.then_some(Effort::Medium)) {
        automaton = with_effort(&automaton, effort, budget)?.into_automaton();
        budget.check()?;
    }
    if shape.is_complete {
        automaton = completed(&automaton, budget)?;
    }
    if shape.marks == Some(Marks::Edges) {
        automaton = marks_on_edges(&automaton);
    }
    // Reducing can leave colours spare, and a sink can need a new one.
    let result = respelled(&automaton, shape.condition, budget)?
        .ok_or_else(|| Error::Internal(format!("{} has lost its kind", automaton.acceptance())))?;
    // Overlapping edges that agree in target and marks are no choice, but HOA's `deterministic` forbids them.
    Ok(if shape.is_deterministic { without_parallel_edges(result, budget)? } else { result })
}

/// The limit-deterministic automaton of this `shape`, from ways to a `deterministic` parity automaton and to any other.
///
/// # Errors
/// Fails if the shape asks for determinism too, or for another condition than Büchi.
pub fn limit_deterministic(
    deterministic: &Source<'_>,
    nondeterministic: &Source<'_>,
    shape: &Shape,
    budget: &Budget,
) -> Result<Automaton, Error> {
    if shape.is_deterministic {
        return Err(Error::Invalid(
            "ask for a deterministic automaton or a limit-deterministic one, not both".into(),
        ));
    } else if !matches!(
        shape.condition,
        Condition::Any | Condition::Buchi | Condition::GeneralizedBuchi
    ) {
        return Err(Error::Invalid("a limit-deterministic automaton has Büchi acceptance".into()));
    }
    let mut automaton = good_for_mdps(deterministic, nondeterministic, budget)?;
    if shape.marks == Some(Marks::States) {
        automaton = with_effort(&marks_on_states(&automaton, budget)?, Effort::Low, budget)?
            .into_automaton();
    }
    if shape.is_complete {
        automaton = completed(&automaton, budget)?;
    }
    // Overlapping edges that agree in target and marks would look like a choice.
    Ok(without_parallel_edges(automaton, budget)?)
}

fn safety_closure(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let mut draft = Draft::copy_of(trim(automaton, budget)?.automaton().graph());
    draft.header = draft.header.with_acceptance(Acceptance::all());
    draft.state_marks.fill(0);
    draft.links.iter_mut().for_each(|(_, link)| link.marks = 0);
    Ok(draft.into_automaton())
}

/// The convention in which `acceptance` is written, if it is a parity condition with HOA's numbering.
pub(crate) fn own_convention(acceptance: &Acceptance) -> Option<Parity> {
    let conventions = [Parity::MinEven, Parity::MinOdd, Parity::MaxEven, Parity::MaxOdd];
    conventions.into_iter().find(|&it| *acceptance == Acceptance::parity(it, acceptance.sets()))
}

/// The automaton under `condition`, if new marks are all that this takes.
fn respelled(
    automaton: &Automaton,
    condition: Condition,
    budget: &Budget,
) -> Result<Option<Automaton>, Limit> {
    match condition {
        Condition::Any => Ok(Some(automaton.clone())),
        Condition::Buchi => as_buchi(automaton, budget),
        Condition::GeneralizedBuchi => as_generalized_buchi(automaton, budget),
        Condition::AnyParity => {
            let convention = own_convention(automaton.acceptance()).unwrap_or(Parity::MinEven);
            as_parity(automaton, convention, budget)
        }
        Condition::Parity(convention) => as_parity(automaton, convention, budget),
        Condition::Rabin => as_rabin(automaton, budget),
        Condition::Streett => as_streett(automaton, budget),
    }
}

/// The automaton under a condition of the kind that `shape` asks for.
fn converted(automaton: Automaton, shape: &Shape, budget: &Budget) -> Result<Automaton, Error> {
    let respelled = |automaton: &Automaton| respelled(automaton, shape.condition, budget);
    if let Some(done) = respelled(&automaton)? {
        return Ok(done);
    }
    // A cycle that no accepted word reaches would still count in the decomposition.
    let automaton = simplify_acceptance(trim(&automaton, budget)?.automaton(), budget)?;
    if let Some(done) = respelled(&automaton)? {
        return Ok(done);
    }
    let is_of_buchi_kind =
        matches!(shape.condition, Condition::Buchi | Condition::GeneralizedBuchi);
    let result =
        if shape.is_deterministic || !is_of_buchi_kind && is_deterministic(&automaton, budget)? {
            let parity = by_cycle_decomposition(&automaton, budget)?;
            if is_of_buchi_kind { as_buchi(&parity, budget)? } else { Some(parity) }
        } else if matches!(shape.condition, Condition::GeneralizedBuchi | Condition::Streett) {
            Some(to_generalized_buchi(&automaton, budget)?)
        } else if shape.marks.map_or(automaton.is_state_based(), |marks| marks == Marks::States) {
            Some(to_buchi(automaton, budget)?)
        } else {
            Some(by_cycle_decomposition(&to_generalized_buchi(&automaton, budget)?, budget)?)
        };
    result.as_ref().map_or(Ok(None), respelled)?.ok_or(Error::NoDeterministicBuchi)
}
