//! What follows from a conflict: a learnt clause, or the assumptions that are to blame.

use crate::{Limit, NONE, sort_unique};

use super::{Literal, Solver};

impl Solver {
    /// Learns the clause at the first unique implication point and jumps back to where it propagates. Tells how
    /// many wishes still have values.
    pub(super) fn learn_from(&mut self, conflict: u32) -> Result<usize, Limit> {
        self.conflicts += 1;
        if self.levels.is_empty() {
            self.is_contradictory = true;
            return Ok(0);
        }
        let (mut learnt, mut seen) = self.resolve(conflict);
        let asserted = learnt[0];
        learnt.retain(|&it| it == asserted || !self.is_redundant(it));
        seen.iter().for_each(|&it| self.variables[it as usize].is_seen = false);
        self.queue.bump(&mut seen);

        let level_of = |literal: &Literal| self.variables[literal.variable()].level;
        learnt.sort_unstable_by_key(|it| std::cmp::Reverse(level_of(it)));
        let mut levels = Vec::from_iter(learnt.iter().map(level_of));
        sort_unique(&mut levels);
        let level = learnt.get(1).map_or(0, level_of) as usize;
        let granted = self.levels[level].wishes;
        self.backtrack(level);
        let reason =
            if learnt.len() > 1 { self.attach(&learnt, levels.len() as u32)? } else { NONE };
        self.assign(asserted, reason);
        self.meter.tick(64 + 16 * seen.len()).map(|()| granted)
    }

    /// A clause whose first literal alone is of the last level, and the variables that are now marked as seen.
    fn resolve(&mut self, conflict: u32) -> (Vec<Literal>, Vec<u32>) {
        let (mut learnt, mut seen) = (vec![Literal::TRUE], Vec::new());
        let (mut clause, mut open, mut position) = (conflict, 0, self.trail.len());
        loop {
            for at in self.span(clause) {
                let literal = Literal(self.arena[at]);
                let variable = &mut self.variables[literal.variable()];
                if !variable.is_seen && variable.level > 0 {
                    variable.is_seen = true;
                    seen.push(literal.variable() as u32);
                    if variable.level as usize == self.levels.len() {
                        open += 1;
                    } else {
                        learnt.push(literal);
                    }
                }
            }
            position -= 1;
            while !self.variables[self.trail[position].variable()].is_seen {
                position -= 1;
            }
            open -= 1;
            if open == 0 {
                learnt[0] = !self.trail[position];
                return (learnt, seen);
            }
            clause = self.variables[self.trail[position].variable()].reason;
        }
    }

    /// Whether the other literals of the learnt clause force this one to be false.
    fn is_redundant(&self, literal: Literal) -> bool {
        let reason = self.variables[literal.variable()].reason;
        reason != NONE
            && self.arena[self.span(reason)].iter().all(|&it| {
                let variable = self.variables[Literal(it).variable()];
                variable.is_seen || variable.level == 0
            })
    }

    /// Fills the core with the false assumption `failed`, and the assumptions that made it false.
    pub(super) fn explain(&mut self, failed: Literal) -> Result<(), Limit> {
        self.core.push(failed);
        let start = self.levels.first().map_or(self.trail.len(), |level| level.start);
        let variable = &mut self.variables[failed.variable()];
        variable.is_seen = variable.level > 0;
        for position in (start..self.trail.len()).rev() {
            let literal = self.trail[position];
            let variable = self.variables[literal.variable()];
            if variable.is_seen && variable.reason == NONE {
                self.core.push(literal);
            } else if variable.is_seen {
                for at in self.span(variable.reason) {
                    let cause = &mut self.variables[Literal(self.arena[at]).variable()];
                    cause.is_seen = cause.level > 0;
                }
            }
            self.variables[literal.variable()].is_seen = false;
        }
        self.core.sort_unstable();
        self.meter.tick(self.trail.len() - start)
    }
}
