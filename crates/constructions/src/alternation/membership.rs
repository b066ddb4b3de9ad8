//! Whether an alternating automaton with any condition accepts a lasso: a game on the word.

use omegakit_automata_core::internal::explicit::WordProduct;
use omegakit_automata_core::internal::letters::LetterTable;
use omegakit_automata_core::internal::{self, AsGraph};
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Lasso};

use super::game::Game;

/// Whether `automaton`, which may be alternating and have any condition, accepts `word`.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
///
/// # Complexity
/// With alternation, that of a game on the pairs of a state and a position. Its time is
/// exponential in the sets of the condition at worst, but never in the states.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = AlternatingAutomaton::builder(Alphabet::letters(["a"])?, Acceptance::rabin(1));
/// let [p, q] = builder.add_states();
/// builder.add_initial([p]).add_edge(p, LabelId::TRUE, [p, q]).add_edge(q, LabelId::TRUE, [q]);
/// builder.mark_state(p, 1).mark_state(q, 1);
/// let word = Lasso::new([], [Letter::named("a")])?;
/// assert!(omegakit_constructions::accepts(builder.build()?, &word, &Budget::unlimited())?);
/// # Ok::<(), Error>(())
/// ```
pub fn accepts(
    automaton: impl Into<AnyAutomaton>,
    word: &Lasso,
    budget: &Budget,
) -> Result<bool, Error> {
    match automaton.into() {
        AnyAutomaton::Nondeterministic(plain) => internal::accepts(&plain, word, budget),
        finite if finite.is_finite() => internal::accepts(&finite.to_finite()?, word, budget),
        other => {
            let graph = other.graph();
            let table = LetterTable::new(graph, word, budget)?;
            let product =
                WordProduct { graph, prefix: word.prefix().len(), cycle: word.cycle().len() };
            let follow = |position, label, next: &mut Vec<u32>| {
                next.extend(table.reads(position, label).then(|| product.next_position(position)));
                Ok(())
            };
            Ok(Game::play(graph, &[0], follow, budget)?.is_won)
        }
    }
}
