//! The engine `auto`: cheap looks first, then several engines that take turns. Whatever can take
//! exponential time, preparation included, runs either within a linear allowance or in that race.

mod bit_product;
mod board;
mod complement;
pub(crate) mod cover;
mod engines;
mod lassos;
mod prefixes;
mod product;
mod question;
mod sccs;
pub(crate) mod shadow;
mod shrink;
pub(crate) mod simulations;
mod table_product;
#[cfg(test)]
mod tests;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{AnyAutomaton, Budget, Error, is_empty};
use omegakit_support::{Race, Status, effort, within_steps};

use crate::Config;
use crate::alignment::Alignment;
use crate::pair::{Answer, Log};
pub(crate) use board::Problem;
use engines::Finding;
pub use engines::engine_names;
pub(crate) use prefixes::Prefixes;
use question::Question;

pub(crate) fn decide(
    smaller: &AnyAutomaton,
    larger: &AnyAutomaton,
    config: &Config,
    log: &mut Log,
) -> Result<Answer, Error> {
    let (question, budget) = (Question::new(smaller, larger, config), log.budget().clone());
    let allowance = effort::INCLUSION_LOOK.of(size(smaller) + size(larger));
    let mut answer = if config.only().is_none() { look(&question, allowance, log)? } else { None };
    if answer.is_none() {
        let mut race = Race::new(&config.within(&budget));
        for engine in engines::lineup(&question) {
            let question = &question;
            let rival = race.enter(engine.name, move |budget| engine.run(question, budget));
            rival.weight(engine.weight);
            engine.after.map(|preparer| rival.after(preparer));
        }
        let (result, reports) = (race.run(), race.into_reports());
        log.skip_work();
        question.board().into_iter().for_each(|board| log.sizes("last pair", &board.latest().pair));
        for report in reports {
            log.engine(report.name, report.steps, report.status == Status::Answered);
        }
        answer = match result? {
            Some(Finding::OnBoard(verdict)) => return question.lift(verdict, &budget),
            Some(Finding::Answer(answer)) => Some(answer),
            None => None,
        };
    }
    match answer {
        Some(Answer::Included) if is_plainly_empty(&question, allowance, &budget)? => {
            Ok(Answer::Vacuous)
        }
        answer => answer.ok_or_else(|| Error::Unsupported("the engine has given up".into())),
    }
}

pub(crate) fn size(automaton: &AnyAutomaton) -> usize {
    let graph = automaton.graph();
    graph.state_count() + graph.links.items().len() + graph.header.labels.count()
}

/// Tries the one route that is likeliest to be quick.
fn look(question: &Question<'_>, allowance: u64, log: &mut Log) -> Result<Option<Answer>, Error> {
    let budget = log.budget().clone();
    let is_buchi = |automaton: &AnyAutomaton| matches!(automaton, AnyAutomaton::Nondeterministic(plain) if plain.graph().accepting_states().is_some());
    if is_buchi(question.smaller) && is_buchi(question.larger) {
        let align =
            |budget: &Budget| Alignment::new(question.smaller, question.larger, true, budget);
        if let Some((alignment, pair)) = within_steps(&budget, allowance, align)? {
            log.sizes("alignment", &pair);
            question.need_no_conversion();
            return question.set_board(alignment, pair, &budget, Some(log));
        }
    }
    let AnyAutomaton::Nondeterministic(smaller) = question.smaller else { return Ok(None) };
    let has_no_choice =
        within_steps(&budget, allowance, |budget| question.larger_has_no_choice(budget))?;
    let (name, answer) = if has_no_choice == Some(true) {
        (
            "deterministic product",
            within_steps(&budget, allowance, |budget| question.dual_product(smaller, budget))?,
        )
    } else {
        (
            "symbolic product",
            within_steps(&budget, allowance, |budget| question.symbolic_product(smaller, budget))?,
        )
    };
    log.note(name, if answer.is_some() { "decided" } else { "open" });
    Ok(answer)
}

/// A yes can come before anyone has asked whether the smaller automaton accepts a word at all.
fn is_plainly_empty(
    question: &Question<'_>,
    allowance: u64,
    budget: &Budget,
) -> Result<bool, Error> {
    match question.smaller {
        AnyAutomaton::Nondeterministic(smaller) if !question.knows_a_word() => {
            Ok(within_steps(budget, allowance, |budget| is_empty(smaller, budget))? == Some(true))
        }
        _ => Ok(false),
    }
}
