//! Formulas of finite words with few operators. The rules of `Pool` hold for infinite words only.

use std::ops::Not;

use omegakit_automata_core::{Alphabet, Budget, Error, Limit};
use omegakit_logic::internal::{proposition_order, subformulas};
use omegakit_logic::{Binary, Formula, Unary, View};
use omegakit_support::{Charged, Meter, Numbering};
use rustc_hash::FxHashSet;

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

impl Term {
    const TRUE: Self = Self(0);
    const FALSE: Self = Self(1);

    pub(super) fn at(index: usize) -> Self {
        Self(2 * index as u32)
    }

    /// The position of its node, which comes after those of its operands.
    pub(super) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    True,
    /// A proposition of the alphabet, or after those a hidden one, which recalls a term from the last position.
    Atom(u32),
    And(Term, Term),
    Xor(Term, Term),
    /// There is a next position, and the operand holds there.
    Next(Term),
    Until(Term, Term),
}

/// A formula and its subformulas, each once.
pub(super) struct Terms {
    pub(super) alphabet: Alphabet,
    pub(super) root: Term,
    nodes: Charged<Numbering<Node>>,
    /// For each node, whether it is free of `Until`.
    is_bounded: Vec<bool>,
    /// For each hidden proposition, the term that holds just if it has the right values.
    definitions: Vec<Term>,
    meter: Meter,
}

impl Terms {
    pub(super) fn of(formula: &Formula, budget: &Budget) -> Result<Self, Error> {
        let mut terms = Self {
            alphabet: Alphabet::propositions(proposition_order(formula))?,
            root: Term::TRUE,
            nodes: Charged::new(budget),
            is_bounded: Vec::new(),
            definitions: Vec::new(),
            meter: Meter::new(budget),
        };
        terms.add(Node::True)?;
        let mut lowered = Vec::new();
        for (subformula, operands) in subformulas(formula) {
            let operands = operands.map(|it| lowered.get(it).copied().unwrap_or(Term::TRUE));
            terms.root = terms.lower(subformula.view(), operands)?;
            lowered.push(terms.root);
        }
        Ok(terms)
    }

    pub(super) fn nodes(&self) -> &[Node] {
        self.nodes.keys()
    }

    /// The number of propositions, with the hidden ones.
    pub(super) fn variable_count(&self) -> usize {
        self.alphabet.names().len() + self.definitions.len()
    }

    /// Adds to a conjunction the definitions of the hidden propositions that it depends on.
    pub(super) fn add_definitions(&self, roots: &mut Vec<Term>) {
        let mut open = if self.definitions.is_empty() { Vec::new() } else { roots.clone() };
        let (visible, mut seen) = (self.alphabet.names().len(), FxHashSet::default());
        while let Some(term) = open.pop() {
            match self.nodes()[term.index()] {
                _ if !seen.insert(term.index()) => {}
                Node::Atom(position) if position as usize >= visible => {
                    let definition = self.definitions[position as usize - visible];
                    roots.push(definition);
                    open.push(definition);
                }
                _ => open.extend(self.operands(term.index())),
            }
        }
    }

    /// Whether `term` looks only a fixed number of positions ahead.
    pub(super) fn is_bounded(&self, term: Term) -> bool {
        self.is_bounded[term.index()]
    }

    /// The operands of the node at `index`. Those of a conjunction are no conjunctions themselves.
    pub(super) fn operands(&self, index: usize) -> Vec<Term> {
        match self.nodes()[index] {
            Node::True | Node::Atom(_) => Vec::new(),
            Node::And(..) => self.conjuncts(Term::at(index)),
            Node::Next(operand) => vec![operand],
            Node::Xor(left, right) | Node::Until(left, right) => vec![left, right],
        }
    }

    fn conjuncts(&self, term: Term) -> Vec<Term> {
        let (mut open, mut seen, mut conjuncts) = (vec![term], FxHashSet::default(), Vec::new());
        while let Some(term) = open.pop() {
            match self.nodes()[term.index()] {
                _ if !seen.insert(term) => {}
                Node::And(left, right) if !term.is_negated() => open.extend([right, left]),
                _ => conjuncts.push(term),
            }
        }
        conjuncts
    }

