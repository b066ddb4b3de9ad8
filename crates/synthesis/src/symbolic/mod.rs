//! The game on the latches of a [`Monitor`], and the circuit of its strategy.

mod extraction;
mod game;
mod strategy;
#[cfg(test)]
mod tests;

use omegakit_automata_core::internal::{Gates, Wire, circuit, stage};
use omegakit_automata_core::{Alphabet, Budget, Error, Stage};
use omegakit_logic::internal::Pool;
use rustc_hash::FxHashMap;

use crate::monitor::{Memory, Monitor, Skeletons};
use crate::question::{Answer, Controller, Goal, Question};
use crate::simplify::{independent_groups, without_monotone};
use game::{Players, SymbolicGame};
use strategy::Strategy;

/// The optimisations. None affects the verdict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tactics {
    fixes_monotone: bool,
    splits_outputs: bool,
    narrows: bool,
    memories: &'static [Memory],
}

impl Tactics {
    pub(crate) const ALL: Self = Self {
        fixes_monotone: true,
        splits_outputs: true,
        narrows: true,
        memories: &[Memory::Signals, Memory::Subformulas],
    };
}

/// Solves `question`, and builds a circuit if that is wanted and there is one.
pub(crate) fn solve(
    question: &Question,
    wants_circuit: bool,
    tactics: Tactics,
    budget: &Budget,
) -> Result<Answer, Error> {
    let on_whole_automaton = || {
        let whole =
            Question { goal: Goal::Parity(question.goal.automaton(budget)?), ..question.clone() };
        solve(&whole, wants_circuit, tactics, budget)
    };
    match &question.goal {
        Goal::Prefix { formula, .. } if formula.has_past() => on_whole_automaton(),
        Goal::Parity(automaton) => {
            let mut solver = Solver::new(question, automaton.alphabet(), wants_circuit, tactics);
            let is_won = solver.wins(Monitor::of_parity(automaton, budget)?, budget)?;
            solver.conclude(is_won)
        }
        Goal::Prefix { formula, is_wanted } => {
            let alphabet = Alphabet::propositions(formula.propositions())?;
            let mut solver = Solver::new(question, &alphabet, wants_circuit, tactics);
            let mut monitor = Monitor::of_prefix(formula, &alphabet, budget)?;
            monitor.goal = monitor.goal.negated_if(!is_wanted);
            let is_won = solver.wins(monitor, budget)?;
            solver.conclude(is_won)
        }
        Goal::Formula(formula) => {
            let (mut pool, mut root) = Pool::of(formula, budget)?;
            // No latch can recall what is yet to come.
            if !pool.definitions(&[root], false).is_empty() {
                return on_whole_automaton();
            }
            let mut solver = Solver::new(question, &pool.alphabet, wants_circuit, tactics);
            let is_output = solver.players.is_output.clone();
            if tactics.fixes_monotone {
                let mut fixed = vec![None; is_output.len()];
                root = without_monotone(&mut pool, root, &is_output, &mut fixed)?;
                for output in
                    (0..fixed.len()).filter(|&it| is_output[it] && fixed[it] == Some(true))
                {
                    solver.wires[output] = Wire::TRUE;
                }
            }
            let groups = if tactics.splits_outputs {
                independent_groups(&mut pool, root, &is_output)?
            } else {
                vec![vec![root]]
            };
            let mut skeletons = Skeletons::default();
            for group in groups {
                let monitor =
                    Monitor::new(&mut pool, &group, tactics.memories, &mut skeletons, budget)?;
                if !solver.wins(monitor, budget)? {
                    return solver.conclude(false);
                }
            }
            solver.conclude(true)
        }
    }
}

/// Plays games that share no output, and joins their strategies in one circuit.
struct Solver<'a> {
    question: &'a Question,
    alphabet: Alphabet,
    players: Players,
    wants_circuit: bool,
    tactics: Tactics,
    /// No circuit is built before all games are won.
    won: Vec<SymbolicGame>,
    gates: Gates,
    /// For each proposition. An output is false until a strategy sets it.
    wires: Vec<Wire>,
    games: usize,
    most_latches: usize,
}

impl<'a> Solver<'a> {
    fn new(
        question: &'a Question,
        alphabet: &Alphabet,
        wants_circuit: bool,
        tactics: Tactics,
    ) -> Self {
        let gates = Gates::new(question.inputs.len());
        let inputs = FxHashMap::from_iter(question.inputs.iter().map(String::as_str).zip(0..));
        let wire = |name| inputs.get(name).map_or(Wire::FALSE, |&number| gates.input(number));
        let wires = Vec::from_iter(alphabet.names().map(wire));
        let is_output = wires.iter().map(|&wire| wire == Wire::FALSE).collect();
        let players = Players { is_output, is_moore: question.is_moore };
        Self {
            question,
            alphabet: alphabet.clone(),
            players,
            wants_circuit,
            tactics,
            won: Vec::new(),
            gates,
            wires,
            games: 0,
            most_latches: 0,
        }
    }

    fn wins(&mut self, monitor: Monitor, budget: &Budget) -> Result<bool, Error> {
        let mut game = SymbolicGame::new(monitor, self.players.clone(), budget)?;
        (self.games, self.most_latches) = (self.games + 1, self.most_latches.max(game.next.len()));
        game.wants_moves = self.wants_circuit;
        let is_won = game.is_won()?;
        self.won.extend(self.wants_circuit.then_some(game));
        Ok(is_won)
    }

    fn conclude(mut self, is_won: bool) -> Result<Answer, Error> {
        let stages: Vec<Stage> = vec![stage(
            "symbolic games",
            format!("{}, of up to {} latches", self.games, self.most_latches),
        )];
        if !is_won || !self.wants_circuit {
            return Ok(Answer { is_won, controller: None, stages });
        }
        for game in self.won {
            let mut strategy = Strategy::of(game)?;
            if self.tactics.narrows {
                strategy.narrow()?;
            }
            strategy.build(&mut self.gates, &mut self.wires)?;
        }
        let output = |name: &String| {
            (name.clone(), self.alphabet.index_of(name).map_or(Wire::FALSE, |it| self.wires[it]))
        };
        let built = circuit(
            &self.gates,
            self.question.inputs.clone(),
            self.question.outputs.iter().map(output).collect(),
        );
        Ok(Answer { is_won, controller: Some(Controller::Circuit(built)), stages })
    }
}
