//! The methods for users, and the order in which `Auto` combines them.

use omegakit_automata_core::internal::{AsGraph, Journal};
use omegakit_automata_core::{
    Automaton, Budget, Error, Limit, Reduction, is_complete, is_deterministic, trim,
};
use omegakit_support::{Credit, effort, within_steps};

use crate::dpa::Dpa;
use crate::merges::Merger;
use crate::translation::{Convention, Translation, require_deterministic_parity};

/// A way to make a deterministic parity automaton smaller. The manual says when each helps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// All methods to a fixpoint, in several orders, for work in proportion to the size and to the gain.
    Auto,
    /// Give every cycle the least priorities that keep its verdict. Merges nothing by itself.
    Normalise,
    /// Merge states that show the same priorities on every word.
    Moore,
    /// Jump to the deepest SCC that has a state with the same language.
    Skip,
    /// Merge states that answer each other's priorities with a delay.
    Delayed,
    /// Moore, after adjusting the priorities that cannot recur.
    IteratedMoore,
    /// Merge states that meet the same least priority on every return to their language class.
    PathRefinement,
    /// Merge states of one language that agree on all priorities up to their own.
    ThresholdMoore,
    /// The labelled SCC filter: `Skip`, within the part above each priority.
    Lsf,
    /// Enter each language class at one state. Follow it with `Moore`.
    Schewe,
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Normalise => "normalise",
            Self::Moore => "moore",
            Self::Skip => "skip",
            Self::Delayed => "delayed",
            Self::IteratedMoore => "iterated-moore",
            Self::PathRefinement => "path-refinement",
            Self::ThresholdMoore => "threshold-moore",
            Self::Lsf => "lsf",
            Self::Schewe => "schewe",
        }
    }
}

/// Options for [`reduce`].
#[derive(Clone, Debug)]
pub struct Config {
    methods: Vec<Method>,
}

impl Default for Config {
    fn default() -> Self {
        Self { methods: vec![Method::Auto] }
    }
}

impl Config {
    /// Runs these methods once each, in this order.
    #[must_use]
    pub fn methods(mut self, methods: impl IntoIterator<Item = Method>) -> Self {
        self.methods = methods.into_iter().collect();
        self
    }
}

/// Whether the automaton is deterministic, with a parity, Büchi, co-Büchi or trivial condition.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// One operation on labels for each edge.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(5, 1), &budget)?;
/// assert!(omegakit_dpa_reduce::applies_to(&automaton, &budget)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn applies_to(automaton: &Automaton, budget: &Budget) -> Result<bool, Error> {
    Ok(Convention::of(automaton.graph()).is_some() && is_deterministic(automaton, budget)?)
}

/// A deterministic automaton with the same language and condition, at most as many states, and
/// priorities where they were. A complete automaton stays complete.
///
/// When `budget` runs out, the result is the smallest so far and says that it was interrupted.
///
/// # Errors
/// Fails if the automaton is not deterministic, naming the state and the letter; or if its condition
/// is not a parity condition.
///
/// # Complexity
/// Near-linear for `Moore` and `Delayed`, and for each priority of `Normalise`. The methods that use
/// language equivalence are quadratic at worst.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// # use omegakit_dpa_reduce::{Config, reduce};
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(50, 1).priorities(1), &budget)?;
/// assert_eq!(reduce(&automaton, &Config::default(), &budget)?.automaton().state_count(), 1);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn reduce(automaton: &Automaton, config: &Config, budget: &Budget) -> Result<Reduction, Error> {
    reduce_with_grant(automaton, config, None, budget)
}

/// [`reduce`], where `Auto` may take so many steps without a gain.
///
/// # Errors
/// As for [`reduce`].
pub fn reduce_with_grant(
    automaton: &Automaton,
    config: &Config,
    grant: Option<u64>,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let mut journal = Journal::new(automaton.state_count());
    let mut attempt = || -> Result<Automaton, Error> {
        let convention = require_deterministic_parity(automaton, budget)?;
        let mut input = automaton.clone();
        if !is_complete(automaton, budget)? {
            input = journal.absorb(trim(automaton, budget)?);
        }
        let (translation, mut dpa) = Translation::new(&input, convention, false, budget)?;
        dpa.is_state_based = automaton.is_state_based();
        let grant = grant.unwrap_or(effort::PARITY_GRANT.of(dpa.lts.step_count()));
        let mut merger = Merger::new(dpa, journal.clone());
        let result = config.methods.iter().try_for_each(|&method| match method {
            Method::Auto => auto(&mut merger, grant, budget),
            _ => recorded(&mut merger, method, budget),
        });
        journal = merger.journal;
        journal.interrupted = result.err();
        Ok(translation.restore(&merger.dpa, automaton.graph(), budget)?)
    };
    let result = attempt();
    journal.conclude(result, automaton)
}

