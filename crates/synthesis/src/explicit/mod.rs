//! The game on the states of a whole deterministic parity automaton.

mod game;
mod machines;
mod reduce;
mod signals;

use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Stage, is_deterministic};
use omegakit_constructions::{self as constructions, determinize};
use omegakit_dpa_reduce as parity;
use omegakit_games as games;
use omegakit_support::{effort, within_steps};

use crate::question::{Answer, Controller, Question};
use crate::{Config, Form};
pub use game::Game;
pub(crate) use machines::minimal;
pub(crate) use signals::with_outputs;
use signals::{Signals, is_transition_system};

/// Solves a question that asks for a Mealy machine.
pub(crate) fn solve(
    question: &Question,
    config: &Config,
    budget: &Budget,
) -> Result<Answer, Error> {
    debug_assert!(!question.is_moore);
    let deterministic = question.goal.automaton(budget)?;
    let game = Game::new(&deterministic, &question.output_names(), budget)?;
    let arena = game.arena();
    let mut stages = vec![
        sized("determinize", &deterministic),
        stage("arena", format!("{} vertices, {} edges", arena.vertex_count(), arena.edge_count())),
    ];
    let solution =
        games::solve(arena, &games::Objective::Parity, &games::Config::default(), budget)?;
    let is_won = solution.winner(game.initial()) == games::Player::Even;
    let mut machine =
        if config.form == Form::Verdict { None } else { game.machine(&solution, budget)? };
    if let Some(machine) = &mut machine {
        stages.push(sized("strategy", machine));
        if config.reduce {
            *machine = game.reduce(machine, budget)?;
            stages.push(sized("reduce", machine));
        }
    }
    Ok(Answer { is_won, controller: machine.map(Controller::Machine), stages })
}

pub(crate) fn sized(name: &'static str, automaton: &Automaton) -> Stage {
    stage(name, format!("{} states, {} edges", automaton.state_count(), automaton.edge_count()))
}

/// A parity automaton as it is, and for any other [`determinize`] with as much of its reduction as is cheap.
pub(crate) fn to_parity(specification: &AnyAutomaton, budget: &Budget) -> Result<Automaton, Error> {
    if let AnyAutomaton::Nondeterministic(plain) = specification
        && parity::applies_to(plain, budget)?
    {
        return Ok(plain.clone());
    }
    match within_steps(budget, effort::PARITY_FOR_GAME, |budget| {
        determinize(specification, budget)
    })? {
        Some(reduced) => Ok(reduced.into_automaton()),
        None => constructions::to_parity(specification, budget),
    }
}

/// Whether it is deterministic, all its runs accept, and each of its states answers every input.
pub(crate) fn is_machine(
    machine: &Automaton,
    outputs: &[&str],
    budget: &Budget,
) -> Result<bool, Error> {
    let mut signals = Signals::new(machine.alphabet(), outputs, budget)?;
    let rows = signals.rows(machine, |_| 0)?;
    Ok(is_transition_system(machine)
        && signals.answers_every_input(&rows)?
        && is_deterministic(machine, budget)?)
}
