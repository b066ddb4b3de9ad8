//! The automaton of a formula as a lazy successor function, after Couvreur, "On-the-fly verification of
//! linear temporal logic", and Duret-Lutz, "LTL translation improvements in Spot 1.0".
//!
//! A state is a set of formulas. Each formula expands to *terms*: a label, the formulas that must hold
//! next, and the eventualities that are put off, which are called *promises*. A run accepts if it makes no
//! promise for ever. Only the labels are decision diagrams, so no operation recurses over a formula.

#![allow(missing_docs, clippy::missing_errors_doc)]

use std::rc::Rc;

use omegakit_automata_core::internal::support::bdd::{Bdd, FALSE, TRUE};
use omegakit_automata_core::internal::support::{
    Charge, Charged, Interner, NONE, Numbering, sort_unique,
};
use omegakit_automata_core::{Acceptance, Budget, Limit, internal};

use crate::normal::{Id, Node, Pool};
use crate::terms::{Duty, Terms};

/// An edge: a function of the propositions, a state, and the number of a set of promises.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub label: u32,
    pub target: u32,
    pub promises: u32,
}

/// The generalised Büchi automaton of one formula. State 0 is initial.
#[derive(Debug)]
pub struct Tableau<'a> {
    pool: &'a Pool,
    /// Variable `i` is proposition `i` of the pool.
    pub bdd: Bdd,
    /// The goals of the eventualities. A promise is the number of one.
    goals: Numbering<Id>,
    /// For each formula, whether it can be asked for again and again.
    recurs: Vec<bool>,
    expansions: Vec<Option<Rc<Terms>>>,
    states: Charged<Interner<Id>>,
    /// Sorted sets of promises. Number 0 is the empty one.
    pub promises: Charged<Interner<u32>>,
    bytes: usize,
    charge: Charge,
}

impl<'a> Tableau<'a> {
    pub fn new(pool: &'a Pool, root: Id, budget: &Budget) -> Result<Self, Limit> {
        let (mut goals, mut recurs) = (Numbering::default(), vec![false; pool.count()]);
        for id in pool.closure(root).into_iter().rev() {
            let node = pool.node(id);
            match node {
                Node::Until(_, goal) | Node::StrongRelease(goal, _) => _ = goals.number(goal),
                Node::Release(_, body) | Node::WeakUntil(body, _) => recurs[body.index()] = true,
                _ => {}
            }
            if recurs[id.index()] {
                node.operands().into_iter().for_each(|operand| recurs[operand.index()] = true);
            }
        }
        let mut this = Self {
            pool,
            bdd: Bdd::new(budget),
            goals,
            recurs,
            expansions: vec![None; pool.count()],
            states: Charged::new(budget),
            promises: Charged::new(budget),
            bytes: 0,
            charge: Charge::new(budget),
        };
        this.promises.intern(&[])?;
        this.state_of(&mut pool.conjuncts(root).to_vec())?;
        Ok(this)
    }

    /// The condition on sets of promises: each is absent infinitely often.
    pub fn acceptance(&self) -> Acceptance {
        let sets = self.goals.keys().len() as u32;
        let kept = (0..sets).map(|set| internal::Term::Inf(internal::Atom { set, negated: true }));
        let kept = kept.map(|term| internal::Formula(vec![term]));
        internal::acceptance(sets, internal::Formula::joined(internal::Term::And, kept))
    }

    /// Whether nothing is asked of the words from `state`.
    pub fn is_universal(&self, state: u32) -> bool {
        self.states[state].is_empty()
    }

