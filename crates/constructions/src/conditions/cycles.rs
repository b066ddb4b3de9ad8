//! The alternating cycle decomposition of Casares, Colcombet and Fijalkow, "Optimal transformations of
//! games and automata using Muller conditions".
//!
//! A *cycle* is a strongly connected set of edges. The roots are the SCCs, and the children of a cycle are
//! its maximal subcycles of the opposite verdict. Equal cycles are shared, since the tree can be
//! factorially larger than the set of its nodes.

use omegakit_automata_core::internal::support::{
    Charged, Components, Csr, Interner, Meter, NONE, is_sorted_subset, sort_unique,
};
use omegakit_automata_core::internal::{Atom, Formula, Graph, Term};
use omegakit_automata_core::{Budget, Limit};

pub(super) struct Decomposition<'a> {
    graph: &'a Graph,
    /// The source of each edge. Edges go by their positions in the graph, so those of a state are adjacent.
    sources: Vec<u32>,
    cycles: Charged<Interner<u32>>,
    pub(super) children: Charged<Csr<u32>>,
    pub(super) accepts: Vec<bool>,
    /// For each cycle, the sorted pairs of a state and the position of a child that holds it.
    holders: Charged<Csr<(u32, u32)>>,
    /// The root above each state, or [`NONE`] if it is on no cycle.
    pub(super) root: Vec<u32>,
    /// Room for the position of each state within one cycle.
    local: Vec<u32>,
    meter: Meter,
}

impl<'a> Decomposition<'a> {
    pub(super) fn new(graph: &'a Graph, budget: &Budget) -> Result<Self, Limit> {
        let mut this = Self {
            graph,
            sources: graph.links.entries().map(|(source, _)| source).collect(),
            cycles: Charged::new(budget),
            children: Charged::new(budget),
            accepts: Vec::new(),
            holders: Charged::new(budget),
            root: vec![NONE; graph.state_count()],
            local: vec![0; graph.state_count()],
            meter: Meter::new(budget),
        };
        for cycle in this.cycles_within(&Vec::from_iter(0..this.sources.len() as u32))? {
            let root = this.cycles.intern(&cycle)?.0;
            cycle.iter().for_each(|&edge| this.root[this.sources[edge as usize] as usize] = root);
        }
        let (formula, mut holders) = (graph.header.formula(), Vec::new());
        while this.accepts.len() < this.cycles.len() {
            let cycle = this.cycles[this.accepts.len() as u32].to_vec();
            let recurring = this.recurring(&cycle, formula)?;
            let accepts = formula.holds(|atom| recurring.binary_search(&atom).is_ok());
            let wanted = if accepts { formula.dual() } else { formula.clone() };
            for (position, child) in (0..).zip(this.maximal_subcycles(cycle, wanted)?) {
                let alike = |one: &u32, other: &u32| {
                    this.sources[*one as usize] == this.sources[*other as usize]
                };
                holders.extend(
                    child.chunk_by(alike).map(|it| (this.sources[it[0] as usize], position)),
                );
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
        let (edges, range) = (&self.cycles[cycle], self.graph.links.range(state));
        let position = |bound: usize| edges.partition_point(|&edge| (edge as usize) < bound);
        &edges[position(range.start)..position(range.end)]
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

    fn marks(&self, edge: u32) -> u32 {
        self.graph.links.items()[edge as usize].marks
    }

    fn distinct_marks(&self, cycle: &[u32]) -> Vec<u32> {
        let mut marks = cycle.iter().map(|&edge| self.marks(edge)).collect();
        sort_unique(&mut marks);
        marks
    }

    /// The atoms of `formula` that hold somewhere on `cycle`, sorted.
    fn recurring(&mut self, cycle: &[u32], formula: &Formula) -> Result<Vec<Atom>, Limit> {
        let (marks, mut atoms) = (self.distinct_marks(cycle), formula.atoms());
        self.meter.tick(4 * cycle.len() + 8 * formula.0.len())?;
        atoms.retain(|atom| marks.iter().any(|&id| atom.holds(&self.graph.header.marks[id])));
        Ok(atoms)
    }

    /// The maximal cycles among sorted `edges`.
    fn cycles_within(&mut self, edges: &[u32]) -> Result<Vec<Vec<u32>>, Limit> {
        self.meter.tick(16 + 8 * edges.len())?;
        let source = |edge: u32| self.sources[edge as usize];
        let rows: Vec<&[u32]> =
            edges.chunk_by(|&one, &other| source(one) == source(other)).collect();
        (0..).zip(&rows).for_each(|(position, row)| self.local[source(row[0]) as usize] = position);
        let target = |&edge: &u32| {
            let target = self.graph.links.items()[edge as usize].target;
            let position = self.local[target as usize];
            rows.get(position as usize)
                .is_some_and(|row| source(row[0]) == target)
                .then_some(position)
        };
        let successors = |node: u32| rows[node as usize].iter().filter_map(target);
        let components =
            Components::new(rows.len(), 0..rows.len() as u32, successors, self.meter.budget())?;
        let mut cycles = vec![Vec::new(); components.count()];
        for (node, row) in (0..).zip(&rows) {
            let stays =
                |edge: &&u32| target(edge).is_some_and(|other| components.same(node, other));
            cycles[components.of[node as usize] as usize].extend(row.iter().filter(stays));
        }
        cycles.retain(|cycle| !cycle.is_empty());
        Ok(cycles)
    }

    /// Branches on `Fin` terms as the generic emptiness check does, but goes on after a success.
    fn maximal_subcycles(
        &mut self,
        cycle: Vec<u32>,
        wanted: Formula,
    ) -> Result<Vec<Vec<u32>>, Limit> {
        let (mut open, mut found) = (vec![(cycle, wanted)], Vec::<Vec<u32>>::new());
        while let Some((cycle, formula)) = open.pop() {
            let recurring = self.recurring(&cycle, &formula)?;
            let recurs = |atom: Atom| recurring.binary_search(&atom).is_ok();
            if formula.holds(recurs) {
                found.push(cycle);
                continue;
            }
            let formula = formula.assuming(|atom| (!recurs(atom)).then_some(false));
            for disjunct in formula.operands(Term::Or) {
                let mut avoided: Vec<Atom> =
                    disjunct.operands(Term::And).iter().filter_map(Formula::as_fin).collect();
                if avoided.is_empty() {
                    let fin = disjunct.0.iter().find(|term| matches!(term, Term::Fin(_)));
                    let Some(&fin @ Term::Fin(atom)) = fin else { continue };
                    open.push((
                        cycle.clone(),
                        disjunct.substituted(|it| (it == fin).then_some(false)),
                    ));
                    avoided.push(atom);
                }
                let is_kept = |&edge: &u32| {
                    let marks = &self.graph.header.marks[self.marks(edge)];
                    !avoided.iter().any(|atom| atom.holds(marks))
                };
                let kept: Vec<u32> = cycle.iter().copied().filter(is_kept).collect();
                let parts = self.cycles_within(&kept)?;
                open.extend(parts.into_iter().map(|part| (part, disjunct.clone())));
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
            self.meter.tick((1 + rivals.len()) * cycle.len())?;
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
