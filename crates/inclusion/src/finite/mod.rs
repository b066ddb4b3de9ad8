//! The questions about finite words and weak traces.

mod congruence;
mod engines;
pub(crate) mod weak;

use omegakit_automata_core::internal::{AsGraph, everything, require_same_words, stage};
use omegakit_automata_core::{Alphabet, AnyAutomaton, Automaton, Budget, Error, Lasso, is_empty};
use omegakit_constructions::internal::{EndMarker, without_silent};
use omegakit_constructions::without_alternation;
use omegakit_ltl::internal::over_letters;
use omegakit_ltl::{Formula, Operand, satisfy_finite, translate_finite};
use omegakit_support::{effort, within_steps};

use crate::certificate::Claim;
use crate::pair::{Answer, Log};
use crate::{Config, Outcome, Side};

/// The operands as `config` reads them, and `config` with the kind of words that they turn out to have.
pub(crate) fn settled<const N: usize>(
    mut operands: [Operand; N],
    config: &Config,
    budget: &Budget,
) -> Result<([Operand; N], Config), Error> {
    let mut kinds = Vec::new();
    for operand in &mut operands {
        let Operand::Automaton(automaton) = operand else { continue };
        if config.is_finite || automaton.is_finite() {
            *automaton = automaton.to_finite()?.into();
        }
        if config.is_weak {
            *automaton = without_silent(&without_alternation(&*automaton, budget)?, budget)?.into();
        }
        kinds.push(automaton.is_finite());
    }
    kinds.windows(2).try_for_each(|pair| require_same_words(pair[0], pair[1]))?;
    let is_finite = config.is_finite || kinds.contains(&true);
    if is_finite && config.dead_ends.is_some() {
        return Err(Error::Unsupported("finite words leave no choice about dead ends".into()));
    } else if config.is_weak && config.certifies {
        return Err(weak::no_certificates());
    }
    Ok((operands, config.clone().finite(is_finite)))
}

/// The automaton of all finite words, the empty one too.
pub(crate) fn all_words(alphabet: &Alphabet) -> Result<Automaton, Error> {
    everything(alphabet)?.to_finite()
}

pub(crate) fn decide(
    smaller: &Operand,
    larger: &Operand,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let beside = |formula: &Formula, other: &AnyAutomaton| {
        let automaton = translate_finite(formula, budget)?;
        match other.alphabet().is_propositional() {
            true => Ok(automaton),
            false => over_letters(&automaton, other.alphabet(), budget),
        }
    };
    let (left, right) = match (smaller, larger) {
        (Operand::Formula(premise), Operand::Formula(conclusion)) => {
            return implies(premise, conclusion, budget);
        }
        (Operand::Automaton(left), Operand::Automaton(right)) => {
            (left.to_finite()?, right.to_finite()?)
        }
        (Operand::Automaton(left), Operand::Formula(right)) => {
            (left.to_finite()?, beside(right, left)?)
        }
        (Operand::Formula(left), Operand::Automaton(right)) => {
            (beside(left, right)?, right.to_finite()?)
        }
    };
    let mut outcome = between_automata(&left, &right, config, budget)?;
    let is_empty_word = |word: &Lasso| word.prefix().is_empty();
    if matches!(larger, Operand::Formula(_)) && outcome.counterexample().is_some_and(is_empty_word)
    {
        outcome
            .notes
            .push("the automaton accepts the empty word, which satisfies no formula".into());
    }
    Ok(outcome)
}

fn implies(premise: &Formula, conclusion: &Formula, budget: &Budget) -> Result<Outcome, Error> {
    let violation = premise.clone() & !conclusion.clone();
    let alphabet = Alphabet::propositions(violation.propositions())?;
    let word = satisfy_finite(&violation, budget)?.map(Lasso::finite).transpose()?;
    let steps = effort::INCLUSION_WITH_FORMULA.of(0);
    let alone = || within_steps(budget, steps, |budget| satisfy_finite(premise, budget));
    Ok(Outcome {
        is_vacuous: word.is_none() && alone()? == Some(None),
        counterexample: word.map(|word| (word.over(&alphabet), Side::Left)),
        stages: vec![stage("search for a model", "on finite words")],
        certificate: None,
        notes: Vec::new(),
    })
}

fn between_automata(
    smaller: &Automaton,
    larger: &Automaton,
    config: &Config,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let alphabet = smaller.alphabet().union(larger.alphabet())?;
    let (marker, mut log) = (EndMarker::outside(&alphabet), Log::new(budget));
    let [left, right] = [marker.append(smaller)?, marker.append(larger)?].map(AnyAutomaton::from);
    let word = match engines::decide(&left, &right, config, &mut log)? {
        Answer::Counterexample(word) => Some(marker.cut(&word)?.over(&alphabet)),
        Answer::Included | Answer::Vacuous => None,
    };
    let accepts = |side, word| omegakit_constructions::accepts(side, word, budget);
    if let Some(word) = &word
        && (!accepts(smaller, word)? || accepts(larger, word)?)
    {
        return Err(Error::Internal(format!("{word} is no counterexample")));
    }
    Ok(Outcome {
        is_vacuous: word.is_none() && is_empty(smaller, budget)?,
        counterexample: word.map(|word| (word, Side::Left)),
        stages: log.into_stages(),
        certificate: None,
        notes: Vec::new(),
    })
}

/// The two sides of `claim` with end markers. The checker makes the same automata of the files.
pub(crate) fn with_end_markers(claim: Claim<'_>) -> Result<[Operand; 2], Error> {
    let encoded = |operand: &Operand| match operand {
        Operand::Automaton(automaton) => {
            let marker = EndMarker::outside(&automaton.graph().header.alphabet);
            Ok(marker.append(&automaton.to_finite()?)?.into())
        }
        Operand::Formula(_) => {
            Err(Error::Unsupported("there are no certificates for formulas on finite words".into()))
        }
    };
    let (Claim::Included(a, b) | Claim::Equivalent(a, b) | Claim::Universal(a, b)) = claim;
    Ok([encoded(a)?, encoded(b)?])
}
