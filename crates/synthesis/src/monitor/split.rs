//! A formula as a conjunction of small ones.
//!
//! A formula is *bounded* if `X` is its only temporal operator. Its *lookahead* is how deep those nest.

use omegakit_automata_core::Limit;
use omegakit_logic::internal::{Id, Node, Pool};

/// Operators are distributed this deep, which bounds the recursion.
const MOST_DEPTH: u32 = 16;

#[derive(Debug)]
pub(crate) struct Splitter<'a> {
    pub(crate) pool: &'a mut Pool,
    /// For the nodes of the pool so far.
    lookaheads: Vec<Option<u32>>,
}

impl<'a> Splitter<'a> {
    pub(crate) fn new(pool: &'a mut Pool) -> Self {
        Self { pool, lookaheads: Vec::new() }
    }

    /// `None` if `id` is not bounded.
    pub(crate) fn lookahead(&mut self, id: Id) -> Option<u32> {
        for node in self.lookaheads.len()..=id.index() / 2 {
            let of = |operand: &Id| self.lookaheads[operand.index() / 2];
            self.lookaheads.push(match self.pool.node(Id(2 * node as u32)) {
                Node::Constant(_) | Node::Literal(..) => Some(0),
                Node::Next(later) => of(&later).map(|steps| steps + 1),
                Node::And(operands) | Node::Or(operands) => {
                    operands.iter().try_fold(0, |most, it| Some(most.max(of(it)?)))
                }
                _ => None,
            });
        }
        self.lookaheads[id.index() / 2]
    }

    /// Formulas whose conjunction is `id`. The bounded ones stay together.
    pub(crate) fn conjuncts(&mut self, id: Id) -> Result<Vec<Id>, Limit> {
        self.split(id, false, MOST_DEPTH)
    }

    /// `is_nested` tells that a temporal operator is above. Only there is a disjunction worth distributing.
    fn split(&mut self, id: Id, is_nested: bool, depth: u32) -> Result<Vec<Id>, Limit> {
        if depth == 0 || self.lookahead(id).is_some() {
            return Ok(vec![id]);
        }
        let parts = match self.pool.node(id) {
            Node::And(operands) => {
                let (bounded, others): (Vec<Id>, Vec<Id>) =
                    operands.iter().partition(|&&it| self.lookahead(it).is_some());
                let mut parts = Vec::from_iter(
                    (!bounded.is_empty()).then(|| self.pool.and(&bounded)).transpose()?,
                );
                for other in others {
                    parts.extend(self.split(other, is_nested, depth - 1)?);
                }
                parts
            }
            Node::Or(operands) if is_nested => self.distributed(&operands, depth)?,
            Node::Next(body) => self.inside(body, is_nested, depth, |pool, it| pool.next(it))?,
            Node::Release(left, body) => {
                self.inside(body, true, depth, |pool, it| pool.release(left, it))?
            }
            Node::StrongRelease(left, body) => {
                self.inside(body, true, depth, |pool, it| pool.strong_release(left, it))?
            }
            Node::WeakUntil(body, right) => {
                self.inside(body, true, depth, |pool, it| pool.weak_until(it, right))?
            }
            Node::Until(Id::TRUE, body) if self.pool.under_always(body).is_some() => {
                self.inside(body, true, depth, |pool, it| pool.eventually(it))?
            }
            Node::Until(Id::TRUE, body) => self.eventually_each(body)?,
            Node::Until(body, right) => {
                self.inside(body, true, depth, |pool, it| pool.until(it, right))?
            }
            _ => Vec::new(),
        };
        // The pool may have joined again what was split.
        Ok(if parts.len() < 2 || parts.contains(&id) { vec![id] } else { parts })
    }

    /// An operator that distributes over conjunction, applied to each conjunct of its `body`.
    fn inside(
        &mut self,
        body: Id,
        is_nested: bool,
        depth: u32,
        operator: impl Fn(&mut Pool, Id) -> Result<Id, Limit>,
    ) -> Result<Vec<Id>, Limit> {
        let parts = self.split(body, is_nested, depth - 1)?;
        if parts.len() < 2 {
            return Ok(Vec::new());
        }
        parts.into_iter().map(|part| operator(self.pool, part)).collect()
    }

    /// `F(u & e & f)` is `F(u & e) & F(u & f)`, if `u` stays true once it is, and the others hold at every
    /// position before one at which they do. All of them can then meet where `u` starts.
    fn eventually_each(&mut self, body: Id) -> Result<Vec<Id>, Limit> {
        let (eventual, mut rest): (Vec<Id>, Vec<Id>) =
            self.pool.conjuncts(body).into_iter().partition(|&it| self.pool.class(it).is_eventual);
        if eventual.len() < 2 || !rest.iter().all(|&it| self.pool.class(it).is_universal) {
            return Ok(Vec::new());
        }
        let with = |one: Id| {
            rest.push(one);
            let both = self.pool.and(&rest);
            rest.pop();
            self.pool.eventually(both?)
        };
        eventual.into_iter().map(with).collect()
    }

    /// A disjunction, distributed over the one of its `operands` that has the most conjuncts.
    fn distributed(&mut self, operands: &[Id], depth: u32) -> Result<Vec<Id>, Limit> {
        let (mut widest, mut conjuncts) = (0, Vec::new());
        for (position, &operand) in operands.iter().enumerate() {
            let own = self.split(operand, true, depth - 1)?;
            if own.len() > conjuncts.len().max(1) {
                (widest, conjuncts) = (position, own);
            }
        }
        let mut operands = operands.to_vec();
        let with = |conjunct| {
            operands[widest] = conjunct;
            self.pool.or(&operands)
        };
        conjuncts.into_iter().map(with).collect()
    }
}
