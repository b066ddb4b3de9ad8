//! Controllers for specifications whose propositions are split into inputs and outputs.
//!
//! In each step the environment sets the inputs, and the controller, having seen them, sets the
//! outputs. A controller is a [`Circuit`](omegakit_automata_core::Circuit) or a Mealy machine: a deterministic
//! [`Automaton`] all of whose runs accept, and which allows exactly one valuation of the outputs in each state
//! and for each input.
//!
//! [`realize`] takes a [`Specification`], such as a TLSF file gives, and [`synthesize`] a formula or an automaton.
//! For an automaton it runs [`determinize`](omegakit_constructions::determinize), [`Game::new`],
//! [`games::solve`](omegakit_games::solve), [`Game::machine`], [`Game::reduce`] and [`verify`], each of which can be
//! called alone.

mod blame;
pub mod circuits;
mod config;
mod diagrams;
mod explicit;
mod monitor;
mod outcome;
mod question;
mod signature;
mod simplify;
mod symbolic;

use omegakit_automata_core::internal::{AsGraph, check_name};
use omegakit_automata_core::{Automaton, Budget, Error};
use omegakit_inclusion as inclusion;
use omegakit_ltl::{Formula, Operand, Specification};
use omegakit_support::{effort, nested, within_steps};

pub use config::{Config, Form};
pub use explicit::Game;
pub use outcome::Outcome;
use question::{Goal, Question};

/// A controller for `specification` if there is one, and else the reasons why not. For finite words it wins as
/// soon as the word so far satisfies the formula.
///
/// # Errors
/// Fails if `budget` runs out. An output that the formula lacks is probably misspelt, and is refused unless
/// the inputs are listed too.
///
/// # Complexity
/// Doubly exponential in the formula at worst. A Boolean combination of small parts, as most specifications are,
/// costs some fixpoints over decision diagrams with a few variables for each part.
///
/// ```
/// use omegakit::synthesis::{Config, Form, realize};
/// use omegakit::{Budget, Specification};
/// let arbiter = "G(r1 -> F g1) & G(r2 -> F g2) & G !(g1 & g2)".parse()?;
/// let (config, budget) = (Config::default().form(Form::Circuit), Budget::unlimited());
/// let outcome = realize(&Specification::new(arbiter, ["g1", "g2"]), &config, &budget)?;
/// assert!(outcome.circuit().is_some() && outcome.is_verified());
///
/// let hasty = "G(r1 -> g1) & G(r2 -> g2) & G F g1 & G !(g1 & g2)".parse()?;
/// let outcome = realize(&Specification::new(hasty, ["g1", "g2"]), &config.core(true), &budget)?;
/// assert!(outcome.unrealizable_core().is_some_and(|core| core.len() == 3));
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn realize(
    specification: &Specification,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let (formula, counted) = (specification.formula(), nested(budget));
    let outputs = Vec::from_iter(specification.outputs().iter().map(String::as_str));
    let listed = config.inputs.as_deref().or(specification.inputs());
    let (inputs, outputs) = signature::signals(&formula.into(), listed, &outputs)?;
    signature::require_future(specification)?;
    let is_moore = config.moore || specification.is_moore();
    let question = Question {
        goal: Goal::new(signature::with_arithmetic(formula, &outputs), specification.is_finite()),
        inputs,
        outputs,
        is_moore,
    };
    let mut outcome = answer(&question, None, config, &counted)?;
    if outcome.is_realizable
        && !specification.is_finite()
        && signature::assumes_too_much(formula, budget)?
    {
        outcome.notes.push("the assumptions contradict each other, so the guarantees that depend on them bind no controller".into());
    } else if !outcome.is_realizable
        && (config.core || config.form != Form::Verdict && specification.guarantees().len() > 1)
    {
        let search = |budget: &Budget| blame::unrealizable_core(specification, &question, budget);
        outcome.core = optional(config.core, &counted, budget, search)?;
    }
    Ok(outcome)
}

/// A controller that sets `outputs` so that `specification` accepts whatever the other
/// propositions do, if there is one. For a formula this is [`realize`].
///
/// # Errors
/// Fails if the specification has named letters or finite words, was read with an `acc-name` that contradicts its
/// condition or with Spot's `spot-state-player`, or `budget` runs out. An output that the specification lacks is probably misspelt, and is refused unless
/// the [inputs](Config::inputs) are listed too.
///
/// # Complexity
/// For an automaton that of [`determinize`](omegakit_constructions::determinize), and of a parity game on its result.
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
    let automaton = match &specification {
        Operand::Formula(formula) => {
            return realize(
                &Specification::new(formula.clone(), outputs.iter().copied()),
                config,
                budget,
            );
        }
        Operand::Automaton(automaton) => automaton,
    };
    // A bad request is refused before the exponential step.
    automaton.graph().require_infinite("synthesis from an automaton")?;
    if automaton.graph().header.is_split {
        return Err(Error::Unsupported(
            "the game is split between the players (`spot-state-player:`), so that a step takes two edges; \
             give the automaton from before the split, or the formula"
                .into(),
        ));
    }
    explicit::with_outputs(automaton.alphabet(), outputs)?;
    check_name(automaton.graph(), budget)?;
    let (inputs, outputs) = signature::signals(&specification, config.inputs.as_deref(), outputs)?;
    let counted = nested(budget);
    let goal = Goal::Parity(explicit::to_parity(automaton, &counted)?);
    answer(
        &Question { goal, inputs, outputs, is_moore: config.moore },
        Some(&specification),
        config,
        &counted,
    )
}

/// The verdict, and the winner's strategy if that is wanted. `budget` has counted the work so far.
fn answer(
    question: &Question,
    original: Option<&Operand>,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let mut found = question.solve(config, budget)?;
    let (is_realizable, mut winner) = (found.is_won, question.clone());
    if !is_realizable && config.counter_strategy && config.form != Form::Verdict {
        winner = question.dual(budget)?;
        let counter = winner.solve(config, budget)?;
        if !counter.is_won {
            return Err(Error::Internal("neither player wins the game".into()));
        }
        found.controller = counter.controller;
        found.stages.extend(counter.stages);
    }
    let mut is_verified = false;
    if let Some(strategy) = &found.controller {
        let check = |budget: &Budget| {
            winner.is_met_by(strategy, original.filter(|_| is_realizable), config, budget)
        };
        match optional(config.verify, budget, budget, check)? {
            Some(false) => {
                return Err(Error::Internal("the strategy does not meet its specification".into()));
            }
            verdict => is_verified = verdict.is_some(),
        }
    }
    Ok(Outcome {
        is_realizable,
        strategy: found.controller,
        core: None,
        is_verified,
        notes: Vec::new(),
        stages: found.stages,
    })
}

/// Runs `task` to its end if the caller `insists`, and else for about the work that `counted` has seen.
fn optional<T>(
    insists: bool,
    counted: &Budget,
    budget: &Budget,
    task: impl FnOnce(&Budget) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    if insists {
        task(budget).map(Some)
    } else {
        within_steps(budget, effort::after_synthesis(counted.progress()), task)
    }
}

/// The infinite words on which a controller for the finite `formula` has won: those with a prefix that satisfies it.
/// A controller is right if all its words are among these.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn winning_words(formula: &Formula, budget: &Budget) -> Result<Automaton, Error> {
    Goal::new(formula.clone(), true).automaton(budget)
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
    Ok(explicit::is_machine(machine, outputs, budget)?
        && inclusion::check(machine, specification, &config.inclusion, budget)?.holds())
}
