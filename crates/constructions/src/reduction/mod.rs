//! Reduction of any automaton: picks the crate and the methods that fit.

pub(crate) mod auto;
mod minimal;

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Reduction};
use omegakit_dpa_reduce as parity;
use omegakit_simulation as simulation;

use crate::shape::Effort;
pub(crate) use auto::with_effort;

/// A way to make an automaton smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The parity methods for a deterministic parity, Büchi or co-Büchi automaton; the simulation
    /// methods for any other. A Büchi or generalised Büchi automaton may instead be rebuilt from its
    /// determinisation or degeneralisation, and then the state map is empty.
    Auto,
    /// A method for nondeterministic and alternating automata. It may undo determinism.
    Simulation(simulation::Method),
    /// A method for deterministic parity automata.
    Parity(parity::Method),
    /// The fewest states that a deterministic automaton with this condition, and its marks in the same place, can have.
    /// The input must be deterministic, and the result has no rejecting sink. It is proved minimal unless it was
    /// [interrupted](Reduction::interrupted). The problem is NP-complete.
    Exact,
    /// The minimal history-deterministic co-Büchi automaton with marks on edges, which can resolve its choices without
    /// knowing the later letters. It takes polynomial time for a deterministic input, and determinises any other. So the
    /// result can be larger than that, and has another condition if that was not co-Büchi.
    HistoryDeterministic,
}

/// Options for [`reduce`].
#[derive(Clone, Debug)]
pub struct Config {
    methods: Vec<Method>,
    effort: Effort,
    is_weak: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self { methods: vec![Method::Auto], effort: Effort::High, is_weak: false }
    }
}

impl Config {
    /// Runs these methods, in this order.
    #[must_use]
    pub fn methods(mut self, methods: impl IntoIterator<Item = Method>) -> Self {
        self.methods = methods.into_iter().collect();
        self
    }

    /// Sets how much work `Auto` does. The default is [`Effort::High`]; [`Effort::Low`] takes
    /// near-linear time. The other methods always run to their end.
    #[must_use]
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Keeps only the weak traces of a transition system: those with the actions `tau` and `i` hidden. Branching
    /// bisimulation then comes before the methods.
    #[must_use]
    pub fn weak(mut self, is_weak: bool) -> Self {
        self.is_weak = is_weak;
        self
    }
}

/// An automaton of the same kind with the same language and at most as many states. A deterministic automaton
/// of finite words becomes minimal.
///
/// When `budget` runs out, the result is the smallest so far and says that it was interrupted.
///
/// # Errors
/// Fails if a method that is asked for does not apply to the automaton, or `budget` ends
/// [`Method::HistoryDeterministic`].
///
/// # Complexity
/// Polynomial, except where a [`Method`] says otherwise; see [`simulation::reduce`] and [`parity::reduce`].
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_constructions::reduction;
/// # use omegakit_formats::parse;
/// let automaton = parse("a,p->q\na,q->p")?;
/// let result = reduction::reduce(&automaton, &reduction::Config::default(), &Budget::unlimited())?;
/// assert_eq!(result.automaton().state_count(), 1);
/// # Ok::<(), Error>(())
/// ```
pub fn reduce(
    automaton: impl Into<AnyAutomaton>,
    config: &Config,
    budget: &Budget,
) -> Result<Reduction<AnyAutomaton>, Error> {
    let input = automaton.into();
    let mut journal = Journal::new(input.state_count());
    let start = match config.is_weak {
        true => journal.absorb(crate::finite::weak::reduce(&input, budget)?).into(),
        false => input.clone(),
    };
    let result = config.methods.iter().try_fold(start, |automaton, &method| {
        Ok(journal.absorb(apply(&automaton, method, config.effort, budget)?))
    });
    // The input is no stand-in for an automaton of another kind.
    if config.methods.contains(&Method::HistoryDeterministic) {
        result.as_ref().map_err(Clone::clone)?;
    }
    journal.conclude(result, &input)
}

fn apply(
    automaton: &AnyAutomaton,
    method: Method,
    effort: Effort,
    budget: &Budget,
) -> Result<Reduction<AnyAutomaton>, Error> {
    let by_simulation = simulation::Config::default().methods([match (method, effort) {
        (Method::Simulation(method), _) => method,
        (_, Effort::Low) => simulation::Method::Bisimulation,
        _ => simulation::Method::Auto,
    }]);
    Ok(match (automaton, method) {
        (AnyAutomaton::Nondeterministic(plain), Method::Parity(method)) => {
            parity::reduce(plain, &parity::Config::default().methods([method]), budget)?.convert()
        }
        (AnyAutomaton::Nondeterministic(plain), Method::Exact) => {
            minimal::exact(plain, budget)?.convert()
        }
        (AnyAutomaton::Nondeterministic(plain), Method::HistoryDeterministic) => {
            minimal::history_deterministic(plain, budget)?.convert()
        }
        (AnyAutomaton::Nondeterministic(plain), Method::Auto) => {
            with_effort(plain, effort, budget)?.convert()
        }
        (AnyAutomaton::Nondeterministic(plain), Method::Simulation(method))
            if plain.is_finite() =>
        {
            crate::finite::reduce(plain, method, budget)?.convert()
        }
        (AnyAutomaton::Nondeterministic(plain), _) => {
            simulation::reduce(plain, &by_simulation, budget)?.convert()
        }
        (_, Method::Parity(_) | Method::Exact | Method::HistoryDeterministic) => {
            return Err(Error::Unsupported(
                "the automaton is alternating, but the method needs a deterministic one".into(),
            ));
        }
        _ => simulation::reduce_alternating(&automaton.to_alternating(), &by_simulation, budget)?
            .convert(),
    })
}
