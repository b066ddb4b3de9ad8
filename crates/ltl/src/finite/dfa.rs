//! Complete deterministic automata whose transitions are multi-terminal decision diagrams.
//!
//! A leaf tells the successor, and whether the word may end with the letter just read. So a state stands for a
//! set of words that are not empty.

use omegakit_automata_core::{Budget, Limit};
use omegakit_bdd::{Function, NO_VARIABLE};
use omegakit_support::{Charged, FixedBitSet, Meter, Numbering};
use rustc_hash::FxHashMap;

use super::unfolding::Unfolding;

/// The states of no word and of all words. Every automaton has them.
pub(super) const NOTHING: u32 = 0;
const EVERYTHING: u32 = 1;

/// A leaf, or the position of a [`Branch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Diagram(u32);

impl Diagram {
    const LEAF: u32 = 1 << 31;
    pub(super) const REJECT: Self = Self::leaf(NOTHING, false);
    const ACCEPT: Self = Self::leaf(EVERYTHING, true);

    pub(super) const fn leaf(state: u32, accepts: bool) -> Self {
        Self(Self::LEAF | state << 1 | accepts as u32)
    }

    pub(super) fn branch(position: usize) -> Self {
        Self(position as u32)
    }

    pub(super) fn is_leaf(self) -> bool {
        self.0 >= Self::LEAF
    }

    /// Its number among the branches, or among the leaves.
    pub(super) fn index(self) -> usize {
        (self.0 & !Self::LEAF) as usize
    }

    pub(super) fn state(self) -> u32 {
        self.index() as u32 >> 1
    }

    pub(super) fn accepts(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub(super) proposition: u32,
    /// Where the proposition is false, and where it is true. Both come before this branch.
    pub(super) sides: [Diagram; 2],
}

pub(super) struct Dfa {
    pub(super) initial: u32,
    /// The diagram of each state.
    pub(super) roots: Charged<Vec<Diagram>>,
    pub(super) branches: Charged<Vec<Branch>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Xor,
}

impl Dfa {
    /// The automaton of all words.
    pub(super) fn everything(budget: &Budget) -> Result<Self, Limit> {
        let mut roots = Charged::<Vec<_>>::new(budget);
        roots.extend([Diagram::REJECT, Diagram::ACCEPT])?;
        Ok(Self { initial: EVERYTHING, roots, branches: Charged::new(budget) })
    }

    /// The automaton of a function of `unfolding`, which has the letter first. States that unfold alike are one.
    pub(super) fn explore(
        unfolding: &mut Unfolding,
        start: Function,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (states, known) = (Charged::new(budget), Charged::new(budget));
        let mut search = Exploration { unfolding, dfa: Self::everything(budget)?, states, known };
        for function in [Function::FALSE, Function::TRUE, start] {
            search.dfa.initial = search.states.number(function)?;
        }
        while let Some(function) = search.states.key(search.dfa.roots.len()) {
            let root = search.diagram(function)?;
            search.dfa.roots.push(root)?;
        }
        Ok(search.dfa)
    }

    pub(super) fn product(
        &self,
        other: &Self,
        connective: Connective,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut product = Product {
            operands: [self, other],
            connective,
            dfa: Self::everything(budget)?,
            pairs: Charged::new(budget),
            known: Charged::new(budget),
            meter: Meter::new(budget),
        };
        product.known.room(self.branches.len().max(other.branches.len()))?;
        product.dfa.initial = product.state(self.initial, other.initial)?;
        while let Some((left, right)) = product.pairs.key(product.dfa.roots.len() - 2) {
            let root = product.diagram(self.roots[left as usize], other.roots[right as usize])?;
            product.dfa.roots.push(root)?;
        }
        Ok(product.dfa)
    }

    pub(super) fn try_clone(&self) -> Result<Self, Limit> {
        let (roots, branches) = (self.roots.try_clone()?, self.branches.try_clone()?);
        Ok(Self { initial: self.initial, roots, branches })
    }

    pub(super) fn negated_if(mut self, condition: bool) -> Self {
        if condition {
            let opposite = |state: u32| state ^ u32::from(state <= EVERYTHING);
            let sides = self.branches.iter_mut().flat_map(|it| &mut it.sides);
            for leaf in self.roots[2..].iter_mut().chain(sides).filter(|it| it.is_leaf()) {
                *leaf = Diagram::leaf(opposite(leaf.state()), !leaf.accepts());
            }
            self.initial = opposite(self.initial);
        }
        self
    }

