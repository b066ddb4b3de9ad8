//! One step of a formula's tableau as clauses.
//!
//! Each subformula has a literal that implies its expansion. A state is a sorted set of *obligations*: the
//! subformulas that a step can ask of the next one.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, NONE, sort_unique};

use super::solver::{Literal, Solver};
use omegakit_logic::internal::{Id, Node, Pool};

/// The literals that say that a formula is asked for in this step, and in the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Obligation {
    pub(super) now: Literal,
    pub(super) next: Literal,
}

#[derive(Debug)]
pub(super) struct Encoding {
    pub(super) solver: Solver,
    pub(super) obligations: Charged<Vec<Obligation>>,
    /// For each eventuality, the literal that puts it off.
    pub(super) promises: Charged<Vec<Literal>>,
    propositions: Vec<Literal>,
    pub(super) initial: Vec<u32>,
}

impl Encoding {
    pub(super) fn new(pool: &Pool, root: Id, budget: &Budget) -> Result<Self, Limit> {
        let _charge = Charge::of::<[u32; 4]>(pool.count(), budget)?;
        let mut solver = Solver::new(budget)?;
        let propositions =
            pool.alphabet.names().map(|_| solver.variable()).collect::<Result<_, _>>()?;
        let closure = pool.closure(root);
        let mut encoder = Encoder {
            pool,
            is_invariant: invariants(pool, root, &closure),
            literals: vec![Literal::TRUE; pool.count()],
            numbers: vec![NONE; pool.count()],
            encoding: Self {
                solver,
                obligations: Charged::new(budget),
                promises: Charged::new(budget),
                propositions,
                initial: Vec::new(),
            },
        };
        closure.into_iter().try_for_each(|id| encoder.encode(id))?;
        let mut initial = Vec::new();
        for id in pool.conjuncts(root) {
            initial.extend(encoder.obligation(id)?);
        }
        sort_unique(&mut initial);
        Ok(Self { initial, ..encoder.encoding })
    }

    /// Whether a step leads from `state` on which `selector` holds.
    pub(super) fn has_step(
        &mut self,
        state: &[u32],
        selector: Literal,
        wishes: &[Literal],
    ) -> Result<bool, Limit> {
        // The selector comes last, so that it is in a core only if the state alone has no plain conflict.
        let asked = state.iter().map(|&it| self.obligations[it as usize].now);
        self.solver.solve(&Vec::from_iter(asked.chain([selector])), wishes)
    }

    /// After [`has_step`](Self::has_step) has failed: a minimal part of `state` for which it fails, and whether
    /// that needs the selector.
    pub(super) fn minimal_core(
        &mut self,
        state: &[u32],
        mut selector: Literal,
    ) -> Result<(Vec<u32>, bool), Limit> {
        let mut core = state.to_vec();
        self.keep_core(&mut core, &mut selector);
        for obligation in core.clone() {
            let rest = Vec::from_iter(core.iter().copied().filter(|&it| it != obligation));
            if rest.len() < core.len() && !self.has_step(&rest, selector, &[])? {
                core = rest;
                self.keep_core(&mut core, &mut selector);
            }
        }
        Ok((core, selector != Literal::TRUE))
    }

    fn keep_core(&self, state: &mut Vec<u32>, selector: &mut Literal) {
        let is_blamed = |literal| self.solver.core().binary_search(&literal).is_ok();
        state.retain(|&it| is_blamed(self.obligations[it as usize].now));
        if !is_blamed(*selector) {
            *selector = Literal::TRUE;
        }
    }

    /// Forbids the steps into supersets of `core`, except those on which one of `excuses` holds.
    pub(super) fn avoid(&mut self, core: &[u32], excuses: &[Literal]) -> Result<(), Limit> {
        let dropped = core.iter().map(|&it| !self.obligations[it as usize].next);
        self.solver.add(dropped.chain(excuses.iter().copied()))
    }

    /// The true propositions of the step that was found.
    pub(super) fn letter(&self) -> Vec<u32> {
        self.holding(self.propositions.iter().copied())
    }

    /// The eventualities that this step puts off.
    pub(super) fn postponed(&self) -> Vec<u32> {
        self.holding(self.promises.iter().copied())
    }

    /// The state that this step leads to.
    pub(super) fn successor(&self) -> Vec<u32> {
        self.holding(self.obligations.iter().map(|it| it.next))
    }

    fn holding(&self, literals: impl Iterator<Item = Literal>) -> Vec<u32> {
        (0..).zip(literals).filter(|it| self.solver.holds(it.1)).map(|it| it.0).collect()
    }
}

