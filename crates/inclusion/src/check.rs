//! The three questions.

use omegakit_automata_core::internal::{AsGraph, everything};
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Limit};

use omegakit_ltl::{Formula, Operand};

use crate::certificate::Claim;
use crate::pair::{Answer, Log};
use crate::{
    Algorithm, Config, Outcome, Side, bisimilarity, finite, formulas, names, portfolio, ramsey,
    systems, witness,
};

/// Decides whether `larger` accepts every word that `smaller` accepts.
///
/// Either may have any acceptance condition, may be alternating, and may be a [`Formula`]. A formula on the
/// right is negated, never complemented. Beside named letters, a letter makes just the propositions of its
/// actions true. Transition systems with deadlocks compare by their traces. The words are finite if those of
/// an automaton are, or if [`Config::finite`] says so.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters or finite words. It gives [`Error::Ambiguous`] if the
/// answer depends on [dead ends](Config::dead_ends), or a formula names an action that the system lacks.
///
/// # Complexity
/// The problem is PSPACE-complete: exponential in the states of `larger` at worst.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// # use omegakit_inclusion::{Config, check};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(20, 1), &budget)?;
/// assert!(check(&automaton, &automaton, &Config::default(), &budget)?.holds());
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn check(
    smaller: impl Into<Operand>,
    larger: impl Into<Operand>,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let operands = [smaller.into(), larger.into()];
    if let Some(outcome) = finite::weak::compare(&operands, &[Side::Left], config, budget)? {
        return Ok(outcome);
    }
    let (operands, ref config) = finite::settled(operands, config, budget)?;
    let [smaller, larger] = names::declared(operands, config, budget)?;
    let claim = Claim::Included(&smaller, &larger);
    let outcome = certified(claim, || as_meant(&smaller, &larger, config, budget), config, budget)?;
    Ok(noting(outcome, "the left side accepts no word, so it is included in anything", config))
}

fn noting(mut outcome: Outcome, vacuity: &str, config: &Config) -> Outcome {
    let reason = if config.is_finite { "" } else { "; only infinite runs count" };
    outcome.notes.extend(outcome.is_vacuous.then(|| format!("{vacuity}{reason}")));
    outcome
}

/// [`decide`], unless the operands leave open what the question is.
fn as_meant(
    smaller: &Operand,
    larger: &Operand,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let answer = || {
        if config.is_finite {
            return decide(smaller, larger, config, budget);
        }
        systems::with_finite_runs([smaller, larger], config.dead_ends, budget, |smaller, larger| {
            decide(smaller, larger, config, budget)
        })
    };
    match (smaller, larger) {
        (Operand::Automaton(system), Operand::Formula(formula)) => {
            names::require_unconverted(system.alphabet(), formula)?;
            names::require_actions(system, formula)?;
            names::explain_free(answer()?, system, formula)
        }
        (Operand::Formula(formula), Operand::Automaton(automaton)) => {
            names::require_unconverted(automaton.alphabet(), formula).and_then(|()| answer())
        }
        _ => answer(),
    }
}

/// An operand that cannot be certified is refused before any work.
fn certified(
    claim: Claim<'_>,
    answer: impl FnOnce() -> Result<Outcome, Error>,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    if !config.certifies {
        return answer();
    }
    let encoded = config.is_finite.then(|| finite::with_end_markers(claim)).transpose()?;
    let claim = match (&encoded, claim) {
        (None, _) => claim,
        (Some([a, b]), Claim::Included(..)) => Claim::Included(a, b),
        (Some([a, b]), Claim::Equivalent(..)) => Claim::Equivalent(a, b),
        (Some([a, b]), Claim::Universal(..)) => Claim::Universal(a, b),
    };
    claim.require_certifiable(config, budget)?;
    let mut outcome = answer()?;
    match outcome.holds().then(|| claim.certify(&outcome.stages, config, budget)).transpose() {
        Err(Error::Limit(limit @ (Limit::Time | Limit::Memory))) => {
            outcome.notes.push(format!("the answer is known, but has no certificate: {limit}"));
        }
        certificate => outcome.certificate = certificate?,
    }
    Ok(outcome)
}

fn decide(
    smaller: &Operand,
    larger: &Operand,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let possible = formulas::among_possible_words(smaller, larger);
    let [smaller, larger] = possible.as_ref().map_or([smaller, larger], <[_; 2]>::each_ref);
    match (smaller, larger) {
        _ if config.is_finite => finite::decide(smaller, larger, config, budget),
        (Operand::Automaton(smaller), Operand::Automaton(larger)) => {
            between_automata(smaller, larger, config, budget)
        }
        (Operand::Automaton(system), Operand::Formula(property)) => {
            formulas::satisfies(system, property, budget)
        }
        (Operand::Formula(premise), Operand::Formula(conclusion)) => {
            formulas::implies(premise, conclusion, budget)
        }
        (Operand::Formula(formula), Operand::Automaton(larger)) => {
            let may_search = matches!(config.algorithm, Algorithm::Auto);
            match formulas::premise(formula, larger, may_search, budget)? {
                formulas::Premise::Decided(outcome) => Ok(outcome),
                formulas::Premise::Translated(smaller) => {
                    between_automata(&smaller.into(), larger, config, budget)
                }
            }
        }
    }
}

