//! The two complete engines on the product with the complement.

use omegakit_automata_core::{Budget, Limit};

use super::board::Problem;
use super::prefixes::Prefixes;
use super::product::Product;
use crate::pair::Verdict;

/// Explores the whole product, depth first.
pub(super) fn from_initial_states(
    problem: &Problem,
    budget: &Budget,
) -> Result<Option<Verdict>, Limit> {
    let mut product = Product::new(problem, None, budget)?;
    for &state in &problem.pair.smaller.initial {
        if let Some(word) = product.explore(state, &problem.pair.larger.initial)? {
            return Ok(Some(Verdict::Counterexample(word)));
        }
    }
    Ok(Some(Verdict::Included))
}

/// A counterexample can start with a word that leaves the larger automaton as few states as
/// possible. So subsets with antichains do for the prefix, and the product is needed only for the
/// cycle, within one SCC of the smaller automaton.
pub(super) fn from_minimal_prefixes(
    problem: &Problem,
    budget: &Budget,
) -> Result<Option<Verdict>, Limit> {
    let mut prefixes = Prefixes::new(problem, budget);
    if let Some(word) = prefixes.saturate()? {
        return Ok(Some(Verdict::Counterexample(word)));
    }
    // If every state accepts, any infinite run does, and König's lemma gives one.
    if !problem.pair.larger.accepting.contains(&false) {
        return Ok(Some(Verdict::Included));
    }
    let sccs = problem.pair.smaller.lts.components(budget)?;
    let mut product = Product::new(problem, Some(&sccs), budget)?;
    for (node, state, states) in prefixes.minimal() {
        if problem.pair.smaller.accepts_at(state)
            && sccs.is_on_cycle(state)
            && let Some(mut word) = product.explore(state, states)?
        {
            word.prefix.splice(..0, prefixes.word_to(node));
            return Ok(Some(Verdict::Counterexample(word)));
        }
    }
    Ok(Some(Verdict::Included))
}
