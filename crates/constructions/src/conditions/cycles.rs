//! The alternating cycle decomposition of Casares, Colcombet and Fijalkow, "Optimal transformations of
//! games and automata using Muller conditions".
//!
//! A *cycle* is a strongly connected set of edges. The roots are the SCCs, and the children of a cycle are
//! its maximal subcycles of the opposite verdict. Equal cycles are shared, since the tree can be
//! factorially larger than the set of its nodes.

use omegakit_automata_core::internal::{Atom, Formula, Graph, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Csr, Interner, NONE, is_sorted_subset};

use super::subcycles::{Subcycles, edges_from};

pub(super) struct Decomposition<'a> {
    graph: &'a Graph,
    search: Subcycles<'a>,
    cycles: Charged<Interner<u32>>,
    pub(super) children: Charged<Csr<u32>>,
    pub(super) accepts: Vec<bool>,
    /// For each cycle, the sorted pairs of a state and the position of a child that holds it.
    holders: Charged<Csr<(u32, u32)>>,
    /// The root above each state, or [`NONE`] if it is on no cycle.
    pub(super) root: Vec<u32>,
}

impl<'a> Decomposition<'a> {
    pub(super) fn new(graph: &'a Graph, budget: &Budget) -> Result<Self, Limit> {
        let mut this = Self {
            graph,
            search: Subcycles::new(graph, budget),
            cycles: Charged::new(budget),
            children: Charged::new(budget),
            accepts: Vec::new(),
            holders: Charged::new(budget),
            root: vec![NONE; graph.state_count()],
        };
        for cycle in this.search.roots()? {
            let root = this.cycles.intern(&cycle)?.0;
            this.search.states(&cycle).for_each(|state| this.root[state as usize] = root);
        }
        let (formula, mut holders) = (graph.header.formula(), Vec::new());
        while this.accepts.len() < this.cycles.len() {
            let cycle = this.cycles[this.accepts.len() as u32].to_vec();
            let recurring = this.search.recurring(&cycle, formula)?;
            let accepts = formula.holds(|atom| recurring.binary_search(&atom).is_ok());
            let wanted = if accepts { formula.dual() } else { formula.clone() };
            for (position, child) in (0..).zip(this.maximal_subcycles(cycle, wanted)?) {
                holders.extend(this.search.states(&child).map(|state| (state, position)));
                this.children.push(this.cycles.intern(&child)?.0)?;
            }
            holders.sort_unstable();
            this.holders.push_row(holders.drain(..))?;
            this.children.end_row()?;
            this.accepts.push(accepts);
        }
        Ok(this)
    }

    /// The edges of `cycle` that leave `state`.
    pub(super) fn edges_from(&self, cycle: u32, state: u32) -> &[u32] {
        edges_from(self.graph, &self.cycles[cycle], state)
    }

    /// The position of the first child of `cycle` that holds `state`, going round from `first`.
    pub(super) fn child_with(&self, cycle: u32, state: u32, first: u32) -> Option<u32> {
        let holders = &self.holders[cycle];
        [first, 0].into_iter().find_map(|first| {
            let found = holders.get(holders.partition_point(|&it| it < (state, first)))?;
            (found.0 == state).then_some(found.1)
        })
    }

    /// The number of levels from each cycle down.
    pub(super) fn heights(&self) -> Vec<u32> {
        let mut by_size = Vec::from_iter(0..self.accepts.len() as u32);
        by_size.sort_unstable_by_key(|&cycle| self.cycles[cycle].len());
        let mut heights = vec![0; by_size.len()];
        for cycle in by_size {
            let below = self.children[cycle].iter().map(|&child| heights[child as usize]);
            heights[cycle as usize] = 1 + below.max().unwrap_or(0);
        }
        heights
    }

    /// Branches on `Fin` terms as the generic emptiness check does, but goes on after a success.
    fn maximal_subcycles(
        &mut self,
        cycle: Vec<u32>,
        wanted: Formula,
    ) -> Result<Vec<Vec<u32>>, Limit> {
        let (mut open, mut found) = (vec![(cycle, wanted)], Vec::<Vec<u32>>::new());
        while let Some((cycle, formula)) = open.pop() {
            let recurring = self.search.recurring(&cycle, &formula)?;
            let recurs = |atom: Atom| recurring.binary_search(&atom).is_ok();
            if formula.holds(recurs) {
                found.push(cycle);
                continue;
            }
            let formula = formula.assuming(|atom| (!recurs(atom)).then_some(false));
            for disjunct in formula.operands(Term::Or) {
                self.search.branch(&cycle, &disjunct, &mut open)?;
            }
        }
        self.maximal(found)
    }

    fn maximal(&mut self, mut cycles: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Limit> {
        cycles.sort_unstable_by(|one, other| other.len().cmp(&one.len()).then(one.cmp(other)));
        let mut kept: Vec<Vec<u32>> = Vec::new();
        // Only those that hold the first edge of a cycle can hold all of it.
        let mut by_edge = rustc_hash::FxHashMap::<u32, Vec<usize>>::default();
        cycles.iter().for_each(|cycle| _ = by_edge.insert(cycle[0], Vec::new()));
        for cycle in cycles {
            let rivals = &by_edge[&cycle[0]];
            self.search.meter.tick((1 + rivals.len()) * cycle.len())?;
            if !rivals.iter().any(|&rival| is_sorted_subset(&cycle, &kept[rival])) {
                for edge in &cycle {
                    by_edge.get_mut(edge).into_iter().for_each(|holders| holders.push(kept.len()));
                }
                kept.push(cycle);
            }
        }
        Ok(kept)
    }
}
