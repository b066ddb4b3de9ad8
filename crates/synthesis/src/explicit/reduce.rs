//! Smaller controllers. A specification leaves far more freedom than the language of one strategy
//! shows, so changes are tried against the specification itself.

use omegakit_bdd::Function;
use omegakit_support::{Charged, Csr, Numbering};

use super::signals::{Move, Rows, Signals};
use omegakit_automata_core::{Automaton, Error, Limit};
use omegakit_games::{self as games, Objective, Player};

/// A state of a machine, and the move that the specification has made on the way there.
type Pair = (u32, Move);

/// The machines that it passes around start in state 0, and all their states are reachable.
pub(super) struct Reducer {
    signals: Signals,
    /// Without the moves after which the controller has lost, so that a bad change shows at once.
    specification: Rows,
    start: u32,
    /// The letters of an edge and a state of the specification that have met so far.
    meetings: Charged<Numbering<(Function, u32)>>,
    /// For each meeting, the moves that the specification can make. There is none if a letter has none.
    moves: Charged<Csr<Move>>,
    grant: u64,
    /// The trials end when the budget of the signals has counted this many steps.
    last_step: u64,
}

impl Reducer {
    /// It may take `grant` steps, and more while it gains.
    pub(super) fn new(signals: Signals, specification: Rows, start: u32, grant: u64) -> Self {
        let budget = signals.bdd.meter.budget().clone();
        let (meetings, moves) = (Charged::new(&budget), Charged::new(&budget));
        Self { signals, specification, start, meetings, moves, grant, last_step: 0 }
    }

    /// `None` if the machine breaks the specification to begin with.
    pub(super) fn run(&mut self, rows: &Rows, initial: u32) -> Result<Option<Automaton>, Error> {
        let mut machine = self.signals.rewritten(rows, initial, |state| state, None)?;
        if !self.is_correct(&machine)? {
            return Ok(None);
        }
        self.last_step = self.steps() + self.grant;
        machine = self.signals.quotient(machine)?;
        loop {
            let before = machine.len();
            machine = self.ignore_inputs(machine)?;
            machine = self.signals.quotient(machine)?;
            machine = self.replace_states(machine)?;
            machine = self.signals.quotient(machine)?;
            if machine.len() == before || self.is_spent() {
                return Ok(Some(
                    self.signals.automaton(0, |_, state| Ok(machine[state].to_vec()))?,
                ));
            }
        }
    }

    fn steps(&self) -> u64 {
        self.signals.bdd.meter.budget().progress()
    }

    fn is_spent(&self) -> bool {
        self.steps() > self.last_step
    }

    /// Halving the machine earns the grant again.
    fn earn(&mut self, before: &Rows, after: &Rows) {
        self.last_step +=
            2 * self.grant * (before.len() - after.len()) as u64 / before.len() as u64;
    }

    /// Lets the machine act as if an input were constant, which drops the states that remember it.
    fn ignore_inputs(&mut self, mut machine: Rows) -> Result<Rows, Error> {
        // The replacement of states must get its share.
        let last_step = self.steps().midpoint(self.last_step);
        for input in self.signals.inputs.clone() {
            let mut best: Option<Rows> = None;
            for literal in [input, !input] {
                if self.steps() > last_step {
                    break;
                }
                let blind =
                    self.signals.rewritten(&machine, 0, |state| state, Some((input, literal)))?;
                if best.as_ref().is_none_or(|best| blind.len() < best.len())
                    && self.is_correct(&blind)?
                {
                    best = Some(blind);
                }
            }
            if let Some(best) = best {
                self.earn(&machine, &best);
                machine = best;
            }
        }
        Ok(machine)
    }

