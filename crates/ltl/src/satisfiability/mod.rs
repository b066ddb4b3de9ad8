//! Whether any word satisfies a formula.

mod cone;
mod encoder;
mod encoding;
mod frames;
mod search;
mod solver;
mod strength;
#[cfg(test)]
mod tests;
mod trace;

use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{Budget, Error, Lasso, Limit, Stage};
use omegakit_support::{Race, Report, effort};

use crate::{Formula, product};
use omegakit_logic::internal::{Id, Pool};
use search::Search;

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
pub fn satisfy(formula: &Formula, config: &Config, budget: &Budget) -> Result<Outcome, Error> {
    let (pool, root) = Pool::of(formula, budget)?;
    let outcome = race(&pool, root, config, budget)?;
    if let Some(word) = outcome.model()
        && !formula.holds_within(word, budget)?
    {
        return Err(Error::Internal("the word that was found does not satisfy the formula".into()));
    }
    Ok(outcome)
}

const SAT_SEARCH: &str = "SAT-based search";

/// The SAT-based search goes on where its last turn ended, and the tableau search starts anew.
fn race(pool: &Pool, root: Id, config: &Config, budget: &Budget) -> Result<Outcome, Error> {
    let (mut paused, mut summary) = (None, String::new());
    let by_sat = |turn: &Budget| {
        let mut search = paused.take().map_or_else(|| Search::new(pool, root, budget), Ok)?;
        let result = search.resume(turn);
        summary = format!("; {}", search.summary());
        // Its memory is better left to the tableau search.
        paused = (result != Err(Limit::Memory.into())).then_some(search);
        result.map(Some)
    };
    let mut race = Race::new(budget);
    if config.only != Some(Engine::Tableau) {
        race.enter(SAT_SEARCH, by_sat).weight(effort::SAT_WEIGHT);
    }
    if config.only != Some(Engine::Sat) {
        race.enter("tableau search", |turn| product::model(pool, root, turn).map(Some));
    }
    let steps = effort::satisfiability_first_turn(pool.count());
    let model = race.run_in_rounds(steps)?.expect("neither gives up");
    let stages = race.into_reports().into_iter().map(|Report { name, status, steps }| {
        let more = if name == SAT_SEARCH { &summary } else { "" };
        stage(name, format!("{status} after {steps} steps{more}"))
    });
    Ok(Outcome { model, stages: stages.collect() })
}
