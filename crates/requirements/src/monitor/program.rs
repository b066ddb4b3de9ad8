//! A formula as a list of few kinds of nodes, in which each bounded operator is one.

use omegakit_logic::internal::{Window, subformulas, windows};
use omegakit_logic::{Binary, Formula, View};

use super::signals::Signals;

/// A node or its negation. Operands come before their nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term {
    pub(super) node: usize,
    pub(super) is_negated: bool,
}

impl Term {
    pub(super) const TRUE: Self = Self { node: 0, is_negated: false };

    pub(super) fn negated_if(self, condition: bool) -> Self {
        Self { is_negated: self.is_negated != condition, ..self }
    }

    /// Its entry in a table that has one for each node and one for its negation.
    pub(super) fn of<T>(self, table: &[[T; 2]]) -> &T {
        &table[self.node][usize::from(self.is_negated)]
    }
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    True,
    /// The name and the number of a proposition.
    Atom(Formula, usize),
    And(Term, Term),
    Xor(Term, Term),
    /// The window, which is not dual, with its `stay` and its `goal`.
    Window(Window, Term, Term),
}

#[derive(Debug)]
pub(super) struct Program {
    /// The last is a step to the whole formula.
    pub(super) nodes: Vec<Node>,
    /// For each node, whether the rows so far settle its value.
    pub(super) is_settled: Vec<bool>,
}

impl Program {
    pub(super) fn new(formula: &Formula, signals: &Signals) -> Self {
        let all = subformulas(formula);
        let (mut windows, mut is_settled) = (windows(&all), Vec::<bool>::new());
        for (own, &(formula, [left, right])) in all.iter().enumerate() {
            let operator = Window::of_operator(&all, own);
            is_settled.push(match formula.view() {
                _ if operator.is_some_and(|it| !it.is_past) => false,
                View::Unary(..) => is_settled[left],
                View::Binary(..) => is_settled[left] && is_settled[right],
                _ => true,
            });
            // A past operator over the future remembers a formula for each of its steps, not a number.
            if !is_settled[own] && windows[own].is_some_and(|it| it.is_past) {
                windows[own] = operator;
            }
        }
        let mut is_used = vec![false; all.len()];
        is_used[all.len() - 1] = true;
        for own in (0..all.len()).rev() {
            let operands =
                windows[own].map_or(all[own].1, |it| [it.stay.unwrap_or(it.goal), it.goal]);
            let arity = match all[own].0.view() {
                View::Unary(..) if windows[own].is_none() => 1,
                View::Unary(..) | View::Binary(..) => 2,
                _ => 0,
            };
            if is_used[own] {
                operands[..arity].iter().for_each(|&it| is_used[it] = true);
            }
        }
        let mut program = Self { nodes: vec![Node::True], is_settled: vec![true] };
        let mut terms = vec![Term::TRUE; all.len()];
        for own in (0..all.len()).filter(|&it| is_used[it]) {
            terms[own] = program.lower(all[own], windows[own], &terms, is_settled[own], signals);
        }
        let (stay, goal) = (None, 0);
        let step =
            Window { is_past: false, is_dual: false, is_weak: false, stay, goal, from: 1, to: 1 };
        program.add(Node::Window(step, Term::TRUE, terms[all.len() - 1]), false);
        program
    }

    fn lower(
        &mut self,
        (formula, operands): (&Formula, [usize; 2]),
        window: Option<Window>,
        terms: &[Term],
        is_settled: bool,
        signals: &Signals,
    ) -> Term {
        let ([f, g], not) = (operands.map(|it| terms[it]), |it: Term| it.negated_if(true));
        let (node, is_negated) = match (window, formula.view()) {
            (Some(window @ Window { is_dual, stay, goal, .. }), _) => {
                let stay = stay.map_or(Term::TRUE, |it| terms[it].negated_if(is_dual));
                (Node::Window(window, stay, terms[goal].negated_if(is_dual)), is_dual)
            }
            (_, View::Constant(value)) => return Term::TRUE.negated_if(!value),
            (_, View::Atom(name)) => {
                (Node::Atom(formula.clone(), signals.proposition(name).0), false)
            }
            (_, View::Binary(Binary::And, ..)) => (Node::And(f, g), false),
            (_, View::Binary(Binary::Or, ..)) => (Node::And(not(f), not(g)), true),
            (_, View::Binary(Binary::Implies, ..)) => (Node::And(f, not(g)), true),
            (_, View::Binary(operator, ..)) => (Node::Xor(f, g), operator == Binary::Iff),
            _ => return not(f),
        };
        self.add(node, is_settled).negated_if(is_negated)
    }

    fn add(&mut self, node: Node, is_settled: bool) -> Term {
        self.nodes.push(node);
        self.is_settled.push(is_settled);
        Term { node: self.nodes.len() - 1, is_negated: false }
    }

    /// The window at `node`, with its `stay` and its `goal`.
    pub(super) fn window(&self, node: usize) -> (Window, Term, Term) {
        let Node::Window(window, stay, goal) = self.nodes[node] else {
            unreachable!("it is a window")
        };
        (window, stay, goal)
    }

    /// The settled nodes that others use. Their values are all that the rest needs to know of a row.
    pub(super) fn frontier(&self) -> Vec<usize> {
        let mut found = Vec::new();
        for (node, _) in self.nodes.iter().zip(&self.is_settled).filter(|it| !it.1) {
            if let Node::And(f, g) | Node::Xor(f, g) | Node::Window(_, f, g) = node {
                found.extend(
                    [f.node, g.node].into_iter().filter(|&it| it > 0 && self.is_settled[it]),
                );
            }
        }
        omegakit_support::sort_unique(&mut found);
        found
    }
}
