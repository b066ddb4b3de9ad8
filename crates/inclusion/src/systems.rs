//! What a question means for transition systems, whose runs may end.

use omegakit_automata_core::internal::{
    AsGraph, DEADLOCK, Draft, actions_of, add_deadlock_loops, dead_ends, only_actions,
};
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, DeadEnds, Error, with_dead_ends};
use omegakit_ltl::Operand;

use crate::Outcome;

const CHOICE: &str =
    "choose with --dead-ends ignore or --dead-ends repeat (the option dead_ends in a program)";

fn plain(operand: &Operand) -> Option<&Automaton> {
    match operand {
        Operand::Automaton(AnyAutomaton::Nondeterministic(automaton)) => Some(automaton),
        _ => None,
    }
}

/// Whether `operand` has a letter for deadlocks, as an `.aut` file with one does.
pub(crate) fn has_deadlocks(operand: &Operand) -> bool {
    matches!(operand, Operand::Automaton(it) if it.alphabet().deadlock().is_some())
}

/// `operand` without its deadlocks.
pub(crate) fn infinite_runs(operand: &Operand) -> Result<Operand, Error> {
    Ok(match operand {
        Operand::Automaton(automaton) => only_actions(automaton.clone())?.into(),
        formula => formula.clone(),
    })
}

/// Asks `decide` about the two operands, with their dead ends read as `choice` says. Without a choice, it is
/// an error if the answer depends on one that the formats leave open.
pub(crate) fn with_finite_runs(
    [smaller, larger]: [&Operand; 2],
    choice: Option<DeadEnds>,
    budget: &Budget,
    decide: impl Fn(&Operand, &Operand) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let repeated = |system: Option<&Automaton>, otherwise: &Operand| match system {
        Some(system) => with_dead_ends(system, DeadEnds::Repeat, budget).map(Operand::from),
        None => Ok(otherwise.clone()),
    };
    let system = |operand| plain(operand).filter(|it| it.graph().accepts_every_run());
    match (choice, larger) {
        (Some(DeadEnds::Repeat), _) => {
            decide(&repeated(plain(smaller), smaller)?, &repeated(system(larger), larger)?)
        }
        (Some(_), _) => decide(&infinite_runs(smaller)?, &infinite_runs(larger)?),
        (None, Operand::Formula(_)) => {
            let outcome = decide(smaller, larger)?;
            if let Some(system) = system(smaller).filter(|_| outcome.holds())
                && !dead_ends(system.graph(), budget)?.is_clear()
                && let Some(word) =
                    decide(&repeated(Some(system), smaller)?, larger)?.counterexample()
            {
                return Err(Error::Ambiguous(format!(
                    "the system has a dead end: the formula holds if no run ends there, but fails on \
                     {word} if a run stays there; {CHOICE}"
                )));
            }
            Ok(outcome)
        }
        (None, _) if !has_deadlocks(smaller) => refuse_converted(decide(smaller, larger)?),
        (None, _) => match system(larger) {
            Some(system) => decide(smaller, &stopping_anywhere(system)?.into()),
            None if has_deadlocks(larger) => decide(smaller, larger),
            None => {
                let infinite = decide(&infinite_runs(smaller)?, larger)?;
                if infinite.holds() && !decide(smaller, larger)?.holds() {
                    return Err(Error::Ambiguous(format!(
                        "the system has a deadlock, and the other automaton speaks of infinite runs only: it \
                         accepts all of those, but no run that stays in a deadlock; {CHOICE}"
                    )));
                }
                Ok(infinite)
            }
        },
    }
}

/// Each finite trace of the result goes on as a deadlock. So it accepts the runs of another system, which
/// end only where that is stuck, exactly if it has all traces of that system.
pub(crate) fn stopping_anywhere(system: &Automaton) -> Result<Automaton, Error> {
    let mut draft = Draft::copy_of(system.graph());
    add_deadlock_loops(&mut draft, system.graph().states())?;
    Ok(draft.into_automaton())
}

/// In HOA a deadlock is a proposition like any other, so a finite trace needs a deadlock on both sides.
fn refuse_converted(outcome: Outcome) -> Result<Outcome, Error> {
    let stops = |word: &omegakit_automata_core::Lasso| {
        word.cycle().iter().all(|it| it.name().is_none() && it.has(DEADLOCK))
    };
    if outcome.counterexample().is_some_and(stops) {
        return Err(Error::Ambiguous(
            "the automata were converted from transition systems and differ in a deadlock, which a \
             comparison of traces may not count; compare the originals"
                .into(),
        ));
    }
    Ok(outcome)
}

/// The actions or propositions of `system`, of which a formula may speak.
pub(crate) fn names_of(system: &AnyAutomaton) -> impl Iterator<Item = &str> {
    let splits = !system.alphabet().is_propositional();
    system
        .alphabet()
        .names()
        .flat_map(move |name| if splits { actions_of(name) } else { vec![name] })
}
