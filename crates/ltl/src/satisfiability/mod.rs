//! Whether any word satisfies a formula.

use omegakit_automata_core::{Budget, Error, Lasso, Stage};

use crate::normal::Pool;
use crate::{Formula, product};

/// Options for [`satisfy`]. They affect speed and the word found, never the verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {}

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
/// with [`Formula::holds_on`].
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
pub fn satisfy(formula: &Formula, _config: &Config, budget: &Budget) -> Result<Outcome, Error> {
    let (pool, root) = Pool::of(formula, budget)?;
    let model = product::model(&pool, root, budget)?;
    if model.as_ref().is_some_and(|word| !formula.holds_on(word)) {
        return Err(Error::Internal("the word that was found does not satisfy the formula".into()));
    }
    Ok(Outcome { model, stages: Vec::new() })
}
