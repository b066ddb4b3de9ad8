//! Decision diagrams for the wires of a circuit. Variable `i` is input `i`, and the latches follow.

mod images;
mod order;

use omegakit_automata_core::internal::{Cell, Gates, Wire};
use omegakit_automata_core::{Budget, Limit};
use omegakit_bdd::{Diagram, MOST_VARIABLES, Manager};
use omegakit_support::within_steps;

pub(crate) use images::Images;

/// Some wires of a circuit, and the latches that they depend on in any step.
pub(crate) struct Diagrams {
    pub(crate) manager: Manager,
    pub(crate) roots: Vec<Diagram>,
    /// The next value of each latch, by its variable.
    pub(crate) next: Vec<(u32, Diagram)>,
}

impl Diagrams {
    /// `gates` has so many `inputs`.
    pub(crate) fn new(
        gates: &Gates,
        inputs: usize,
        roots: &[Wire],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        Self::in_order(gates, inputs, roots, order::manager(gates, inputs, roots, budget))
    }

    /// Those of all cells, in an order that suits `roots`.
    pub(crate) fn of_cells(
        gates: &Gates,
        inputs: usize,
        roots: &[Wire],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let cells = Vec::from_iter((0..gates.cells().len()).map(Wire::of));
        Self::in_order(gates, inputs, &cells, order::manager(gates, inputs, roots, budget))
    }

    fn in_order(
        gates: &Gates,
        inputs: usize,
        roots: &[Wire],
        manager: Manager,
    ) -> Result<Self, Limit> {
        let is_needed = gates.cone(roots.iter().copied(), true);
        let latches = Vec::from_iter(
            (inputs as u32..).zip(&gates.latches).filter(|it| is_needed[it.1.value.cell()]),
        );
        if inputs + latches.len() > MOST_VARIABLES {
            return Err(Limit::Memory);
        }
        let wires = Vec::from_iter(roots.iter().copied().chain(latches.iter().map(|it| it.1.next)));
        let mut built = diagrams(gates, &wires, &manager, inputs as u32)?;
        let next = latches.iter().map(|it| it.0).zip(built.split_off(roots.len())).collect();
        Ok(Self { manager, roots: built, next })
    }
}

/// Runs `job` on the diagrams of `manager`, unless it takes more than `steps`.
pub(crate) fn if_cheap<T>(
    manager: &Manager,
    steps: u64,
    job: impl FnOnce() -> Result<T, Limit>,
) -> Result<Option<T>, Limit> {
    let budget = manager.budget();
    let result = within_steps(&budget, steps, |limited| {
        manager.meter_with(limited);
        job()
    });
    manager.meter_with(&budget);
    result
}

/// The diagrams of `roots`. That of a gate is dropped after its last use, so that sifting does not serve it.
fn diagrams(
    gates: &Gates,
    roots: &[Wire],
    manager: &Manager,
    propositions: u32,
) -> Result<Vec<Diagram>, Limit> {
    let (is_needed, mut uses) =
        (gates.cone(roots.iter().copied(), false), vec![0u32; gates.cells().len()]);
    let needed = || gates.cells().iter().enumerate().filter(|it| is_needed[it.0]);
    roots.iter().for_each(|root| uses[root.cell()] += 1);
    for (_, &cell) in needed() {
        if let Cell::And(left, right) = cell {
            [left, right].into_iter().for_each(|operand| uses[operand.cell()] += 1);
        }
    }
    let mut built: Vec<Option<Diagram>> = vec![None; uses.len()];
    let mut take = |built: &mut Vec<Option<Diagram>>, wire: Wire| {
        uses[wire.cell()] -= 1;
        let diagram = if uses[wire.cell()] == 0 {
            built[wire.cell()].take()
        } else {
            built[wire.cell()].clone()
        };
        diagram.expect("operands come first").negated_if(wire.is_negated())
    };
    for (position, &cell) in needed() {
        built[position] = Some(match cell {
            Cell::False => manager.constant(false),
            Cell::Input(input) => manager.variable(input)?,
            Cell::Latch(latch) => manager.variable(propositions + latch)?,
            Cell::And(left, right) => take(&mut built, left).and(&take(&mut built, right))?,
        });
    }
    Ok(roots.iter().map(|&root| take(&mut built, root)).collect())
}
