//! For a larger automaton that is made of copies of the smaller, such as a union of its products with
//! other automata.
//!
//! Its complement is as hard as that of the smaller automaton itself. But to match one run of the
//! smaller, only the copies of that run are needed, and those few runs are easy to determinise. A state
//! counts as a copy, or *shadow*, of each state that simulates it. This is a guess: it is always sound
//! to ignore runs of the larger automaton, and a word that seems to be rejected is tried on all of it.

use omegakit_automata_core::internal::explicit::{Lts, Nba, Triple};
use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal::{lookahead, two_way};
use omegakit_support::{BitMatrix, Charged, FixedBitSet, Meter, bits};

use super::board::{MOST_MATRIX_BITS, Problem};
use super::lassos::accepts;
use super::product::Product;
use crate::pair::{Pair, Verdict};

pub(super) fn search(pair: &Pair, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    Ok(search_with_shadows(pair, budget)?.map(|(verdict, _)| verdict))
}

/// With the verdict, the shadows of each state of the smaller automaton that led to it.
pub(crate) fn search_with_shadows(
    pair: &Pair,
    budget: &Budget,
) -> Result<Option<(Verdict, BitMatrix)>, Limit> {
    let Pair { smaller, larger } = pair;
    if smaller.state_count() * larger.state_count() > MOST_MATRIX_BITS {
        return Ok(None);
    }
    let smaller =
        &Nba { lts: with_stronger_letters(&smaller.lts, &larger.lts, budget)?, ..smaller.clone() };
    // A product leaves a simulation in both directions, and a fair one. The guesses go from the fewest
    // pairs to the most: after a reduction only the forward direction is left, and copies that accept
    // more than their originals are not fair.
    let none = BitMatrix::empty(larger.state_count(), smaller.state_count(), budget)?;
    let fair = |relation: BitMatrix| {
        lookahead::fair([larger, smaller], relation, &none, 1, |_| true, budget)
    };
    let both_ways = two_way(&without_entrances(&larger.lts), &smaller.lts, budget)?;
    if let Some(verdict) = search_within(pair, &fair(both_ways.copy(budget)?)?, budget)? {
        return Ok(Some(verdict));
    }
    match search_within(pair, &fair(lookahead::traces(larger, smaller, 1, budget)?)?, budget)? {
        None => search_within(pair, &both_ways, budget),
        verdict => Ok(verdict),
    }
}

/// Alignment takes from an edge of the smaller automaton the letters that enable more of the larger
/// than another of its letters does. Its copies still have them, so this puts them back.
fn with_stronger_letters(smaller: &Lts, larger: &Lts, budget: &Budget) -> Result<Lts, Limit> {
    let (edges, mut meter) = (larger.pairs_by_letter(), Meter::new(budget));
    let mut stronger = BitMatrix::identity(larger.letters, budget)?;
    for (letter, own) in (0..).zip(edges.rows()) {
        for (other, more) in (0..).zip(edges.rows()).filter(|(_, more)| more.len() > own.len()) {
            let shared = own.iter().take_while(|edge| more.binary_search(edge).is_ok()).count();
            meter.tick(8 + 8 * shared)?;
            if shared == own.len() {
                stronger.insert(letter, other);
            }
        }
    }
    let mut triples = Charged::<Vec<_>>::new(budget);
    for Triple { source, letter, target } in smaller.triples() {
        meter.tick(stronger.width() + 8 * bits::count(stronger.row(letter)))?;
        triples.extend(bits::members(stronger.row(letter)).map(|letter| Triple {
            source,
            letter,
            target,
        }))?;
    }
    Ok(Lts::new(smaller.state_count(), smaller.letters, triples.iter().copied()))
}

/// A state without predecessors may stand for several initial states, and so be a copy of none.
fn without_entrances(lts: &Lts) -> Lts {
    let mut is_entered = FixedBitSet::with_capacity(lts.state_count());
    is_entered.extend(lts.steps.items().iter().map(|step| step.target as usize));
    lts.filtered(|step| is_entered[step.source as usize])
}

/// `originals` gives, for each state of the larger automaton, those of which it is a shadow.
fn search_within(
    pair: &Pair,
    originals: &BitMatrix,
    budget: &Budget,
) -> Result<Option<(Verdict, BitMatrix)>, Limit> {
    let (problem, shadows) = (Problem::new(pair.clone()), originals.transposed(budget)?);
    let mut product = Product::new(&problem, None, budget)?.within(&shadows);
    for &state in &pair.smaller.initial {
        if let Some(word) = product.explore(state, &pair.larger.initial)? {
            let is_rejected = !accepts(&pair.larger, &word, &mut Meter::new(budget))?;
            return Ok(is_rejected.then_some((Verdict::Counterexample(word), shadows)));
        }
    }
    Ok(Some((Verdict::Included, shadows)))
}
