//! The inclusion checker as a judge, for inputs that are too large for the naive oracle.

use omegakit_automata_core::{Automaton, Error, Lasso};
use omegakit_inclusion::{self as inclusion, Algorithm, Optimisation, Outcome};
use omegakit_logic::Operand;

use crate::support::unlimited;

/// Inclusion with defaults and no limit.
pub fn included(smaller: impl Into<Operand>, larger: impl Into<Operand>) -> Result<Outcome, Error> {
    inclusion::check(smaller, larger, &inclusion::Config::default(), &unlimited())
}

/// Equivalence with defaults and no limit.
pub fn equivalent(left: impl Into<Operand>, right: impl Into<Operand>) -> Result<Outcome, Error> {
    inclusion::equivalence(left, right, &inclusion::Config::default(), &unlimited())
}

/// Inclusion by the Ramsey search, without the preprocessing that shares code with reduction.
#[track_caller]
pub fn assert_included(smaller: &Automaton, larger: &Automaton) {
    let config = inclusion::Config::default()
        .algorithm(Algorithm::Ramsey)
        .optimisation(Optimisation::Quotienting, false)
        .optimisation(Optimisation::Pruning, false);
    let outcome = inclusion::check(smaller, larger, &config, &unlimited()).unwrap();
    assert_eq!(outcome.counterexample().map(Lasso::to_string), None, "{smaller:?} in {larger:?}");
}
