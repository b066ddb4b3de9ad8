//! Whether somebody's circuit has the signals that a formula or a specification speaks of.

use omegakit_automata_core::internal::{Cell, Wire, circuit, netlist, suggestion};
use omegakit_automata_core::{Budget, Circuit, Error};
use omegakit_ltl::{Formula, Specification};
use rustc_hash::{FxHashMap, FxHashSet};

use super::counterexample;

/// `original` with its signals spelt as in `formula`.
///
/// Tools change the case of names, and write bit 3 of a bus as `r[3]` or `r_3`. So a name that the circuit
/// lacks means the signal that differs from it only in that, unless the formula has that signal too.
///
/// # Errors
/// Fails if a name of the formula fits no signal, or several.
pub fn aligned(original: &Circuit, formula: &Formula) -> Result<Circuit, Error> {
    renamed(original, &Vec::from_iter(formula.propositions()), &[])
}

/// `original`, [`aligned`] with `specification`, if it is a controller of the kind that this asks for. It
/// then meets a specification of infinite words if its formula has no [`counterexample`].
///
/// # Errors
/// Fails as [`aligned`] does, if the circuit sets an input or reads an output of the specification, if it is no
/// Moore machine and must be one, or if `budget` runs out.
pub fn as_controller(
    original: &Circuit,
    specification: &Specification,
    budget: &Budget,
) -> Result<Circuit, Error> {
    let used = Vec::from_iter(specification.formula().propositions());
    let declared = specification.inputs().unwrap_or_default().iter().chain(specification.outputs());
    let declared = Vec::from_iter(declared.map(String::as_str));
    let controller = renamed(original, &used, &declared)?;
    let outputs = FxHashSet::from_iter(specification.outputs().iter().map(String::as_str));
    let inputs =
        FxHashSet::from_iter(used.into_iter().chain(declared).filter(|it| !outputs.contains(it)));
    let misplaced = |name: &str, there: &str, here: &str| {
        let name = name.escape_debug();
        Error::Invalid(format!(
            "`{name}` is an {there} of the specification, but an {here} of the circuit"
        ))
    };
    if let Some(name) = controller.outputs().find(|name| inputs.contains(name)) {
        return Err(misplaced(name, "input", "output"));
    } else if let Some(name) = controller.inputs().find(|name| outputs.contains(name)) {
        return Err(misplaced(name, "output", "input"));
    } else if specification.is_moore() && reacts_at_once(&controller, &outputs, budget)? {
        return Err(Error::Invalid(
            "the specification asks for a Moore machine, but the outputs of the circuit depend on the \
             inputs of the same step"
                .into(),
        ));
    }
    Ok(controller)
}

/// What is left of a name in every tool's spelling.
fn skeleton(name: &str) -> String {
    name.to_lowercase().replace('[', "_").replace(']', "")
}

/// The circuit must have the `used` names, and may have the `declared` ones.
fn renamed(original: &Circuit, used: &[&str], declared: &[&str]) -> Result<Circuit, Error> {
    let signals = || original.inputs().chain(original.outputs());
    let own = FxHashSet::from_iter(signals());
    let mut wanted = FxHashSet::default();
    // For each skeleton, the names and the signals that have no equal on the other side.
    let mut unmatched = FxHashMap::<String, [Vec<&str>; 2]>::default();
    for &name in used.iter().chain(declared).filter(|&&it| wanted.insert(it) && !own.contains(it)) {
        unmatched.entry(skeleton(name)).or_default()[0].push(name);
    }
    for signal in signals().filter(|signal| !wanted.contains(signal)) {
        unmatched.entry(skeleton(signal)).or_default()[1].push(signal);
    }
    for name in used.iter().filter(|&name| !own.contains(name)) {
        let shown = |names: &[&str]| {
            Vec::from_iter(names.iter().map(|it| format!("`{}`", it.escape_debug()))).join(" or ")
        };
        match unmatched[&skeleton(name)].each_ref().map(Vec::as_slice) {
            [[_], [_]] => {}
            [_, []] => {
                let (name, hint) = (name.escape_debug(), suggestion(name, signals()));
                return Err(Error::Invalid(format!(
                    "the circuit has no input or output `{name}`{hint}"
                )));
            }
            [names, signals] => {
                return Err(Error::Ambiguous(format!(
                    "{} of the circuit may stand for {}; spell the names alike",
                    shown(signals),
                    shown(names)
                )));
            }
        }
    }
    let spelt = |signal: &str| match unmatched
        .get(&skeleton(signal))
        .map(|it| it.each_ref().map(Vec::as_slice))
    {
        Some([[name], [only]]) if *only == signal => (*name).to_owned(),
        _ => signal.to_owned(),
    };
    let inside = netlist(original);
    let outputs = original.outputs().map(spelt).zip(inside.output_wires()).collect();
    Ok(circuit(&inside.gates, original.inputs().map(spelt).collect(), outputs))
}

/// Whether, in some reachable state, two inputs give different values to one of `outputs`. Gates from an input to
/// an output do not prove that, since they may matter in unreachable states only.
fn reacts_at_once(
    controller: &Circuit,
    outputs: &FxHashSet<&str>,
    budget: &Budget,
) -> Result<bool, Error> {
    if controller.is_moore() {
        return Ok(false);
    }
    let (inside, count) = (netlist(controller), controller.inputs().len() as u32);
    let (mut gates, wires) =
        inside.gates.with_inputs(2 * count as usize, &Vec::from_iter(0..count));
    // The same gates on the same latches, with inputs of their own.
    let mut twins = Vec::new();
    for (&cell, &wire) in inside.gates.cells().iter().zip(&wires) {
        twins.push(match cell {
            Cell::Input(number) => gates.input(count + number),
            Cell::And(left, right) => gates.and(left.among(&twins), right.among(&twins)),
            Cell::False | Cell::Latch(_) => wire,
        });
    }
    let mut differ = Wire::FALSE;
    for (_, wire) in inside.outputs.iter().filter(|output| outputs.contains(&*output.0)) {
        let differs = gates.xor(wire.among(&wires), wire.among(&twins));
        differ = gates.or(differ, differs);
    }
    let inputs = (0..2 * count).map(|number| number.to_string()).collect();
    let miter = circuit(&gates, inputs, vec![("same".into(), !differ)]);
    Ok(counterexample(&miter, &Formula::atom("same").always(), budget)?.is_some())
}
