//! The automaton of a formula as a lazy successor function, after Couvreur, "On-the-fly verification of
//! linear temporal logic", and Duret-Lutz, "LTL translation improvements in Spot 1.0".
//!
//! A state is a set of formulas. Each formula expands to *terms*: a label, the formulas that must hold
//! next, and the eventualities that are put off, which are called *promises*. A run accepts if it makes no
//! promise for ever. Only the labels are decision diagrams, so no operation recurses over a formula.

#![allow(clippy::missing_errors_doc, reason = "only the budget ends anything here")]

use std::collections::BTreeSet;
use std::rc::Rc;

use omegakit_automata_core::{Acceptance, Budget, Limit, internal};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charge, Charged, Interner, Numbering, sort_unique};

use crate::memory::Memory;
use crate::terms::{Duty, Terms};
use crate::windows::Windows;
use omegakit_logic::internal::{Id, Node, Pool};

/// An edge of the tableau.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The letters that it reads.
    pub label: Function,
    /// The state that it enters.
    pub target: u32,
    /// The number of the set of its promises.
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
    /// For each formula, the `G F g` with a guarantee `g` that alone asks for it, or else `true`.
    owners: Vec<Id>,
    windows: Windows,
    expansions: Vec<Option<Rc<Terms>>>,
    /// Sets of formulas. Without past operators, they are the states.
    states: Charged<Interner<Id>>,
    memory: Option<Memory>,
    /// Sorted sets of promises. Number 0 is the empty one.
    pub promises: Charged<Interner<u32>>,
    bytes: usize,
    charge: Charge,
}

/// What a formula promises when it is put off. `F f | F g` waits as `F(f | g)`, in one state.
fn goal_of(pool: &Pool, id: Id) -> Option<Id> {
    match pool.node(id) {
        Node::Until(_, goal) | Node::StrongRelease(goal, _) => Some(goal),
        Node::Or(cases) if pool.class(id).is_eventual => {
            cases.iter().any(|&it| pool.under_eventually(it).is_some()).then_some(id)
        }
        _ => None,
    }
}

impl<'a> Tableau<'a> {
    /// The tableau of the conjunction of `roots`, of which only the initial state is built.
    pub fn new(pool: &'a Pool, roots: &[Id], budget: &Budget) -> Result<Self, Limit> {
        let roots = [roots, &pool.definitions(roots, false)].concat();
        let (mut goals, mut recurs) = (Numbering::default(), vec![false; pool.count()]);
        // `false` until a formula has been asked for.
        let mut owners = vec![Id::FALSE; pool.count()];
        roots.iter().for_each(|root| owners[root.index()] = Id::TRUE);
        let closure = pool.closure(&roots);
        for &id in closure.iter().rev() {
            let node = pool.node(id);
            goal_of(pool, id).into_iter().for_each(|goal| _ = goals.number(goal));
            if let Node::Release(_, body) | Node::WeakUntil(body, _) = node {
                recurs[body.index()] = true;
            }
            let owner =
                if pool.recurring_guarantee(id).is_some() { id } else { owners[id.index()] };
            for operand in node.operands() {
                recurs[operand.index()] |= recurs[id.index()];
                let is_sole = [Id::FALSE, owner].contains(&owners[operand.index()]);
                owners[operand.index()] = if is_sole { owner } else { Id::TRUE };
            }
        }
        let mut this = Self {
            pool,
            bdd: Bdd::new(budget),
            goals,
            recurs,
            owners,
            windows: Windows::new(pool, &closure),
            expansions: vec![None; pool.count()],
            states: Charged::new(budget),
            memory: None,
            promises: Charged::new(budget),
            bytes: 0,
            charge: Charge::new(budget),
        };
        this.promises.intern(&[])?;
        let mut initial = Vec::from_iter(roots.iter().flat_map(|&root| pool.conjuncts(root)));
        sort_unique(&mut initial);
        this.state_of(&mut initial)?;
        if pool.has_past() {
            let variable = |&id: &Id| match pool.node(id) {
                Node::Literal(variable, _) => pool.recalled(variable).map(|_| variable),
                _ => None,
            };
            let mut hidden = closure.iter().filter_map(variable).collect();
            sort_unique(&mut hidden);
            this.memory = Some(Memory::new(hidden, &mut this.bdd, budget)?);
        }
        Ok(this)
    }

    /// The condition on sets of promises: each is absent infinitely often.
    pub fn acceptance(&self) -> Acceptance {
        let sets = self.goals.keys().len() as u32;
        let kept = (0..sets).map(|set| internal::Term::Inf(internal::Atom { set, negated: true }));
        let kept = kept.map(|term| internal::Formula(vec![term]));
        internal::acceptance(sets, internal::Formula::joined(internal::Term::And, kept))
    }

    /// The number of variables of its labels.
    pub fn proposition_count(&self) -> u32 {
        self.pool.alphabet.names().len() as u32
    }

    /// Whether nothing is asked of the words from `state`.
    pub fn is_universal(&self, state: u32) -> bool {
        self.states[self.memory.as_ref().map_or(state, |it| it.formulas(state))].is_empty()
    }

