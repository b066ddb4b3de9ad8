//! A small incremental SAT solver with conflict-driven clause learning, after Eén and Sörensson, "An
//! extensible SAT-solver".
//!
//! It is our own because our searches need *wishes*: literals that are decided first and in order, so that a
//! model grants each that the earlier ones allow. A call that its budget ends may be repeated, and keeps what
//! it has learnt.

#![allow(clippy::missing_errors_doc, reason = "only the budget ends anything here")]

mod clauses;
mod conflict;
mod queue;

use std::ops::Not;

use crate::{Budget, Charge, Charged, Limit, Meter, NONE};

use clauses::Watch;
use queue::Queue;

/// Conflicts before the first restart of a call, which also gives up its wishes.
const FIRST_RESTART: usize = 256;

/// What all the arrays below hold for one variable, with their slack.
const BYTES_PER_VARIABLE: usize = 256;

/// Twice a variable, and one more for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    /// It holds in every solver.
    pub const TRUE: Self = Self(0);

    /// The number of its variable.
    #[inline]
    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    /// The literal that says that its variable is true.
    #[inline]
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Variable {
    level: u32,
    /// The clause that forced its value, or [`NONE`].
    reason: u32,
    was_true: bool,
    is_seen: bool,
}

/// Where a decision level starts on the trail, and how many wishes had values by then.
#[derive(Clone, Copy, Debug)]
struct Level {
    start: usize,
    wishes: usize,
}

/// A set of clauses that only grows.
#[derive(Debug)]
pub struct Solver {
    /// For each clause: its length, its glue (0 unless it is learnt), and its literals, the watched two first.
    arena: Charged<Vec<u32>>,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    values: Vec<Option<bool>>,
    variables: Vec<Variable>,
    queue: Queue,
    trail: Vec<Literal>,
    propagated: usize,
    levels: Vec<Level>,
    is_contradictory: bool,
    core: Vec<Literal>,
    /// The length of the arena at which it is next cleaned.
    next_cleaning: usize,
    charge: Charge,
    /// Counts its work. A caller may move it to another budget.
    pub meter: Meter,
    /// For statistics.
    pub calls: u64,
    /// For statistics.
    pub conflicts: u64,
}

impl Solver {
    /// A solver without clauses, whose tables are charged to `budget`.
    pub fn new(budget: &Budget) -> Result<Self, Limit> {
        let mut solver = Self {
            arena: Charged::new(budget),
            watches: Vec::new(),
            values: Vec::new(),
            variables: Vec::new(),
            queue: Queue::new(),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            is_contradictory: false,
            core: Vec::new(),
            next_cleaning: 0,
            charge: Charge::new(budget),
            meter: Meter::new(budget),
            calls: 0,
            conflicts: 0,
        };
        let truth = solver.selector()?;
        solver.add([truth])?;
        Ok(solver)
    }

    /// A new variable.
    pub fn variable(&mut self) -> Result<Literal, Limit> {
        self.fresh(true)
    }

    /// A variable that is never decided. Making all such without a value false must violate no clause.
    pub fn selector(&mut self) -> Result<Literal, Limit> {
        self.fresh(false)
    }

    fn fresh(&mut self, is_decided: bool) -> Result<Literal, Limit> {
        self.account()?;
        self.variables.push(Variable::default());
        self.values.extend([None; 2]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.queue.add(is_decided);
        Ok(Literal(self.values.len() as u32 - 2))
    }

    /// A clause takes at least four words of the arena, and two watches with their slack take eight.
    fn account(&mut self) -> Result<(), Limit> {
        self.charge
            .set(BYTES_PER_VARIABLE * self.variables.len() + 2 * size_of_val(&self.arena[..]))
    }

    /// Whether the last model makes `literal` true. Adding a clause forgets that model.
    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.values[literal.index()] == Some(true)
    }

    /// After a call without a model: assumptions that suffice for that.
    pub fn core(&self) -> &[Literal] {
        &self.core
    }

    /// The number of variables, with the selectors.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// Whether some model makes all `assumptions` true. With `wishes_suffice`, the caller vouches that once all
    /// wishes have values, the variables without one may be false.
    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        mut wishes: &[Literal],
        wishes_suffice: bool,
    ) -> Result<bool, Limit> {
        self.calls += 1;
        self.core.clear();
        self.meter.tick(assumptions.len() + wishes.len())?;
        self.restart()?;
        let (mut conflicts, mut interval, mut granted) = (0, FIRST_RESTART, 0);
        while !self.is_contradictory {
            self.meter.tick(4)?;
            if let Some(conflict) = self.propagate()? {
                granted = self.learn_from(conflict)?;
                conflicts += 1;
                if conflicts == interval {
                    (conflicts, interval, wishes) = (0, interval + interval / 8, &[]);
                    self.restart()?;
                }
                continue;
            }
            let decision = if let Some(&assumption) = assumptions.get(self.levels.len()) {
                if self.holds(!assumption) {
                    return self.explain(assumption).map(|()| false);
                }
                assumption
            } else {
                while wishes.get(granted).is_some_and(|it| self.values[it.index()].is_some()) {
                    granted += 1;
                }
                let is_hard = interval > FIRST_RESTART;
                let free = || (is_hard || !wishes_suffice).then(|| self.free_literal(is_hard))?;
                match wishes.get(granted).copied().or_else(free) {
                    Some(literal) => literal,
                    None => return Ok(true),
                }
            };
            self.levels.push(Level { start: self.trail.len(), wishes: granted });
            if !self.holds(decision) {
                self.assign(decision, NONE);
            }
        }
        Ok(false)
    }

    /// False keeps models small and alike, but a hard call needs the saved phases.
    #[inline]
    fn free_literal(&mut self, is_hard: bool) -> Option<Literal> {
        let variable = self.queue.next(|it| self.values[2 * it as usize].is_none())?;
        let value = is_hard && self.variables[variable as usize].was_true;
        Some(Literal(2 * variable + u32::from(!value)))
    }

    #[inline]
    fn assign(&mut self, literal: Literal, reason: u32) {
        (self.values[literal.index()], self.values[(!literal).index()]) = (Some(true), Some(false));
        let (level, was_true) = (self.levels.len() as u32, literal.0 & 1 == 0);
        self.variables[literal.variable()] = Variable { level, reason, was_true, is_seen: false };
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&Level { start, .. }) = self.levels.get(level) else { return };
        for literal in self.trail.drain(start..) {
            (self.values[literal.index()], self.values[(!literal).index()]) = (None, None);
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
        self.queue.rewind();
    }

    fn restart(&mut self) -> Result<(), Limit> {
        self.backtrack(0);
        if self.arena.len() >= self.next_cleaning { self.clean() } else { Ok(()) }
    }
}
