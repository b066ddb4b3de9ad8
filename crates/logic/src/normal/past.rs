//! Past operators, as hidden propositions.
//!
//! `Y f` becomes a proposition that *recalls* `f`: it holds just if `f` did one step ago. `f S g` is then
//! `g | (f & y)`, where `y` recalls that very formula. To the rules of rewriting these are propositions like any
//! other. They are numbered on from those of the alphabet.

use omegakit_automata_core::Limit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Id, Node, Pool};

#[derive(Clone, Copy, Debug)]
pub(super) struct Recall {
    /// What it recalls.
    operand: Id,
    /// Whether the letters so far settle its value. Otherwise it recalls something about the future.
    pub(super) is_settled: bool,
    /// For each of its values, the formulas that allow it only where it is right.
    definitions: [[Id; 2]; 2],
}

/// The hidden propositions so far, by what they recall and by the operands of their `S`.
#[derive(Debug, Default)]
pub(super) struct Known {
    yesterdays: FxHashMap<Id, Id>,
    sinces: FxHashMap<[Id; 2], Id>,
}

impl Pool {
    /// The number of propositions, with the hidden ones.
    pub fn variable_count(&self) -> usize {
        self.alphabet.names().len() + self.recalls.len()
    }

    /// The number of hidden propositions.
    pub fn hidden_count(&self) -> usize {
        self.recalls.len()
    }

    /// Whether it has hidden propositions.
    pub fn has_past(&self) -> bool {
        !self.recalls.is_empty()
    }

    pub(super) fn recall(&self, variable: u32) -> Option<&Recall> {
        self.recalls.get((variable as usize).checked_sub(self.alphabet.names().len())?)
    }

    /// What `variable` recalls, if it is hidden. That is a Boolean formula just if the letters so far settle it.
    pub fn recalled(&self, variable: u32) -> Option<Id> {
        self.recall(variable).map(|it| it.operand)
    }

    /// The literals on whose truth `roots` rely, directly or through what is recalled. They are sorted.
    pub fn literals(&self, roots: &[Id]) -> Vec<(u32, bool)> {
        let (mut open, mut seen, mut found) = (roots.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(id) = open.pop() {
            match self.node(id) {
                _ if !seen.insert(id) => {}
                Node::Literal(variable, value) => {
                    found.push((variable, value));
                    open.extend(self.recalled(variable).map(|it| it.negated_if(!value)));
                }
                node => open.extend(node.operands()),
            }
        }
        found.sort_unstable();
        found
    }

    /// The hidden propositions that `roots` depend on, and whose values the letters so far settle. They are sorted.
    pub fn settled(&self, roots: &[Id]) -> Vec<u32> {
        let is_settled = |&variable: &u32| self.recall(variable).is_some_and(|it| it.is_settled);
        let mut found =
            Vec::from_iter(self.literals(roots).iter().map(|it| it.0).filter(is_settled));
        found.dedup();
        found
    }

    /// Formulas with which `roots` mean what they should, if the hidden propositions are free to be chosen. Each
    /// word can be extended to satisfy them. Those for the settled propositions are left out unless `all` is set.
    pub fn definitions(&self, roots: &[Id], all: bool) -> Vec<Id> {
        let literals = if self.has_past() { self.literals(roots) } else { Vec::new() };
        let own = |(variable, value): (u32, bool)| {
            let recall = self.recall(variable).filter(|it| all || !it.is_settled)?;
            Some(recall.definitions[usize::from(value)])
        };
        literals.into_iter().filter_map(own).flatten().flat_map(|it| self.conjuncts(it)).collect()
    }

    pub(super) fn yesterday(&mut self, f: Id, known: &mut Known) -> Result<Id, Limit> {
        if f == Id::FALSE {
            return Ok(f);
        } else if let Some(&hidden) = known.yesterdays.get(&f) {
            return Ok(hidden);
        }
        let hidden = self.hide(&[f])?;
        self.define(hidden, f, known).map(|()| hidden)
    }

    pub(super) fn since(&mut self, f: Id, g: Id, known: &mut Known) -> Result<Id, Limit> {
        if g <= Id::FALSE || f == Id::FALSE || f == g {
            return Ok(g);
        } else if let Some(&since) = known.sinces.get(&[f, g]) {
            return Ok(since);
        }
        let hidden = self.hide(&[f, g])?;
        let goes_on = self.and(&[f, hidden])?;
        let since = self.or(&[g, goes_on])?;
        known.sinces.insert([f, g], since);
        self.define(hidden, since, known).map(|()| since)
    }

    /// A new hidden proposition, which will recall a Boolean combination of itself and these `parts`.
    fn hide(&mut self, parts: &[Id]) -> Result<Id, Limit> {
        let is_settled = parts.iter().all(|&it| self.class(it).is_boolean);
        let definitions = [[Id::TRUE; 2]; 2];
        self.recalls.push(Recall { operand: Id::TRUE, is_settled, definitions })?;
        self.atom(self.variable_count() as u32 - 1)
    }

    /// Says what the newest `hidden` proposition recalls.
    fn define(&mut self, hidden: Id, operand: Id, known: &mut Known) -> Result<(), Limit> {
        let mut only_after = |value: bool| {
            let otherwise = self.next(hidden.negated_if(value))?;
            let step = self.or(&[operand.negated_if(!value), otherwise])?;
            self.always(step)
        };
        let definitions = [[only_after(false)?, Id::TRUE], [only_after(true)?, !hidden]];
        let newest = self.recalls.last_mut().expect("it has just been hidden");
        *newest = Recall { operand, definitions, ..*newest };
        known.yesterdays.entry(operand).or_insert(hidden);
        Ok(())
    }
}