    fn lower(&mut self, view: View<'_>, [f, g]: [Term; 2]) -> Result<Term, Error> {
        Ok(match view {
            View::Constant(true) => Term::TRUE,
            View::Constant(false) => Term::FALSE,
            View::Atom(name) => {
                self.add(Node::Atom(self.alphabet.index_of(name).unwrap_or_default() as u32))?
            }
            View::Unary(Unary::Not, _) => !f,
            View::Unary(Unary::StrongNext, _) => self.add(Node::Next(f))?,
            View::Unary(Unary::Next, _) => !self.add(Node::Next(!f))?,
            View::Unary(Unary::Eventually, _) => !self.always(!f)?,
            View::Unary(Unary::Always, _) => self.always(f)?,
            View::Binary(Binary::And, ..) => self.and(f, g)?,
            View::Binary(Binary::Or, ..) => !self.and(!f, !g)?,
            View::Binary(Binary::Implies, ..) => !self.and(f, !g)?,
            View::Binary(Binary::Xor, ..) => self.add(Node::Xor(f, g))?,
            View::Binary(Binary::Iff, ..) => !self.add(Node::Xor(f, g))?,
            View::Binary(Binary::Until, ..) => self.until(f, g)?,
            View::Binary(Binary::Release, ..) => !self.until(!f, !g)?,
            View::Binary(Binary::WeakUntil, ..) => {
                let neither = self.and(!f, !g)?;
                !self.until(!g, neither)?
            }
            View::Binary(Binary::StrongRelease, ..) => {
                let both = self.and(f, g)?;
                self.until(g, both)?
            }
            View::Unary(Unary::Yesterday, _) => self.recall(|_, _| Ok(f))?.0,
            View::Unary(Unary::WeakYesterday, _) => !self.recall(|_, _| Ok(!f))?.0,
            View::Unary(Unary::Once, _) => self.since(Term::TRUE, f)?,
            View::Unary(Unary::Historically, _) => !self.since(Term::TRUE, !f)?,
            View::Binary(Binary::Since, ..) => self.since(f, g)?,
            View::Binary(Binary::Triggered, ..) => !self.since(!f, !g)?,
            _ => return Err(Error::Invalid("this operator is for infinite words only".into())),
        })
    }

    /// A new hidden proposition, and the term that it recalls, which is `built` from it.
    fn recall(
        &mut self,
        built: impl FnOnce(&mut Self, Term) -> Result<Term, Limit>,
    ) -> Result<(Term, Term), Limit> {
        let hidden = self.add(Node::Atom(self.variable_count() as u32))?;
        let operand = built(self, hidden)?;
        let [set, reset] = [self.add(Node::Next(hidden))?, self.add(Node::Next(!hidden))?];
        let [invented, forgotten] = [self.and(!operand, set)?, self.and(operand, reset)?];
        let is_right = self.and(!invented, !forgotten)?;
        let fails = self.until(Term::TRUE, !is_right)?;
        let definition = self.and(!hidden, !fails)?;
        self.definitions.push(definition);
        Ok((hidden, operand))
    }

    fn since(&mut self, f: Term, g: Term) -> Result<Term, Limit> {
        let unfolded = |terms: &mut Self, earlier: Term| {
            let goes_on = terms.and(f, earlier)?;
            Ok(!terms.and(!g, !goes_on)?)
        };
        Ok(self.recall(unfolded)?.1)
    }

    fn add(&mut self, node: Node) -> Result<Term, Limit> {
        self.meter.tick(16)?;
        let index = self.nodes.number(node)?;
        if index as usize == self.is_bounded.len() {
            self.is_bounded.push(match node {
                Node::True | Node::Atom(_) => true,
                Node::Next(operand) => self.is_bounded(operand),
                Node::And(f, g) | Node::Xor(f, g) => self.is_bounded(f) && self.is_bounded(g),
                Node::Until(..) => false,
            });
        }
        Ok(Term(2 * index))
    }

    fn and(&mut self, f: Term, g: Term) -> Result<Term, Limit> {
        match (f.min(g), f.max(g)) {
            (Term::TRUE, other) => Ok(other),
            (f, g) if f == Term::FALSE || f == !g => Ok(Term::FALSE),
            (f, g) if f == g => Ok(f),
            (f, g) => self.add(Node::And(f, g)),
        }
    }

    fn until(&mut self, f: Term, g: Term) -> Result<Term, Limit> {
        let repeats = matches!(self.nodes()[g.index()], Node::Until(inner, _) if inner == f);
        if g.index() == 0 || f == Term::FALSE || f == g || repeats && !g.is_negated() {
            return Ok(g);
        }
        self.add(Node::Until(f, g))
    }

    /// Each unbounded conjunct gets a `G` of its own, and so is minimised on its own. The bounded ones stay
    /// together: they describe one step of a system, and each keeps the others from many states.
    fn always(&mut self, f: Term) -> Result<Term, Limit> {
        let (mut bounded, mut all) = (Term::TRUE, Term::TRUE);
        for conjunct in if self.is_bounded(f) { vec![f] } else { self.conjuncts(f) } {
            if self.is_bounded(conjunct) {
                bounded = self.and(bounded, conjunct)?;
            } else {
                let fails = self.until(Term::TRUE, !conjunct)?;
                all = self.and(all, !fails)?;
            }
        }
        let fails = self.until(Term::TRUE, !bounded)?;
        self.and(all, !fails)
    }
}