    pub(super) fn size(&self) -> usize {
        self.roots.len() + self.branches.len()
    }

    /// Among `count` propositions, those that it looks at.
    pub(super) fn support(&self, count: usize) -> FixedBitSet {
        let mut support = FixedBitSet::with_capacity(count);
        support.extend(self.branches.iter().map(|it| it.proposition as usize));
        support
    }

    /// Whether it does no more than forbid some letters.
    pub(super) fn is_invariant(&self) -> bool {
        let allowed = [Diagram::REJECT, Diagram::leaf(self.initial, true)];
        self.branches
            .iter()
            .flat_map(|it| it.sides)
            .all(|it| !it.is_leaf() || allowed.contains(&it))
    }

    fn top(&self, diagram: Diagram) -> Branch {
        match diagram.is_leaf() {
            true => Branch { proposition: NO_VARIABLE, sides: [diagram; 2] },
            false => self.branches[diagram.index()],
        }
    }

    /// Equal branches may be stored twice, until the automaton is minimised.
    fn add_branch(&mut self, proposition: u32, sides: [Diagram; 2]) -> Result<Diagram, Limit> {
        if sides[0] == sides[1] {
            return Ok(sides[0]);
        } else if self.size() >= (Diagram::LEAF >> 3) as usize {
            return Err(Limit::Memory);
        }
        self.branches.push(Branch { proposition, sides })?;
        Ok(Diagram::branch(self.branches.len() - 1))
    }
}

struct Exploration<'a> {
    unfolding: &'a mut Unfolding,
    dfa: Dfa,
    states: Charged<Numbering<Function>>,
    known: Charged<FxHashMap<Function, Diagram>>,
}

impl Exploration<'_> {
    fn diagram(&mut self, function: Function) -> Result<Diagram, Limit> {
        if let Some(&known) = self.known.get(&function) {
            return Ok(known);
        }
        let Unfolding { bdd, end, .. } = self.unfolding;
        bdd.meter.tick(16)?;
        let node = bdd.node(function);
        let diagram = if node.variable < *end {
            let sides = [self.diagram(node.low)?, self.diagram(node.high)?];
            self.dfa.add_branch(node.variable, sides)?
        } else {
            let [rest, at_end] = bdd.cofactors(function, *end);
            let successor = self.unfolding.advance(rest)?;
            Diagram::leaf(self.states.number(successor)?, at_end == Function::TRUE)
        };
        self.known.insert(function, diagram).map(|()| diagram)
    }
}

struct Product<'a> {
    operands: [&'a Dfa; 2],
    connective: Connective,
    dfa: Dfa,
    /// The states after the two that every automaton has.
    pairs: Charged<Numbering<(u32, u32)>>,
    known: Charged<FxHashMap<(Diagram, Diagram), Diagram>>,
    meter: Meter,
}

impl Product<'_> {
    fn state(&mut self, left: u32, right: u32) -> Result<u32, Limit> {
        Ok(match (self.connective, left.min(right), left.max(right)) {
            (Connective::And, NOTHING, _) => NOTHING,
            (Connective::And, _, EVERYTHING) => EVERYTHING,
            (Connective::Xor, _, NOTHING | EVERYTHING) => left ^ right,
            _ => self.pairs.number((left, right))? + 2,
        })
    }

    fn diagram(&mut self, left: Diagram, right: Diagram) -> Result<Diagram, Limit> {
        let is_and = self.connective == Connective::And;
        if is_and && (left == Diagram::REJECT || right == Diagram::REJECT) {
            return Ok(Diagram::REJECT);
        }
        self.meter.tick(12)?;
        if left.is_leaf() && right.is_leaf() {
            let (one, other) = (left.accepts(), right.accepts());
            let accepts = if is_and { one && other } else { one != other };
            return Ok(Diagram::leaf(self.state(left.state(), right.state())?, accepts));
        } else if let Some(&known) = self.known.get(&(left, right)) {
            return Ok(known);
        }
        let tops = [self.operands[0].top(left), self.operands[1].top(right)];
        let proposition = tops[0].proposition.min(tops[1].proposition);
        let sides =
            |top: Branch, own| if top.proposition == proposition { top.sides } else { [own; 2] };
        let (lefts, rights) = (sides(tops[0], left), sides(tops[1], right));
        let sides = [self.diagram(lefts[0], rights[0])?, self.diagram(lefts[1], rights[1])?];
        let diagram = self.dfa.add_branch(proposition, sides)?;
        self.known.insert((left, right), diagram).map(|()| diagram)
    }
}
