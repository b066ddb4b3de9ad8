//! The parts of an automaton that grow while it is read.

use omegakit_automata_core::internal::{Draft, Header, Link};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Interner};

/// The fields of a [`Draft`], charged to a budget.
#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) initial: Charged<Vec<u32>>,
    pub(crate) links: Charged<Vec<(u32, Link)>>,
    pub(crate) state_marks: Charged<Vec<u32>>,
    pub(crate) names: Charged<Vec<Option<Box<str>>>>,
    pub(crate) conjunctions: Charged<Interner<u32>>,
    budget: Budget,
}

impl Tables {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self {
            initial: Charged::new(budget),
            links: Charged::new(budget),
            state_marks: Charged::new(budget),
            names: Charged::new(budget),
            conjunctions: Charged::new(budget),
            budget: budget.clone(),
        }
    }

    /// Fails unless the automaton's own table of edges fits beside these.
    pub(crate) fn into_draft(self, header: Header) -> Result<Draft, Limit> {
        let _edges = Charge::of::<Link>(self.links.len(), &self.budget)?;
        let _rows = Charge::of::<u32>(self.state_marks.len(), &self.budget)?;
        let mut draft = Draft::new(header);
        draft.initial = self.initial.into_inner();
        draft.links = self.links.into_inner();
        draft.state_marks = self.state_marks.into_inner();
        draft.names = self.names.into_inner();
        draft.conjunctions = self.conjunctions.into_inner();
        Ok(draft)
    }
}
