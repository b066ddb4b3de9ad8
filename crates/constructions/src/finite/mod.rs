//! Automata of finite words and weak traces, where the constructions for infinite words do not do as they are.

pub(crate) mod branching;
pub(crate) mod marker;
mod minimal;
pub(crate) mod weak;

use omegakit_automata_core::internal::{AsGraph, Journal};
use omegakit_automata_core::{Automaton, Budget, Error, Reduction, is_deterministic, trim};
use omegakit_simulation as simulation;
use omegakit_support::{NONE, effort, nested, overtime, within_steps};

use crate::complete::{completed, negated};
use crate::edges::without_parallel_edges;
use crate::reduction::with_effort;
use crate::shape::{Condition, Marks, Shape};
use marker::EndMarker;
pub(crate) use minimal::minimal;

/// The minimal deterministic automaton of the words that `automaton` rejects.
pub(crate) fn complement(automaton: &Automaton, budget: &Budget) -> Result<Reduction, Error> {
    trim(&negated(minimal(automaton, budget)?.automaton(), budget)?, budget)
}

/// The minimal automaton if `automaton` is deterministic. Otherwise what `method` makes of it; after `Auto`,
/// the minimal deterministic automaton if that is cheap to find and no larger.
pub(crate) fn reduce(
    automaton: &Automaton,
    method: simulation::Method,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let mut journal = Journal::new(automaton.state_count());
    let mut attempt = || {
        if is_deterministic(automaton, budget)? {
            return Ok(journal.absorb(minimal(automaton, budget)?));
        }
        let counted = nested(budget);
        let result = by_simulation(automaton, method, &mut journal, &counted)?;
        if method != simulation::Method::Auto {
            return Ok(result);
        }
        let steps = effort::determinisation_detour(counted.progress());
        Ok(match within_steps(budget, steps, |budget| minimal(&result, budget)) {
            Ok(Some(other)) if size(other.automaton()) < size(&result) => journal.absorb(other),
            Err(Error::Limit(limit)) => {
                journal.interrupted = Some(limit);
                result
            }
            other => other.map(|_| result)?,
        })
    };
    let result = attempt();
    journal.conclude(result, automaton)
}

fn size(automaton: &Automaton) -> (usize, usize) {
    (automaton.state_count(), automaton.edge_count())
}

/// Notes that `new` has taken the place of `old`, with which it shares no states.
fn record_rebuilt(journal: &mut Journal, name: &str, old: &Automaton, new: &Automaton) {
    journal.rename(&vec![NONE; old.state_count()]);
    journal.record(name, size(old), size(new));
}

fn by_simulation(
    automaton: &Automaton,
    method: simulation::Method,
    journal: &mut Journal,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let marker = EndMarker::outside(automaton.alphabet());
    let config = simulation::Config::default().methods([method]);
    let reduction = simulation::reduce(&marker.append(automaton)?, &config, budget)?;
    let (mut own, late) = (journal.clone(), overtime(budget, automaton.edge_count()));
    own.rename(&Vec::from_iter(automaton.graph().states().map(|state| state + 1)));
    let reduced = own.absorb(reduction);
    let useful = own.absorb(trim(&reduced, &late)?);
    let result = own.absorb(trim(&marker.remove(&useful, automaton.alphabet(), &late)?, &late)?);
    // The state of the marker can outlast the reduction as a final state.
    if result.state_count() > automaton.state_count() {
        return Ok(automaton.clone());
    }
    *journal = own;
    Ok(result)
}

pub(crate) fn reshape(
    mut automaton: Automaton,
    shape: &Shape,
    is_complete: bool,
    budget: &Budget,
) -> Result<Automaton, Error> {
    if !matches!(shape.get_acceptance(), Condition::Any | Condition::Buchi) {
        automaton.graph().require_infinite("a choice of acceptance")?;
    } else if shape.get_marks() == Some(Marks::Edges) {
        automaton.graph().require_infinite("a mark on an edge")?;
    } else if shape.is_monitor() {
        automaton.graph().require_infinite("a monitor")?;
    }
    if shape.is_deterministic() && !is_deterministic(&automaton, budget)? {
        automaton = minimal(&automaton, budget)?.into_automaton();
    } else if let Some(effort) = shape.get_effort() {
        automaton = with_effort(&automaton, effort, budget)?.into_automaton();
        budget.check()?;
    }
    if is_complete {
        automaton = completed(&automaton, budget)?;
    }
    Ok(if shape.is_deterministic() {
        without_parallel_edges(automaton, budget)?
    } else {
        automaton
    })
}
