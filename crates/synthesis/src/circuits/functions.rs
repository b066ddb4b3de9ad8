//! Gates for a function that is only partly given.

use omegakit_automata_core::Limit;
use omegakit_automata_core::internal::{Gates, Wire};
use omegakit_bdd::{Bdd, Function};
use rustc_hash::FxHashMap;

/// A wire that is true wherever `lower` holds, and only where `upper` does. It reads no variable that both
/// of them lack. `wire_of_variable` is asked by the places of `bdd`.
pub(crate) fn gates_between(
    bdd: &mut Bdd,
    lower: Function,
    upper: Function,
    wire_of_variable: &dyn Fn(u32) -> Wire,
    gates: &mut Gates,
) -> Result<Wire, Limit> {
    let care = bdd.or(lower, !upper)?;
    let function = if care == Function::FALSE { lower } else { bdd.restrict(lower, care)? };
    multiplexers(bdd, function, wire_of_variable, gates, &mut FxHashMap::default())
}

fn multiplexers(
    bdd: &mut Bdd,
    function: Function,
    wire: &dyn Fn(u32) -> Wire,
    gates: &mut Gates,
    known: &mut FxHashMap<Function, Wire>,
) -> Result<Wire, Limit> {
    let plain = function.negated_if(function.is_complemented());
    if plain != Function::FALSE && !known.contains_key(&plain) {
        let node = bdd.node(plain);
        let low = multiplexers(bdd, node.low, wire, gates, known)?;
        let high = multiplexers(bdd, node.high, wire, gates, known)?;
        let condition = wire(node.variable);
        let gate = if bdd.implies(node.low, node.high)? {
            let more = gates.and(condition, high);
            gates.or(low, more)
        } else if bdd.implies(node.high, node.low)? {
            let more = gates.and(!condition, low);
            gates.or(high, more)
        } else {
            gates.ite(condition, high, low)
        };
        known.insert(plain, gate);
    }
    Ok(known.get(&plain).unwrap_or(&Wire::FALSE).negated_if(function.is_complemented()))
}
