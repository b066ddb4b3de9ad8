//! From a deterministic parity automaton to an arena, and from its solution to a machine.

use omegakit_automata_core::internal::AsGraph;
use omegakit_bdd::Function;
use omegakit_support::{Charge, Charged, Csr, Interner, Numbering, effort, nested};

use super::reduce::Reducer;
use super::signals::{Move, Rows, Signals, is_transition_system};
use omegakit_automata_core::{Automaton, Budget, Error, Limit, is_deterministic, limits};
use omegakit_games::{self as games, Arena, Objective, Player, Solution, VertexId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Position {
    /// The environment picks an input.
    State(u32),
    /// The controller picks from the numbered set of moves that the input leaves.
    Choice(u32),
    /// Carries the priority of an edge.
    Moving(Move),
}

/// The parity game of a specification. [`Player::Even`] is the controller.
#[derive(Clone, Debug)]
pub struct Game {
    automaton: Automaton,
    outputs: Vec<String>,
    arena: Arena,
    positions: Vec<Position>,
    /// The work that it took to build.
    steps: u64,
}

impl Game {
    /// The game on a deterministic parity automaton of any convention. A missing edge loses.
    ///
    /// # Errors
    /// Fails if the automaton is of another kind or has named letters, or `budget` runs out.
    ///
    /// # Complexity
    /// A state has one successor for each minimal set of edges that an input leaves the controller.
    /// Valuations are not enumerated.
    pub fn new(automaton: &Automaton, outputs: &[&str], budget: &Budget) -> Result<Self, Error> {
        let budget = &nested(budget);
        let (mut signals, rows) = compiled(automaton, outputs, budget)?;
        if !is_deterministic(automaton, budget)? {
            return Err(Error::Unsupported("a game needs a deterministic automaton".into()));
        }
        let mut choices = Charged::<Interner<Move>>::new(budget);
        let mut positions = Charged::<Numbering<Position>>::new(budget);
        let mut successors = Charged::<Csr<u32>>::new(budget);
        let stuck = Position::Choice(choices.intern(&[])?.0);
        positions
            .number(automaton.graph().initial.first().map_or(stuck, |&q| Position::State(q)))?;
        while let Some(position) = positions.key(successors.len()) {
            let next = match position {
                Position::State(state) => least_choices(&mut signals, &rows[state], &mut choices)?,
                _ if position == stuck => vec![stuck],
                Position::Choice(set) => {
                    choices[set].iter().map(|&m| Position::Moving(m)).collect()
                }
                Position::Moving(step) => vec![Position::State(step.target)],
            };
            signals.bdd.meter.tick(10 * next.len())?;
            for target in next {
                successors.push(positions.number(target)?)?;
            }
            successors.end_row()?;
            if positions.keys().len() > limits::STATES {
                return Err(Limit::Memory.into());
            }
        }
        let _predecessors = Charge::of::<u32>(successors.items().len(), budget)?;
        let positions = positions.into_inner().into_keys();
        let (owners, priorities) = positions
            .iter()
            .map(|&position| match position {
                Position::State(_) => (Player::Odd, 0),
                Position::Choice(_) => (Player::Even, u32::from(position == stuck)),
                Position::Moving(step) => (Player::Even, step.priority),
            })
            .unzip();
        Ok(Self {
            automaton: automaton.clone(),
            outputs: outputs.iter().map(|&name| name.to_owned()).collect(),
            arena: games::internal::arena(owners, priorities, successors.into_inner()),
            positions,
            steps: budget.progress(),
        })
    }

    /// The arena, to be solved for [`Objective::Parity`].
    #[must_use]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    /// Where plays start. The specification is realizable if [`Player::Even`] wins here.
    #[must_use]
    pub fn initial(&self) -> VertexId {
        VertexId::new(0)
    }

    /// The Mealy machine that plays the strategy of `solution`, or `None` if the controller loses.
    ///
    /// # Errors
    /// Fails if `solution` does not solve the arena, or `budget` runs out.
    pub fn machine(
        &self,
        solution: &Solution,
        budget: &Budget,
    ) -> Result<Option<Automaton>, Error> {
        if let Some(flaw) = games::verify(&self.arena, &Objective::Parity, solution, budget)? {
            return Err(Error::Invalid(format!("not a solution of this game: {}", flaw.cause())));
        } else if solution.winner(self.initial()) == Player::Odd {
            return Ok(None);
        }
        let (mut signals, rows) = self.compiled(budget)?;
        // The states of the machine go by the vertices at which the environment moves.
        let machine = signals.automaton(0, |signals, vertex| {
            let (mut open, mut row) = (Function::TRUE, Vec::new());
            let Position::State(state) = self.positions[vertex as usize] else { return Ok(row) };
            let choices = self.arena.successors(VertexId::new(vertex));
            for chosen in choices.filter_map(|choice| solution.strategy(choice)) {
                let Position::Moving(step) = self.positions[chosen.index()] else { continue };
                let (_, allowed) = rows[state][rows[state].partition_point(|edge| edge.0 < step)];
                let letters = signals.bdd.and(allowed, open)?;
                let answered = signals.answered(allowed)?;
                open = signals.bdd.and(open, !answered)?;
                let letters = signals.least_answers(letters)?;
                row.extend(
                    self.arena.successors(chosen).map(|target| {
                        (Move { target: target.index() as u32, priority: 0 }, letters)
                    }),
                );
            }
            signals.joined(row)
        })?;
        Ok(Some(machine))
    }

    /// A controller for this game with at most the states of the controller `machine`. It may
    /// behave differently, and need not be minimal: the search does a bounded amount of work.
    ///
    /// # Errors
    /// Fails if `machine` is no controller for this game, or `budget` runs out.
    pub fn reduce(&self, machine: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
        let (mut signals, specification) = self.compiled(&nested(budget))?;
        let is_known = |name| {
            self.automaton.alphabet().index_of(name).is_some()
                || self.outputs.iter().any(|output| output == name)
        };
        if let Some(&start) = self.automaton.graph().initial.first()
            && machine.alphabet().is_propositional()
            && machine.alphabet().names().all(is_known)
            && is_transition_system(machine)
            && is_deterministic(machine, budget)?
        {
            let (rows, initial) = (signals.rows(machine, |_| 0)?, machine.graph().initial[0]);
            if signals.answers_every_input(&rows)? {
                let safe = self.without_losing_moves(&specification, budget)?;
                let grant = effort::controller_grant(self.steps);
                let mut reducer = Reducer::new(signals, safe, start, grant);
                if let Some(reduced) = reducer.run(&rows, initial)? {
                    return Ok(reduced);
                }
            }
        }
        Err(Error::Invalid("the machine is not a controller for this game".into()))
    }

    /// `rows` without the moves into states from which the environment wins. No controller makes one.
    fn without_losing_moves(&self, rows: &Rows, budget: &Budget) -> Result<Rows, Error> {
        let solution =
            games::solve(&self.arena, &Objective::Parity, &games::Config::default(), budget)?;
        let mut is_lost = vec![false; rows.len()];
        for (vertex, &position) in self.arena.vertices().zip(&self.positions) {
            if let Position::State(state) = position {
                is_lost[state as usize] = solution.winner(vertex) == Player::Odd;
            }
        }
        let mut kept = Rows::new(budget);
        for row in rows.rows() {
            kept.push_row(row.iter().copied().filter(|(step, _)| !is_lost[step.target as usize]))?;
        }
        Ok(kept)
    }

    fn compiled(&self, budget: &Budget) -> Result<(Signals, Rows), Error> {
        compiled(&self.automaton, &Vec::from_iter(self.outputs.iter().map(String::as_str)), budget)
    }
}

/// The edges of a parity automaton, under the convention of arenas: "max even".
fn compiled(dpa: &Automaton, outputs: &[&str], budget: &Budget) -> Result<(Signals, Rows), Error> {
    let mut signals = Signals::new(dpa.alphabet(), outputs, budget)?;
    let min_even = dpa.graph().header.formula().priorities().ok_or_else(|| {
        Error::Unsupported(format!("{} is not a parity condition", dpa.acceptance()))
    })?;
    let top = min_even.unmarked.next_multiple_of(2);
    let rows = signals.rows(dpa, |marks| top - min_even.of(marks))?;
    Ok((signals, rows))
}

/// The minimal sets of moves that an input can leave. The environment gains nothing by leaving more,
/// and the answer to a set serves for its supersets.
fn least_choices(
    signals: &mut Signals,
    row: &[(Move, Function)],
    choices: &mut Charged<Interner<Move>>,
) -> Result<Vec<Position>, Limit> {
    let (mut open, mut found, mut moves) = (Function::TRUE, Vec::new(), Vec::new());
    while open != Function::FALSE {
        signals.bdd.meter.tick(8 * row.len())?;
        let (mut inputs, mut served) = (open, Function::TRUE);
        moves.clear();
        for &(step, letters) in row {
            let enabling = signals.answered(letters)?;
            match signals.bdd.and(inputs, !enabling)? {
                Function::FALSE => {
                    moves.push(step);
                    served = signals.bdd.and(served, enabling)?;
                }
                disabling => inputs = disabling,
            }
        }
        found.push(Position::Choice(choices.intern(&moves)?.0));
        open = signals.bdd.and(open, !served)?;
    }
    Ok(found)
}
