//! Repeated quotienting, with the pruning and the backward proof of Clemente and Mayr.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal as simulation;

use crate::pair::Pair;
use crate::{Config, Optimisation};

/// Later rounds rarely pay for their simulations.
const MOST_ROUNDS: usize = 10;

/// Shrinks both automata, and tells whether a simulation showed inclusion on the way.
pub(super) fn proves_inclusion(
    pair: &mut Pair,
    config: &Config,
    budget: &Budget,
) -> Result<bool, Limit> {
    let proves = config.uses(Optimisation::SimulationProofs);
    let shrink = |pair: &mut Pair, step: fn(&mut Nba, &Config, &Budget) -> Result<(), Limit>| {
        if config.uses(Optimisation::Quotienting) {
            step(&mut pair.smaller, config, budget)?;
            step(&mut pair.larger, config, budget)?;
        }
        if config.uses(Optimisation::DeadStates) { pair.trim(budget) } else { Ok(()) }
    };
    shrink(pair, merge_bisimilar)?;
    for _ in 0..MOST_ROUNDS {
        let before = pair.size();
        if proves && is_simulated_forward(pair, config, budget)? {
            return Ok(true);
        }
        shrink(pair, shrink_forward)?;
        if proves && pair.is_simulated_backward(budget)? {
            return Ok(true);
        }
        shrink(pair, shrink_backward)?;
        if pair.size() == before {
            break;
        }
    }
    Ok(false)
}

/// Near-linear, and it leaves less for the quadratic steps to do.
fn merge_bisimilar(nba: &mut Nba, _: &Config, budget: &Budget) -> Result<(), Limit> {
    *nba = nba.quotient(&simulation::bisimulation(nba, budget)?);
    Ok(())
}

fn is_simulated_forward(
    Pair { smaller, larger }: &Pair,
    config: &Config,
    budget: &Budget,
) -> Result<bool, Limit> {
    Ok(simulation::covers_initial(
        &super::forward(smaller, larger, config, budget)?,
        &smaller.initial,
        &larger.initial,
    ))
}

fn shrink_forward(nba: &mut Nba, config: &Config, budget: &Budget) -> Result<(), Limit> {
    let order = simulation::forward(nba, nba, budget)?;
    // Pruning with the plain relation keeps it, and so also keeps its extension.
    if config.uses(Optimisation::Pruning) {
        simulation::prune_by_targets(nba, &order, budget)?;
    }
    let order = if config.uses(Optimisation::ExtendedSimulation) {
        simulation::extend_forward(nba, nba, &order, budget)?
    } else {
        order
    };
    *nba = nba.quotient(&order.equivalence());
    Ok(())
}

fn shrink_backward(nba: &mut Nba, config: &Config, budget: &Budget) -> Result<(), Limit> {
    let order = simulation::backward(nba, nba, budget)?;
    if config.uses(Optimisation::Pruning) {
        simulation::prune_by_sources(nba, &order, budget)?;
    }
    *nba = nba.quotient(&order.equivalence());
    Ok(())
}