    /// Appends the edges of `state` within the letters `care`. Those that ask least come first.
    pub fn moves(&mut self, state: u32, care: u32, moves: &mut Vec<Move>) -> Result<(), Limit> {
        let formulas = self.states[state].to_vec();
        // Babiak et al.'s suspension: what holds regardless of any prefix waits while something else must
        // still pass.
        let must_pass = |&id: &Id| {
            let is_finite = matches!(
                self.pool.node(id),
                Node::Next(_) | Node::Until(..) | Node::StrongRelease(..)
            );
            is_finite && !self.recurs[id.index()] && !self.pool.class(id).is_suspendable()
        };
        let suspends = formulas.iter().any(must_pass);
        let (waiting, due): (Vec<Id>, Vec<Id>) =
            formulas.into_iter().partition(|&id| suspends && self.pool.class(id).is_suspendable());
        let mut factors = vec![Rc::new(Terms::single(care, waiting.into_iter().map(Duty::next)))];
        for id in due {
            factors.push(self.expansion(id)?);
        }
        let (mut next, mut promises) = (Vec::new(), Vec::new());
        for term in Terms::product_of(factors, &mut self.bdd)?.iter() {
            next.clear();
            next.extend(term.duties.iter().filter_map(|duty| duty.as_next()));
            promises.clear();
            promises.extend(term.duties.iter().filter_map(|duty| duty.as_promise()));
            let (target, promises) =
                (self.state_of(&mut next)?, self.promises.intern(&promises)?.0);
            moves.push(Move { label: term.label, target, promises });
        }
        Ok(())
    }

    /// Leaves out the formulas that another one expands to anyway. Mere implication would not do, since it
    /// could hide a promise.
    fn state_of(&mut self, formulas: &mut Vec<Id>) -> Result<u32, Limit> {
        self.bdd.meter.tick(16 + 8 * formulas.len())?;
        let bodies = formulas.iter().filter_map(|&id| match self.pool.node(id) {
            Node::Release(_, body) | Node::StrongRelease(_, body) => Some(body),
            _ => None,
        });
        let mut contained = Vec::from_iter(bodies.flat_map(|body| self.pool.conjuncts(body)));
        sort_unique(&mut contained);
        formulas.retain(|id| contained.binary_search(id).is_err());
        Ok(self.states.intern(formulas)?.0)
    }

    fn expansion(&mut self, root: Id) -> Result<Rc<Terms>, Limit> {
        let mut stack = Vec::new();
        loop {
            if let Some(known) = &self.expansions[root.index()] {
                return Ok(known.clone());
            }
            let id = stack.pop().unwrap_or(root);
            let node = self.pool.node(id);
            let needed =
                if let Node::Next(_) = node { Default::default() } else { node.clone().operands() };
            let known: Option<Vec<_>> =
                needed.iter().map(|it| self.expansions[it.index()].clone()).collect();
            match known {
                _ if self.expansions[id.index()].is_some() => {}
                None => stack.extend([id].into_iter().chain(needed)),
                Some(operands) => {
                    let terms = self.expand(id, &node, operands)?;
                    self.bytes += terms.bytes();
                    self.charge.set(self.bytes)?;
                    self.expansions[id.index()] = Some(Rc::new(terms));
                }
            }
        }
    }

    fn expand(&mut self, id: Id, node: &Node, operands: Vec<Rc<Terms>>) -> Result<Terms, Limit> {
        let bdd = &mut self.bdd;
        let again = |goal: Option<Id>| {
            let promise = goal.map(|goal| Duty::promise(self.goals.find(goal).unwrap_or(NONE)));
            Terms::single(TRUE, promise.into_iter().chain([Duty::next(id)]))
        };
        match *node {
            Node::Constant(value) => Ok(Terms::single(u32::from(value), [])),
            Node::Literal(variable, true) => {
                Ok(Terms::single(bdd.branch(variable, FALSE, TRUE)?, []))
            }
            Node::Literal(variable, false) => {
                Ok(Terms::single(bdd.branch(variable, TRUE, FALSE)?, []))
            }
            Node::Next(f) => {
                Ok(Terms::single(TRUE, self.pool.conjuncts(f).into_iter().map(Duty::next)))
            }
            Node::And(_) => Terms::product_of(operands, bdd),
            Node::Or(_) => Terms::sum_of(operands.iter().map(|terms| &**terms), bdd),
            Node::Until(_, g) | Node::WeakUntil(_, g) => {
                let later =
                    operands[0].times(&again(matches!(node, Node::Until(..)).then_some(g)), bdd)?;
                Terms::sum_of([&*operands[1], &later], bdd)
            }
            Node::Release(f, _) | Node::StrongRelease(f, _) => {
                let later = again(matches!(node, Node::StrongRelease(..)).then_some(f));
                operands[1].times(&Terms::sum_of([&*operands[0], &later], bdd)?, bdd)
            }
        }
    }
}
