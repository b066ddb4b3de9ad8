//! A Büchi automaton as the union of one automaton for each accepting SCC, after Havlena, Lengál, Li,
//! Šmahlíková and Turrini, "Modular mix-and-match complementation of Büchi automata".

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, Link, Term};
use omegakit_automata_core::{Automaton, Budget, Error, Limit, trim};
use omegakit_support::{Components, NONE};

use crate::complete::completed;
use crate::conditions::{by_cycle_decomposition, components};
use crate::polish::reduced_parity;
use crate::product::pairs;
use crate::to_parity;

/// Each part repeats the subset construction, and weak SCCs can share one breakpoint.
const MOST_WEAK_PARTS: usize = 16;

pub(crate) struct Parts<'a> {
    graph: &'a Graph,
    pub(crate) components: Components,
    pub(crate) accepting: Vec<bool>,
    /// The part of each SCC, or [`NONE`] if it cannot accept. Weak SCCs may share one.
    part_of: Vec<u32>,
    count: u32,
    /// Whether some SCC that can accept and reject has no choice inside, and whether some has one.
    has_kind: [bool; 2],
}

impl<'a> Parts<'a> {
    pub(crate) fn new(buchi: &'a Automaton, budget: &Budget) -> Result<Self, Error> {
        let graph = buchi.graph();
        let (components, accepting) =
            (components(graph, budget)?, graph.require_accepting_states()?);
        let mut labels = JointLabels::of(graph, budget)?;
        let (mut part_of, mut count, mut weak, mut has_kind) =
            (Vec::new(), 0, Vec::new(), [false; 2]);
        let mut fresh = || (count, count += 1).0;
        for (members, &is_cyclic) in components.members().rows().zip(&components.cyclic) {
            let accepts = |&state: &u32| accepting[state as usize];
            part_of.push(if !is_cyclic || !members.iter().any(accepts) {
                NONE
            } else if members.iter().all(accepts) {
                weak.push(weak.get(MOST_WEAK_PARTS - 1).copied().unwrap_or_else(&mut fresh));
                weak[weak.len() - 1]
            } else {
                let mut has_choice = false;
                for &state in members {
                    let inner =
                        graph.links[state].iter().filter(|it| components.same(state, it.target));
                    has_choice = has_choice || overlap(inner, &mut labels)?;
                }
                has_kind[usize::from(has_choice)] = true;
                fresh()
            });
        }
        Ok(Self { graph, components, accepting, part_of, count, has_kind })
    }

    pub(crate) fn count(&self) -> u32 {
        self.count
    }

    /// Whether every SCC that can accept is weak or has no choice inside, and not all are weak.
    pub(crate) fn are_deterministic_or_weak(&self) -> bool {
        self.has_kind == [true, false]
    }

    /// The part that `state` lies in, or [`NONE`].
    #[inline]
    pub(crate) fn of(&self, state: u32) -> u32 {
        self.part_of[self.components.of[state as usize] as usize]
    }

    /// A deterministic parity automaton. One forest for all parts would remember in which order the nodes
    /// of different parts were born; here each part is reduced before it meets another.
    pub(crate) fn determinize(&self, budget: &Budget) -> Result<Automaton, Error> {
        let parts = (0..self.count).map(|part| {
            let mut draft = Draft::copy_of(self.graph);
            let others = (0..).zip(&mut draft.state_marks).filter(|it| self.of(it.0) != part);
            others.for_each(|(_, marks)| *marks = 0);
            reduced_parity(budget, |budget| to_parity(draft.into_automaton(), budget))
        });
        joined(parts.collect::<Result<_, _>>()?, Term::Or, budget)
    }
}

/// Whether two of these edges, which have different targets, share a letter.
fn overlap<'a>(
    links: impl Iterator<Item = &'a Link>,
    labels: &mut JointLabels,
) -> Result<bool, Limit> {
    let mut meanings = Vec::from_iter(links.map(|link| labels.meaning(0, link.label)));
    if !labels.alphabet().is_propositional() {
        return Ok(meanings.windows(2).any(|pair| pair[0] == pair[1]));
    }
    while let [.., one, other] = meanings[..] {
        if labels.remainder(one, other)? != Some(one) {
            return Ok(true);
        }
        meanings.truncate(meanings.len() - 2);
        meanings.push(labels.union(&mut vec![one, other])?);
    }
    Ok(false)
}

/// A deterministic parity automaton for the intersection or the union of deterministic automata over one
/// alphabet, of which there is at least one. It takes the two smallest each time, and reduces each product
/// but the last.
pub fn joined(
    mut operands: Vec<Automaton>,
    operator: Term,
    budget: &Budget,
) -> Result<Automaton, Error> {
    loop {
        operands.sort_by_key(|it| std::cmp::Reverse(it.state_count()));
        let [one, other] = [operands.pop(), operands.pop()];
        let one = one.ok_or_else(|| Error::Internal("a product of no automata".into()))?;
        let Some(other) = other else { return Ok(one) };
        let product = |budget: &Budget| {
            let (product, _) = match operator {
                Term::Or => {
                    pairs(&completed(&one, budget)?, &completed(&other, budget)?, operator, budget)?
                }
                _ => pairs(&one, &other, operator, budget)?,
            };
            by_cycle_decomposition(trim(&product, budget)?.automaton(), budget)
        };
        operands.push(if operands.is_empty() {
            product(budget)?
        } else {
            reduced_parity(budget, product)?
        });
    }
}
