//! Formulas in negation normal form, simplified as they are built.
//!
//! A formula and its negation share a node, so each rule of rewriting also does the work of its dual.
//! Building a formula fails only if the budget runs out.

#![allow(clippy::missing_errors_doc)]

mod implication;
mod lower;
mod order;
mod past;
mod rules;
#[cfg(test)]
mod tests;

pub use order::proposition_order;

use std::ops::Not;

use omegakit_automata_core::{Alphabet, Budget, Limit};
use omegakit_support::{Charged, Interner, Meter, sort_unique};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use past::Recall;
use rules::RULES;

/// Rewriting and implication look this far into a formula, which bounds their recursion.
const MOST_DEPTH: u32 = 24;

/// One new operator has at most so many other formulas rewritten, which keeps the whole work linear.
const MOST_REWRITINGS: u32 = 256;

/// A formula of a [`Pool`]: twice the number of its node, and one more for the negation of that.
/// Operands have lower nodes than their formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

impl Id {
    /// `true`, in every pool.
    pub const TRUE: Self = Self(0);
    /// `false`, in every pool.
    pub const FALSE: Self = Self(1);

    /// Its position, for arrays of [`Pool::count`] entries.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether it is the negation of its stored node.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its negation if `condition` holds, and else itself.
    #[inline]
    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }
}

impl Not for Id {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A short list of formulas.
pub type Operands = SmallVec<[Id; 4]>;

/// `F g` is `true U g`, and `G g` is `false R g`. `And` and `Or` have at least two operands, none of
/// their own kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// `true` or `false`.
    Constant(bool),
    /// The position of a proposition in the alphabet, or a [hidden](Pool::recalled) one, and the value that it
    /// must have.
    Literal(u32, bool),
    /// All of them hold.
    And(Operands),
    /// At least one holds.
    Or(Operands),
    /// `X f`.
    Next(Id),
    /// `f U g`: `g` holds at some point, and `f` at all points before.
    Until(Id, Id),
    /// `f W g`: `f U g`, or `f` for ever.
    WeakUntil(Id, Id),
    /// `f R g`: `g` holds up to and including the first `f`, or for ever.
    Release(Id, Id),
    /// `f M g`: `f R g`, where `f` must come.
    StrongRelease(Id, Id),
}

impl Node {
    /// Its direct subformulas, from left to right.
    pub fn operands(self) -> Operands {
        match self {
            Self::Constant(_) | Self::Literal(..) => Operands::new(),
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Next(f) => Operands::from_slice(&[f]),
            Self::Until(f, g)
            | Self::WeakUntil(f, g)
            | Self::Release(f, g)
            | Self::StrongRelease(f, g) => Operands::from_slice(&[f, g]),
        }
    }
}

/// What the syntax of a formula tells of its language.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// `F f` means `f`.
    pub is_eventual: bool,
    /// `G f` means `f`.
    pub is_universal: bool,
    /// Every word that fails it has a prefix that shows so.
    pub is_safety: bool,
    /// Every word that satisfies it has a prefix that shows so.
    pub is_guarantee: bool,
    /// A Boolean combination of those two kinds.
    pub is_obligation: bool,
    /// It does not depend on later letters.
    pub is_boolean: bool,
    /// One bit for each of its propositions, which share bits beyond 64.
    variables: u64,
}

impl Class {
    /// No prefix matters to it, so checking it can wait.
    pub fn is_suspendable(self) -> bool {
        self.is_eventual && self.is_universal
    }
}

/// The first item of a stored node; its operands follow.
const CONSTANT: Id = Id(0);
const ATOM: Id = Id(1);
const AND: Id = Id(2);
const NEXT: Id = Id(3);
const UNTIL: Id = Id(4);
const WEAK_UNTIL: Id = Id(5);

/// The formulas of one operation.
#[derive(Debug)]
pub struct Pool {
    /// The propositions that literals refer to.
    pub alphabet: Alphabet,
    nodes: Charged<Interner<Id>>,
    classes: Charged<Vec<Class>>,
    recalls: Charged<Vec<Recall>>,
    implications: Charged<FxHashMap<(Id, Id), bool>>,
    /// One bit for each of the [`RULES`] that may apply.
    enabled: u64,
    /// The nodes that rules have asked for, and what each became. Rules come to one node in many ways.
    questions: Charged<Interner<Id>>,
    answers: Charged<Vec<Option<Id>>>,
    depth: u32,
    rewritings: u32,
    /// Counts the work of building and rewriting.
    pub meter: Meter,
}

impl Pool {
    /// A pool with the same formulas under the same ids, and the same budget.
    ///
    /// # Errors
    /// Fails if there is no memory for it.
    pub fn copy(&self) -> Result<Self, Limit> {
        let budget = self.meter.budget();
        Ok(Self {
            alphabet: self.alphabet.clone(),
            nodes: Charged::adopt(self.nodes.clone(), budget)?,
            classes: self.classes.try_clone()?,
            recalls: self.recalls.try_clone()?,
            implications: Charged::adopt(self.implications.clone(), budget)?,
            questions: Charged::adopt(self.questions.clone(), budget)?,
            answers: self.answers.try_clone()?,
            meter: Meter::new(budget),
            ..*self
        })
    }

