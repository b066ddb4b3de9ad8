//! Whether any word satisfies a formula.

mod encoding;
mod frames;
mod search;
mod solver;
#[cfg(test)]
mod tests;
mod trace;

use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{Budget, Error, Lasso, Limit, Stage};
use omegakit_support::within_steps;

use crate::{Formula, product};
use omegakit_logic::internal::{Id, Pool};
use search::Search;

/// The steps of the first turn of the SAT-based search: about a millisecond.
const FIRST_TURN: u64 = 1 << 18;

/// The tableau search starts anew in each turn, so turns must grow fast.
const GROWTH: u64 = 4;

/// The SAT-based search decides far more formulas, so its turns are so many times longer.
const SAT_SHARE: u64 = 4;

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
    let outcome = take_turns(&pool, root, config, budget)?;
    if let Some(word) = outcome.model()
        && !formula.holds_within(word, budget)?
    {
        return Err(Error::Internal("the word that was found does not satisfy the formula".into()));
    }
    Ok(outcome)
}

/// An engine that runs out of memory leaves the rest of the time to the other.
fn take_turns(pool: &Pool, root: Id, config: &Config, budget: &Budget) -> Result<Outcome, Error> {
    let mut engines = config.only.map_or(vec![Engine::Sat, Engine::Tableau], |only| vec![only]);
    let (mut search, mut stages, mut steps) = (None, Vec::new(), FIRST_TURN);
    while !engines.is_empty() {
        for engine in engines.clone() {
            let (name, allowance) = match engine {
                Engine::Sat => ("SAT-based search", steps),
                Engine::Tableau => ("tableau search", steps / SAT_SHARE),
            };
            let allowance = if engines.len() == 1 { u64::MAX } else { allowance };
            let result = within_steps(budget, allowance, |turn| {
                let result = match (engine, &mut search) {
                    (Engine::Tableau, _) => product::model(pool, root, turn),
                    (Engine::Sat, Some(search)) => Search::resume(search, turn),
                    (Engine::Sat, None) => Search::new(pool, root, budget)
                        .map_err(Error::from)
                        .and_then(|new| search.insert(new).resume(turn)),
                };
                match result {
                    Err(Error::Limit(Limit::Memory)) => Ok(Turn::OutOfMemory),
                    result => result.map(Turn::Decided),
                }
            })?;
            let mut detail = match result {
                Some(Turn::Decided(_)) => "decided".to_owned(),
                Some(Turn::OutOfMemory) => "out of memory".to_owned(),
                None => format!("undecided after {allowance} steps"),
            };
            if let (Engine::Sat, Some(search)) = (engine, &search) {
                detail = format!("{detail}; in all {}", search.summary());
            }
            stages.push(stage(name, detail));
            match result {
                Some(Turn::Decided(model)) => return Ok(Outcome { model, stages }),
                Some(Turn::OutOfMemory) => engines.retain(|&other| other != engine),
                None => {}
            }
            search.take_if(|_| !engines.contains(&Engine::Sat));
        }
        steps = steps.saturating_mul(GROWTH);
    }
    Err(Limit::Memory.into())
}

/// How a turn ends before its steps are used up.
enum Turn {
    Decided(Option<Lasso>),
    OutOfMemory,
}
