//! What a formula asks of the current letter and of the rest of the word, as a decision diagram.
//!
//! The variables are the propositions, one that says that the word ends here, and the *obligations*: each says
//! that an atom or a temporal subformula holds at the next position.
//! Hidden propositions are no part of a letter, and are quantified away.

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_bdd::{Bdd, Function, MOST_VARIABLES, Substitution};

use super::normal::{Node, Term, Terms};

/// The order of the variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// The propositions by their positions, the end, the obligations: a letter leads to its successor.
    LetterFirst,
    /// The end, and then each obligation near its propositions: independent parts stay apart.
    Interleaved,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Proposition(usize),
    End,
    Obligation(usize),
}

/// Which functions of a node are needed.
#[derive(Clone, Copy, Default)]
struct Need {
    now: bool,
    next: bool,
}

pub(super) struct Unfolding {
    pub(super) bdd: Bdd,
    /// The variable of each proposition.
    pub(super) propositions: Vec<u32>,
    /// The variable that holds at the last position, where no obligation matters.
    pub(super) end: u32,
    /// The variable of each obligation, and what that asks when its position has come.
    pub(super) obligations: Vec<(u32, Function)>,
    /// The conjunction of the hidden propositions, if the letter comes first.
    hidden: Function,
    advance: Substitution,
    now: Vec<Function>,
}

fn value(functions: &[Function], term: Term) -> Function {
    functions[term.index()].negated_if(term.is_negated())
}

impl Unfolding {
    /// Unfolds the `roots`, and what they leave for later positions.
    pub(super) fn new(
        terms: &Terms,
        roots: impl IntoIterator<Item = Term>,
        layout: Layout,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (mut bdd, nodes) = (Bdd::new(budget), terms.nodes());
        let needs = needs(terms, roots, &mut bdd)?;
        let (mut propositions, mut end) = (vec![0; terms.variable_count()], 0);
        let mut owners = Vec::new();
        let [mut now, mut next] = [(); 2].map(|()| vec![Function::TRUE; nodes.len()]);
        for (number, variable) in (0..).zip(variables(terms, &needs, layout)) {
            match variable {
                Variable::Proposition(position) => propositions[position] = number,
                Variable::End => end = number,
                Variable::Obligation(index) => {
                    next[index] = bdd.variable(number)?;
                    owners.push((number, index));
                }
            }
        }
        if owners.len() > MOST_VARIABLES {
            return Err(Error::Invalid(format!(
                "a formula of finite words may have at most {MOST_VARIABLES} temporal subformulas"
            )));
        }
        let goes_on = !bdd.variable(end)?;
        for (index, (&node, need)) in nodes.iter().zip(needs).enumerate() {
            match node {
                Node::And(..) | Node::Xor(..) => {
                    for (is_needed, functions) in [(need.now, &mut now), (need.next, &mut next)] {
                        if is_needed {
                            functions[index] = connective(&mut bdd, terms, index, functions)?;
                        }
                    }
                }
                Node::Atom(position) if need.now => {
                    now[index] = bdd.variable(propositions[position as usize])?;
                }
                Node::Next(f) if need.now => now[index] = bdd.and(goes_on, value(&next, f))?,
                Node::Until(f, g) if need.now => {
                    // `g` implies `f U g`. Saying so leaves `a U (b U ...)` a state for each level, not each subset.
                    if matches!(nodes[g.index()], Node::Until(..)) {
                        next[index] = bdd.or(next[index], value(&next, g))?;
                    }
                    let later = bdd.and(goes_on, next[index])?;
                    let waits = bdd.and(value(&now, f), later)?;
                    now[index] = bdd.or(value(&now, g), waits)?;
                }
                _ => {}
            }
        }
        let obligations = Vec::from_iter(owners.iter().map(|&(own, index)| (own, now[index])));
        let advance = bdd.substitution(obligations.iter().copied());
        let hidden = propositions[terms.alphabet.names().len()..].iter().map(|&it| (it, true));
        let hidden = bdd.cube(hidden.filter(|_| layout == Layout::LetterFirst))?;
        Ok(Self { bdd, propositions, end, obligations, hidden, advance, now })
    }

    /// What the conjunction of some roots asks.
    pub(super) fn of(&mut self, roots: &[Term]) -> Result<Function, Limit> {
        let asked = conjunction(&mut self.bdd, roots, &self.now)?;
        self.bdd.exists(asked, self.hidden)
    }

    /// What a function of obligations asks when their position has come.
    pub(super) fn advance(&mut self, obligations: Function) -> Result<Function, Limit> {
        let asked = self.bdd.substitute(obligations, &self.advance)?;
        self.bdd.exists(asked, self.hidden)
    }
}

fn conjunction(bdd: &mut Bdd, terms: &[Term], functions: &[Function]) -> Result<Function, Limit> {
    Ok(!bdd.any(&mut terms.iter().map(|&it| !value(functions, it)).collect())?)
}

fn connective(
    bdd: &mut Bdd,
    terms: &Terms,
    index: usize,
    functions: &[Function],
) -> Result<Function, Limit> {
    match terms.nodes()[index] {
        Node::Xor(f, g) => bdd.xor(value(functions, f), value(functions, g)),
        _ => conjunction(bdd, &terms.operands(index), functions),
    }
}

fn needs(
    terms: &Terms,
    roots: impl IntoIterator<Item = Term>,
    bdd: &mut Bdd,
) -> Result<Vec<Need>, Limit> {
    let mut needs = vec![Need::default(); terms.nodes().len()];
    roots.into_iter().for_each(|root| needs[root.index()].now = true);
    for (index, node) in terms.nodes().iter().enumerate().rev() {
        let own = needs[index];
        if !own.now && !own.next {
            continue;
        }
        let (own, inner) = match node {
            Node::And(..) | Node::Xor(..) => (own, own),
            Node::Until(..) => (Need { now: true, next: true }, Need { now: true, next: false }),
            _ => (Need { now: true, ..own }, Need { now: false, next: true }),
        };
        needs[index] = own;
        for operand in terms.operands(index) {
            bdd.meter.tick(8)?;
            needs[operand.index()].now |= inner.now;
            needs[operand.index()].next |= inner.next;
        }
    }
    Ok(needs)
}

/// All variables in order. An obligation goes by the last proposition that it mentions.
fn variables(terms: &Terms, needs: &[Need], layout: Layout) -> impl Iterator<Item = Variable> {
    let is_late = layout == Layout::LetterFirst;
    let mut all = vec![(is_late, 0, Variable::End)];
    let (positions, visible) = (0..terms.variable_count(), terms.alphabet.names().len());
    all.extend(positions.map(|it| (is_late && it >= visible, it + 1, Variable::Proposition(it))));
    let mut ranks = Vec::<usize>::new();
    for (index, &node) in terms.nodes().iter().enumerate() {
        ranks.push(match node {
            Node::True => 0,
            Node::Atom(position) => position as usize + 1,
            Node::Next(f) => ranks[f.index()],
            Node::And(f, g) | Node::Xor(f, g) | Node::Until(f, g) => {
                ranks[f.index()].max(ranks[g.index()])
            }
        });
        if needs[index].next && matches!(node, Node::Atom(_) | Node::Next(_) | Node::Until(..)) {
            all.push((is_late, ranks[index], Variable::Obligation(index)));
        }
    }
    all.sort_unstable();
    all.into_iter().map(|it| it.2)
}
