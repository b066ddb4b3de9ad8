//! The Mealy machine of a circuit.

use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charged, Interner};

use super::gates::{Cell, Wire};
use super::{Circuit, Netlist};
use crate::internal::letters::label_of;
use crate::internal::{Draft, Header, LabelIndex, Labels};
use crate::{Acceptance, Alphabet, Automaton, Budget, Error, Limit};

/// The steps that the label of one output counts for. It takes some look-ups in a large table.
const STEPS_PER_EQUATION: usize = 48;

impl Circuit {
    /// Its Mealy machine: a deterministic automaton with a state for each reachable value of the latches.
    /// All its runs accept, and the outputs are its controllable propositions.
    ///
    /// # Errors
    /// Fails if there are more inputs and outputs than an alphabet [can hold](crate::limits::PROPOSITIONS), or
    /// `budget` runs out.
    ///
    /// # Complexity
    /// Exponential in the latches at worst. Inputs are not enumerated.
    pub fn to_automaton(&self, budget: &Budget) -> Result<Automaton, Error> {
        let netlist = &*self.0;
        let alphabet = Alphabet::propositions(netlist.ordered_names())?;
        let place = |name: &str| alphabet.index_of(name).expect("it has every name") as u32;
        let inputs = Vec::from_iter(self.inputs().map(place));
        let outputs = Vec::from_iter(self.outputs().map(place));
        let mut header = Header::new(alphabet.clone(), Acceptance::all());
        header.controllable = Some(self.outputs().map(str::to_owned).collect());
        let (mut bdd, mut states) = (Bdd::new(budget), Charged::<Interner<bool>>::new(budget));
        states.intern(&vec![false; self.latch_count()])?;
        let (draft, _) = Draft::explore(header, [0], budget, |state, next| {
            let functions = netlist.functions(&mut bdd, &inputs, &states[state])?;
            let of = |wire: Wire| functions[wire.cell()].negated_if(wire.is_negated());
            // Each entry has some inputs, and the next values that they give to the first latches.
            let mut cases = vec![(Function::TRUE, Vec::new())];
            while let Some((mut guard, mut values)) = cases.pop() {
                bdd.meter.tick(4 * self.latch_count() + STEPS_PER_EQUATION * outputs.len())?;
                for latch in &netlist.gates.latches[values.len()..] {
                    let (set, reset) =
                        (bdd.and(guard, of(latch.next))?, bdd.and(guard, !of(latch.next))?);
                    if set != Function::FALSE && reset != Function::FALSE {
                        cases.push((set, [&values[..], &[true]].concat()));
                        guard = reset;
                    }
                    values.push(reset == Function::FALSE);
                }
                let labels = &mut next.header.labels;
                let mut parts = vec![label_of(&mut bdd, guard, labels)?];
                for (&output, wire) in outputs.iter().zip(netlist.output_wires()) {
                    let function = bdd.restrict(of(wire), guard)?;
                    parts.push(equation(output, function, &mut bdd, labels)?);
                }
                let label = labels.and(&parts);
                next.add_link(label, states.intern(&values)?.0, 0)?;
            }
            Ok(())
        })?;
        Ok(draft.into_automaton())
    }
}

/// The label on which `output` has the value of `function`.
fn equation(
    output: u32,
    function: Function,
    bdd: &mut Bdd,
    labels: &mut Labels,
) -> Result<LabelIndex, Limit> {
    let mut sides = [LabelIndex::FALSE; 2];
    for (side, value) in sides.iter_mut().zip([true, false]) {
        let operands =
            [label_of(bdd, function.negated_if(!value), labels)?, labels.literal(output, value)];
        *side = labels.and(&operands);
    }
    Ok(labels.or(&sides))
}

impl Netlist {
    /// Each output comes right after the inputs that it reads. With all inputs first, a label that ties each
    /// output to its own input would have an exponential diagram.
    fn ordered_names(&self) -> Vec<&str> {
        let mut ranks = vec![usize::MAX; self.gates.cells().len()];
        for (rank, cell) in self.gates.depth_first(self.output_wires()).into_iter().enumerate() {
            ranks[cell] = rank;
        }
        let inputs = self.inputs.iter().zip(&ranks[1..]);
        let outputs = self.outputs.iter().map(|(name, wire)| (name, &ranks[wire.cell()]));
        let mut names = Vec::from_iter(inputs.chain(outputs));
        names.sort_by_key(|&(_, &rank)| rank);
        names.into_iter().map(|(name, _)| name.as_str()).collect()
    }

    /// What each cell makes of the inputs, which have these `variables`, while the latches have these values.
    fn functions(
        &self,
        bdd: &mut Bdd,
        variables: &[u32],
        latches: &[bool],
    ) -> Result<Vec<Function>, Limit> {
        let mut functions: Vec<Function> = Vec::with_capacity(self.gates.cells().len());
        bdd.meter.tick(self.gates.cells().len())?;
        for &cell in self.gates.cells() {
            let of = |wire: Wire| functions[wire.cell()].negated_if(wire.is_negated());
            functions.push(match cell {
                Cell::False => Function::FALSE,
                Cell::Input(number) => bdd.variable(variables[number as usize])?,
                Cell::Latch(number) => Function::constant(latches[number as usize]),
                Cell::And(left, right) => bdd.and(of(left), of(right))?,
            });
        }
        Ok(functions)
    }
}
