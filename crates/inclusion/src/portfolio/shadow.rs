//! For a larger automaton that is made of copies of the smaller, such as a union of its products with
//! other automata.
//!
//! Its complement is as hard as that of the smaller automaton itself. But to match one run of the
//! smaller, only the copies of that run are needed, and those few runs are easy to determinise. A state
//! counts as a copy, or *shadow*, of each state that simulates it. This is a guess: it is always sound
//! to ignore runs of the larger automaton, and a word that seems to be rejected is tried on all of it.

use omegakit_automata_core::internal::explicit::Lts;
use omegakit_automata_core::internal::support::{BitMatrix, FixedBitSet, Meter};
use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal::{lookahead, two_way};

use super::board::{MOST_MATRIX_BITS, Problem};
use super::lassos::accepting_states;
use super::product::Product;
use crate::pair::{Pair, Verdict};

pub(super) fn search(pair: &Pair, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    let Pair { smaller, larger } = pair;
    if smaller.state_count() * larger.state_count() > MOST_MATRIX_BITS {
        return Ok(None);
    }
    // A product leaves a simulation in both directions, which has few other pairs. After a reduction
    // only the forward one is left.
    match search_within(
        pair,
        &two_way(&without_entrances(&larger.lts), &smaller.lts, budget)?,
        budget,
    )? {
        None => search_within(pair, &lookahead::traces(larger, smaller, 1, budget)?, budget),
        verdict => Ok(verdict),
    }
}

/// A state without predecessors may stand for several initial states, and so be a copy of none.
fn without_entrances(lts: &Lts) -> Lts {
    let mut is_entered = FixedBitSet::with_capacity(lts.state_count());
    is_entered.extend(lts.steps.items().iter().map(|step| step.target as usize));
    Lts::new(
        lts.state_count(),
        lts.letters,
        lts.triples().filter(|&(source, ..)| is_entered[source as usize]),
    )
}

/// `originals` gives, for each state of the larger automaton, those of which it is a shadow.
fn search_within(
    pair: &Pair,
    originals: &BitMatrix,
    budget: &Budget,
) -> Result<Option<Verdict>, Limit> {
    let (problem, shadows) = (Problem::new(pair.clone()), originals.transposed(budget)?);
    let mut product = Product::new(&problem, None, budget)?.within(&shadows);
    for &state in &pair.smaller.initial {
        if let Some(word) = product.explore(state, &pair.larger.initial)? {
            let is_rejected =
                accepting_states(&pair.larger, &word, &mut Meter::new(budget))?.is_empty();
            return Ok(is_rejected.then_some(Verdict::Counterexample(word)));
        }
    }
    Ok(Some(Verdict::Included))
}
