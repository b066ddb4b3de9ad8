//! The questions in which a formula takes part.

use std::collections::BTreeSet;

use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{
    Alphabet, AnyAutomaton, Automaton, Budget, Error, Lasso, accepted_word, is_deterministic,
};
use omegakit_constructions::internal::{negated, shared_word};
use omegakit_constructions::{accepts, complement, without_alternation};
use omegakit_logic::internal::{Pool, arithmetic};
use omegakit_ltl::internal::{
    model_among, model_with_run, over_letters, reduced_generalized_buchi,
};
use omegakit_ltl::{Config, Formula, Operand, satisfy};
use omegakit_support::{Race, effort, within_steps};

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

/// What arithmetic says of the letters of two operands. Named letters do not stand for values.
pub(crate) fn arithmetic_of(operands: &[&Operand]) -> Option<Formula> {
    let mut names = BTreeSet::new();
    for operand in operands {
        match operand {
            Operand::Formula(formula) => names.extend(formula.propositions()),
            Operand::Automaton(it)
                if it.alphabet().is_propositional() && !it.alphabet().is_one_hot() =>
            {
                names.extend(it.alphabet().names());
            }
            Operand::Automaton(_) => return None,
        }
    }
    arithmetic(names)
}

/// The inclusion between a formula and an automaton for just the words whose comparisons fit together, unless all do.
pub(crate) fn among_possible_words(smaller: &Operand, larger: &Operand) -> Option<[Operand; 2]> {
    let possible = || arithmetic_of(&[smaller, larger]).map(Formula::always);
    match (smaller, larger) {
        (Operand::Formula(it), Operand::Automaton(_)) => {
            Some([(it.clone() & possible()?).into(), larger.clone()])
        }
        (Operand::Automaton(_), Operand::Formula(it)) => {
            Some([smaller.clone(), possible()?.implies(it.clone()).into()])
        }
        _ => None,
    }
}

/// What became of a formula on the left of an automaton.
pub(crate) enum Premise {
    Translated(Automaton),
    Decided(Outcome),
}

/// Translates `formula`, unless a search for a model outside `larger` decides the inclusion sooner. A conjunction
/// of many requirements has an automaton of exponential size, but that search needs none.
pub(crate) fn premise(
    formula: &Formula,
    larger: &AnyAutomaton,
    may_search: bool,
    budget: &Budget,
) -> Result<Premise, Error> {
    let (alphabet, mut race) = (larger.alphabet(), Race::<_, Error>::new(budget));
    race.enter("translation", |turn| {
        Ok(Some(Premise::Translated(beside(formula, alphabet, turn)?)))
    });
    if may_search && alphabet.is_propositional() {
        race.enter("search", |turn| Ok(Some(Premise::Decided(by_models(formula, larger, turn)?))));
    }
    Ok(race.run_in_rounds(effort::PREMISE_FIRST_TURN)?.expect("neither gives up"))
}

/// The first model comes before the complement, which may be out of reach.
fn by_models(formula: &Formula, larger: &AnyAutomaton, budget: &Budget) -> Result<Outcome, Error> {
    let alphabet = Alphabet::propositions(formula.propositions())?.union(larger.alphabet())?;
    let mut word = satisfy(formula, &Config::default(), budget)?.model().cloned();
    let (is_vacuous, mut route) = (word.is_none(), "of the formula alone".to_owned());
    if let Some(first) = &word
        && accepts(larger, first, budget)?
    {
        let outside = match larger {
            AnyAutomaton::Nondeterministic(plain) if is_deterministic(plain, budget)? => {
                negated(plain, budget)?
            }
            _ => complement(larger.clone(), &Default::default(), budget)?,
        };
        route = format!("within a complement of {} states", outside.state_count());
        word = model_with_run(formula, &outside, budget)?;
        if let Some(word) = &word
            && (!formula.holds_within(word, budget)? || accepts(larger, word, budget)?)
        {
            return Err(Error::Internal(format!("{word} is no counterexample")));
        }
    }
    Ok(Outcome {
        certificate: None,
        notes: Vec::new(),
        is_vacuous,
        counterexample: word.map(|word| (word.over(&alphabet), Side::Left)),
        stages: vec![stage("search for a model", route)],
    })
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
                (model_among(&plain, &pool, &[root], budget)?, "with the tableau".to_owned())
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

#[cfg(test)]
mod tests {
    use omegakit_constructions::shape::Shape;
    use omegakit_ltl::translate;
    use omegakit_testkit::formulas::formula;
    use omegakit_testkit::support::{samples, unlimited};

    use super::*;

    fn automaton(formula: &Formula) -> AnyAutomaton {
        translate(formula, &Shape::default(), &unlimited()).unwrap().into()
    }

    #[test]
    fn the_search_for_models_decides_implication() {
        let mut included = 0;
        for (premise, conclusion) in samples((formula(3), formula(3)), 300) {
            let expected = implies(&premise, &conclusion, &unlimited()).unwrap().holds();
            let outcome = by_models(&premise, &automaton(&conclusion), &unlimited()).unwrap();
            assert_eq!(outcome.holds(), expected, "{premise}, {conclusion}");
            included += usize::from(expected);
        }
        assert!((20..280).contains(&included), "{included}");
    }

    #[test]
    fn many_requirements_are_not_translated() {
        let responses = Vec::from_iter((0..20).map(|it| format!("G(r{it} -> F g{it})")));
        let responses = responses.join(" & ").parse().unwrap();
        for (text, expected) in [("G F r3 -> G F g3", true), ("G F g3 -> G F r3", false)] {
            let larger = automaton(&text.parse().unwrap());
            let found = premise(&responses, &larger, true, &unlimited()).unwrap();
            assert!(matches!(found, Premise::Decided(outcome) if outcome.holds() == expected));
        }
    }
}