/// `dpa` after `Auto` with this `grant`.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn reduced_dpa(dpa: Dpa, grant: u64, budget: &Budget) -> Result<Dpa, Limit> {
    let journal = Journal::new(dpa.state_count());
    let mut merger = Merger::new(dpa, journal);
    auto(&mut merger, grant, budget).map(|()| merger.dpa)
}

fn recorded(merger: &mut Merger, method: Method, budget: &Budget) -> Result<(), Limit> {
    let before = merger.sizes();
    let result = merger.apply(method, budget);
    merger.journal.record(method.name(), before, merger.sizes());
    result
}

/// A round of methods, and whether it takes the edge view of priorities on states.
type Round = (&'static [Method], bool);

fn auto(merger: &mut Merger, grant: u64, budget: &Budget) -> Result<(), Limit> {
    use Method::{
        Delayed, IteratedMoore, Lsf, Moore, Normalise, PathRefinement, Schewe, ThresholdMoore,
    };
    const PLAIN: &[Method] = &[Delayed, Schewe, Moore, PathRefinement, Lsf, ThresholdMoore];
    const NORMALISED: &[Method] =
        &[Normalise, Delayed, Schewe, Moore, PathRefinement, Lsf, ThresholdMoore, IteratedMoore];
    const BACKWARDS: &[Method] =
        &[ThresholdMoore, Lsf, PathRefinement, Schewe, IteratedMoore, Delayed];
    // Normalising first loses merges more often than it wins them, so the first order does not.
    const ORDERS: [&[Round]; 4] = [
        &[(PLAIN, false), (NORMALISED, false), (NORMALISED, true)],
        &[(BACKWARDS, true), (NORMALISED, false), (NORMALISED, true)],
        &[(NORMALISED, true), (NORMALISED, false)],
        &[(BACKWARDS, false), (NORMALISED, true), (NORMALISED, false)],
    ];
    let mut rounds =
        Rounds { credit: Credit::new(grant, merger.sizes().0), costly: vec![], floor: 1 };
    recorded(merger, Moore, budget)?;
    rounds.credit.earn(merger.sizes().0);
    let steps = grant.saturating_mul(effort::PARITY_GRANTS_FOR_LANGUAGES);
    let Some(language) = within_steps(budget, steps, |budget| merger.language(budget))? else {
        merger.journal.skip("language equivalence");
        return rounds.repeat(merger, (&[Delayed, IteratedMoore, Normalise, Moore], false), budget);
    };
    rounds.floor = language.count;
    let start = merger.clone();
    for (index, order) in ORDERS.iter().enumerate() {
        let mut candidate = start.clone();
        let result =
            order.iter().try_for_each(|&round| rounds.repeat(&mut candidate, round, budget));
        if index == 0 || candidate.sizes() < merger.sizes() {
            *merger = candidate;
        }
        result?;
        if !rounds.costly.is_empty() || merger.sizes().0 <= rounds.floor {
            break;
        }
    }
    let before = merger.sizes();
    if before.0 > rounds.floor {
        within_steps(budget, effort::PARITY_TRIALS.min(grant), |budget| {
            merger.merge_by_trial(budget)
        })?;
        merger.journal.record("trial merges", before, merger.sizes());
    }
    if merger.sizes() < before {
        rounds.credit.earn(merger.sizes().0);
        rounds.repeat(merger, (NORMALISED, false), budget)?;
    }
    merger.edge_view = false;
    Ok(())
}

/// What the rounds of `Auto` share.
struct Rounds {
    credit: Credit,
    /// The methods that ran out of credit, and the number of states at the time.
    costly: Vec<(Method, usize)>,
    /// The number of languages: with one state for each, the automaton is minimal.
    floor: usize,
}

impl Rounds {
    /// Repeats a round while it gains.
    fn repeat(
        &mut self,
        merger: &mut Merger,
        (methods, edge_view): Round,
        budget: &Budget,
    ) -> Result<(), Limit> {
        merger.edge_view = edge_view;
        loop {
            let before = merger.sizes();
            for &method in methods {
                let states = merger.sizes().0;
                if states <= self.floor {
                    return Ok(());
                }
                if self.costly.iter().any(|&(costly, size)| costly == method && 2 * states > size) {
                    continue;
                }
                if self.credit.spend(budget, |budget| recorded(merger, method, budget))?.is_none() {
                    self.costly.push((method, states));
                    merger.journal.skip(method.name());
                }
                self.credit.earn(merger.sizes().0);
            }
            if merger.sizes() == before {
                return Ok(());
            }
        }
    }
}
