//! The questions in which a formula takes part.

use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{
    Alphabet, AnyAutomaton, Automaton, Budget, Error, Lasso, accepted_word,
};
use omegakit_constructions::internal::shared_word;
use omegakit_constructions::{accepts, without_alternation};
use omegakit_logic::internal::Pool;
use omegakit_ltl::internal::{model_among, over_letters, reduced_generalized_buchi};
use omegakit_ltl::{Config, Formula, satisfy};
use omegakit_support::{effort, within_steps};

use crate::{Outcome, Side};

/// The automaton of `formula`, over the kind of letters that `alphabet` has.
pub(crate) fn beside(
    formula: &Formula,
    alphabet: &Alphabet,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let (pool, root) = Pool::of(formula, budget)?;
    let automaton = reduced_generalized_buchi(&pool, root, budget)?;
    if alphabet.is_propositional() {
        Ok(automaton)
    } else {
        over_letters(&automaton, alphabet, budget)
    }
}

pub(crate) fn implies(
    premise: &Formula,
    conclusion: &Formula,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let found = satisfy(&(premise.clone() & !conclusion.clone()), &Config::default(), budget)?;
    let alone = || {
        within_steps(budget, effort::INCLUSION_WITH_FORMULA.of(0), |budget| {
            satisfy(premise, &Config::default(), budget)
        })
    };
    Ok(Outcome {
        certificate: None,
        notes: Vec::new(),
        counterexample: found.model().map(|word| (word.clone(), Side::Left)),
        is_vacuous: found.model().is_none() && alone()?.is_some_and(|it| it.model().is_none()),
        stages: found.stages().to_vec(),
    })
}

/// A reduced automaton for the violations makes the product smaller. Where that would cost more than the
/// system is worth, the tableau is built only as far as the search needs it.
pub(crate) fn satisfies(
    system: &AnyAutomaton,
    property: &Formula,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let plain = without_alternation(system, budget)?;
    let (violation, alphabet) = (!property.clone(), plain.alphabet());
    let steps = if alphabet.is_propositional() {
        effort::INCLUSION_WITH_FORMULA.of(plain.edge_count())
    } else {
        u64::MAX
    };
    let (word, route) =
        match within_steps(budget, steps, |budget| beside(&violation, alphabet, budget))? {
            Some(bad) => (
                shared_word(&plain, &bad, budget)?,
                format!("with an automaton of {} states", bad.state_count()),
            ),
            None if alphabet.is_propositional() => {
                let (pool, root) = Pool::of(&violation, budget)?;
                (model_among(&plain, &pool, root, budget)?, "with the tableau".to_owned())
            }
            None => return Err(omegakit_automata_core::Limit::Memory.into()),
        };
    let word = word
        .map(|word| confirmed(word.shortened().over(alphabet), system, property, budget))
        .transpose()?;
    let any_word = || within_steps(budget, steps, |budget| accepted_word(&plain, budget));
    Ok(Outcome {
        certificate: None,
        notes: Vec::new(),
        is_vacuous: word.is_none() && any_word()? == Some(None),
        counterexample: word.map(|word| (word, Side::Left)),
        stages: vec![stage("product", route)],
    })
}

fn confirmed(
    word: Lasso,
    system: &AnyAutomaton,
    property: &Formula,
    budget: &Budget,
) -> Result<Lasso, Error> {
    if property.holds_within(&word, budget)? || !accepts(system, &word, budget)? {
        return Err(Error::Internal(format!("{word} is no counterexample")));
    }
    Ok(word)
}
