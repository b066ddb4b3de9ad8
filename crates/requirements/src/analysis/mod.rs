//! Consistency, conflicts, redundancy and vacuity, each as the satisfiability of a subset of one list of formulas.

mod outcome;
mod solver;
mod text;

use omegakit_automata_core::{Budget, Error, Lasso, Limit};
use omegakit_logic::internal::{Id, Pool, arithmetic};
use omegakit_logic::{Binary, Formula, Specification, Unary, View};
use omegakit_ltl::internal::Answer;
use omegakit_support::{Attempt, effort, try_within};
use omegakit_synthesis::{self as synthesis, Form};

pub use outcome::{Analysis, Doubt, Redundancy, Vacuity};
use solver::{Refutation, Solver};

use crate::{Requirements, conjuncts};

/// An example in which all triggers occur is shown only if its table has at most so many columns.
const MOST_EXAMPLE_COLUMNS: usize = 32;

/// The options of [`Requirements::analyze`].
#[derive(Clone, Debug, Default)]
pub struct Config {
    outputs: Option<Vec<String>>,
    inputs: Option<Vec<String>>,
}

impl Config {
    /// Also asks whether a controller that sets these signals can meet the requirements, whatever the others do.
    #[must_use]
    pub fn outputs(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.outputs = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Lists the other signals. Then each must be an input or an output, and a listed one may be unused.
    #[must_use]
    pub fn inputs(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.inputs = Some(names.into_iter().map(Into::into).collect());
        self
    }
}

/// A question that is open once consistency is known.
enum Question {
    Conflict(Refutation),
    Redundancy(usize, Refutation),
    Vacuity(usize),
    Controller,
    Blame,
}

/// The options of the solver are the requirements, then their negations, and then that each trigger occurs.
struct Analyst<'a> {
    requirements: &'a Requirements,
    config: &'a Config,
    /// The `p` of each `G(p -> …)`, with the position of its requirement.
    triggers: Vec<(usize, Formula)>,
    solver: Solver<'a>,
    /// Words that satisfy all requirements.
    models: Vec<Lasso>,
    analysis: Analysis,
}

pub(crate) fn analyze(
    requirements: &Requirements,
    config: &Config,
    budget: &Budget,
) -> Result<Analysis, Error> {
    let own = || requirements.list.iter().map(|it| it.formula().clone());
    let triggers = triggers(requirements);
    let occurrences = triggers.iter().map(|it| it.1.clone().eventually());
    let mut formulas = Vec::from_iter(own().chain(own().map(|it| !it)).chain(occurrences));
    let whole = own().fold(Formula::constant(true), |all, it| all & it);
    formulas.push(arithmetic(whole.propositions()).unwrap_or(Formula::constant(true)).always());
    let lowered: Option<(Pool, Vec<Id>)> =
        (!requirements.is_finite).then(|| Pool::of_each(&formulas, budget)).transpose()?;
    let mut analyst = Analyst {
        requirements,
        config,
        triggers,
        solver: Solver::new(&formulas, lowered.as_ref(), budget)?,
        models: Vec::new(),
        analysis: Analysis::new(requirements),
    };
    // A misspelt output is refused before any long search.
    try_within(budget, 0, |budget| analyst.synthesize(false, budget))?;
    let open = analyst.consistency(budget)?;
    analyst.answer_all(open, budget)?;
    Ok(analyst.analysis)
}

fn triggers(requirements: &Requirements) -> Vec<(usize, Formula)> {
    let mut found = Vec::new();
    for (position, requirement) in requirements.list.iter().enumerate() {
        for part in conjuncts(requirement.formula()) {
            let View::Unary(Unary::Always, body) = part.view() else { continue };
            found.extend(conjuncts(body).filter_map(|it| match it.view() {
                View::Binary(Binary::Implies, trigger, _) => Some((position, trigger.clone())),
                _ => None,
            }));
        }
    }
    found
}

