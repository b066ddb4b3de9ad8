//! The engines of the race, their shares of the work, and what each waits for.

use std::sync::Arc;

use omegakit_automata_core::{AnyAutomaton, Budget, Error, Limit};

use super::board::{Board, Problem};
use super::question::Question;
use super::{bit_product, complement, cover, lassos, shadow, simulations};
use crate::pair::{Answer, Verdict};
use crate::{Config, ramsey};

#[derive(Debug)]
pub(super) enum Finding {
    Answer(Answer),
    OnBoard(Verdict),
}

/// What an engine does. It gives `None` if it only prepares, or has run out of ideas.
#[derive(Clone, Copy, Debug)]
enum Task {
    Symbolic(fn(&Question<'_>, &Budget) -> Result<Option<Answer>, Error>),
    Explicit(fn(&Board, &Budget) -> Result<Option<Verdict>, Limit>),
    /// It starts again whenever the simulations have made the pair clearly smaller.
    Restarting(fn(&Problem, &Config, &Budget) -> Result<Option<Verdict>, Limit>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Engine {
    pub(super) name: &'static str,
    /// Its share of the work.
    pub(super) weight: u64,
    /// The engine whose preparation it needs.
    pub(super) after: Option<&'static str>,
    task: Task,
}

impl Engine {
    const fn new(name: &'static str, weight: u64, after: &'static str, task: Task) -> Self {
        Self { name, weight, after: Some(after), task }
    }

    pub(super) fn run(
        &self,
        question: &Question<'_>,
        budget: &Budget,
    ) -> Result<Option<Finding>, Error> {
        let board = || -> &Arc<Board> { question.board().expect("the race has waited for it") };
        Ok(match self.task {
            Task::Symbolic(task) => task(question, budget)?.map(Finding::Answer),
            Task::Explicit(task) => task(board(), budget)?.map(Finding::OnBoard),
            Task::Restarting(task) => board()
                .on_latest(budget, |problem, budget| task(problem, question.config, budget))?
                .map(Finding::OnBoard),
        })
    }
}

const TRIMMING: &str = "trimming of A";
const CONVERSION: &str = "conversion of B";
const BOTH_BUCHI: &str = "conversion of A";
const ALIGNMENT: &str = "alignment";
const DUAL: &str = "dual product";
const COVER: &str = "SCC cover";

/// Without a choice in the larger automaton the dual product is polynomial but for odd conditions, so
/// the other engines are only an insurance.
const DETERMINISTIC_WEIGHT: u64 = 64;

/// Over few letters, the other engines are fast enough to be the better bet.
const EXPLICIT_COVER_WEIGHT: u64 = 2;

const PREPARATIONS: [Engine; 4] = [
    Engine {
        name: TRIMMING,
        weight: 8,
        after: None,
        task: Task::Symbolic(|question, budget| question.prepare_smaller(budget)),
    },
    Engine::new(
        CONVERSION,
        4,
        TRIMMING,
        Task::Symbolic(|question, budget| question.buchi_larger(budget).map(|_| None)),
    ),
    Engine::new(
        BOTH_BUCHI,
        4,
        CONVERSION,
        Task::Symbolic(|question, budget| question.buchi_smaller(budget).map(|_| None)),
    ),
    Engine::new(
        ALIGNMENT,
        8,
        BOTH_BUCHI,
        Task::Symbolic(|question, budget| question.align(budget)),
    ),
];

/// Ties go to the earlier one. The weights were tuned on the inputs of the manual's page on performance.
const DECIDERS: [Engine; 11] = [
    Engine::new(
        "complement product",
        2,
        ALIGNMENT,
        Task::Restarting(|problem, _, budget| complement::from_initial_states(problem, budget)),
    ),
    Engine::new("simulations", 6, ALIGNMENT, Task::Explicit(simulations::run)),
    Engine::new(
        "prefix antichain",
        3,
        ALIGNMENT,
        Task::Restarting(|problem, _, budget| complement::from_minimal_prefixes(problem, budget)),
    ),
    Engine::new(
        "bit-parallel product",
        8,
        ALIGNMENT,
        Task::Restarting(|problem, _, budget| bit_product::search(problem, budget)),
    ),
    Engine::new(
        "short lassos",
        1,
        ALIGNMENT,
        Task::Restarting(|problem, _, budget| lassos::sample(problem, budget)),
    ),
    Engine::new("metagraph search", 1, ALIGNMENT, Task::Restarting(metagraph_search)),
    Engine::new(
        "shadow product",
        1,
        ALIGNMENT,
        Task::Explicit(|board, budget| shadow::search(&board.original, budget)),
    ),
    Engine::new(
        COVER,
        12,
        CONVERSION,
        Task::Symbolic(|question, budget| {
            cover::search(question.trimmed_smaller(), question.buchi_larger(budget)?, budget)
        }),
    ),
    Engine::new(DUAL, 8, TRIMMING, Task::Symbolic(dual_product)),
    Engine::new(
        "symbolic product",
        8,
        CONVERSION,
        Task::Symbolic(|question, budget| {
            question.until_explicit(budget, |budget| {
                question.symbolic_product(question.trimmed_smaller(), budget).map(Some)
            })
        }),
    ),
    Engine::new(
        "symbolic simulation",
        4,
        BOTH_BUCHI,
        Task::Symbolic(|question, budget| {
            question.until_explicit(budget, |budget| question.symbolic_simulation(budget))
        }),
    ),
];

fn metagraph_search(
    problem: &Problem,
    config: &Config,
    budget: &Budget,
) -> Result<Option<Verdict>, Limit> {
    problem.allows_matrices().then(|| ramsey::search(&problem.pair, config, budget)).transpose()
}

/// The dual of a nondeterministic automaton needs ranks, which are far worse than determinisation.
fn dual_product(question: &Question<'_>, budget: &Budget) -> Result<Option<Answer>, Error> {
    let applies = matches!(question.larger, AnyAutomaton::Alternating(_))
        || question.larger_has_no_choice(budget)?;
    applies.then(|| question.dual_product(question.trimmed_smaller(), budget)).transpose()
}

/// The names of the engines that decide, as the [stages](crate::Outcome::stages) of an outcome show them.
pub fn engine_names() -> impl Iterator<Item = &'static str> {
    DECIDERS.iter().map(|engine| engine.name)
}

/// The engines that still have something to do, each after the one that it waits for.
pub(super) fn lineup(question: &Question<'_>) -> Vec<Engine> {
    let mut engines: Vec<Engine> = PREPARATIONS.into_iter().chain(DECIDERS).collect();
    if let Some(only) = question.config.only() {
        let find = |name: &str| engines.iter().copied().find(|engine| engine.name == name);
        engines = std::iter::successors(find(only), |engine| find(engine.after?)).collect();
        engines.reverse();
    } else if question.board().is_some() {
        engines.drain(..PREPARATIONS.len());
    }
    if question.is_explicit_enough() {
        engines.retain(|engine| engine.after == Some(ALIGNMENT) || engine.name == COVER);
    }
    for engine in &mut engines {
        engine.weight = match engine.name {
            DUAL if question.known_to_have_no_choice() == Some(true) => DETERMINISTIC_WEIGHT,
            COVER if question.is_explicit_enough() => EXPLICIT_COVER_WEIGHT,
            _ => engine.weight,
        };
    }
    engines
}