    /// A pool that rewrites by the [`RULES`] whose bits are set in `rules`.
    pub fn new(alphabet: Alphabet, rules: u64, budget: &Budget) -> Result<Self, Limit> {
        let mut pool = Self {
            alphabet,
            nodes: Charged::new(budget),
            classes: Charged::new(budget),
            recalls: Charged::new(budget),
            implications: Charged::new(budget),
            enabled: rules,
            questions: Charged::new(budget),
            answers: Charged::new(budget),
            depth: 0,
            rewritings: 0,
            meter: Meter::new(budget),
        };
        pool.store(&[CONSTANT])?;
        Ok(pool)
    }

    /// One more than the highest [`Id::index`].
    pub fn count(&self) -> usize {
        2 * self.nodes.len()
    }

    /// The outermost operator of `id`, with a negation pushed into the operands.
    #[inline]
    pub fn node(&self, id: Id) -> Node {
        match (&self.nodes[id.0 / 2], id.is_negated()) {
            (&[ATOM, variable], negated) => Node::Literal(variable.0, !negated),
            ([AND, operands @ ..], false) => Node::And(operands.into()),
            ([AND, operands @ ..], true) => Node::Or(operands.iter().map(|&it| !it).collect()),
            (&[NEXT, f], negated) => Node::Next(f.negated_if(negated)),
            (&[UNTIL, f, g], false) => Node::Until(f, g),
            (&[UNTIL, f, g], true) => Node::Release(!f, !g),
            (&[WEAK_UNTIL, f, g], false) => Node::WeakUntil(f, g),
            (&[WEAK_UNTIL, f, g], true) => Node::StrongRelease(!f, !g),
            (_, negated) => Node::Constant(!negated),
        }
    }

    /// What the syntax of `id` tells of its language.
    #[inline]
    pub fn class(&self, id: Id) -> Class {
        let class = self.classes[id.index() / 2];
        let dual = Class {
            is_eventual: class.is_universal,
            is_universal: class.is_eventual,
            is_safety: class.is_guarantee,
            is_guarantee: class.is_safety,
            ..class
        };
        if id.is_negated() { dual } else { class }
    }

    /// Whether its syntax shows that every word of `id` has a prefix that is enough to satisfy it.
    #[must_use]
    pub fn is_guarantee(&self, id: Id) -> bool {
        self.class(id).is_guarantee
    }

    /// The operands of a conjunction, or else the formula itself. `true` has none.
    pub fn conjuncts(&self, id: Id) -> Operands {
        match self.node(id) {
            Node::Constant(true) => Operands::new(),
            Node::And(operands) => operands,
            _ => Operands::from_slice(&[id]),
        }
    }

    /// The operands of a disjunction, or else the formula itself. `false` has none.
    pub fn disjuncts(&self, id: Id) -> Operands {
        self.conjuncts(!id).into_iter().map(Id::not).collect()
    }

    /// The `g` of `F g`.
    pub fn under_eventually(&self, id: Id) -> Option<Id> {
        if let Node::Until(Id::TRUE, g) = self.node(id) { Some(g) } else { None }
    }

    /// The `g` of `G g`.
    pub fn under_always(&self, id: Id) -> Option<Id> {
        self.under_eventually(!id).map(Id::not)
    }

    /// The `g` of `G F g`, if it is a guarantee.
    pub fn recurring_guarantee(&self, id: Id) -> Option<Id> {
        self.under_eventually(self.under_always(id)?).filter(|&g| self.class(g).is_guarantee)
    }

