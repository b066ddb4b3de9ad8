//! Reduction by simulation.

mod alternating;
mod encoding;
mod plan;
mod rules;
mod siblings;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{self, AsGraph, Graph, Journal};
use omegakit_automata_core::{
    AlternatingAutomaton, Automaton, Budget, Error, Reduction, is_deterministic, trim,
};
use omegakit_support::{effort, overtime};

use crate::mediated::Aba;
use encoding::Encoding;
pub use plan::Reducer;
pub use rules::{Rule, saturated};

/// A way to make a nondeterministic or alternating automaton smaller. Each repeats to a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Everything that applies, for work in proportion to the size and to the gain. Deterministic
    /// automata stay deterministic.
    Auto,
    /// Merge bisimilar states. Near-linear.
    Bisimulation,
    /// Merge and prune by forward simulation.
    Forward,
    /// Merge and prune by backward simulation.
    Backward,
    /// Merge and prune by direct, backward, delayed and fair lookahead simulations.
    Lookahead,
    /// Merge by the mediated preorder.
    Mediated,
}

/// Clemente and Mayr's choice: beyond it, time grows much faster than the gain.
const DEFAULT_LOOKAHEAD: usize = 12;

/// Options for [`reduce`] and [`reduce_alternating`].
#[derive(Clone, Debug)]
pub struct Config {
    methods: Vec<Method>,
    lookahead: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self { methods: vec![Method::Auto], lookahead: DEFAULT_LOOKAHEAD }
    }
}

impl Config {
    /// Runs these methods, in this order.
    #[must_use]
    pub fn methods(mut self, methods: impl IntoIterator<Item = Method>) -> Self {
        self.methods = methods.into_iter().collect();
        self
    }

    /// Sets the greatest lookahead, from 1 to 64. The default is 12.
    #[must_use]
    pub fn lookahead(mut self, depth: usize) -> Self {
        self.lookahead = depth.clamp(1, 64);
        self
    }
}

/// Refuses the methods that could merge states whose marks differ.
fn check_methods(
    graph: &Graph,
    config: &Config,
    allowed: &[Method],
    kind: &str,
) -> Result<(), Error> {
    match config.methods.iter().find(|method| !allowed.contains(method)) {
        Some(method) => Err(Error::Unsupported(format!(
            "the method {} does not apply to {kind} with acceptance {}",
            format!("{method:?}").to_lowercase(),
            graph.header.acceptance
        ))),
        None => Ok(()),
    }
}

/// An automaton with the same language, at most as many states, and marks where they were.
///
/// With Büchi acceptance on states every method applies in full. Under any other condition a mark
/// counts as part of the letter, so that every run keeps marks that are at least as good.
///
/// When `budget` runs out, the result is the smallest so far and says that it was interrupted.
///
/// # Errors
/// Fails if `Backward`, `Lookahead` or `Mediated` is asked for on an automaton that has marks on
/// states and a condition other than Büchi.
///
/// # Complexity
/// `Auto` takes memory in proportion to the input, and time in proportion to that and to its gain.
/// `Bisimulation` is near-linear. The others take quadratic memory, and at least states times edges in time.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// # use omegakit_simulation::{Config, reduce};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(30, 1).transition_density(3.0), &budget)?;
/// assert!(reduce(&automaton, &Config::default(), &budget)?.automaton().state_count() < 30);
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
    automaton.graph().require_infinite("this reduction, unlike `reduction::reduce`,")?;
    let is_buchi = automaton.graph().accepting_states().is_some();
    let keeps_state_marks = !is_buchi && automaton.is_state_based();
    if keeps_state_marks {
        check_methods(
            automaton.graph(),
            config,
            &[Method::Auto, Method::Bisimulation, Method::Forward],
            "marks on states",
        )?;
    }
    let mut journal = Journal::new(automaton.state_count());
    let mut attempt = || -> Result<Automaton, Error> {
        let trimmed =
            if is_buchi { automaton.clone() } else { journal.absorb(trim(automaton, budget)?) };
        let graph = trimmed.graph();
        let mut classes = LetterClasses::for_reduction(graph, budget)?;
        let stays_deterministic =
            config.methods.contains(&Method::Auto) && is_deterministic(&trimmed, budget)?;
        // Then only edges can go, and nearly always simulations without lookahead find those.
        let is_smallest = !stays_deterministic && internal::has_fewest_states(&trimmed);
        let encoding = (!is_buchi)
            .then(|| Encoding::new(graph, &classes, !stays_deterministic, budget))
            .transpose()?;
        let nba = match &encoding {
            None => Nba::new(&trimmed, &classes, 0, budget)?,
            Some((_, lts)) => Nba {
                lts: lts.clone(),
                initial: graph.initial.clone(),
                accepting: vec![true; graph.state_count()],
            },
        };

        let reserve = grant.is_none().then(|| effort::delayed_reserve(nba.state_count()));
        let grant = grant.or(Some(effort::simulation_grant(nba.state_count(), nba.size())));
        let mut reducer = Reducer::new(nba, &mut journal, budget).reserving(reserve);
        let result = config.methods.iter().try_for_each(|&method| match method {
            Method::Auto if stays_deterministic => reducer.run(Method::Bisimulation, 1, None),
            Method::Auto if keeps_state_marks => reducer.run(Method::Forward, 1, grant),
            Method::Auto if is_smallest => reducer.run(Method::Lookahead, 1, grant),
            Method::Auto => reducer.run(method, config.lookahead, grant),
            _ => reducer.run(method, config.lookahead, None),
        });
        let nba = reducer.into_nba();
        journal.interrupted = result.err();
        classes.set_budget(&overtime(budget, nba.size()));
        let mut draft = match encoding {
            Some((encoding, _)) => encoding.decode(&nba.lts, graph, &mut classes)?,
            None => nba.to_draft(graph, &mut classes)?.under(automaton.acceptance()),
        };
        draft.initial.clone_from(&nba.initial);
        Ok(draft.into_automaton())
    };
    let result = attempt();
    journal.conclude(result, automaton)
}

