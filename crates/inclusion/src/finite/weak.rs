//! Weak traces of two transition systems. Silent steps are followed as they come, since removing them
//! beforehand can square the number of steps.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Automaton, Budget, Error, Lasso, Letter};
use omegakit_constructions::internal::{WeakSystems, as_system, has_weak_trace};
use omegakit_ltl::Operand;

use crate::pair::{Log, Pair};
use crate::portfolio::{Prefixes, Problem};
use crate::{Config, Outcome, Side};

pub(super) fn no_certificates() -> Error {
    Error::Unsupported("there are no certificates for weak traces".into())
}

/// The answer, if `config` asks about the weak traces of two systems. A counterexample may be a trace of any
/// of the `sides`.
pub(crate) fn compare(
    operands: &[Operand; 2],
    sides: &[Side],
    config: &Config,
    budget: &Budget,
) -> Result<Option<Outcome>, Error> {
    let [Operand::Automaton(left), Operand::Automaton(right)] = operands else { return Ok(None) };
    let applies = config.is_weak && config.dead_ends.is_none();
    let (true, Some(left), Some(right)) = (applies, as_system(left), as_system(right)) else {
        return Ok(None);
    };
    if config.certifies {
        return Err(no_certificates());
    }
    let mut log = Log::new(budget);
    let budget = &log.budget().clone();
    let WeakSystems { lts, alphabet, silent, initial, .. } =
        WeakSystems::new(&[left, right], budget)?;
    let detail = format!("{} states, {} edges together", lts.state_count(), lts.step_count());
    log.note("branching bisimulation", &detail);
    let shared = Nba { accepting: vec![true; lts.state_count()], lts, initial: Vec::new() };
    let mut problem = Problem::new(Pair { smaller: shared.clone(), larger: shared });
    let mut counterexample = None;
    for &side in sides {
        let [own, other] = if side == Side::Left { [0, 1] } else { [1, 0] };
        problem.pair.smaller.initial.clone_from(&initial[own]);
        problem.pair.larger.initial.clone_from(&initial[other]);
        let mut prefixes = Prefixes::new(&problem, budget).on_shared_states().with_silent(silent);
        if let Some(node) = log.decided("antichain", prefixes.unreadable()?) {
            let visible = prefixes.word_to(node).into_iter().filter(|&letter| letter != silent);
            let word = Lasso::finite(visible.map(|it| Letter::named(alphabet.name(it as usize))))?;
            confirm(&word, [left, right][own], [left, right][other], budget)?;
            counterexample = Some((word, side));
            break;
        }
    }
    let (stages, notes) = (log.into_stages(), Vec::new());
    let is_vacuous = counterexample.is_none() && left.graph().initial.is_empty();
    Ok(Some(Outcome { counterexample, is_vacuous, notes, stages, certificate: None }))
}

fn confirm(word: &Lasso, own: &Automaton, other: &Automaton, budget: &Budget) -> Result<(), Error> {
    if !has_weak_trace(own, word, budget)? || has_weak_trace(other, word, budget)? {
        return Err(Error::Internal(format!("{word} is no counterexample")));
    }
    Ok(())
}