    /// The subformulas of `roots`, each after its operands.
    pub fn closure(&self, roots: &[Id]) -> Vec<Id> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut all = Vec::from_iter(roots.iter().copied().filter(|&it| seen.insert(it)));
        let mut next = 0;
        while let Some(&id) = all.get(next) {
            all.extend(self.node(id).operands().into_iter().filter(|&it| seen.insert(it)));
            next += 1;
        }
        all.sort_unstable();
        all
    }

    fn store(&mut self, stored: &[Id]) -> Result<Id, Limit> {
        debug_assert!(stored[0] == ATOM || stored[1..].iter().all(|it| it.index() < self.count()));
        debug_assert!(stored[0] != AND || stored.len() > 2 && stored[1..].is_sorted());
        self.meter.tick(16 + stored.len())?;
        let (node, is_new) = self.nodes.intern(stored)?;
        if is_new {
            let operands = if stored[0] == ATOM { &[] } else { &stored[1..] };
            // What recalls a formula about the future may have any class.
            let is_open =
                stored[0] == ATOM && self.recall(stored[1].0).is_some_and(|it| !it.is_settled);
            let all = |holds: fn(Class) -> bool| {
                !is_open && operands.iter().all(|&it| holds(self.class(it)))
            };
            let is_eventual = match *stored {
                [UNTIL, f, g] => f == Id::TRUE || self.class(g).is_eventual,
                _ => stored[0] != ATOM && all(|it| it.is_eventual),
            };
            let is_safety = stored[0] != UNTIL && all(|it| it.is_safety);
            let is_guarantee = stored[0] != WEAK_UNTIL && all(|it| it.is_guarantee);
            let is_combination = stored[0] <= NEXT && all(|it| it.is_obligation);
            let own = if stored[0] == ATOM { 1 << (stored[1].0 % 64) } else { 0 };
            self.classes.push(Class {
                variables: operands.iter().fold(own, |all, &it| all | self.class(it).variables),
                is_eventual,
                is_universal: stored[0] != ATOM && all(|it| it.is_universal),
                is_safety,
                is_guarantee,
                is_obligation: is_safety || is_guarantee || is_combination,
                is_boolean: stored[0] <= AND && all(|it| it.is_boolean),
            })?;
        }
        Ok(Id(2 * node))
    }

    /// The proposition at position `variable` of the alphabet.
    pub fn atom(&mut self, variable: u32) -> Result<Id, Limit> {
        self.store(&[ATOM, Id(variable)])
    }

    /// The conjunction. Like all that follow, it may return any simpler formula that means the same.
    pub fn and(&mut self, operands: &[Id]) -> Result<Id, Limit> {
        let mut flat = Vec::from_iter(operands.iter().flat_map(|&it| self.conjuncts(it)));
        sort_unique(&mut flat);
        match flat[..] {
            [] => Ok(Id::TRUE),
            [only] => Ok(only),
            [Id::FALSE, ..] => Ok(Id::FALSE),
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(Id::FALSE),
            _ => self.simplified(&Node::And(flat[..].into()), &[&[AND], &flat[..]].concat()),
        }
    }

    /// The disjunction.
    pub fn or(&mut self, operands: &[Id]) -> Result<Id, Limit> {
        Ok(!self.and(&Operands::from_iter(operands.iter().map(|&it| !it)))?)
    }

    /// `X f`.
    pub fn next(&mut self, f: Id) -> Result<Id, Limit> {
        let plain = f.negated_if(f.is_negated());
        if plain == Id::TRUE {
            return Ok(f);
        }
        Ok(self.simplified(&Node::Next(plain), &[NEXT, plain])?.negated_if(f.is_negated()))
    }

    /// `f U g`.
    pub fn until(&mut self, f: Id, g: Id) -> Result<Id, Limit> {
        if g <= Id::FALSE || f == Id::FALSE || f == g {
            return Ok(g);
        }
        self.simplified(&Node::Until(f, g), &[UNTIL, f, g])
    }

    /// `f W g`.
    pub fn weak_until(&mut self, f: Id, g: Id) -> Result<Id, Limit> {
        match (f, g) {
            (Id::TRUE, _) | (_, Id::TRUE) => Ok(Id::TRUE),
            (_, Id::FALSE) => self.always(f),
            _ if f == Id::FALSE || f == g => Ok(g),
            _ => self.simplified(&Node::WeakUntil(f, g), &[WEAK_UNTIL, f, g]),
        }
    }

    /// `f R g`.
    pub fn release(&mut self, f: Id, g: Id) -> Result<Id, Limit> {
        Ok(!self.until(!f, !g)?)
    }

    /// `f M g`.
    pub fn strong_release(&mut self, f: Id, g: Id) -> Result<Id, Limit> {
        Ok(!self.weak_until(!f, !g)?)
    }

    /// `F g`.
    pub fn eventually(&mut self, g: Id) -> Result<Id, Limit> {
        self.until(Id::TRUE, g)
    }

    /// `G g`.
    pub fn always(&mut self, g: Id) -> Result<Id, Limit> {
        self.release(Id::FALSE, g)
    }

    /// What the first rule that applies makes of `node`, or else `node` itself.
    fn simplified(&mut self, node: &Node, stored: &[Id]) -> Result<Id, Limit> {
        if self.depth == 0 {
            self.rewritings = 0;
            return self.rewritten(node, stored);
        }
        let question = self.questions.intern(stored)?.0 as usize;
        self.answers.pad(question + 1, None)?;
        if let Some(known) = self.answers[question] {
            return self.meter.tick(16 + stored.len()).map(|()| known);
        } else if self.depth == MOST_DEPTH || self.rewritings == MOST_REWRITINGS {
            return self.store(stored);
        }
        self.rewritings += 1;
        let answer = self.rewritten(node, stored)?;
        self.answers[question] = Some(answer);
        Ok(answer)
    }

    fn rewritten(&mut self, node: &Node, stored: &[Id]) -> Result<Id, Limit> {
        let enabled = self.enabled;
        for (_, (_, rule)) in RULES.iter().enumerate().filter(|it| enabled >> it.0 & 1 == 1) {
            self.depth += 1;
            let result = rule(self, node);
            self.depth -= 1;
            if let Some(id) = result? {
                return Ok(id);
            }
        }
        self.store(stored)
    }
}
