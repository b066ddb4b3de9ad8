//! Deterministic automata without an initial state, in which the language of each state is known.

use omegakit_automata_core::internal::explicit::{Lts, Step};
use omegakit_automata_core::internal::{AsGraph, Atom, Clause, Formula};
use omegakit_automata_core::{Automaton, Budget, Limit};
use omegakit_support::{Components, Csr, Meter, NONE};

/// A bit for each acceptance set. The reference, which has a parity condition, has a priority here.
pub(super) type Marks = u64;

#[derive(Clone, Debug, Default)]
pub(super) struct Machine {
    /// States of one class have the same letters.
    pub(super) lts: Lts,
    /// The residual language of each state.
    pub(super) classes: Vec<u32>,
    /// Those of each step.
    pub(super) marks: Vec<Marks>,
}

/// The condition that the result must have.
pub(super) struct Condition {
    pub(super) formula: Formula,
    pub(super) atoms: Vec<Atom>,
    /// The ways to reject, and those to accept.
    pub(super) cases: [Vec<Clause>; 2],
    pub(super) sets: usize,
    /// Then one mark on a step is enough.
    pub(super) is_parity: bool,
    pub(super) is_state_based: bool,
}

impl Condition {
    pub(super) fn new(automaton: &Automaton, budget: &Budget) -> Result<Self, Limit> {
        let (formula, mut meter) = (automaton.graph().header.formula().clone(), Meter::new(budget));
        let atoms = formula.atoms();
        Ok(Self {
            cases: [formula.dual().clauses(&mut meter)?, formula.clauses(&mut meter)?],
            sets: automaton.acceptance().sets() as usize,
            is_parity: formula.priorities().is_some() && atoms.iter().all(|it| !it.negated),
            is_state_based: automaton.is_state_based(),
            atoms,
            formula,
        })
    }
}

/// The SCCs of the residuals.
pub(super) struct Regions {
    pub(super) members: Csr<u32>,
    /// For each class, its region and its place there.
    places: Vec<[u32; 2]>,
}

impl Regions {
    pub(super) fn new(sccs: &Components) -> Self {
        let (members, mut places) = (sccs.members(), vec![[0; 2]; sccs.of.len()]);
        for (region, row) in (0..).zip(members.rows()) {
            (0..).zip(row).for_each(|(place, &class)| places[class as usize] = [region, place]);
        }
        Self { members, places }
    }
}

impl Machine {
    pub(super) fn state_count(&self) -> usize {
        self.classes.len()
    }

    /// The target and the marks of the step of `state` with this `number` among its own.
    #[inline]
    pub(super) fn step(&self, state: u32, number: u32) -> (u32, Marks) {
        let index = self.lts.steps.range(state).start + number as usize;
        (self.lts.steps.items()[index].target, self.marks[index])
    }

    /// For each region, one of the lowest SCCs over it. That has all its classes, which go by their places there.
    pub(super) fn split(&self, regions: &Regions, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let place = |state: u32| regions.places[self.classes[state as usize] as usize];
        let sccs = self.sccs(budget)?;
        let (members, mut lowest) = (sccs.members(), vec![NONE; regions.members.len()]);
        for state in self.lts.states() {
            let own = &mut lowest[place(state)[0] as usize];
            *own = sccs.of[state as usize].min(*own);
        }
        Ok(lowest
            .into_iter()
            .map(|scc| self.restricted(&members[scc], |it| place(it)[1]))
            .collect())
    }

    /// One of its lowest SCCs.
    pub(super) fn bottom(&self, budget: &Budget) -> Result<Self, Limit> {
        Ok(self.restricted(&self.sccs(budget)?.members()[0], |it| self.classes[it as usize]))
    }

    fn sccs(&self, budget: &Budget) -> Result<Components, Limit> {
        Components::new(self.state_count(), self.lts.states(), |it| self.lts.targets(it), budget)
    }

    /// The sorted `states`, with the steps among them.
    fn restricted(&self, states: &[u32], class: impl Fn(u32) -> u32) -> Self {
        let mut part =
            Self { classes: states.iter().map(|&it| class(it)).collect(), ..Self::default() };
        part.lts.letters = self.lts.letters;
        for &state in states {
            for index in self.lts.steps.range(state) {
                let Step { letter, target } = self.lts.steps.items()[index];
                if let Ok(target) = states.binary_search(&target) {
                    part.lts.steps.push(Step { letter, target: target as u32 });
                    part.marks.push(self.marks[index]);
                }
            }
            part.lts.steps.end_row();
        }
        part
    }
}
