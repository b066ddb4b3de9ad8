//! Equivalence by one bisimulation, which serves both directions.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{AsGraph, Graph};
use omegakit_automata_core::{AnyAutomaton, Budget, DeadEnds, Error};
use omegakit_ltl::Operand;
use omegakit_support::{Partition, effort, sort_unique, within_steps};

use crate::pair::Log;
use crate::{Algorithm, Config, Outcome, systems};

/// A yes if the two are Büchi automata or systems whose initial states are bisimilar. A deadlock is a letter
/// like any other here, so the traces that end are the same too.
pub(crate) fn equivalence(
    left: &Operand,
    right: &Operand,
    config: &Config,
    budget: &Budget,
) -> Result<Option<Outcome>, Error> {
    let operands = match (config.algorithm, config.dead_ends) {
        (Algorithm::Auto, None) => [left.clone(), right.clone()],
        (Algorithm::Auto, Some(DeadEnds::Ignore)) => {
            [systems::infinite_runs(left)?, systems::infinite_runs(right)?]
        }
        _ => return Ok(None),
    };
    let [Some(left), Some(right)] = operands.each_ref().map(|operand| match operand {
        Operand::Automaton(AnyAutomaton::Nondeterministic(plain)) => {
            plain.graph().accepting_states().map(|_| plain)
        }
        _ => None,
    }) else {
        return Ok(None);
    };
    let graphs = [left.graph(), right.graph()];
    let size = |graph: &Graph| {
        graph.state_count() + graph.links.items().len() + graph.header.labels.count()
    };
    let spell_out = |budget: &Budget| {
        let classes = LetterClasses::new(&graphs, budget)?;
        let left = Nba::new(left, &classes, 0, budget)?;
        Ok::<_, Error>((left.beside(&Nba::new(right, &classes, 1, budget)?), left))
    };
    let (mut log, allowance) =
        (Log::new(budget), effort::INCLUSION_LOOK.of(graphs.map(size).iter().sum()));
    let Some((both, left)) = within_steps(log.budget(), allowance, spell_out)? else {
        return Ok(None);
    };
    let (lefts, rights) = both.initial.split_at(left.initial.len());
    let start_alike = |blocks: &[u32]| {
        let [lefts, rights] = [lefts, rights].map(|states| {
            let mut blocks = Vec::from_iter(states.iter().map(|&state| blocks[state as usize]));
            sort_unique(&mut blocks);
            blocks
        });
        lefts == rights
    };
    let partition = Partition::by_key(&both.accepting);
    let classes = both.lts.bisimulation_while(partition, &start_alike, log.budget())?;
    if !start_alike(&classes.block) {
        return Ok(None);
    }
    let is_vacuous = left.is_empty(log.budget())?;
    log.note("bisimulation", "decided");
    Ok(Some(Outcome {
        counterexample: None,
        is_vacuous,
        stages: log.into_stages(),
        certificate: None,
        notes: Vec::new(),
    }))
}