    /// Sends all edges into a state to another that can do its job.
    fn replace_states(&mut self, mut machine: Rows) -> Result<Rows, Error> {
        let (mut old, mut pairs) = (0, None);
        'states: while (old as usize) < machine.len() && !self.is_spent() {
            if pairs.is_none() {
                pairs = self.product(&machine, &[self.first_pair()], |state| state)?;
            }
            let jobs = Vec::from_iter(pairs.iter().flatten().filter(|it| it.0 == old).copied());
            for new in (0..machine.len() as u32).filter(|&new| new != old) {
                if self.is_spent() {
                    break;
                }
                // A run changes only once it has come to `old`, so the search starts there.
                let replace = |state| if state == old { new } else { state };
                if self.product(&machine, &jobs, replace)?.is_some() {
                    let smaller = self.signals.rewritten(&machine, 0, replace, None)?;
                    self.earn(&machine, &smaller);
                    (machine, pairs) = (smaller, None);
                    continue 'states;
                }
            }
            old += 1;
        }
        Ok(machine)
    }

    fn first_pair(&self) -> Pair {
        (0, Move { target: self.start, priority: 0 })
    }

    /// Whether the specification accepts every word of `machine`.
    fn is_correct(&mut self, machine: &Rows) -> Result<bool, Error> {
        Ok(self.product(machine, &[self.first_pair()], |state| state)?.is_some())
    }

    /// The number of the meeting of `letters` with the state `watcher` of the specification.
    fn meeting(&mut self, letters: Function, watcher: u32) -> Result<u32, Limit> {
        let meeting = self.meetings.number((letters, watcher))?;
        if meeting as usize == self.moves.len() {
            let (bdd, mut open, mut moves) = (&mut self.signals.bdd, letters, Vec::new());
            for &(step, guard) in &self.specification[watcher] {
                if open != Function::FALSE && bdd.meets(open, guard)? {
                    moves.push(step);
                    open = bdd.and(open, !guard)?;
                }
            }
            bdd.meter.tick(2 * self.specification[watcher].len())?;
            self.moves.push_row(moves.into_iter().filter(|_| open == Function::FALSE))?;
        }
        Ok(meeting)
    }

    /// The pairs that `roots` reach once `replace` is applied to each state, or `None` if the specification
    /// rejects one of those runs. The product is a game in which only the environment moves.
    fn product(
        &mut self,
        machine: &Rows,
        roots: &[Pair],
        replace: impl Fn(u32) -> u32,
    ) -> Result<Option<Vec<Pair>>, Error> {
        let budget = self.signals.bdd.meter.budget().clone();
        let mut pairs = Charged::<Numbering<Pair>>::new(&budget);
        let mut successors = Charged::<Csr<u32>>::new(&budget);
        self.signals.bdd.meter.tick(64 + 4 * roots.len())?;
        for &(state, arrival) in roots {
            pairs.number((replace(state), Move { priority: 0, ..arrival }))?;
        }
        while let Some((state, arrival)) = pairs.key(successors.len()) {
            // A pair of states is expanded once, whatever the priorities that lead to it.
            if arrival.priority != 0 {
                successors.push_row([pairs.number((state, Move { priority: 0, ..arrival }))?])?;
                continue;
            }
            for &(step, letters) in &machine[state] {
                let meeting = self.meeting(letters, arrival.target)?;
                self.signals.bdd.meter.tick(8 + 8 * self.moves[meeting].len())?;
                if self.moves[meeting].is_empty() {
                    return Ok(None);
                }
                for &next in &self.moves[meeting] {
                    successors.push(pairs.number((replace(step.target), next))?)?;
                }
            }
            successors.end_row()?;
        }
        let priorities = Vec::from_iter(pairs.keys().iter().map(|(_, step)| step.priority));
        let owners = vec![Player::Odd; priorities.len()];
        let arena = games::internal::arena(owners, priorities, successors.into_inner());
        let solution =
            games::solve(&arena, &Objective::Parity, &games::Config::default(), &budget)?;
        let is_won = arena.vertices().all(|vertex| solution.winner(vertex) == Player::Even);
        Ok(is_won.then(|| pairs.into_inner().into_keys()))
    }
}
