//! Writing both forms of AIGER.

use omegakit_automata_core::internal::{Cell, Wire, netlist};
use omegakit_automata_core::{Circuit, Error};

/// The text of `circuit` in ASCII AIGER, with the name of each input and output.
///
/// # Errors
/// Fails if a name is empty, has a line break or has a blank at one end, which AIGER cannot hold.
pub fn to_aiger(circuit: &Circuit) -> Result<String, Error> {
    let mut text = header("aag", circuit);
    text.extend((1..=circuit.inputs().len()).map(|cell| format!("{}\n", Wire::of(cell).0)));
    let latches = &netlist(circuit).gates.latches;
    text.extend(latches.iter().map(|latch| format!("{} {}\n", latch.value.0, latch.next.0)));
    text.extend(netlist(circuit).output_wires().map(|wire| format!("{}\n", wire.0)));
    text.extend(
        gates(circuit).map(|[gate, larger, smaller]| format!("{gate} {larger} {smaller}\n")),
    );
    Ok(text + &symbols(circuit)?)
}

/// The bytes of `circuit` in binary AIGER.
///
/// # Errors
/// As for [`to_aiger`].
pub fn to_binary_aiger(circuit: &Circuit) -> Result<Vec<u8>, Error> {
    let mut text = header("aig", circuit);
    let stored = netlist(circuit).gates.latches.iter().map(|latch| latch.next);
    text.extend(stored.chain(netlist(circuit).output_wires()).map(|wire| format!("{}\n", wire.0)));
    let mut bytes = text.into_bytes();
    for [gate, larger, smaller] in gates(circuit) {
        for mut difference in [gate - larger, larger - smaller] {
            while difference >= 0x80 {
                bytes.push(difference as u8 | 0x80);
                difference >>= 7;
            }
            bytes.push(difference as u8);
        }
    }
    bytes.extend(symbols(circuit)?.bytes());
    Ok(bytes)
}

fn header(form: &str, circuit: &Circuit) -> String {
    let (inputs, outputs) = (circuit.inputs().len(), circuit.outputs().len());
    let (latches, gates) = (circuit.latch_count(), circuit.gate_count());
    format!("{form} {} {inputs} {latches} {outputs} {gates}\n", inputs + latches + gates)
}

/// The literal of each gate and those of its operands, in falling order.
fn gates(circuit: &Circuit) -> impl Iterator<Item = [u32; 3]> {
    netlist(circuit).gates.cells().iter().enumerate().filter_map(|(index, &cell)| match cell {
        Cell::And(smaller, larger) => Some([Wire::of(index).0, larger.0, smaller.0]),
        _ => None,
    })
}

fn symbols(circuit: &Circuit) -> Result<String, Error> {
    let inputs = circuit.inputs().enumerate().map(|symbol| ('i', symbol));
    let outputs = circuit.outputs().enumerate().map(|symbol| ('o', symbol));
    let line = |(kind, (position, name)): (char, (usize, &str))| {
        if name.is_empty() || name.trim_ascii() != name || name.contains(['\n', '\r']) {
            return Err(Error::Unsupported(format!(
                "AIGER cannot hold the name `{}`: a name is one line, not empty, and has no blanks around it",
                name.escape_debug()
            )));
        }
        Ok(format!("{kind}{position} {name}\n"))
    };
    inputs.chain(outputs).map(line).collect()
}
