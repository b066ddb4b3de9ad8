//! What one player is asked to achieve, and the race of the engines that answer it.

use omegakit_automata_core::internal::{AsGraph, circuit, netlist, stage};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Circuit, Error, LabelId, Stage};
use omegakit_constructions::internal::negated;
use omegakit_constructions::shape::Shape;
use omegakit_inclusion as inclusion;
use omegakit_ltl::{Formula, Operand, translate, translate_finite};
use omegakit_support::{Race, effort, nested, within_steps};

use crate::symbolic::{self, Tactics};
use crate::{Config, Form, circuits, explicit};

/// The words on which the player wins.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Formula(Formula),
    /// The words that have a prefix which satisfies the formula as a finite word, if `is_wanted`, and else the others.
    Prefix {
        formula: Formula,
        is_wanted: bool,
    },
    /// A deterministic parity automaton.
    Parity(Automaton),
}

impl Goal {
    /// What the controller must achieve for `formula`.
    pub(crate) fn new(formula: Formula, is_finite: bool) -> Self {
        if is_finite { Self::Prefix { formula, is_wanted: true } } else { Self::Formula(formula) }
    }

    /// The deterministic parity automaton of its words.
    pub(crate) fn automaton(&self, budget: &Budget) -> Result<Automaton, Error> {
        match self {
            Self::Parity(automaton) => Ok(automaton.clone()),
            Self::Formula(formula) => {
                translate(formula, &Shape::default().deterministic(true), budget)
            }
            Self::Prefix { formula, is_wanted } => {
                let extended = with_any_suffix(&translate_finite(formula, budget)?)?;
                if *is_wanted { Ok(extended) } else { negated(&extended, budget) }
            }
        }
    }
}

/// The Büchi automaton of the words that have a prefix which the deterministic `finite` one accepts.
fn with_any_suffix(finite: &Automaton) -> Result<Automaton, Error> {
    let mut builder = Automaton::builder(finite.alphabet().clone(), Acceptance::buchi());
    let (states, won) =
        (Vec::from_iter(finite.states().map(|_| builder.add_state())), builder.add_state());
    builder.add_marked_edge(won, LabelId::TRUE, won, [0]);
    finite.initial_states().for_each(|state| _ = builder.add_initial(states[state.index()]));
    for edge in finite.edges() {
        let (label, target) = (builder.import_label(finite, edge.label()), edge.target().index());
        builder.add_edge(
            states[edge.source().index()],
            label,
            if finite.graph().is_final(target as u32) { won } else { states[target] },
        );
    }
    builder.build()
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
            Goal::Prefix { formula, is_wanted } => {
                Goal::Prefix { formula: formula.clone(), is_wanted: !is_wanted }
            }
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
        let symbolically = |question: &Self, budget: &Budget| {
            symbolic::solve(question, config.form != Form::Verdict, Tactics::ALL, budget)
        };
        // The explicit game knows only Mealy machines.
        let on_whole_automaton = |budget: &Budget| match self.is_moore {
            true => symbolically(
                &Self { goal: Goal::Parity(self.goal.automaton(budget)?), ..self.clone() },
                budget,
            ),
            false => explicit::solve(self, config, budget),
        };
        if matches!(self.goal, Goal::Parity(_)) {
            return on_whole_automaton(budget);
        }
        // Most specifications end here, with the same result on any number of threads.
        if let Some(answer) =
            within_steps(budget, effort::SYNTHESIS_LOOK, |budget| symbolically(self, budget))?
        {
            return Ok(answer);
        }
        let mut race = Race::new(budget);
        race.enter("parts", |budget| symbolically(self, budget).map(Some))
            .weight(effort::SYMBOLIC_GAME_WEIGHT);
        race.enter("whole", |budget| on_whole_automaton(budget).map(Some));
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
        original: Option<&Operand>,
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
            (Controller::Circuit(built), Goal::Prefix { formula, is_wanted: true }) => {
                return Ok(circuits::finite_counterexample(built, formula, budget)?.is_none());
            }
            (Controller::Circuit(built), _) => built.to_automaton(budget)?,
            (Controller::Machine(machine), _)
                if !explicit::is_machine(machine, &self.output_names(), budget)? =>
            {
                return Ok(false);
            }
            (Controller::Machine(machine), _) => machine.clone(),
        };
        let goal = match (original, &self.goal) {
            (Some(original), _) => original.clone(),
            (None, Goal::Formula(formula)) => formula.into(),
            (None, goal) => goal.automaton(budget)?.into(),
        };
        Ok(inclusion::check(machine, goal, &config.inclusion, budget)?.holds())
    }
}
