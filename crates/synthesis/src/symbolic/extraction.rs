//! From a strategy to a circuit: one function for each output, and for each latch that those need.

use omegakit_automata_core::Limit;
use omegakit_bdd::{Diagram, Replacement};
use omegakit_support::effort;

use super::strategy::Strategy;
use crate::circuits::gates_between;
use crate::diagrams::{Images, if_cheap};
use omegakit_automata_core::internal::{Gates, Wire};

/// The states of one choice can have a far larger diagram than those of all, and then give larger circuits too.
const MOST_GROWTH: usize = 3;

/// A function that is only partly given.
struct Partial {
    on: Diagram,
    off: Diagram,
}

/// The choices that have been made of a strategy.
struct Choices {
    /// In an order in which each output depends only on earlier ones.
    outputs: Vec<(u32, Diagram)>,
    latches: Vec<(u32, Diagram)>,
    /// For each variable, whether the circuit has it anyway.
    is_present: Vec<bool>,
    /// The moves that it makes.
    moves: Diagram,
}

impl Strategy {
    /// Keeps only the states that some choice reaches, and then those that one good choice does, as far as that is cheap.
    pub(crate) fn narrow(&mut self) -> Result<(), Limit> {
        let steps = effort::reachable_states(self.manager.budget().progress());
        let Some(images) =
            if_cheap(&self.manager, steps, || Images::new(&self.manager, &self.next, &[]))?
        else {
            return Ok(());
        };
        let reachable = |moves: &Diagram| images.reachable(&moves.and(&!&self.settling)?);
        if let Some(states) = if_cheap(&self.manager, steps, || reachable(&self.moves))? {
            self.moves = self.moves.and(&states)?;
        }
        let step = Replacement::new(self.next.iter().cloned());
        let narrowed = if_cheap(&self.manager, steps, || {
            let states = reachable(&self.choose_outputs()?.moves)?;
            let mut staying = states.substitute(&step)?.or(&self.settling)?;
            if self.players.is_moore {
                staying = staying.forall(&self.manager.set(&self.propositions(false))?)?;
            }
            self.moves.and(&states)?.and(&staying)
        })?;
        let most = MOST_GROWTH * self.moves.size();
        self.moves = narrowed.filter(|it| it.size() <= most).unwrap_or(self.moves.clone());
        Ok(())
    }

    fn propositions(&self, are_outputs: bool) -> Vec<u32> {
        (0..)
            .zip(&self.players.is_output)
            .filter(|it| *it.1 == are_outputs)
            .map(|it| it.0)
            .collect()
    }

    fn choose_outputs(&self) -> Result<Choices, Limit> {
        let mut is_present = vec![false; self.manager.variable_count()];
        is_present[..self.players.is_output.len()].fill(true);
        let mut choices = Choices {
            outputs: Vec::new(),
            latches: Vec::new(),
            is_present,
            moves: self.moves.clone(),
        };
        let mut open = self.moves.support();
        open.retain(|&it| self.players.is_output.get(it as usize) == Some(&true));
        open.reverse();
        while let Some(output) = open.pop() {
            let (allowed, literal) =
                (choices.moves.exists(&self.manager.set(&open)?)?, self.manager.variable(output)?);
            let (may_hold, may_fail) = (allowed.restrict(&literal)?, allowed.restrict(&!&literal)?);
            let partial =
                Partial { on: may_hold.and(&!&may_fail)?, off: may_fail.and(&!&may_hold)? };
            let function = self.simplest(partial, &mut choices.is_present)?;
            choices.moves = choices.moves.and(&!&function.xor(&literal)?)?;
            choices.outputs.push((output, function));
        }
        Ok(choices)
    }

    /// A function with few variables. It does without latches first, above all those that are not present yet.
    fn simplest(
        &self,
        Partial { mut on, mut off }: Partial,
        is_present: &mut [bool],
    ) -> Result<Diagram, Limit> {
        if on.is(false) || off.is(false) {
            return Ok(self.manager.constant(!on.is(false)));
        }
        let mut variables = [on.support(), off.support()].concat();
        let rank = |&variable: &u32| match self.players.is_output.get(variable as usize) {
            None if !is_present[variable as usize] => (0, !variable),
            Some(true) => (1, variable),
            None => (2, !variable),
            Some(false) => (3, variable),
        };
        variables.sort_by_cached_key(rank);
        variables.dedup();
        // Most variables can usually go, so they are tried in halves.
        let mut groups = vec![&variables[..]];
        while let Some(group) = groups.pop() {
            let cube = self.manager.set(group)?;
            let wider = on.exists(&cube)?;
            if !wider.meets(&off)? {
                (on, off) = (wider, off.exists(&cube)?);
            } else if group.len() > 1 {
                groups.extend([&group[group.len() / 2..], &group[..group.len() / 2]]);
            }
        }
        let restricted = on.restrict(&on.or(&off)?)?;
        let function =
            [restricted, on, !&off].into_iter().min_by_key(Diagram::size).expect("there are three");
        function.support().into_iter().for_each(|variable| is_present[variable as usize] = true);
        Ok(function)
    }

    /// Adds a circuit to `gates`, and sets the `wires` of the outputs that matter. It reads those of the inputs.
    pub(crate) fn build(&self, gates: &mut Gates, wires: &mut [Wire]) -> Result<(), Limit> {
        let mut choices = self.choose_outputs()?;
        let mut care = choices.moves.and(&!&self.settling)?;
        // An output that was free throughout is false.
        let chosen = Vec::from_iter(choices.outputs.iter().map(|it| it.0));
        let free = self.propositions(true).into_iter().filter(|it| !chosen.contains(it));
        care = care.and(&self.manager.cube(Vec::from_iter(free.map(|it| (it, false))))?)?;
        let mut waiting = Vec::from_iter(&self.next);
        while let Some(position) =
            waiting.iter().position(|(latch, _)| choices.is_present[*latch as usize])
        {
            let (latch, next) = waiting.swap_remove(position);
            let function = self.simplest(
                Partial { on: care.and(next)?, off: care.and(&!next)? },
                &mut choices.is_present,
            )?;
            let is_available = next.support().into_iter().all(|it| choices.is_present[it as usize]);
            choices.latches.push((
                *latch,
                if is_available && next.size() < function.size() { next.clone() } else { function },
            ));
        }
        let mut of_variable = vec![Wire::FALSE; self.manager.variable_count()];
        self.propositions(false)
            .into_iter()
            .for_each(|input| of_variable[input as usize] = wires[input as usize]);
        choices.latches.iter().for_each(|(latch, _)| of_variable[*latch as usize] = gates.latch());
        self.manager.with_nodes(|bdd, order| {
            for (position, (variable, diagram)) in
                choices.outputs.iter().chain(&choices.latches).enumerate()
            {
                let (variable, function) = (*variable as usize, diagram.function());
                let wire = gates_between(
                    bdd,
                    function,
                    function,
                    &|place| of_variable[order[place as usize] as usize],
                    gates,
                )?;
                if position < choices.outputs.len() {
                    (of_variable[variable], wires[variable]) = (wire, wire);
                } else {
                    gates.connect(of_variable[variable], wire);
                }
            }
            Ok(())
        })
    }
}