impl Analyst<'_> {
    fn all(&self) -> std::ops::Range<usize> {
        0..self.requirements.list.len()
    }

    fn name(&self, position: usize) -> String {
        self.requirements.list[position].name().to_owned()
    }

    fn names(&self, positions: &[usize]) -> Vec<String> {
        positions.iter().map(|&it| self.name(it)).collect()
    }

    /// Decides it, and gives the questions that follow.
    fn consistency(&mut self, budget: &Budget) -> Result<Vec<Question>, Error> {
        let all = self.all();
        let model = match self.solver.solve(&Vec::from_iter(all.clone()), budget)? {
            Answer::Model(model) => model,
            Answer::Core(core) => {
                self.analysis.is_realizable = self.config.outputs.as_ref().map(|_| false);
                return Ok(vec![Question::Conflict(Refutation::of_core(core))]);
            }
        };
        self.analysis.example = Some(model.clone());
        self.models.push(model);
        let redundancy = |own: usize| {
            let others = all.clone().filter(|&it| it != own).collect();
            Question::Redundancy(own, Refutation::new(others, all.end + own))
        };
        let mut open = Vec::from_iter((0..self.triggers.len()).map(Question::Vacuity));
        open.extend(all.clone().map(redundancy));
        open.extend(self.config.outputs.as_ref().map(|_| Question::Controller));
        Ok(open)
    }

    /// The questions take turns, so that a hard one keeps no other from its answer.
    fn answer_all(&mut self, mut open: Vec<Question>, budget: &Budget) -> Result<(), Error> {
        let mut abandoned = Vec::new();
        for (round, steps) in effort::back_off(effort::REQUIREMENT_FIRST_TURN).enumerate() {
            let steps = if open.len() == 1 && round > 0 { u64::MAX } else { steps };
            for mut question in std::mem::take(&mut open) {
                match unless_late(try_within(budget, steps, |turn| {
                    self.answer(&mut question, turn)
                }))? {
                    Some(Attempt::Done(next)) => {
                        self.record(question, true);
                        open.extend(next);
                    }
                    Some(Attempt::OutOfSteps) => open.push(question),
                    Some(Attempt::OutOfMemory) | None => abandoned.push(question),
                }
            }
            if round == 0 && self.analysis.is_consistent() {
                unless_late(try_within(budget, 4 * steps, |turn| self.enrich_example(turn)))?;
            }
            if open.is_empty() {
                break;
            }
        }
        abandoned.into_iter().for_each(|question| self.record(question, false));
        let place = |name: &str| self.requirements.list.iter().position(|it| it.name() == name);
        self.analysis.redundant.sort_by_cached_key(|it| place(&it.name));
        self.analysis.vacuous.sort_by_cached_key(|it| place(&it.name));
        Ok(())
    }

    /// Works on `question` until it is answered, and gives the one that follows from the answer.
    fn answer(
        &mut self,
        question: &mut Question,
        turn: &Budget,
    ) -> Result<Option<Question>, Error> {
        turn.check()?;
        match question {
            Question::Conflict(refutation) | Question::Redundancy(_, refutation) => {
                refutation.minimise(&mut self.solver, turn)?;
            }
            &mut Question::Vacuity(trigger) => self.look_for(trigger, turn)?,
            Question::Controller => {
                self.analysis.is_realizable =
                    self.synthesize(false, turn)?.map(|it| it.is_realizable());
                return Ok((self.analysis.is_realizable == Some(false)).then_some(Question::Blame));
            }
            Question::Blame if self.all().len() == 1 => self.analysis.blamed = self.names(&[0]),
            Question::Blame => {
                let outcome = self.synthesize(true, turn)?;
                let core =
                    outcome.as_ref().and_then(|it| it.unrealizable_core()).unwrap_or_default();
                self.analysis.blamed = core.iter().map(|it| it.name().to_owned()).collect();
            }
        }
        Ok(None)
    }

    /// Notes what is known of `question`, and what is not.
    fn record(&mut self, question: Question, is_answered: bool) {
        let doubt = match question {
            Question::Conflict(refutation) => {
                self.analysis.conflict = self.names(refutation.core().unwrap_or_default());
                Doubt::MinimalConflict
            }
            Question::Redundancy(own, refutation) => match refutation.core() {
                Some(core) => {
                    let (name, implied_by) = (self.name(own), self.names(core));
                    self.analysis.redundant.push(Redundancy { name, implied_by });
                    Doubt::MinimalImplication(self.name(own))
                }
                None => Doubt::Redundancy(self.name(own)),
            },
            Question::Vacuity(trigger) => Doubt::Vacuity(self.name(self.triggers[trigger].0)),
            Question::Controller => Doubt::Controller,
            Question::Blame => Doubt::Blame,
        };
        self.analysis.doubts.extend((!is_answered).then_some(doubt));
    }

    /// Looks for a run in which the `trigger` occurs.
    fn look_for(&mut self, trigger: usize, turn: &Budget) -> Result<(), Error> {
        let (owner, never) = self.triggers[trigger].clone();
        for model in &self.models {
            if never.clone().eventually().holds_within(model, turn)? {
                return Ok(());
            }
        }
        let chosen = Vec::from_iter(self.all().chain([2 * self.all().end + trigger]));
        match self.solver.solve(&chosen, turn)? {
            Answer::Model(model) => self.models.push(model),
            Answer::Core(_) => {
                self.analysis.vacuous.push(Vacuity { name: self.name(owner), never })
            }
        }
        Ok(())
    }

    /// The first model is mostly one in which nothing happens. One with many triggers tells more.
    fn enrich_example(&mut self, turn: &Budget) -> Result<(), Error> {
        let first = 2 * self.all().end;
        let mut chosen = Vec::from_iter(self.all().chain(first..first + self.triggers.len()));
        loop {
            match self.solver.solve(&chosen, turn)? {
                Answer::Core(core) => chosen.retain(|it| Some(it) != core.iter().max()),
                Answer::Model(model) => {
                    if text::columns(&model).len() <= MOST_EXAMPLE_COLUMNS {
                        self.analysis.example = Some(model);
                    }
                    return Ok(());
                }
            }
        }
    }

    fn synthesize(&self, blames: bool, turn: &Budget) -> Result<Option<synthesis::Outcome>, Error> {
        let Some(outputs) = &self.config.outputs else { return Ok(None) };
        let specification = Specification::from_requirements(&self.requirements.list, outputs);
        let config = synthesis::Config::default().form(Form::Verdict).core(blames);
        let config = self.config.inputs.iter().fold(config, synthesis::Config::inputs);
        synthesis::realize(&specification.finite(self.requirements.is_finite), &config, turn)
            .map(Some)
    }
}

/// `None` if the time or the memory of the whole analysis has run out.
fn unless_late<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Limit(Limit::Time | Limit::Memory)) => Ok(None),
        result => result.map(Some),
    }
}
