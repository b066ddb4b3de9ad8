//! Fewer gates and latches, by resubstitution: a cell is expressed by one or two earlier cells that are needed anyway.
//! Simulation proposes those, and decision diagrams confirm them on the reachable states. See Lee, Riener, Mishchenko,
//! Brayton and De Micheli, "A simulation-guided paradigm for logic synthesis and verification".

use std::ops::Range;

use omegakit_automata_core::internal::{Cell, Gates, Netlist, Wire, circuit, netlist};
use omegakit_automata_core::{Budget, Circuit, Error, Limit};
use omegakit_bdd::Diagram;
use omegakit_support::{Meter, Rng, effort, within_steps};

use crate::diagrams::{Diagrams, Images, if_cheap};

/// The values of a cell in so many steps of 64 random runs.
const SAMPLES: usize = 8;
type Signature = [u64; SAMPLES];

/// A gate looks this far back among the gates, and tries pairs of so many that it implies.
const WINDOW: usize = 1024;
const MOST_IMPLIED: usize = 48;

/// A circuit that gives the same outputs as `original` on all sequences of inputs, and is no larger. A Moore
/// circuit stays one. The work is in proportion to the gates.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn optimised(original: &Circuit, budget: &Budget) -> Result<Circuit, Error> {
    let (inside, size) = (netlist(original), original.gate_count() + original.latch_count());
    if size < 2 {
        return Ok(original.clone());
    }
    let (mut network, steps) = (Network::new(inside), effort::RESUBSTITUTION.of(size));
    // Each change is whole and right, so those before the end of the allowance stay.
    within_steps(budget, 2 * steps, |budget| network.improve(steps, budget))?;
    Ok(network.into_circuit())
}

/// The conjunction of two earlier wires, or its negation. `Wire::TRUE` as one of them costs no gate.
#[derive(Clone, Copy, Debug)]
struct Definition {
    operands: [Wire; 2],
    is_negated: bool,
}

struct Network<'a> {
    original: &'a Netlist,
    /// `None` for an input, and for a latch that stays.
    definitions: Vec<Option<Definition>>,
    /// For each cell, how many cells in use and outputs read it.
    readers: Vec<u32>,
    signatures: Vec<Signature>,
    /// Whether gates lead to the cell from an input. No change may make that so.
    sees_inputs: Vec<bool>,
}

impl<'a> Network<'a> {
    fn new(original: &'a Netlist) -> Self {
        let (gates, mut random) = (&original.gates, Rng::new(0));
        let mut signatures = vec![[0; SAMPLES]; gates.cells().len()];
        let mut latches = vec![0; gates.latches.len()];
        for sample in 0..SAMPLES {
            // Later samples are further apart, to reach deeper states.
            for _ in 0..sample.max(1) {
                let values = gates.simulate(|_| random.word(), &latches);
                latches = gates.latches.iter().map(|latch| latch.next.read(&values)).collect();
                signatures
                    .iter_mut()
                    .zip(values)
                    .for_each(|(signature, value)| signature[sample] = value);
            }
        }
        let mut network = Self {
            original,
            definitions: Vec::new(),
            readers: vec![0; signatures.len()],
            signatures,
            sees_inputs: Vec::new(),
        };
        for &cell in gates.cells() {
            let operands =
                if let Cell::And(left, right) = cell { Some([left, right]) } else { None };
            let sees_inputs = operands.iter().flatten().any(|it| network.sees_inputs[it.cell()]);
            network.sees_inputs.push(sees_inputs || matches!(cell, Cell::Input(_)));
            network
                .definitions
                .push(operands.map(|operands| Definition { operands, is_negated: false }));
        }
        network.roots().for_each(|root| _ = network.count_reader(root, true));
        network
    }

