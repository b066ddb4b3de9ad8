//! Circuits: making them from machines, making them smaller, and checking them.

mod encoding;
mod functions;

use omegakit_automata_core::internal::{circuit, netlist};
use omegakit_automata_core::{Budget, Circuit, Error};
use omegakit_inclusion as inclusion;
use omegakit_ltl::Formula;

pub use encoding::of_machine;
pub(crate) use functions::gates_between;

/// A circuit that gives the same outputs as `original` on all sequences of inputs, and is no larger.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn optimised(original: &Circuit, budget: &Budget) -> Result<Circuit, Error> {
    budget.check()?;
    let inside = netlist(original);
    Ok(circuit(&inside.gates, inside.inputs.clone(), inside.outputs.clone()))
}

/// Whether `formula` holds on every run of `circuit`.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn satisfies(circuit: &Circuit, formula: &Formula, budget: &Budget) -> Result<bool, Error> {
    let machine = circuit.to_automaton(budget)?;
    Ok(inclusion::check(machine, formula, &inclusion::Config::default(), budget)?.holds())
}