/// An alternating automaton with the same language, at most as many states, and marks where they were.
///
/// `Auto` is `Mediated` for Büchi acceptance on states, and `Forward` otherwise. If the automaton is too
/// large for those, it is `Bisimulation`. When `budget` runs out, the result is the smallest so far and
/// says that it was interrupted.
///
/// # Errors
/// Fails if a method that is not named here is asked for.
///
/// # Complexity
/// `Bisimulation` is near-linear. The others are quadratic in the total size of the conjunctions, for each round.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// # use omegakit_simulation::{Config, reduce_alternating};
/// let budget = Budget::unlimited();
/// let automaton = random::alternating(&random::Config::new(10, 1), &budget)?;
/// assert!(reduce_alternating(&automaton, &Config::default(), &budget)?.automaton().state_count() <= 10);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn reduce_alternating(
    automaton: &AlternatingAutomaton,
    config: &Config,
    budget: &Budget,
) -> Result<Reduction<AlternatingAutomaton>, Error> {
    let graph = automaton.graph();
    graph.require_infinite("the reduction of alternating automata")?;
    let is_buchi = graph.accepting_states().is_some();
    let allowed = [Method::Auto, Method::Bisimulation, Method::Forward, Method::Mediated];
    check_methods(
        graph,
        config,
        &allowed[..3 + usize::from(is_buchi)],
        "an alternating automaton",
    )?;
    let mut journal = Journal::new(automaton.state_count());
    let mut attempt = || -> Result<AlternatingAutomaton, Error> {
        let mut classes = LetterClasses::for_reduction(graph, budget)?;
        let (mut aba, encoding) = if is_buchi {
            (Aba::new(graph, &classes, 0, budget)?, None)
        } else {
            let (encoding, lts) = Encoding::new(graph, &classes, true, budget)?;
            (Aba::safety(graph, lts), Some(encoding))
        };
        for &method in &config.methods {
            match alternating::run(&mut aba, method, is_buchi, &mut journal, budget) {
                Err(Error::Limit(limit)) => journal.interrupted = Some(limit),
                result => result?,
            }
        }
        classes.set_budget(&overtime(budget, aba.size()));
        let Some(encoding) = encoding else { return Ok(aba.to_automaton(graph, &mut classes)?) };
        let draft = encoding.decode(&aba.lts, graph, &mut classes)?;
        Ok(internal::Draft { initial: aba.initial, conjunctions: aba.sets, ..draft }
            .into_alternating())
    };
    let result = attempt();
    journal.conclude(result, automaton)
}
