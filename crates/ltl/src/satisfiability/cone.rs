//! The variables that one step depends on.
//!
//! Most subformulas of a long window lie under an `X`, and no step from the present state looks at them. A
//! variable outside the cone of a state occurs only negatively, or in clauses of other variables outside.
//! So all of those may be false, and a call to the solver costs only what the state asks for.

use omegakit_support::{Charged, NONE};

use omegakit_automata_core::{Budget, Limit};

use omegakit_support::sat::Literal;

/// For each variable, a linked list of the variables in the clauses that it brings into force.
#[derive(Debug)]
pub(super) struct Cone {
    heads: Charged<Vec<u32>>,
    /// A positive literal, and the next entry of the list.
    entries: Charged<Vec<(Literal, u32)>>,
    is_member: Charged<Vec<bool>>,
    members: Vec<Literal>,
}

impl Cone {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            heads: Charged::new(budget),
            entries: Charged::new(budget),
            is_member: Charged::new(budget),
            members: Vec::new(),
        }
    }

    /// Notes that wherever `owner` may hold, `part` needs a value.
    pub(super) fn connect(&mut self, owner: Literal, part: Literal) -> Result<(), Limit> {
        self.heads.pad(owner.variable() + 1, NONE)?;
        let rest = std::mem::replace(&mut self.heads[owner.variable()], self.entries.len() as u32);
        self.entries.push((part.positive(), rest))
    }

    /// Becomes the cone of the invariants and of `roots`.
    pub(super) fn spread(&mut self, roots: impl Iterator<Item = Literal>) -> Result<(), Limit> {
        self.members.drain(..).for_each(|it| self.is_member[it.variable()] = false);
        roots.chain([Literal::TRUE]).try_for_each(|root| self.insert(root.positive()))?;
        let mut next = 0;
        while let Some(member) = self.members.get(next) {
            let mut entry = self.heads.get(member.variable()).copied().unwrap_or(NONE);
            while let Some(&(part, rest)) = self.entries.get(entry as usize) {
                self.insert(part)?;
                entry = rest;
            }
            next += 1;
        }
        Ok(())
    }

    #[inline]
    fn insert(&mut self, literal: Literal) -> Result<(), Limit> {
        self.is_member.pad(literal.variable() + 1, false)?;
        if !std::mem::replace(&mut self.is_member[literal.variable()], true) {
            self.members.push(literal);
        }
        Ok(())
    }

    /// Its variables, as positive literals.
    pub(super) fn members(&self) -> &[Literal] {
        &self.members
    }
}
