//! Reduction of any automaton: picks the crate and the methods that fit.

use omegakit_automata_core::internal::{Journal, NONE, nested, within_steps};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Reduction};
use omegakit_dpa_reduce as parity;
use omegakit_simulation as simulation;

/// The detour through determinisation gets half the work that the simulations took, within these bounds.
const DETOUR_STEPS: std::ops::RangeInclusive<u64> = 1 << 18..=1 << 25;

/// A way to make an automaton smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The parity methods for a deterministic parity, Büchi or co-Büchi automaton; the simulation
    /// methods for any other. A Büchi automaton may instead be rebuilt from its determinisation, and
    /// then the state map is empty.
    Auto,
    /// A method for nondeterministic and alternating automata. It may undo determinism.
    Simulation(simulation::Method),
    /// A method for deterministic parity automata.
    Parity(parity::Method),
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
    /// Runs these methods, in this order.
    #[must_use]
    pub fn methods(mut self, methods: impl IntoIterator<Item = Method>) -> Self {
        self.methods = methods.into_iter().collect();
        self
    }
}

/// An automaton of the same kind with the same language and at most as many states.
///
/// When `budget` runs out, the result is the smallest so far and says that it was interrupted.
///
/// # Errors
/// Fails if a method that is asked for does not apply to the automaton.
///
/// # Complexity
/// Polynomial; see [`simulation::reduce`] and [`parity::reduce`].
///
/// ```
/// use omegakit::{Budget, reduction};
/// let automaton = omegakit::parse("a,p->q\na,q->p")?;
/// let result = reduction::reduce(&automaton, &reduction::Config::default(), &Budget::unlimited())?;
/// assert_eq!(result.automaton().state_count(), 1);
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn reduce(
    automaton: impl Into<AnyAutomaton>,
    config: &Config,
    budget: &Budget,
) -> Result<Reduction<AnyAutomaton>, Error> {
    let input = automaton.into();
    let mut journal = Journal::new(input.state_count());
    let result = config.methods.iter().try_fold(input.clone(), |automaton, &method| {
        Ok(journal.absorb(apply(&automaton, method, budget)?))
    });
    journal.conclude(result, &input)
}

fn apply(
    automaton: &AnyAutomaton,
    method: Method,
    budget: &Budget,
) -> Result<Reduction<AnyAutomaton>, Error> {
    let by_simulation =
        simulation::Config::default().methods([if let Method::Simulation(method) = method {
            method
        } else {
            simulation::Method::Auto
        }]);
    Ok(match (automaton, method) {
        (AnyAutomaton::Nondeterministic(plain), Method::Parity(method)) => {
            parity::reduce(plain, &parity::Config::default().methods([method]), budget)?.convert()
        }
        (AnyAutomaton::Nondeterministic(plain), Method::Auto) => auto(plain, budget)?.convert(),
        (AnyAutomaton::Nondeterministic(plain), _) => {
            simulation::reduce(plain, &by_simulation, budget)?.convert()
        }
        (_, Method::Parity(_)) => {
            return Err(Error::Unsupported(
                "the automaton is alternating, but the method needs a deterministic one".into(),
            ));
        }
        _ => simulation::reduce_alternating(&automaton.to_alternating(), &by_simulation, budget)?
            .convert(),
    })
}

/// [`Method::Auto`] on a nondeterministic automaton. Simulation may leave it deterministic, and
/// then the parity methods get their turn.
pub(crate) fn auto(automaton: &Automaton, budget: &Budget) -> Result<Reduction, Error> {
    // At a limit the reduction that follows says so, and changes nothing.
    let is_parity = |automaton: &Automaton| parity::applies_to(automaton, budget) == Ok(true);
    let (mut journal, mut result) = (Journal::new(automaton.state_count()), automaton.clone());
    if !is_parity(&result) {
        let counted = nested(budget);
        result =
            journal.absorb(simulation::reduce(&result, &simulation::Config::default(), &counted)?);
        let steps = (counted.progress() / 2).clamp(*DETOUR_STEPS.start(), *DETOUR_STEPS.end());
        if let Ok(Some(Ok(Some(smaller)))) =
            within_steps(budget, steps, |budget| Ok(through_determinism(&result, budget)))
        {
            journal.rename(&vec![NONE; result.state_count()]);
            journal.record(
                "determinisation",
                (result.state_count(), result.edge_count()),
                (smaller.state_count(), smaller.edge_count()),
            );
            result = smaller;
        }
    }
    if is_parity(&result) {
        result = journal.absorb(parity::reduce(&result, &parity::Config::default(), budget)?);
    }
    journal.conclude(Ok(result), automaton)
}

/// No simulation finds the small deterministic automaton that some languages have. Gives a Büchi
/// automaton by that way, if it has fewer states.
fn through_determinism(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Error> {
    let states = automaton.state_count();
    if states <= 2 || !automaton.is_state_based() || *automaton.acceptance() != Acceptance::buchi()
    {
        return Ok(None);
    }
    let deterministic = crate::determinize(automaton, budget)?.into_automaton();
    if deterministic.state_count() >= states {
        return Ok(None);
    }
    let buchi = omegakit_constructions::to_buchi(deterministic, budget)?;
    let reduced =
        simulation::reduce(&buchi, &simulation::Config::default(), budget)?.into_automaton();
    Ok((reduced.state_count() < states).then_some(reduced))
}
