//! Whether any word satisfies a formula.

mod cone;
mod encoder;
mod encoding;
mod frames;
mod search;
mod strength;
mod subsets;
#[cfg(test)]
mod tests;
mod trace;

use omegakit_automata_core::{Budget, Error, Lasso, Stage};
use omegakit_logic::internal::{Pool, with_arithmetic};

use crate::Formula;
pub use subsets::{Answer, Subsets};

/// Options for [`satisfy`]. They affect speed and the word found, never the verdict.
#[derive(Clone, Debug, Default)]
pub struct Config {
    /// The one engine that runs. Only tests set it.
    only: Option<Engine>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Engine {
    Sat,
    Tableau,
}

/// The result of [`satisfy`].
#[derive(Clone, Debug)]
pub struct Outcome {
    model: Option<Lasso>,
    stages: Vec<Stage>,
}

impl Outcome {
    /// A word that satisfies the formula, unless there is none.
    #[must_use]
    pub fn model(&self) -> Option<&Lasso> {
        self.model.as_ref()
    }

    /// What was tried, in order.
    #[must_use]
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}

/// Looks for a word that satisfies `formula`, without building its automaton. The word has been replayed
/// with [`Formula::holds_on`]. Comparisons such as `x < 3` and `x > 4` exclude each other in it as numbers do.
///
/// # Errors
/// Fails if `budget` runs out, or there are more propositions than the limit.
///
/// # Complexity
/// Exponential in the size of the formula, at worst.
///
/// ```
/// use omegakit_ltl::{Budget, Config, satisfy};
/// let outcome = satisfy(&"G F a & F G !a".parse()?, &Config::default(), &Budget::unlimited())?;
/// assert_eq!(outcome.model(), None);
/// # Ok::<(), omegakit_ltl::Error>(())
/// ```
pub fn satisfy(formula: &Formula, config: &Config, budget: &Budget) -> Result<Outcome, Error> {
    let formula = &with_arithmetic(formula);
    let (pool, root) = Pool::of(formula, budget)?;
    let mut solver = Subsets::new(&pool, root, &[], budget);
    solver.only = config.only;
    let model = match solver.solve(&[], budget)? {
        Answer::Model(word) if formula.holds_within(&word, budget)? => Some(word),
        Answer::Model(_) => {
            return Err(Error::Internal(
                "the word that was found does not satisfy the formula".into(),
            ));
        }
        Answer::Core(_) => None,
    };
    Ok(Outcome { model, stages: solver.stages })
}
