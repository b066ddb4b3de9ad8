//! The limits of one invocation, and the way it speaks.

use std::num::NonZeroUsize;

use omegakit::formats::Format;
use omegakit::{AnyAutomaton, Budget, Limit, Stage, inclusion};
use serde_json::{Value, json};

use crate::args::{Command, DeadEnds, Engine, Global};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::{allocator, output, watchdog};

#[derive(Clone, Debug)]
pub struct Session {
    pub options: Global,
    pub budget: Budget,
    /// Callers of Spot's tools take any output for a result, so there a limit prints nothing.
    is_filter: bool,
    /// Whether an operand says itself that its words are finite.
    has_finite_operand: bool,
}

impl Session {
    /// The limits of a batch are left to [`limited`](Self::limited).
    pub fn start(options: Global, command: &Command) -> Self {
        let (per_item, is_filter) = (
            command.has_limit_per_item(),
            matches!(command, Command::Autfilt(_) | Command::Ltl2tgba(_) | Command::Ltlsynt(_)),
        );

        let budget = Budget::unlimited().with_probed_memory(omegakit::memory::available);
        let mut session = Self { options, budget, is_filter, has_finite_operand: false };
        session.budget = session.budget.with_threads(session.threads());
        let json = session.options.json;
        watchdog::terminal().last_words =
            Some(Box::new(move |limit| unknown(limit, json, is_filter)));
        if !per_item {
            session.budget = session.limited();
            session.memory().into_iter().for_each(allocator::set_limit);
        }
        watchdog::start(session.options.timeout.filter(|_| !per_item), &session.budget);
        session
    }

    /// `--memory` in bytes.
    pub fn memory(&self) -> Option<usize> {
        self.options.memory.map(NonZeroUsize::get)
    }

    /// A budget with `--timeout`, from now, and `--memory`.
    pub fn limited(&self) -> Budget {
        let timed = self
            .options
            .timeout
            .map_or_else(|| self.budget.clone(), |timeout| self.budget.with_timeout(timeout));
        self.memory().map_or_else(|| timed.clone(), |bytes| timed.with_memory(bytes))
    }

    /// The same session without the deadline, which is then left to the watchdog.
    pub fn untimed(&self) -> Self {
        let budget = Budget::unlimited().with_probed_memory(omegakit::memory::available);
        let budget = budget.with_memory(self.memory().unwrap_or(usize::MAX));
        Self { budget: budget.with_threads(self.budget.threads()), ..self.clone() }
    }

    /// The same session under another budget.
    pub fn within(&self, budget: Budget) -> Self {
        Self { budget, ..self.clone() }
    }

    /// The session for the neighbours of an operand, which may say that its words are finite.
    pub fn beside(&self, is_finite: bool) -> Self {
        Self { has_finite_operand: self.has_finite_operand || is_finite, ..self.clone() }
    }

    /// Whether formulas speak of finite words.
    pub fn is_finite(&self) -> bool {
        self.options.finite || self.has_finite_operand
    }

    /// The automaton of `input`, over finite words if `--finite` says so. `.ba` and `.aut` cannot say which words they
    /// mean, so they follow a neighbour too.
    pub fn words_of(&self, input: &Input) -> Result<AnyAutomaton, omegakit::Error> {
        let follows =
            self.has_finite_operand && matches!(input.format, Format::Ba | Format::Aldebaran);
        Ok(match self.options.finite || follows {
            true => input.automaton.to_finite()?.into(),
            false => input.automaton.clone(),
        })
    }

    /// Refuses `--finite` for `what`.
    pub fn require_infinite(&self, what: &str) -> Result<(), Failure> {
        match self.options.finite {
            true => Err(Failure::Message(format!("--finite does not apply to {what}"))),
            false => Ok(()),
        }
    }

    pub fn threads(&self) -> NonZeroUsize {
        self.options
            .threads
            .or_else(|| std::thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
    }

    pub fn inclusion(&self, engine: Engine) -> inclusion::Config {
        let config = inclusion::Config::default().algorithm(match engine {
            Engine::Auto => inclusion::Algorithm::Auto,
            Engine::Ramsey => inclusion::Algorithm::Ramsey,
        });
        self.dead_ends().into_iter().fold(config, inclusion::Config::dead_ends)
    }

    fn dead_ends(&self) -> Option<omegakit::DeadEnds> {
        self.options.dead_ends.map(|choice| match choice {
            DeadEnds::Ignore => omegakit::DeadEnds::Ignore,
            DeadEnds::Repeat => omegakit::DeadEnds::Repeat,
        })
    }

    /// `automaton` with its dead ends as `--dead-ends` says.
    pub fn with_dead_ends(&self, automaton: AnyAutomaton) -> Result<AnyAutomaton, Failure> {
        Ok(match (&automaton, self.dead_ends()) {
            (AnyAutomaton::Nondeterministic(plain), Some(choice)) => {
                omegakit::with_dead_ends(plain, choice, &self.budget)?.into()
            }
            _ => automaton,
        })
    }

    /// Prints an answer, as text or as JSON.
    pub fn answer(
        &self,
        text: impl FnOnce() -> String,
        json: impl FnOnce() -> Value,
    ) -> Result<(), Failure> {
        let answer = if self.options.json { format!("{}\n", json()) } else { text() };
        let _terminal = watchdog::terminal();
        output::print(&answer)
    }

    pub fn stats(&self, stages: &[Stage]) {
        stages.iter().for_each(|stage| self.stat(stage));
    }

    pub fn stat(&self, line: impl std::fmt::Display) {
        if self.options.stats {
            let _terminal = watchdog::terminal();
            output::warn(line);
        }
    }

    /// Points out on standard error what may surprise the user.
    pub fn notes(&self, notes: &[String]) {
        let _terminal = watchdog::terminal();
        notes.iter().for_each(|note| output::warn(format_args!("note: {note}")));
    }

    pub fn finish(&self, result: Result<Status, Failure>) -> Status {
        watchdog::settle();
        self.stat(format_args!("total: {} steps", self.budget.progress()));
        match result {
            Ok(status) => status,
            Err(Failure::Limit(limit)) => unknown(limit, self.options.json, self.is_filter),
            Err(failure) => {
                output::warn(format_args!("error: {failure}"));
                failure.status()
            }
        }
    }
}

pub fn unknown_json(limit: Limit) -> Value {
    json!({ "verdict": "unknown", "limit": if limit == Limit::Memory { "memory" } else { "time" } })
}

fn unknown(limit: Limit, json: bool, is_filter: bool) -> Status {
    if !is_filter {
        let _ = output::print(&if json {
            format!("{}\n", unknown_json(limit))
        } else {
            "unknown\n".to_owned()
        });
    }
    output::warn(format_args!("omegakit: {limit}"));
    Status::Unknown
}
