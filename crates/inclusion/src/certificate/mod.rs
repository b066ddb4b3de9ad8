//! Proofs of inclusion, in the format that the manual's page on certificates specifies.
//!
//! The engines decide on automata that they have renumbered and rewritten. So a yes is proved a second
//! time, from the caller's own states, by routes that do what the engines do and leave evidence.

mod antichain;
mod cases;
mod chain;
mod claim;
mod forward;
mod goal;
mod reductions;
mod relations;
mod rounds;
mod shadows;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod traces;
mod unfolding;

use std::cmp::Reverse;
use std::sync::OnceLock;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{Automaton, Budget, Error, Stage};
use omegakit_support::{Race, effort};

use crate::{Config, check};
pub(crate) use claim::Claim;
use goal::{Left, Right, over_its_letters};
use text::Text;

/// A way to prove that one automaton without alternation is included in another.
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
    /// The same without letter classes.
    SymbolicSimulation,
    Backward,
    /// A lemma for each reduction of either side, until a simulation with lookahead joins them.
    Reductions,
    /// The rule `forward`, with only the copies of the left run.
    Shadows,
    /// Splits, and the rule `forward` with a few right SCCs in each case.
    Cases,
}

pub(crate) const ROUTES: [(&str, Route); 10] = [
    ("bisimulation", Route::Bisimulation),
    ("simulation", Route::Simulation),
    ("backward", Route::Backward),
    ("product", Route::Product),
    ("antichain", Route::Antichain),
    ("universal", Route::Universal),
    ("reductions", Route::Reductions),
    ("symbolic simulation", Route::SymbolicSimulation),
    ("shadows", Route::Shadows),
    ("cases", Route::Cases),
];

impl Route {
    /// Its share of the work, after a search with these `stages`.
    fn weight(self, stages: &[Stage]) -> u64 {
        let (engine, weight) = match self {
            Self::Reductions => ("simulations", effort::CERTIFICATE_LIKELY_WEIGHT),
            Self::SymbolicSimulation => ("symbolic simulation", effort::CERTIFICATE_REPLAY_WEIGHT),
            Self::Shadows => ("shadow product", effort::CERTIFICATE_REPLAY_WEIGHT),
            Self::Cases => ("SCC cover", effort::CERTIFICATE_REPLAY_WEIGHT),
            _ => return 1,
        };
        let has_decided = |it: &Stage| it.name() == engine && it.detail().ends_with("decided");
        if stages.iter().any(has_decided) { weight } else { 1 }
    }
}

/// Races the routes. `stages` are those of the search that found the yes.
fn prove(
    [smaller, larger]: [&Automaton; 2],
    stages: &[Stage],
    config: &Config,
    text: &mut Text,
    budget: &Budget,
) -> Result<(), Error> {
    let (left, right) = (Left::new(smaller.graph(), budget)?, Right::new(larger, budget)?);
    let is_universal = OnceLock::new();
    let universal = |budget: &Budget| match is_universal.get() {
        Some(&known) => Ok(known),
        None => check(over_its_letters(smaller.graph()), larger, &Config::default(), budget)
            .map(|it| *is_universal.get_or_init(|| it.holds())),
    };
    let by = |route: Route, steps: u64, budget: &Budget| {
        let mut fork = text.fork();
        let proof = &mut fork;
        let applies = match route {
            Route::Reductions => reductions::prove(smaller, &left, &right, steps, proof, budget)?,
            Route::Shadows => shadows::prove(smaller, &left, &right, proof, budget)?,
            Route::Cases => cases::prove(smaller.graph(), &right, proof, budget)?,
            Route::Universal if !universal(budget)? => false,
            Route::Universal | Route::Product | Route::Antichain => {
                let merged = (route == Route::Universal)
                    .then(|| Left::merged_into_one(smaller.graph(), proof, budget))
                    .transpose()?;
                proof.goals += &right.lines;
                let left = merged.as_ref().unwrap_or(&left);
                let steps = steps / effort::CERTIFICATE_SIMULATION_SHARE;
                forward::prove(route, left, &right.automaton, steps, proof, budget)?;
                true
            }
            _ => relations::prove(route, &left, &right, proof, budget)?,
        };
        Ok::<_, Error>(applies.then_some(fork))
    };
    let edges = left.graph().links.items().len() + larger.edge_count();
    let first_turn = effort::CERTIFICATE_FIRST_TURN.of(edges);
    let mut routes = Vec::from_iter(ROUTES);
    routes.retain(|(name, _)| config.route.is_none_or(|only| only == *name));
    routes.sort_by_key(|(_, route)| Reverse(route.weight(stages)));
    let mut race = Race::new(&config.within(budget));
    for (name, route) in routes {
        let weight = route.weight(stages);
        let mut turns = effort::back_off(first_turn.saturating_mul(weight));
        race.enter(name, move |budget| by(route, turns.next().unwrap_or(u64::MAX), budget))
            .weight(weight);
    }
    let proof = race.run_in_rounds(first_turn)?;
    drop(race);
    text.join(proof.ok_or_else(|| Error::Unsupported("this route gives no certificate".into()))?)
}