fn between_automata(
    smaller: &AnyAutomaton,
    larger: &AnyAutomaton,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let alphabet = smaller.graph().header.alphabet.union(&larger.graph().header.alphabet)?;
    let mut log = Log::new(budget);
    let answer = match config.algorithm {
        Algorithm::Auto | Algorithm::Alone(_) => {
            portfolio::decide(smaller, larger, config, &mut log)?
        }
        Algorithm::Ramsey => ramsey::decide(smaller, larger, config, &mut log)?,
    };
    let is_vacuous = matches!(answer, Answer::Vacuous);
    let word = match answer {
        Answer::Counterexample(word) => Some(witness::confirm(word, smaller, larger, budget)?),
        Answer::Included | Answer::Vacuous => None,
    };
    Ok(Outcome {
        counterexample: word.map(|word| (word.over(&alphabet), Side::Left)),
        is_vacuous,
        stages: log.into_stages(),
        certificate: None,
        notes: Vec::new(),
    })
}

/// Decides whether the two accept the same words.
///
/// # Errors
/// As for [`check`].
///
/// # Complexity
/// That of [`check`], in both directions.
///
/// ```
/// # use omegakit_automata_core::{Budget, random, trim};
/// # use omegakit_inclusion::{Config, equivalence};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(20, 1), &budget)?;
/// let trimmed = trim(&automaton, &budget)?.into_automaton();
/// assert!(equivalence(&automaton, &trimmed, &Config::default(), &budget)?.holds());
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn equivalence(
    left: impl Into<Operand>,
    right: impl Into<Operand>,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let (operands, sides) = ([left.into(), right.into()], [Side::Left, Side::Right]);
    if let Some(outcome) = finite::weak::compare(&operands, &sides, config, budget)? {
        return Ok(outcome);
    }
    let (operands, ref config) = finite::settled(operands, config, budget)?;
    let [left, right] = names::declared(operands, config, budget)?;
    let claim = Claim::Equivalent(&left, &right);
    let outcome = certified(claim, || both_ways(&left, &right, config, budget), config, budget)?;
    Ok(noting(outcome, "both sides accept no word", config))
}

fn both_ways(
    left: &Operand,
    right: &Operand,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    if let (Operand::Formula(formula), Operand::Automaton(system)) = (left, right) {
        names::require_unconverted(system.alphabet(), formula)?;
        names::require_actions(system, formula)?;
    }
    if !config.is_finite
        && let Some(outcome) = bisimilarity::equivalence(left, right, config, budget)?
    {
        return Ok(outcome);
    }
    let mut outcome = as_meant(left, right, config, budget)?;
    if outcome.holds() {
        let converse = as_meant(right, left, config, budget)?;
        outcome.is_vacuous &= converse.holds();
        outcome.notes.extend(converse.notes);
        outcome.stages.extend(converse.stages);
        outcome.counterexample = converse.counterexample.map(|(word, _)| (word, Side::Right));
    }
    Ok(outcome)
}

/// Decides whether `automaton` accepts every word over its own alphabet.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// That of [`check`].
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_inclusion::{Config, universality};
/// let nothing = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::buchi()).build()?;
/// let outcome = universality(&nothing, &Config::default(), &Budget::unlimited())?;
/// assert_eq!(outcome.counterexample().unwrap().to_string(), "cycle{a}");
/// # Ok::<(), Error>(())
/// ```
pub fn universality(
    automaton: impl Into<Operand>,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let ([operand], ref config) = finite::settled([automaton.into()], config, budget)?;
    let operand = systems::infinite_runs(&operand)?;
    let all = match &operand {
        Operand::Automaton(automaton) if automaton.alphabet().is_one_hot() => {
            return Err(Error::Ambiguous(
                "the automaton was converted from named letters, so all words may mean all valuations or \
                 all of those letters; ask about the original"
                    .into(),
            ));
        }
        Operand::Automaton(it) if config.is_finite => finite::all_words(it.alphabet())?.into(),
        Operand::Automaton(automaton) => everything(automaton.alphabet())?.into(),
        Operand::Formula(_) => Formula::constant(true).into(),
    };
    let claim = Claim::Universal(&all, &operand);
    certified(claim, || decide(&all, &operand, config, budget), config, budget)
}
