//! Changes to a Mealy machine that need no specification.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charged, Interner, Numbering, effort};

use super::signals::{Move, Rows, Signals};

/// The machine with the fewest states that behaves as `machine` does.
pub(crate) fn minimal(
    machine: &Automaton,
    outputs: &[&str],
    budget: &Budget,
) -> Result<Automaton, Error> {
    let mut signals = Signals::new(machine.alphabet(), outputs, budget)?;
    let rows = signals.rows(machine, |_| 0)?;
    let rows = signals.rewritten(&rows, machine.graph().initial[0], |state| state, None)?;
    let rows = signals.quotient(rows)?;
    Ok(signals.automaton(0, |_, state| Ok(rows[state].to_vec()))?)
}

impl Signals {
    /// Merges the states that behave alike, by Moore's refinement.
    pub(super) fn quotient(&mut self, machine: Rows) -> Result<Rows, Limit> {
        // A round is linear, so a machine of any size gets some.
        let rounds = 64 + effort::MOORE_EDGES / (machine.items().len() + 1);
        let (mut blocks, mut count) = (vec![0; machine.len()], 1);
        for _ in 0..rounds {
            let budget = self.bdd.meter.budget();
            let mut signatures = Charged::<Interner<(Move, Function)>>::new(budget);
            let (mut refined, mut leaders) = (Vec::new(), Vec::new());
            for (state, row) in machine.rows().enumerate() {
                let row = row.iter().map(|&(step, letters)| {
                    (Move { target: blocks[step.target as usize], ..step }, letters)
                });
                let (block, is_new) = signatures.intern(&self.joined(row.collect())?)?;
                leaders.extend(is_new.then_some(state as u32));
                refined.push(block);
            }
            if leaders.len() == count {
                let leader = |state: u32| leaders[refined[state as usize] as usize];
                return self.rewritten(&machine, 0, leader, None);
            }
            (blocks, count) = (refined, leaders.len());
        }
        Ok(machine)
    }

    /// The reachable part after `replace` is applied to every target. With `assumed`, an input and a
    /// literal of it, the machine acts as if that literal held.
    pub(super) fn rewritten(
        &mut self,
        machine: &Rows,
        initial: u32,
        replace: impl Fn(u32) -> u32,
        assumed: Option<(Function, Function)>,
    ) -> Result<Rows, Limit> {
        let mut states = Charged::<Numbering<u32>>::new(self.bdd.meter.budget());
        let mut result = self.table();
        states.number(replace(initial))?;
        while let Some(state) = states.key(result.len()) {
            let mut row = Vec::new();
            for &(step, mut letters) in &machine[state] {
                if let Some((input, literal)) = assumed {
                    letters = self.bdd.and_exists(letters, literal, input)?;
                }
                if letters != Function::FALSE {
                    let target = states.number(replace(step.target))?;
                    row.push((Move { target, ..step }, letters));
                }
            }
            result.push_row(self.joined(row)?)?;
        }
        Ok(result)
    }
}
