//! Smaller controllers. A specification leaves far more freedom than the language of one strategy
//! shows, so changes are tried against the specification itself.

use omegakit_bdd::Function;
use omegakit_support::{Charged, Csr, Interner, Numbering};

use super::symbolic::{Move, Rows, Signals};
use omegakit_automata_core::{Automaton, Error, Limit};
use omegakit_games::{self as games, Objective, Player, VertexId};

/// How many edges, and pairs of edges, the replacement of states may look at in one round. Counting work
/// and not time keeps the result reproducible.
const ALLOWANCE: usize = 1 << 22;

/// The machines that it passes around start in state 0, and all their states are reachable.
pub(super) struct Reducer {
    signals: Signals,
    specification: Rows,
    start: u32,
    /// For each state of the specification, the letters on which it has an edge.
    allowed: Charged<Vec<Function>>,
    work: usize,
}

impl Reducer {
    pub(super) fn new(
        mut signals: Signals,
        specification: Rows,
        start: u32,
    ) -> Result<Self, Limit> {
        let mut allowed = Charged::<Vec<Function>>::new(signals.bdd.meter.budget());
        for row in specification.rows() {
            allowed.push(signals.letters_of(row)?)?;
        }
        Ok(Self { signals, specification, start, allowed, work: 0 })
    }

    /// `None` if the machine breaks the specification to begin with.
    pub(super) fn run(&mut self, rows: &Rows, initial: u32) -> Result<Option<Automaton>, Error> {
        let mut machine = self.rewritten(rows, initial, |state| state, None)?;
        if !self.is_correct(&machine)? {
            return Ok(None);
        }
        loop {
            let before = machine.len();
            machine = self.quotient(machine)?;
            machine = self.ignore_inputs(machine)?;
            machine = self.quotient(machine)?;
            machine = self.replace_states(machine)?;
            if machine.len() == before || self.work > ALLOWANCE {
                break;
            }
        }
        let machine = self.quotient(machine)?;
        Ok(Some(self.signals.automaton(0, |_, state| Ok(machine[state].to_vec()))?))
    }

    /// Lets the machine act as if an input were constant, which drops the states that remember it.
    /// Two trials for each input need no allowance, and the largest machines gain the most.
    fn ignore_inputs(&mut self, mut machine: Rows) -> Result<Rows, Error> {
        for input in self.signals.inputs.clone() {
            let mut best: Option<Rows> = None;
            for literal in [input, !input] {
                let blind = self.rewritten(&machine, 0, |state| state, Some((input, literal)))?;
                if best.as_ref().is_none_or(|best| blind.len() < best.len())
                    && self.is_correct(&blind)?
                {
                    best = Some(blind);
                }
            }
            machine = best.unwrap_or(machine);
        }
        Ok(machine)
    }

    /// Sends all edges into a state to another that can do its job.
    fn replace_states(&mut self, mut machine: Rows) -> Result<Rows, Error> {
        self.work = 0;
        let mut old = 0;
        'states: while (old as usize) < machine.len() {
            for new in (0..machine.len() as u32).filter(|&new| new != old) {
                if self.work > ALLOWANCE {
                    break 'states;
                }
                let replace = |state| if state == old { new } else { state };
                let smaller = self.rewritten(&machine, 0, replace, None)?;
                if self.is_correct(&smaller)? {
                    machine = smaller;
                    continue 'states;
                }
            }
            old += 1;
        }
        Ok(machine)
    }

    /// Merges the states that behave alike, by Moore's refinement.
    fn quotient(&mut self, machine: Rows) -> Result<Rows, Limit> {
        // A round is linear, so a machine of any size gets some.
        let rounds = 64 + ALLOWANCE / (machine.items().len() + 1);
        let (mut blocks, mut count) = (vec![0; machine.len()], 1);
        for _ in 0..rounds {
            let budget = self.signals.bdd.meter.budget();
            let mut signatures = Charged::<Interner<(Move, Function)>>::new(budget);
            let (mut refined, mut leaders) = (Vec::new(), Vec::new());
            for (state, row) in machine.rows().enumerate() {
                let row = row.iter().map(|&(step, letters)| {
                    (Move { target: blocks[step.target as usize], ..step }, letters)
                });
                let (block, is_new) = signatures.intern(&self.signals.joined(row.collect())?)?;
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
    fn rewritten(
        &mut self,
        machine: &Rows,
        initial: u32,
        replace: impl Fn(u32) -> u32,
        assumed: Option<(Function, Function)>,
    ) -> Result<Rows, Limit> {
        let mut states = Charged::<Numbering<u32>>::new(self.signals.bdd.meter.budget());
        let mut result = self.signals.table();
        states.number(replace(initial))?;
        while let Some(state) = states.key(result.len()) {
            let mut row = Vec::new();
            for &(step, mut letters) in &machine[state] {
                if let Some((input, literal)) = assumed {
                    letters = self.signals.bdd.and_exists(letters, literal, input)?;
                }
                if letters != Function::FALSE {
                    let target = states.number(replace(step.target))?;
                    row.push((Move { target, ..step }, letters));
                }
            }
            self.work += machine[state].len();
            result.push_row(self.signals.joined(row)?)?;
        }
        Ok(result)
    }

    /// Whether the specification accepts every word of `machine`: their product is a game in which
    /// only the environment moves.
    fn is_correct(&mut self, machine: &Rows) -> Result<bool, Error> {
        let budget = self.signals.bdd.meter.budget().clone();
        let mut pairs = Charged::<Numbering<(u32, Move)>>::new(&budget);
        let mut successors = Charged::<Csr<u32>>::new(&budget);
        pairs.number((0, Move { target: self.start, priority: 0 }))?;
        while let Some((state, arrival)) = pairs.key(successors.len()) {
            // A pair of states is expanded once, whatever the priorities that lead to it.
            if arrival.priority != 0 {
                successors.push_row([pairs.number((state, Move { priority: 0, ..arrival }))?])?;
                continue;
            }
            let watcher = arrival.target;
            let (bdd, edges) = (&mut self.signals.bdd, &self.specification[watcher]);
            for &(step, letters) in &machine[state] {
                if bdd.meets(letters, !self.allowed[watcher as usize])? {
                    return Ok(false);
                }
                self.work += edges.len();
                bdd.meter.tick(4 * edges.len())?;
                for &(next, guard) in edges {
                    if bdd.meets(letters, guard)? {
                        successors.push(pairs.number((step.target, next))?)?;
                    }
                }
            }
            successors.end_row()?;
        }
        let priorities = Vec::from_iter(pairs.keys().iter().map(|(_, step)| step.priority));
        let owners = vec![Player::Odd; priorities.len()];
        let arena = games::internal::arena(owners, priorities, successors.into_inner());
        let solution =
            games::solve(&arena, &Objective::Parity, &games::Config::default(), &budget)?;
        Ok(solution.winner(VertexId::new(0)) == Player::Even)
    }
}
