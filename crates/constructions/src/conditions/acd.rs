//! From any condition to a parity condition, by the alternating cycle decomposition.

#![allow(clippy::missing_errors_doc)]

use std::ops::Range;

use omegakit_automata_core::internal::{AsGraph, Draft, Graph, LabelIndex, Labels};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit, Parity};
use omegakit_support::{Charged, Interner, NONE};
use rustc_hash::FxHashMap;

use super::cycles::Decomposition;
use super::name_copies;
use crate::edges::Joiner;
use crate::union::require_sets;

/// An equivalent "parity min even" automaton with priorities on edges. It makes the same choices as
/// `automaton`, so it is deterministic if that is, and among such automata it has the fewest priorities.
pub fn by_cycle_decomposition(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = automaton.graph();
    let cycles = Decomposition::new(graph, budget)?;
    let heights = cycles.heights();
    let [rejecting, accepting] = [false, true].map(|accepts| {
        let roots = cycles.root.iter().filter(|&&root| root != NONE).map(|&root| root as usize);
        let alike = roots.filter(|&root| cycles.accepts[root] == accepts);
        alike.map(|root| heights[root]).max().unwrap_or(0)
    });
    // Accepting roots start at 2 where they then fit among the priorities of the rejecting ones.
    let accepting_start = if rejecting > accepting { 2 } else { 0 };
    let sets = (1 + rejecting).max(accepting_start + accepting);
    let condition = require_sets(Acceptance::parity(Parity::MinEven, sets))?;
    let mut header = graph.header.with_acceptance(condition);
    header.marks_on_edges = true;
    let colours: Vec<u32> = (0..sets).map(|set| header.intern_marks(&mut vec![set])).collect();

    let mut branches = Branches { cycles: &cycles, known: Charged::new(budget) };
    let mut exits = Exits::new(graph, budget);
    let initial = graph.initial.iter().map(|&state| branches.entry(state));
    let initial: Vec<_> = initial.collect::<Result<_, _>>()?;
    let (mut branch, mut turned) = (Vec::new(), Vec::new());
    let (mut draft, copies) = Draft::explore(header, initial, budget, |(state, id), next| {
        let mut cycle = cycles.root[state as usize];
        for link in &graph.links[state] {
            if cycle == NONE || cycles.root[link.target as usize] != cycle {
                next.add_link(link.label, branches.entry(link.target)?, colours[0])?;
            }
        }
        if cycle == NONE {
            return Ok(());
        }
        let start = if cycles.accepts[cycle as usize] { accepting_start as usize } else { 1 };
        branch.clear();
        branch.extend_from_slice(&branches.known[id]);
        for depth in 0..=branch.len() {
            let child = branch.get(depth).map_or(NONE, |&it| cycles.children[cycle][it as usize]);
            for index in exits.of(&cycles, state, [cycle, child], &mut next.header.labels)? {
                let (target, label) = exits.edges[index];
                turned.clear();
                turned.extend_from_slice(&branch[..depth]);
                let first = branch.get(depth).map_or(0, |position| position + 1);
                let target = branches.descend(target, cycle, first, &mut turned)?;
                next.add_link(label, target, colours[start + depth])?;
            }
            cycle = child;
        }
        Ok(())
    })?;
    name_copies(&mut draft, graph, copies.into_iter().map(|copy| copy.0));
    Ok(draft.into_automaton())
}

/// A state of the result is a state with a branch through cycles that hold it, given by the position of
/// each child.
struct Branches<'a> {
    cycles: &'a Decomposition<'a>,
    known: Charged<Interner<u32>>,
}

impl Branches<'_> {
    fn entry(&mut self, state: u32) -> Result<(u32, u32), Limit> {
        self.descend(state, self.cycles.root[state as usize], 0, &mut Vec::new())
    }

    /// Extends `branch`, which ends at `cycle`, by the next child from `first` on, and then leftmost.
    fn descend(
        &mut self,
        state: u32,
        mut cycle: u32,
        mut first: u32,
        branch: &mut Vec<u32>,
    ) -> Result<(u32, u32), Limit> {
        while cycle != NONE
            && let Some(position) = self.cycles.child_with(cycle, state, first)
        {
            branch.push(position);
            (cycle, first) = (self.cycles.children[cycle][position as usize], 0);
        }
        Ok((state, self.known.intern(branch)?.0))
    }
}

/// A state, a cycle and one of its children.
type Exit = (u32, [u32; 2]);

/// The edges of a state that are in a cycle but not in one child of it, joined by target. Many branches
/// share them, so the work is linear in the result.
struct Exits<'a> {
    graph: &'a Graph,
    joiner: Joiner<'a>,
    edges: Charged<Vec<(u32, LabelIndex)>>,
    known: Charged<FxHashMap<Exit, Range<usize>>>,
}

impl<'a> Exits<'a> {
    fn new(graph: &'a Graph, budget: &Budget) -> Self {
        let (edges, known) = (Charged::new(budget), Charged::new(budget));
        Self { graph, joiner: Joiner::new(graph, budget), edges, known }
    }

    fn of(
        &mut self,
        cycles: &Decomposition<'_>,
        state: u32,
        step @ [cycle, child]: [u32; 2],
        labels: &mut Labels,
    ) -> Result<Range<usize>, Limit> {
        if let Some(known) = self.known.get(&(state, step)) {
            return Ok(known.clone());
        }
        let inner = if child == NONE { &[][..] } else { cycles.edges_from(child, state) };
        let outer =
            cycles.edges_from(cycle, state).iter().filter(|it| inner.binary_search(it).is_err());
        let links = outer.map(|&edge| self.graph.links.items()[edge as usize]);
        let mut edges = links.map(|link| (link.target, link.label)).collect();
        self.joiner.join(&mut edges, labels)?;
        let range = self.edges.len()..self.edges.len() + edges.len();
        self.edges.extend(edges)?;
        self.known.insert((state, step), range.clone()).map(|()| range)
    }
}
