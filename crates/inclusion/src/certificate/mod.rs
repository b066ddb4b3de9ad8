//! Proofs of inclusion, in the format that the manual's page on certificates specifies.
//!
//! The engines decide on automata that they have rewritten in ways for which no short proof is known. So
//! a yes is proved a second time, on the caller's own states, by the few routes that leave evidence.

mod antichain;
mod forward;
mod goal;
mod relations;
#[cfg(test)]
pub(crate) mod tests;
mod text;

use std::fmt::Write;
use std::sync::OnceLock;

use omegakit_automata_core::internal::{AsGraph, Graph, everything};
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, is_deterministic};
use omegakit_ltl::Operand;
use omegakit_support::{Race, effort};

use crate::{Config, check};
use goal::{Left, Right, over_its_letters};
use text::Text;

/// A way to prove the last goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// The rule `simulation`, with bisimilar states.
    Bisimulation,
    /// The rule `forward`, on the product with the determinisation.
    Product,
    /// The same, where the left side is merged into one state.
    Universal,
    /// The rule `forward`, with loops from the minimal sets only.
    Antichain,
    Simulation,
    Backward,
}

pub(crate) const ROUTES: [(&str, Route); 6] = [
    ("bisimulation", Route::Bisimulation),
    ("simulation", Route::Simulation),
    ("backward", Route::Backward),
    ("product", Route::Product),
    ("antichain", Route::Antichain),
    ("universal", Route::Universal),
];

/// Refuses the operands that the checker would.
pub(crate) fn certifiable(operand: &Operand) -> Result<&Automaton, Error> {
    let kind = match operand {
        _ if crate::systems::has_deadlocks(operand) => {
            return Err(Error::Unsupported(
                "there are no certificates for a system with deadlocks".into(),
            ));
        }
        Operand::Automaton(AnyAutomaton::Nondeterministic(plain)) => return Ok(plain),
        Operand::Automaton(_) => "an alternating automaton",
        Operand::Formula(_) => "a formula",
    };
    Err(Error::Unsupported(format!(
        "there are no certificates for {kind}; convert it to an automaton without alternation first"
    )))
}

/// What is known to hold.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Claim<'a> {
    Included(&'a Automaton, &'a Automaton),
    Equivalent(&'a Automaton, &'a Automaton),
    Universal(&'a Automaton),
}

pub(crate) fn certify(claim: Claim<'_>, config: &Config, budget: &Budget) -> Result<String, Error> {
    let all;
    let (files, goals) = match claim {
        Claim::Included(a, b) => (vec![a, b], vec![("A B", a, b)]),
        Claim::Equivalent(a, b) => (vec![a, b], vec![("A B", a, b), ("B A", b, a)]),
        Claim::Universal(a) => {
            all = everything(a.alphabet())?;
            (vec![a], vec![("all A", &all, a)])
        }
    };
    let mut text = Text::new(&files, budget)?;
    for (name, left, right) in goals {
        _ = writeln!(text.goals, "goal {name}");
        prove(left.graph(), right, config, &mut text, budget)?;
        text.goals += "end\n";
    }
    Ok(text.finish())
}

fn prove(
    original: &Graph,
    right: &Automaton,
    config: &Config,
    text: &mut Text,
    budget: &Budget,
) -> Result<(), Error> {
    if config.route.is_none() && is_deterministic(right, budget)? {
        text.goals += "rule product\n";
        return Ok(());
    }
    let (left, buchi) = (Left::new(original, budget)?, Right::new(right, budget)?);
    let is_universal = OnceLock::new();
    let universal = |budget: &Budget| match is_universal.get() {
        Some(&known) => Ok(known),
        None => check(over_its_letters(original), right, &Config::default(), budget)
            .map(|it| *is_universal.get_or_init(|| it.holds())),
    };
    let by = |route: Route, steps: u64, budget: &Budget| {
        let mut proof = text.fork();
        let merged;
        let left = match route {
            Route::Universal if !universal(budget)? => return Ok(None),
            Route::Universal => {
                merged = Left::merged_into_one(original, &mut proof, budget)?;
                &merged
            }
            _ => &left,
        };
        proof.goals += &buchi.lines;
        let applies = match route {
            Route::Bisimulation | Route::Simulation | Route::Backward => {
                relations::prove(route, left, &buchi, &mut proof, budget)?
            }
            _ => {
                forward::prove(left, &buchi, route == Route::Antichain, steps, &mut proof, budget)?;
                true
            }
        };
        Ok::<_, Error>(applies.then_some(proof))
    };
    let edges = left.graph().links.items().len() + right.edge_count();
    let first_turn = effort::CERTIFICATE_FIRST_TURN.of(edges);
    let mut race = Race::new(&config.within(budget));
    for (name, route) in
        ROUTES.into_iter().filter(|it| config.route.is_none_or(|only| only == it.0))
    {
        let mut turns = effort::back_off(first_turn);
        race.enter(name, move |budget| by(route, turns.next().unwrap_or(u64::MAX), budget));
    }
    let proof = race.run_in_rounds(first_turn)?;
    drop(race);
    text.join(proof.ok_or_else(|| Error::Unsupported("this route gives no certificate".into()))?)
}
