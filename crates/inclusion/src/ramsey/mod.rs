//! Abdulla, Chen, Clemente, Holík, Hong, Mayr and Vojnar, "Advanced Ramsey-based Büchi automata
//! inclusion testing". As there, A is the smaller automaton and B the larger.

mod edges;
mod graphs;
mod lasso_test;
mod preprocess;
mod rows;
mod search;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Limit};
use omegakit_simulation::internal as simulation;
use omegakit_support::BitMatrix;
use omegakit_support::with_width;

use crate::alignment::Alignment;
use crate::pair::{Answer, Log, Pair, Verdict};
use crate::{Config, Optimisation};

/// Preprocesses, then searches.
pub(crate) fn decide(
    smaller: &AnyAutomaton,
    larger: &AnyAutomaton,
    config: &Config,
    log: &mut Log,
) -> Result<Answer, Error> {
    let budget = config.within(log.budget());
    let (mut alignment, mut pair) =
        Alignment::new(smaller, larger, config.uses(Optimisation::DeadStates), &budget)?;
    log.sizes("alignment", &pair);
    let is_vacuous = pair.smaller.is_empty(&budget)?;
    let verdict = if preprocess::proves_inclusion(&mut pair, config, &budget)? {
        log.decided("simulation", Verdict::Included)
    } else {
        log.sizes("quotienting", &pair);
        log.decided("metagraph search", search(&pair, config, &budget)?)
    };
    if is_vacuous { Ok(Answer::Vacuous) } else { alignment.answer(verdict, &budget) }
}

/// Algorithm 1.
pub(crate) fn search(pair: &Pair, config: &Config, budget: &Budget) -> Result<Verdict, Limit> {
    let Pair { smaller, larger } = pair;
    let subsuming = |nba: &Nba| {
        if config.uses(Optimisation::ForwardSubsumption) {
            forward(nba, nba, config, budget)
        } else {
            BitMatrix::identity(nba.state_count(), budget)
        }
    };
    let across = config
        .uses(Optimisation::ConditionC)
        .then(|| forward(smaller, larger, config, budget))
        .transpose()?;
    let backward = config
        .uses(Optimisation::BackwardSubsumption)
        .then(|| simulation::backward(larger, larger, budget))
        .transpose()?;
    let edges = edges::Edges::new(smaller, subsuming(smaller)?, across, budget)?;
    let forward = subsuming(larger)?;
    with_width!(larger.state_count(), width => {
        let graphs = graphs::Graphs::new(larger, width, &forward, backward, budget)?;
        search::Search::new(edges, graphs, config, budget).run()
    })
}

fn forward(left: &Nba, right: &Nba, config: &Config, budget: &Budget) -> Result<BitMatrix, Limit> {
    let plain = simulation::forward(left, right, budget)?;
    if config.uses(Optimisation::ExtendedSimulation) {
        simulation::extend_forward(left, right, &plain, budget)
    } else {
        Ok(plain)
    }
}
