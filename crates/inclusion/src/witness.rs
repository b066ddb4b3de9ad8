//! The last look at a counterexample, on the inputs as the caller gave them.

use omegakit_automata_core::{AnyAutomaton, Budget, Error, Lasso, Letter, Limit};
use omegakit_constructions::accepts;
use omegakit_support::{effort, within_steps};

/// Replays `word` on both automata, and shortens it while that is cheap.
pub(crate) fn confirm(
    word: Lasso,
    smaller: &AnyAutomaton,
    larger: &AnyAutomaton,
    budget: &Budget,
) -> Result<Lasso, Error> {
    let separates = |word: &Lasso, budget: &Budget| {
        Ok::<_, Error>(accepts(smaller, word, budget)? && !accepts(larger, word, budget)?)
    };
    let mut best = word.shortened();
    if !separates(&best, budget)? {
        return Err(Error::Internal(format!(
            "the counterexample {best} does not separate the inputs"
        )));
    }
    if (best.prefix().len() + best.cycle().len()) as u64 > effort::SHORTENING {
        return Ok(best);
    }
    // The word is confirmed, so a limit only ends the shortening.
    let _: Result<_, Limit> = within_steps(budget, effort::SHORTENING, |budget| {
        'improving: loop {
            for candidate in with_a_piece_cut(&best.clone()) {
                budget.check()?;
                if separates(&candidate, budget) == Ok(true) {
                    best = candidate.shortened();
                    continue 'improving;
                }
            }
            return Ok(());
        }
    });
    Ok(best)
}

/// The word without its prefix, then without ever smaller pieces of the prefix or the cycle.
fn with_a_piece_cut(word: &Lasso) -> impl Iterator<Item = Lasso> {
    fn cuts(letters: &[Letter]) -> impl Iterator<Item = Vec<Letter>> {
        let lengths = std::iter::successors(Some(letters.len()), |length| Some(length / 2))
            .take_while(|&length| length > 0);
        lengths.flat_map(move |length| {
            (0..=letters.len() - length)
                .step_by(length)
                .map(move |start| [&letters[..start], &letters[start + length..]].concat())
        })
    }
    let prefixes = cuts(word.prefix()).map(|prefix| Lasso::new(prefix, word.cycle().to_vec()));
    prefixes
        .chain(cuts(word.cycle()).map(|cycle| Lasso::new(word.prefix().to_vec(), cycle)))
        .flatten()
}
