//! The store of clauses, and unit propagation with two watched literals.

use std::ops::Range;

use crate::{Limit, NONE, sort_unique};

use super::{Literal, Solver};

/// The words before the literals of a clause.
const HEADER: usize = 2;

/// The arena grows by at least so many words between two cleanings.
const LEAST_GROWTH: usize = 1 << 14;

/// Learnt clauses over so few decision levels are kept for good (Audemard and Simon).
const LASTING_GLUE: u32 = 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    clause: u32,
    /// Another literal of the clause. While that is true, the clause need not be read.
    blocker: Literal,
}

impl Solver {
    /// Adds a clause.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) -> Result<(), Limit> {
        self.backtrack(0);
        let mut literals = Vec::from_iter(clause);
        sort_unique(&mut literals);
        self.add_open(&mut literals, 0)
    }

    /// Adds what the facts leave open of a clause.
    fn add_open(&mut self, literals: &mut Vec<Literal>, glue: u32) -> Result<(), Limit> {
        if literals.iter().any(|&it| self.holds(it)) {
            return Ok(());
        }
        literals.retain(|&it| !self.holds(!it));
        match literals[..] {
            [] => self.is_contradictory = true,
            [fact] => self.assign(fact, NONE),
            _ => _ = self.attach(literals, glue)?,
        }
        Ok(())
    }

    pub(super) fn attach(&mut self, literals: &[Literal], glue: u32) -> Result<u32, Limit> {
        let clause = self.arena.len() as u32;
        let arena = self.arena.room(HEADER + literals.len())?;
        arena.extend([literals.len() as u32, glue]);
        arena.extend(literals.iter().map(|it| it.0));
        self.watches[literals[0].index()].push(Watch { clause, blocker: literals[1] });
        self.watches[literals[1].index()].push(Watch { clause, blocker: literals[0] });
        self.account().map(|()| clause)
    }

    /// Where the literals of `clause` are in the arena.
    #[inline]
    pub(super) fn span(&self, clause: u32) -> Range<usize> {
        let first = clause as usize + HEADER;
        first..first + self.arena[clause as usize] as usize
    }

    /// Draws all consequences of the trail, or finds a clause that it violates.
    #[inline]
    pub(super) fn propagate(&mut self) -> Result<Option<u32>, Limit> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.meter.tick(2 + 2 * self.watches[(!literal).index()].len())?;
            self.propagated += 1;
            if let Some(conflict) = self.visit(!literal) {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    #[inline]
    fn visit(&mut self, falsified: Literal) -> Option<u32> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut index, mut conflict) = (0, None);
        while let Some(&Watch { clause, blocker }) = watches.get(index) {
            if self.holds(blocker) {
                index += 1;
                continue;
            }
            let (span, values) = (self.span(clause), &self.values);
            let literals = &mut self.arena[span];
            let other = Literal(literals[0] ^ literals[1] ^ falsified.0);
            if values[other.index()] != Some(true) {
                let is_open = |&at: &usize| values[literals[at] as usize] != Some(false);
                if let Some(at) = (2..literals.len()).find(is_open) {
                    let open = literals[at];
                    (literals[0], literals[1], literals[at]) = (other.0, open, falsified.0);
                    self.watches[open as usize].push(Watch { clause, blocker: other });
                    watches.swap_remove(index);
                    continue;
                } else if values[other.index()].is_some() {
                    conflict = Some(clause);
                    break;
                }
                self.assign(other, clause);
            }
            watches[index].blocker = other;
            index += 1;
        }
        self.watches[falsified.index()] = watches;
        conflict
    }

    /// Forgets the clauses that the facts satisfy, and the worse half of the learnt ones.
    #[cold]
    pub(super) fn clean(&mut self) -> Result<(), Limit> {
        self.meter.tick(self.arena.len() + self.watches.len())?;
        let (mut clauses, mut next) = (Vec::new(), 0);
        while next < self.arena.len() {
            let span = self.span(next as u32);
            let glue = self.arena[next + 1];
            next = span.end;
            clauses.push((glue, span));
        }
        clauses.sort_by_key(|(glue, span)| (*glue, std::cmp::Reverse(span.start)));
        let lasting = clauses.partition_point(|&(glue, _)| glue <= LASTING_GLUE);
        clauses.truncate(lasting.midpoint(clauses.len()));
        let (old, mut literals) = (self.arena.try_clone()?, Vec::new());
        self.arena.clear();
        self.watches.iter_mut().for_each(Vec::clear);
        for (glue, span) in clauses {
            literals.clear();
            literals.extend(old[span].iter().map(|&it| Literal(it)));
            self.add_open(&mut literals, glue)?;
        }
        self.next_cleaning = self.arena.len() + LEAST_GROWTH.max(self.arena.len() / 2);
        Ok(())
    }
}
