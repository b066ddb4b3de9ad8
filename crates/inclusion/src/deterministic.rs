//! The polynomial route: a deterministic automaton is complemented by negating its condition.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Lasso, is_deterministic};
use omegakit_constructions::internal::{negated, shared_word};
use omegakit_constructions::to_buchi;

/// The larger automaton, if it is deterministic and would lose that on the way to Büchi acceptance.
pub(crate) fn applies<'a>(
    larger: &'a AnyAutomaton,
    budget: &Budget,
) -> Result<Option<&'a Automaton>, Error> {
    Ok(match larger {
        AnyAutomaton::Nondeterministic(plain)
            if plain.graph().accepting_states().is_none() && is_deterministic(plain, budget)? =>
        {
            Some(plain)
        }
        _ => None,
    })
}

/// A word of `smaller` that the deterministic `larger` rejects.
pub(crate) fn counterexample(
    smaller: &AnyAutomaton,
    larger: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let smaller = match smaller {
        AnyAutomaton::Nondeterministic(plain) => plain.clone(),
        other => to_buchi(other, budget)?,
    };
    let others = negated(larger, &larger.alphabet().union(smaller.alphabet())?, budget)?;
    shared_word(&smaller, &others, budget)
}
