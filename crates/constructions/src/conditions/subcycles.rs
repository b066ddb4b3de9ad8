//! Strongly connected sets of edges, which are called *cycles* here, and the search inside them.

use omegakit_automata_core::internal::{Atom, Formula, Graph, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Components, Meter, sort_unique};

/// Edges go by their positions in the graph, and a cycle is sorted, so those of a state are adjacent.
pub(super) struct Subcycles<'a> {
    graph: &'a Graph,
    pub(super) sources: Vec<u32>,
    /// Room for the position of each state within one cycle.
    local: Vec<u32>,
    pub(super) meter: Meter,
}

/// The edges of `cycle` that leave `state`.
pub(super) fn edges_from<'a>(graph: &Graph, cycle: &'a [u32], state: u32) -> &'a [u32] {
    let range = graph.links.range(state);
    let position = |bound: usize| cycle.partition_point(|&edge| (edge as usize) < bound);
    &cycle[position(range.start)..position(range.end)]
}

impl<'a> Subcycles<'a> {
    pub(super) fn new(graph: &'a Graph, budget: &Budget) -> Self {
        let sources = graph.links.entries().map(|(source, _)| source).collect();
        Self { graph, sources, local: vec![0; graph.state_count()], meter: Meter::new(budget) }
    }

    /// The edges of each SCC that has any.
    pub(super) fn roots(&mut self) -> Result<Vec<Vec<u32>>, Limit> {
        self.cycles_within(&Vec::from_iter(0..self.sources.len() as u32))
    }

    pub(super) fn states<'b>(&'b self, cycle: &'b [u32]) -> impl Iterator<Item = u32> + Clone + 'b {
        let source = |edge: &u32| self.sources[*edge as usize];
        cycle
            .chunk_by(move |one, other| source(one) == source(other))
            .map(move |row| source(&row[0]))
    }

    fn marks(&self, edge: u32) -> u32 {
        self.graph.links.items()[edge as usize].marks
    }

    pub(super) fn distinct_marks(&self, cycle: &[u32]) -> Vec<u32> {
        let mut marks = Vec::from_iter(cycle.iter().map(|&edge| self.marks(edge)));
        marks.dedup();
        sort_unique(&mut marks);
        marks
    }

    /// The atoms of `formula` that hold somewhere on `cycle`, sorted.
    pub(super) fn recurring(
        &mut self,
        cycle: &[u32],
        formula: &Formula,
    ) -> Result<Vec<Atom>, Limit> {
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

    /// The step of the generic emptiness check: adds to `open` smaller questions whose cycles, together,
    /// are those within `cycle` that satisfy `disjunct`. Tells whether there was a `Fin` term to branch on.
    pub(super) fn branch(
        &mut self,
        cycle: &[u32],
        disjunct: &Formula,
        open: &mut Vec<(Vec<u32>, Formula)>,
    ) -> Result<bool, Limit> {
        let mut avoided: Vec<Atom> =
            disjunct.operands(Term::And).iter().filter_map(Formula::as_fin).collect();
        if avoided.is_empty() {
            let fin = disjunct.0.iter().find(|term| matches!(term, Term::Fin(_)));
            let Some(&fin @ Term::Fin(atom)) = fin else { return Ok(false) };
            open.push((cycle.to_vec(), disjunct.substituted(|it| (it == fin).then_some(false))));
            avoided.push(atom);
        }
        let is_kept = |&edge: &u32| {
            let marks = &self.graph.header.marks[self.marks(edge)];
            !avoided.iter().any(|atom| atom.holds(marks))
        };
        let kept: Vec<u32> = cycle.iter().copied().filter(is_kept).collect();
        open.extend(self.cycles_within(&kept)?.into_iter().map(|part| (part, disjunct.clone())));
        Ok(true)
    }
}