/// One bit for each of `obligations`, which share bits beyond 64.
pub(super) fn signature(obligations: &[u32]) -> u64 {
    obligations.iter().fold(0, |bits, it| bits | 1 << (it % 64))
}

/// The formulas that `root` asks for at every position. They are facts of the solver, and in no state.
fn invariants(pool: &Pool, root: Id, closure: &[Id]) -> Vec<bool> {
    let mut is_invariant = vec![false; pool.count()];
    for id in pool.conjuncts(root) {
        is_invariant[id.index()] = pool.under_always(id).is_some();
    }
    for &id in closure.iter().rev() {
        if is_invariant[id.index()] {
            let parts = pool.conjuncts(pool.under_always(id).unwrap_or(id));
            parts.into_iter().for_each(|part| is_invariant[part.index()] = true);
        }
    }
    is_invariant
}

struct Encoder<'a> {
    pool: &'a Pool,
    is_invariant: Vec<bool>,
    /// For each formula, its literal and its number as an obligation.
    literals: Vec<Literal>,
    numbers: Vec<u32>,
    encoding: Encoding,
}

impl Encoder<'_> {
    fn encode(&mut self, id: Id) -> Result<(), Limit> {
        let (node, is_invariant) = (self.pool.node(id), self.is_invariant[id.index()]);
        let operands = node.clone().operands().into_iter().map(|it| self.literals[it.index()]);
        let operands = Vec::from_iter(operands);
        self.encoding.solver.meter.tick(64 + 32 * operands.len())?;
        let signed = |literal: Literal, value: bool| if value { literal } else { !literal };
        let own = match node {
            Node::Constant(value) => signed(Literal::TRUE, value),
            Node::Literal(at, value) => signed(self.encoding.propositions[at as usize], value),
            Node::Next(f) if self.pool.conjuncts(f).len() == 1 => self.next(f)?,
            _ if is_invariant => Literal::TRUE,
            _ => self.encoding.solver.variable()?,
        };
        self.literals[id.index()] = own;
        if is_invariant {
            self.encoding.solver.add([own])?;
        }
        let clauses = match node {
            Node::Constant(_) | Node::Literal(..) => Vec::new(),
            Node::And(_) => operands.into_iter().map(|it| vec![it]).collect(),
            Node::Or(_) => vec![operands],
            Node::Next(f) => {
                let parts = self.pool.conjuncts(f).into_iter().map(|it| Ok(vec![self.next(it)?]));
                parts.collect::<Result<_, Limit>>()?
            }
            Node::Until(..) | Node::WeakUntil(..) => {
                let later = self.later(id, matches!(node, Node::Until(..)))?;
                vec![vec![operands[1], later], operands]
            }
            Node::Release(..) | Node::StrongRelease(..) => {
                let later = self.later(id, matches!(node, Node::StrongRelease(..)))?;
                vec![vec![operands[1]], vec![operands[0], later]]
            }
        };
        let mut needed = clauses.into_iter().filter(|it| own == Literal::TRUE || it[..] != [own]);
        needed.try_for_each(|clause| self.encoding.solver.add(clause.into_iter().chain([!own])))
    }

    /// The literal that passes `id` on to the next step.
    fn later(&mut self, id: Id, is_eventuality: bool) -> Result<Literal, Limit> {
        let next = self.next(id)?;
        if !is_eventuality {
            return Ok(next);
        }
        let promise = self.encoding.solver.variable()?;
        self.encoding.promises.push(promise)?;
        self.encoding.solver.add([!promise, next]).map(|()| promise)
    }

    fn next(&mut self, id: Id) -> Result<Literal, Limit> {
        let number = self.obligation(id)?;
        Ok(number.map_or(Literal::TRUE, |it| self.encoding.obligations[it as usize].next))
    }

    fn obligation(&mut self, id: Id) -> Result<Option<u32>, Limit> {
        if self.is_invariant[id.index()] {
            return Ok(None);
        }
        let Encoding { solver, obligations, .. } = &mut self.encoding;
        if self.numbers[id.index()] == NONE {
            let next = solver.variable()?;
            self.numbers[id.index()] = obligations.len() as u32;
            obligations.push(Obligation { now: self.literals[id.index()], next })?;
            if let Some(opposite) = obligations.get(self.numbers[(!id).index()] as usize) {
                solver.add([!next, !opposite.next])?;
            }
        }
        Ok(Some(self.numbers[id.index()]))
    }
}
