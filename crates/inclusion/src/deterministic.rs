//! The polynomial route: a deterministic automaton is complemented by negating its condition.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, is_deterministic};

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
