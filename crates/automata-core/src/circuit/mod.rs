//! Sequential circuits.

pub(crate) mod gates;
mod machine;

use std::fmt;
use std::sync::Arc;

use gates::{Cell, Gates, Wire};

/// A circuit of and-gates, inverters and latches, with named inputs and outputs.
///
/// All latches are false at first. In each step the outputs follow from the inputs and the latches, and
/// then the latches take their next values. Cloning takes constant time.
#[derive(Clone)]
pub struct Circuit(Arc<Netlist>);

/// The inside of a [`Circuit`].
#[derive(Debug)]
pub struct Netlist {
    /// The constant, the inputs, the latches and the gates, in this order. Some output needs each latch and gate.
    pub gates: Gates,
    /// By their numbers.
    pub inputs: Vec<String>,
    /// No name occurs twice among these and the inputs.
    pub outputs: Vec<(String, Wire)>,
}

impl Netlist {
    /// The wires of the outputs.
    pub fn output_wires(&self) -> impl ExactSizeIterator<Item = Wire> + Clone {
        self.outputs.iter().map(|output| output.1)
    }
}

/// The circuit of what `outputs` need of `gates`, whose input `i` is called `inputs[i]`.
pub fn circuit(gates: &Gates, inputs: Vec<String>, mut outputs: Vec<(String, Wire)>) -> Circuit {
    let is_needed = gates.cone(outputs.iter().map(|output| output.1), true);
    let (mut kept, mut copies) = (Gates::new(inputs.len()), vec![Wire::FALSE; is_needed.len()]);
    let latches =
        Vec::from_iter(gates.latches.iter().filter(|latch| is_needed[latch.value.cell()]));
    latches.iter().for_each(|latch| copies[latch.value.cell()] = kept.latch());
    for (index, &cell) in gates.cells().iter().enumerate().filter(|it| is_needed[it.0]) {
        match cell {
            Cell::Input(number) => copies[index] = kept.input(number),
            Cell::And(left, right) => {
                copies[index] = kept.and(left.among(&copies), right.among(&copies))
            }
            Cell::False | Cell::Latch(_) => {}
        }
    }
    for latch in latches {
        kept.connect(latch.value.among(&copies), latch.next.among(&copies));
    }
    outputs.iter_mut().for_each(|output| output.1 = output.1.among(&copies));
    Circuit(Arc::new(Netlist { gates: kept, inputs, outputs }))
}

/// The inside of `circuit`.
pub fn netlist(circuit: &Circuit) -> &Netlist {
    &circuit.0
}

impl Circuit {
    /// The names of the inputs.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.inputs.iter().map(String::as_str)
    }

    /// The names of the outputs.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.outputs.iter().map(|output| output.0.as_str())
    }

    /// The number of latches.
    #[must_use]
    pub fn latch_count(&self) -> usize {
        self.0.gates.latches.len()
    }

    /// The number of and-gates.
    #[must_use]
    pub fn gate_count(&self) -> usize {
        self.0.gates.cells().len() - 1 - self.0.inputs.len() - self.latch_count()
    }

    /// Whether it is a Moore machine: no gates lead from an input to an output, except through a latch.
    #[must_use]
    pub fn is_moore(&self) -> bool {
        !self.0.gates.cone(self.0.output_wires(), false)[1..=self.0.inputs.len()].contains(&true)
    }

    /// The values of the [outputs](Self::outputs) in one step. It moves `latches` on to their next values.
    ///
    /// # Panics
    /// Panics unless there is one value for each latch and for each input.
    pub fn step(&self, latches: &mut [bool], inputs: &[bool]) -> Vec<bool> {
        assert_eq!(latches.len(), self.latch_count(), "one value for each latch");
        assert_eq!(inputs.len(), self.0.inputs.len(), "one value for each input");
        let state = Vec::from_iter(latches.iter().map(|&value| u64::from(value)));
        let values = self.0.gates.simulate(|input| inputs[input].into(), &state);
        let holds = |wire: Wire| wire.read(&values) & 1 == 1;
        latches
            .iter_mut()
            .zip(&self.0.gates.latches)
            .for_each(|(value, latch)| *value = holds(latch.next));
        self.0.output_wires().map(holds).collect()
    }
}

impl fmt::Debug for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Circuit")
            .field("inputs", &self.0.inputs)
            .field("outputs", &Vec::from_iter(self.outputs()))
            .field("latches", &self.latch_count())
            .field("gates", &self.gate_count())
            .finish()
    }
}
