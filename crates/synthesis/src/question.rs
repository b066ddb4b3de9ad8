//! What one player is asked to achieve, and the race of the engines that answer it.

use omegakit_automata_core::internal::{circuit, netlist, stage};
use omegakit_automata_core::{Automaton, Budget, Circuit, Error, Stage};
use omegakit_constructions::internal::negated;
use omegakit_inclusion as inclusion;
use omegakit_ltl::Formula;
use omegakit_support::{Race, effort, nested, within_steps};

use crate::symbolic::{self, Tactics};
use crate::{Config, Form, circuits, explicit};

/// The words on which the player wins.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Formula(Formula),
    /// A deterministic parity automaton.
    Parity(Automaton),
}

/// Each proposition of the goal is an input or an output.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub(crate) goal: Goal,
    pub(crate) inputs: Vec<String>,
    pub(crate) outputs: Vec<String>,
    pub(crate) is_moore: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Controller {
    Machine(Automaton),
    Circuit(Circuit),
}

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) is_won: bool,
    pub(crate) controller: Option<Controller>,
    pub(crate) stages: Vec<Stage>,
}

impl Controller {
    fn size(&self) -> usize {
        match self {
            Self::Machine(machine) => machine.state_count(),
            Self::Circuit(circuit) => circuit.latch_count() + circuit.gate_count(),
        }
    }

    fn stage(&self) -> Stage {
        match self {
            Self::Machine(machine) => explicit::sized("machine", machine),
            Self::Circuit(it) => {
                stage("circuit", format!("{} latches, {} gates", it.latch_count(), it.gate_count()))
            }
        }
    }
}

impl Question {
    pub(crate) fn output_names(&self) -> Vec<&str> {
        self.outputs.iter().map(String::as_str).collect()
    }

    /// What the other player is asked. Exactly one of the two can win.
    pub(crate) fn dual(&self, budget: &Budget) -> Result<Self, Error> {
        let goal = match &self.goal {
            Goal::Formula(formula) => Goal::Formula(!formula.clone()),
            Goal::Parity(automaton) => Goal::Parity(negated(automaton, budget)?),
        };
        Ok(Self {
            goal,
            inputs: self.outputs.clone(),
            outputs: self.inputs.clone(),
            is_moore: !self.is_moore,
        })
    }

    /// The answer, whose controller has the form that `config` asks for.
    pub(crate) fn solve(&self, config: &Config, budget: &Budget) -> Result<Answer, Error> {
        let mut answer = self.race(config, budget)?;
        let Some(first) = answer.controller.take() else { return Ok(answer) };
        let has_rival = config.reduce && !self.is_moore && matches!(first, Controller::Circuit(_));
        let mut best = self.converted(first, config, budget)?;
        if has_rival && best.size() > 1 {
            let steps = if config.form == Form::Machine {
                effort::EXPLICIT_MACHINE
            } else {
                effort::EXPLICIT_CIRCUIT
            };
            let rival = within_steps(budget, steps, |budget| {
                let found = explicit::solve(self, config, budget)?.controller;
                found.map(|it| self.converted(it, config, budget)).transpose()
            })?;
            best = rival.flatten().filter(|it| it.size() < best.size()).unwrap_or(best);
        }
        answer.stages.push(best.stage());
        Ok(Answer { controller: Some(best), ..answer })
    }

    fn race(&self, config: &Config, budget: &Budget) -> Result<Answer, Error> {
        let symbolically = |budget: &Budget| {
            symbolic::solve(self, config.form != Form::Verdict, Tactics::ALL, budget)
        };
        if self.is_moore {
            return symbolically(budget);
        } else if matches!(self.goal, Goal::Parity(_)) {
            return explicit::solve(self, config, budget);
        }
        let mut race = Race::new(budget);
        race.enter("symbolic", |budget| symbolically(budget).map(Some))
            .weight(effort::SYMBOLIC_GAME_WEIGHT);
        race.enter("explicit", |budget| explicit::solve(self, config, budget).map(Some));
        race.run()?.ok_or_else(|| Error::Internal("no engine has solved the game".into()))
    }

    fn converted(
        &self,
        controller: Controller,
        config: &Config,
        budget: &Budget,
    ) -> Result<Controller, Error> {
        let built = match controller {
            Controller::Machine(_) if config.form == Form::Machine => return Ok(controller),
            Controller::Machine(machine) => {
                self.with_all_inputs(&circuits::of_machine(&machine, &self.output_names(), budget)?)
            }
            Controller::Circuit(built) => built,
        };
        let built = if config.reduce { circuits::optimised(&built, budget)? } else { built };
        if config.form == Form::Circuit {
            return Ok(Controller::Circuit(built));
        }
        let counted = nested(budget);
        let machine = built.to_automaton(&counted)?;
        let steps = if config.reduce { effort::after_synthesis(4 * counted.progress()) } else { 0 };
        let minimal = within_steps(budget, steps, |budget| {
            explicit::minimal(&machine, &self.output_names(), budget)
        })?;
        Ok(Controller::Machine(
            minimal.filter(|it| it.state_count() <= machine.state_count()).unwrap_or(machine),
        ))
    }

    /// The circuit with the inputs of the question, in their order. A machine lacks those that its goal does.
    fn with_all_inputs(&self, built: &Circuit) -> Circuit {
        let inside = netlist(built);
        let number = |name: &String| {
            self.inputs.iter().position(|it| it == name).expect("it is an input") as u32
        };
        let (gates, copies) = inside
            .gates
            .with_inputs(self.inputs.len(), &Vec::from_iter(inside.inputs.iter().map(number)));
        let outputs = inside.outputs.iter().map(|(name, wire)| (name.clone(), wire.among(&copies)));
        circuit(&gates, self.inputs.clone(), outputs.collect())
    }

    /// Whether `controller` wins, as code that has not built it finds. `original` is the automaton that a
    /// parity goal was made from, if any.
    pub(crate) fn is_met_by(
        &self,
        controller: &Controller,
        original: Option<&omegakit_ltl::Operand>,
        config: &Config,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let machine = match (controller, &self.goal) {
            (Controller::Circuit(built), _) if self.is_moore && !built.is_moore() => {
                return Ok(false);
            }
            (Controller::Circuit(built), Goal::Formula(formula)) => {
                return Ok(circuits::counterexample(built, formula, budget)?.is_none());
            }
            (Controller::Circuit(built), Goal::Parity(_)) => built.to_automaton(budget)?,
            (Controller::Machine(machine), _)
                if !explicit::is_machine(machine, &self.output_names(), budget)? =>
            {
                return Ok(false);
            }
            (Controller::Machine(machine), _) => machine.clone(),
        };
        let goal = original.cloned().unwrap_or_else(|| match &self.goal {
            Goal::Formula(formula) => formula.into(),
            Goal::Parity(automaton) => automaton.into(),
        });
        Ok(inclusion::check(machine, goal, &config.inclusion, budget)?.holds())
    }
}
