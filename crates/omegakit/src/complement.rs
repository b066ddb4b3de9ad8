//! Complementation that reports on its final reduction.

use omegakit_automata_core::{AnyAutomaton, Budget, Error, Reduction};
use omegakit_constructions as constructions;

/// [`constructions::complement`], with the report of the reduction that follows the construction.
/// If `budget` runs out during that, the result is right all the same and says that it was interrupted.
///
/// # Errors
/// Fails if `budget` runs out before there is a complement.
///
/// # Complexity
/// That of the construction, which is exponential.
///
/// ```
/// use omegakit::{Budget, constructions::Config};
/// let only_a = omegakit::parse("p\na,p->p\nb,p->dead\np")?;
/// let result = omegakit::complement(&only_a, &Config::default(), &Budget::unlimited())?;
/// assert_eq!(result.interrupted(), None);
/// assert!(!omegakit::included(result.automaton(), &only_a)?.holds());
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn complement(
    automaton: impl Into<AnyAutomaton>,
    config: &constructions::Config,
    budget: &Budget,
) -> Result<Reduction, Error> {
    constructions::internal::complement_with_report(&automaton.into(), config, budget)
}