    fn roots(&self) -> impl Iterator<Item = Wire> + use<'a> {
        self.original.output_wires().chain(self.original.gates.latches.iter().map(|it| it.next))
    }

    /// Adds or removes a reader of `wire`, and gives the number of gates that come into use or go out of it.
    fn count_reader(&mut self, wire: Wire, is_added: bool) -> usize {
        let (mut stack, mut gates) = (vec![wire], 0);
        while let Some(wire) = stack.pop() {
            let readers = &mut self.readers[wire.cell()];
            *readers = if is_added { *readers + 1 } else { *readers - 1 };
            if let Some(definition) =
                self.definitions[wire.cell()].filter(|_| *readers == u32::from(is_added))
            {
                gates += usize::from(!definition.operands.contains(&Wire::TRUE));
                stack.extend(definition.operands);
            }
        }
        gates
    }

    fn count_operands(&mut self, cell: usize, is_added: bool) -> usize {
        self.definitions[cell]
            .into_iter()
            .flat_map(|it| it.operands)
            .map(|it| self.count_reader(it, is_added))
            .sum()
    }

    fn signature(&self, wire: Wire) -> Signature {
        self.signatures[wire.cell()].map(|word| word ^ u64::from(wire.is_negated()).wrapping_neg())
    }

    fn improve(&mut self, steps: u64, budget: &Budget) -> Result<(), Limit> {
        let (gates, inputs) = (&self.original.gates, self.original.inputs.len());
        let Diagrams { manager, roots: functions, next } =
            Diagrams::of_cells(gates, inputs, &Vec::from_iter(self.roots()), budget)?;
        let any = manager.constant(true);
        let care =
            if_cheap(&manager, steps / 2, || Images::new(&manager, &next, &[])?.reachable(&any))?
                .unwrap_or(any);
        let (mut meter, first_gate) = (Meter::new(budget), 1 + inputs + gates.latches.len());
        // From the outputs down, so that the largest cones go first.
        for cell in (1 + inputs..functions.len()).rev() {
            if self.readers[cell] == 0 {
                continue;
            }
            let is_last_reader = self.count_operands(cell, false) > 0;
            let earlier =
                [0..first_gate.min(cell), first_gate.max(cell.saturating_sub(WINDOW))..cell];
            meter.tick(4 * (earlier[0].len() + earlier[1].len()))?;
            let function = |wire: Wire| functions[wire.cell()].negated_if(wire.is_negated());
            for proposal in self.proposals(cell, earlier, is_last_reader) {
                let [left, right] = proposal.operands.map(function);
                let wanted: Diagram = functions[cell].negated_if(proposal.is_negated);
                if !left.and(&right)?.xor(&wanted)?.meets(&care)? {
                    self.definitions[cell] = Some(proposal);
                    break;
                }
            }
            self.count_operands(cell, true);
        }
        Ok(())
    }

    /// Definitions of `cell` that fit its signature: single wires, and then pairs if a gate `may_stay`.
    fn proposals(
        &self,
        cell: usize,
        earlier: [Range<usize>; 2],
        may_stay: bool,
    ) -> Vec<Definition> {
        let is_usable = |&it: &usize| {
            (self.readers[it] > 0 || self.definitions[it].is_none())
                && self.sees_inputs[it] <= self.sees_inputs[cell]
        };
        let wires = Vec::from_iter(
            earlier
                .into_iter()
                .flatten()
                .filter(is_usable)
                .flat_map(|it| [Wire::of(it), !Wire::of(it)]),
        );
        let (mut singles, mut pairs) = (Vec::new(), Vec::new());
        for is_negated in [false, true] {
            let wanted = self.signature(Wire::of(cell).negated_if(is_negated));
            let is_implied = |&it: &Wire| {
                self.signature(it).iter().zip(wanted).all(|(own, wanted)| wanted & !own == 0)
            };
            let implied = Vec::from_iter(wires.iter().copied().filter(is_implied));
            let same = implied.iter().filter(|&&it| !is_negated && self.signature(it) == wanted);
            singles.extend(
                same.take(MOST_IMPLIED)
                    .map(|&it| Definition { operands: [it, Wire::TRUE], is_negated }),
            );
            let tried = &implied
                [implied.len() - if may_stay { implied.len().min(MOST_IMPLIED) } else { 0 }..];
            for (position, &left) in tried.iter().enumerate() {
                let fits = |&&right: &&Wire| {
                    (0..SAMPLES).all(|it| {
                        self.signature(left)[it] & self.signature(right)[it] == wanted[it]
                    })
                };
                pairs.extend(
                    tried[..position]
                        .iter()
                        .filter(fits)
                        .map(|&right| Definition { operands: [left, right], is_negated }),
                );
            }
        }
        singles.into_iter().chain(pairs.into_iter().take(MOST_IMPLIED)).collect()
    }

    fn into_circuit(self) -> Circuit {
        let (old, mut copies) = (&self.original.gates, Vec::new());
        let mut gates = Gates::new(self.original.inputs.len());
        for (&cell, definition) in old.cells().iter().zip(&self.definitions) {
            copies.push(match (cell, definition) {
                (_, Some(it)) => {
                    gates.all(it.operands.map(|wire| wire.among(&copies))).negated_if(it.is_negated)
                }
                (Cell::Input(number), _) => gates.input(number),
                (Cell::Latch(_), _) => gates.latch(),
                _ => Wire::FALSE,
            });
        }
        for latch in old.latches.iter().filter(|it| self.definitions[it.value.cell()].is_none()) {
            gates.connect(latch.value.among(&copies), latch.next.among(&copies));
        }
        let outputs =
            self.original.outputs.iter().map(|(name, wire)| (name.clone(), wire.among(&copies)));
        circuit(&gates, self.original.inputs.clone(), outputs.collect())
    }
}
