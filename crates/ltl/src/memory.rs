//! What the states of a tableau remember for the past operators whose operands do not look ahead.
//!
//! The letters so far settle those, so the memory adds no nondeterminism. A state keeps only what its formulas can
//! still ask about. The bits of a window such as `O[0..n] a` turn false in order, so they have `n + 1` values.

use omegakit_automata_core::{Budget, Limit};
use omegakit_bdd::{Bdd, Function, MOST_VARIABLES};
use omegakit_support::{Charged, Interner, Numbering};

use crate::tableau::Move;

/// A hidden proposition, and the function of the letter and the memory that is its next value.
pub(crate) type Cell = (u32, Function);

#[derive(Debug)]
pub(crate) struct Memory {
    /// The sorted hidden propositions that labels have, and their conjunction. Most of a window is never among them.
    mentioned: Vec<u32>,
    hidden: Function,
    /// For each set of formulas, the number of the sorted list of the cells that it depends on.
    cells: Charged<Vec<u32>>,
    lists: Charged<Interner<Cell>>,
    /// Sets of hidden propositions that are true. Number 0 is the empty one.
    contents: Charged<Interner<u32>>,
    /// A set of formulas, and a content.
    states: Charged<Numbering<(u32, u32)>>,
}

impl Memory {
    /// The memory for labels with the `mentioned` hidden propositions. State 0 has the first set of formulas, and remembers nothing.
    pub(crate) fn new(mentioned: Vec<u32>, bdd: &mut Bdd, budget: &Budget) -> Result<Self, Limit> {
        if mentioned.len() > MOST_VARIABLES {
            return Err(Limit::Memory);
        }
        let mut memory = Self {
            hidden: bdd.cube(mentioned.iter().map(|&it| (it, true)))?,
            mentioned,
            cells: Charged::new(budget),
            lists: Charged::new(budget),
            contents: Charged::new(budget),
            states: Charged::new(budget),
        };
        memory.contents.intern(&[])?;
        memory.states.number((0, 0))?;
        Ok(memory)
    }

    /// The number of sets of formulas that it has been told of.
    pub(crate) fn known_sets(&self) -> usize {
        self.cells.len()
    }

    /// Tells it the cells of the next set of formulas.
    pub(crate) fn add_set(&mut self, cells: &[Cell]) -> Result<(), Limit> {
        self.cells.push(self.lists.intern(cells)?.0)
    }

    /// The number of the set of formulas of `state`.
    pub(crate) fn formulas(&self, state: u32) -> u32 {
        self.states.keys()[state as usize].0
    }

    fn values(&self, state: u32) -> impl Iterator<Item = (u32, bool)> {
        let (formulas, content) = self.states.keys()[state as usize];
        let is_true = move |variable| self.contents[content].binary_search(&variable).is_ok();
        self.lists[self.cells[formulas as usize]].iter().map(move |it| (it.0, is_true(it.0)))
    }

    /// The values that `state` gives to the hidden propositions of labels.
    pub(crate) fn cube(&self, state: u32, bdd: &mut Bdd) -> Result<Function, Limit> {
        bdd.cube(self.values(state).filter(|it| self.mentioned.binary_search(&it.0).is_ok()))
    }

    /// Turns the `steps` of the formulas of `state` into `moves` between states, over the visible propositions.
    pub(crate) fn follow(
        &mut self,
        state: u32,
        steps: &[Move],
        bdd: &mut Bdd,
        moves: &mut Vec<Move>,
    ) -> Result<(), Limit> {
        let now = bdd.substitution(self.values(state).map(|it| (it.0, Function::constant(it.1))));
        for step in steps {
            let mut classes = vec![(bdd.exists(step.label, self.hidden)?, Vec::new())];
            for &(variable, next) in &self.lists[self.cells[step.target as usize]] {
                let next = bdd.substitute(next, &now)?;
                bdd.meter.tick(8 * classes.len())?;
                for class in 0..classes.len() {
                    let (letters, holding) = (classes[class].0, bdd.and(classes[class].0, next)?);
                    if holding != Function::FALSE {
                        if holding != letters {
                            classes.push((bdd.and(letters, !next)?, classes[class].1.clone()));
                        }
                        classes[class].0 = holding;
                        classes[class].1.push(variable);
                    }
                }
            }
            for (label, content) in classes {
                let content = self.contents.intern(&content)?.0;
                moves.push(Move {
                    label,
                    target: self.states.number((step.target, content))?,
                    ..*step
                });
            }
        }
        Ok(())
    }
}
