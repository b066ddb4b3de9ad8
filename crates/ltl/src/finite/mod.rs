//! Formulas over finite words, which are never empty.
//!
//! The translation follows Duret-Lutz, Zhu, Piterman, De Giacomo and Vardi, "Engineering an LTLf Synthesis Tool".

mod compose;
mod dfa;
mod edges;
mod minimize;
mod normal;
mod search;
mod unfolding;

use omegakit_automata_core::{Automaton, Budget, Error, Letter};
use omegakit_logic::Formula;
use omegakit_logic::internal::with_arithmetic;

use normal::Terms;

/// The minimal deterministic automaton of the finite words that satisfy `formula`, over its propositions.
///
/// State 0 is initial, and is not final, since no formula holds on the empty word. Final states have the mark 0.
/// A letter after which no word is accepted has no edge.
///
/// # Errors
/// Fails if `budget` runs out, or there are more propositions or temporal subformulas than the limits.
///
/// # Complexity
/// Doubly exponential in the formula, at worst.
///
/// ```
/// # use omegakit_ltl::{Budget, Error, translate_finite};
/// let automaton = translate_finite(&"a U b".parse()?, &Budget::unlimited())?;
/// assert_eq!((automaton.state_count(), automaton.edge_count()), (2, 3));
/// # Ok::<(), Error>(())
/// ```
pub fn translate_finite(formula: &Formula, budget: &Budget) -> Result<Automaton, Error> {
    budget.check()?;
    let terms = Terms::of(formula, budget)?;
    Ok(compose::minimal_dfa(&terms, budget)?.to_automaton(terms.alphabet, budget)?)
}

/// A shortest finite word that satisfies `formula`, if there is one.
///
/// This decides the other questions too: `f` implies `g` unless `f & !g` has a word, they are equivalent unless
/// `f ^ g` has one, and `f` is valid unless `!f` has one.
///
/// # Errors
/// As [`translate_finite`].
///
/// # Complexity
/// Exponential in the formula, at worst.
///
/// ```
/// # use omegakit_ltl::{Budget, Error, satisfy_finite};
/// let budget = Budget::unlimited();
/// assert_eq!(satisfy_finite(&"X[!] a".parse()?, &budget)?.map(|word| word.len()), Some(2));
/// assert_eq!(satisfy_finite(&"G F a xor F G a".parse()?, &budget)?, None);
/// # Ok::<(), Error>(())
/// ```
pub fn satisfy_finite(formula: &Formula, budget: &Budget) -> Result<Option<Vec<Letter>>, Error> {
    budget.check()?;
    search::shortest_model(&Terms::of(&with_arithmetic(formula), budget)?, budget)
}