    /// Appends the edges of `state` within the letters `care`. Those that ask least come first.
    pub fn moves(
        &mut self,
        state: u32,
        care: Function,
        moves: &mut Vec<Move>,
    ) -> Result<(), Limit> {
        let Some(mut memory) = self.memory.take() else { return self.steps(state, care, moves) };
        let mut steps = Vec::new();
        let mut follow = || {
            self.tell_of_new_sets(&mut memory)?;
            let remembered = memory.cube(state, &mut self.bdd)?;
            let care = self.bdd.and(care, remembered)?;
            self.steps(memory.formulas(state), care, &mut steps)?;
            self.tell_of_new_sets(&mut memory)?;
            memory.follow(state, &steps, &mut self.bdd, moves)
        };
        let result = follow();
        self.memory = Some(memory);
        result
    }

    fn tell_of_new_sets(&mut self, memory: &mut Memory) -> Result<(), Limit> {
        for set in memory.known_sets()..self.states.len() {
            let mut cells = Vec::new();
            for variable in self.pool.settled(&self.states[set as u32]) {
                self.bdd.meter.tick(64)?;
                let terms = self.expansion(self.pool.recalled(variable).expect("it is hidden"))?;
                cells.push((variable, terms.iter().next().map_or(Function::FALSE, |it| it.label)));
            }
            memory.add_set(&cells)?;
        }
        Ok(())
    }

    /// [`moves`](Self::moves), between sets of formulas.
    fn steps(&mut self, set: u32, care: Function, moves: &mut Vec<Move>) -> Result<(), Limit> {
        let formulas = self.states[set].to_vec();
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
        // `G F g` makes one attempt at `g` at a time.
        let mut busy = Vec::from_iter(due.iter().map(|id| self.owners[id.index()]));
        sort_unique(&mut busy);
        for id in due {
            let goal =
                self.pool.recurring_guarantee(id).filter(|_| busy.binary_search(&id).is_ok());
            factors.push(if goal.is_some() {
                Rc::new(self.again(id, goal))
            } else {
                self.expansion(id)?
            });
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

    /// The formulas that one of `formulas` expands to anyway, sorted. A set of formulas can do without
    /// those. Mere implication would not be enough, since it could hide a promise.
    fn contained(&self, formulas: &[Id]) -> Vec<Id> {
        let body = |id: Id| match self.pool.node(id) {
            Node::Release(_, body) | Node::StrongRelease(_, body) => self.pool.conjuncts(body),
            _ => Default::default(),
        };
        let (mut open, mut found) =
            (Vec::from_iter(formulas.iter().flat_map(|&id| body(id))), BTreeSet::new());
        while let Some(id) = open.pop() {
            if found.insert(id) {
                open.extend(body(id));
            }
        }
        found.into_iter().collect()
    }

    fn state_of(&mut self, formulas: &mut Vec<Id>) -> Result<u32, Limit> {
        let contained = self.contained(formulas);
        self.bdd.meter.tick(16 + 8 * (formulas.len() + contained.len()))?;
        formulas.retain(|id| contained.binary_search(id).is_err());
        self.windows.keep_strongest(formulas);
        Ok(self.states.intern(formulas)?.0)
    }

    /// The term that puts `id` off, with the promise of a `goal`.
    fn again(&self, id: Id, goal: Option<Id>) -> Terms {
        let promise = goal.and_then(|goal| self.goals.find(goal)).map(Duty::promise);
        Terms::single(Function::TRUE, promise.into_iter().chain([Duty::next(id)]))
    }

    fn expansion(&mut self, root: Id) -> Result<Rc<Terms>, Limit> {
        let mut stack = Vec::new();
        loop {
            if let Some(known) = &self.expansions[root.index()] {
                return Ok(known.clone());
            }
            let id = stack.pop().unwrap_or(root);
            let node = self.pool.node(id);
            let needed = match &node {
                Node::Next(_) => Default::default(),
                Node::Or(cases) if goal_of(self.pool, id).is_some() => {
                    cases.iter().map(|&it| self.pool.under_eventually(it).unwrap_or(it)).collect()
                }
                _ => node.clone().operands(),
            };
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
        let goal = goal_of(self.pool, id);
        let again = self.again(id, goal);
        let (contained, bdd) = (self.contained(&[id]), &mut self.bdd);
        bdd.meter.tick(8 * contained.len())?;
        match *node {
            Node::Constant(value) => Ok(Terms::single(Function::constant(value), [])),
            Node::Literal(variable, value) => {
                Ok(Terms::single(bdd.variable(variable)?.negated_if(!value), []))
            }
            Node::Next(f) => Ok(Terms::single(
                Function::TRUE,
                self.pool.conjuncts(f).into_iter().map(Duty::next),
            )),
            Node::And(_) => Terms::product_of(operands, bdd),
            Node::Or(_) => Terms::sum_of(
                operands.iter().map(|terms| &**terms).chain(goal.map(|_| &again)),
                bdd,
            ),
            Node::Until(..) | Node::WeakUntil(..) => {
                Terms::sum_of([&*operands[1], &operands[0].times(&again, bdd)?], bdd)
            }
            Node::Release(..) | Node::StrongRelease(..) => {
                let later = operands[1].without(&contained, bdd)?.times(&again, bdd)?;
                Terms::sum_of([&operands[1].times(&operands[0], bdd)?, &later], bdd)
            }
        }
    }
}
