//! Controllers for specifications whose propositions are split into inputs and outputs.
//!
//! In each step the environment sets the inputs, and the controller, having seen them, sets the
//! outputs. A controller is a Mealy machine: a deterministic [`Automaton`] all of whose runs accept,
//! and which allows exactly one valuation of the outputs in each state and for each input.
//!
//! [`synthesize`] runs [`determinize`], [`Game::new`], [`games::solve`], [`Game::machine`],
//! [`Game::reduce`] and [`verify`], each of which can be called alone.

pub mod circuits;
mod game;
mod reduce;
mod signature;
mod symbolic;

pub use game::Game;
use omegakit_automata_core::internal::{AsGraph, check_name, stage};
use omegakit_support::{effort, within_steps};

use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Stage, is_deterministic};
use omegakit_constructions::shape::Shape;
use omegakit_constructions::{self as constructions, determinize};
use omegakit_dpa_reduce as parity;
use omegakit_games as games;
use omegakit_inclusion as inclusion;
use omegakit_ltl::{Operand, translate};
use symbolic::{Signals, is_transition_system};

/// The options of [`synthesize`].
#[derive(Clone, Debug)]
pub struct Config {
    reduce: bool,
    inputs: Option<Vec<String>>,
    inclusion: inclusion::Config,
}

impl Default for Config {
    fn default() -> Self {
        Self { reduce: true, inputs: None, inclusion: inclusion::Config::default() }
    }
}

impl Config {
    /// Whether the machine is made smaller, as it is by default.
    #[must_use]
    pub fn reduce(mut self, reduce: bool) -> Self {
        self.reduce = reduce;
        self
    }

    /// Lists the inputs. Then each name of the specification must be an input or an output, and a listed
    /// name may be unused. By default every name that is no output is an input.
    #[must_use]
    pub fn inputs(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.inputs = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// How the machine is checked against the specification.
    #[must_use]
    pub fn inclusion(mut self, config: inclusion::Config) -> Self {
        self.inclusion = config;
        self
    }
}

/// The answer of [`synthesize`].
#[derive(Clone, Debug)]
pub struct Outcome {
    machine: Option<Automaton>,
    notes: Vec<String>,
    stages: Vec<Stage>,
}

impl Outcome {
    /// A controller, or `None` if the specification is unrealizable.
    #[must_use]
    pub fn machine(&self) -> Option<&Automaton> {
        self.machine.as_ref()
    }

    /// Sentences about what may surprise the one who asked, such as that the assumptions contradict each other.
    #[must_use]
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The steps that ran, with the sizes of their results.
    #[must_use]
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}

/// A Mealy machine that sets `outputs` so that `specification` accepts whatever the other
/// propositions do, if there is one.
///
/// # Errors
/// Fails if the specification has named letters, was read with an `acc-name` that contradicts its condition,
/// or `budget` runs out. An output that the specification lacks is probably misspelt, and is refused unless
/// the [inputs](Config::inputs) are listed too.
///
/// # Complexity
/// That of [`determinize`], and of a parity game on its result.
///
/// ```
/// use omegakit::synthesis::{Config, synthesize};
/// let copy = omegakit::parse(
///     r#"HOA: v1 Start: 0 AP: 2 "i" "o" Acceptance: 0 t --BODY-- State: 0 [0&1 | !0&!1] 0 --END--"#,
/// )?;
/// let (config, budget) = (Config::default(), omegakit::Budget::unlimited());
/// assert!(synthesize(&copy, &["o"], &config, &budget)?.machine().is_some());
/// assert!(synthesize(&copy, &[], &config, &budget)?.machine().is_none());
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn synthesize(
    specification: impl Into<Operand>,
    outputs: &[&str],
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let specification = specification.into();
    // A bad request is refused before the exponential step.
    if let Operand::Automaton(automaton) = &specification {
        symbolic::with_outputs(automaton.alphabet(), outputs)?;
        check_name(automaton.graph(), budget)?;
    }
    signature::require_fit(&specification, config.inputs.as_deref(), outputs)?;
    let sized = |name, automaton: &Automaton| {
        stage(name, format!("{} states, {} edges", automaton.state_count(), automaton.edge_count()))
    };
    let deterministic = match &specification {
        Operand::Automaton(automaton) => to_parity(automaton, budget)?,
        Operand::Formula(formula) => {
            translate(formula, &Shape::default().deterministic(true), budget)?
        }
    };
    let game = Game::new(&deterministic, outputs, budget)?;
    let arena = game.arena();
    let mut stages = vec![
        sized("determinize", &deterministic),
        stage("arena", format!("{} vertices, {} edges", arena.vertex_count(), arena.edge_count())),
    ];
    let solution =
        games::solve(arena, &games::Objective::Parity, &games::Config::default(), budget)?;
    let Some(mut machine) = game.machine(&solution, budget)? else {
        return Ok(Outcome { machine: None, notes: Vec::new(), stages });
    };
    stages.push(sized("strategy", &machine));
    if config.reduce {
        machine = game.reduce(&machine, budget)?;
        stages.push(sized("reduce", &machine));
    }
    let mut notes = Vec::new();
    if let Operand::Formula(formula) = &specification
        && signature::assumes_too_much(formula, budget)?
    {
        notes.push("the assumptions contradict each other, so the guarantees that depend on them bind no controller".into());
    }
    if !verify(&machine, specification, outputs, config, budget)? {
        return Err(Error::Internal("the controller does not meet its specification".into()));
    }
    Ok(Outcome { machine: Some(machine), notes, stages })
}

/// A parity automaton as it is, and for any other [`determinize`] with as much of its reduction as is cheap.
fn to_parity(specification: &AnyAutomaton, budget: &Budget) -> Result<Automaton, Error> {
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

/// Whether `machine` is a controller for `specification`: it is deterministic, all its runs accept,
/// each of its states answers every input, and the specification accepts all its words.
/// It may leave a choice of outputs.
///
/// # Errors
/// Fails if one of the two has named letters, or `budget` runs out.
pub fn verify(
    machine: &Automaton,
    specification: impl Into<Operand>,
    outputs: &[&str],
    config: &Config,
    budget: &Budget,
) -> Result<bool, Error> {
    let mut signals = Signals::new(machine.alphabet(), outputs, budget)?;
    let rows = signals.rows(machine, |_| 0)?;
    Ok(is_transition_system(machine)
        && signals.answers_every_input(&rows)?
        && is_deterministic(machine, budget)?
        && inclusion::check(machine, specification, &config.inclusion, budget)?.holds())
}
