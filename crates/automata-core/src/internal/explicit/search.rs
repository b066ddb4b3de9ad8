//! The search for an accepting lasso in a graph that is built as the search goes.
//!
//! This is Couvreur's algorithm, from "On-the-fly verification of linear temporal logic": a depth-first
//! search merges its open components whenever it closes a cycle, and stops as soon as one of them
//! accepts as a whole. With `Fin` terms or odd priorities, a cycle may also hide inside a component
//! that does not. Such a component is refined when it is complete, and meanwhile each time the search
//! has grown by a constant factor.

use super::{Arc, MarkedGraph, MarkedStep, Path, shortest_path};
use crate::internal::{Atom, Formula};
use crate::{Budget, Limit};
use omegakit_support::{Charge, Charged, Csr, Interner, Meter, NONE, bits};

/// A lower factor finds a hidden cycle sooner. At this one, all refinements of open components
/// together cost a third more than the last.
const GROWTH_BETWEEN_REFINEMENTS: usize = 4;
const STEPS_BEFORE_REFINEMENT: usize = 32;

/// A graph given by its successor function. It numbers its nodes from 0 as it finds them.
pub trait Space {
    /// Appends the steps that leave `node`. It is called once for each node.
    fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit>;

    /// The sorted sets of marks that the steps so far refer to.
    fn marks(&self) -> &Interner<u32>;

    /// Whether reaching `node` is as good as an accepting cycle, because the caller can go on alone.
    fn is_goal(&self, _node: u32) -> bool {
        false
    }
}

/// The position of a node that has not been visited.
const NEW: u32 = NONE;
/// The position of a node from which no lasso starts.
const DEAD: u32 = NONE - 1;

/// An open component: the live nodes from `position` up to those of the next root.
#[derive(Clone, Copy, Debug)]
struct Root {
    position: u32,
    /// The step by which the search entered it.
    entry: MarkedStep,
    /// The least priority on its cycles so far, and the least even one.
    least: u32,
    least_even: u32,
    has_cycle: bool,
    /// Whether a part of it might accept although the whole does not.
    is_hopeful: bool,
}

/// Searches one [`Space`] from any number of roots; what one search has ruled out, the next skips.
#[derive(Debug)]
pub struct LassoSearch<'a> {
    formula: &'a Formula,
    atoms: Vec<Atom>,
    /// The formula about the positions in `atoms`.
    dense: Formula,
    width: usize,
    /// For each set of marks, the atoms that it meets, as a row of `width` words.
    atoms_of_marks: Charged<Vec<u64>>,
    /// For each node, its position in `live`, or [`NEW`] or [`DEAD`].
    positions: Charged<Vec<u32>>,
    /// The nodes of the open components in the order of their visits, each with the start of its `steps`.
    live: Charged<Vec<(u32, u32)>>,
    steps: Charged<Vec<MarkedStep>>,
    /// The path of the search: a position in `live`, and the steps of it that are left.
    path: Charged<Vec<(u32, std::ops::Range<u32>)>>,
    roots: Charged<Vec<Root>>,
    /// For each root, the atoms on its cycles so far.
    atoms_of_roots: Charged<Vec<u64>>,
    explored: usize,
    next_refinement: usize,
    meter: Meter,
}

impl<'a> LassoSearch<'a> {
    /// Prepares a search for cycles whose marks satisfy `formula`.
    pub fn new(formula: &'a Formula, budget: &Budget) -> Self {
        let atoms = formula.atoms();
        let position = |atom: Atom| atoms.partition_point(|&other| other < atom) as u32;
        Self {
            formula,
            dense: formula.renamed(|atom| Atom { set: position(atom), negated: false }),
            width: bits::words_for(atoms.len()),
            atoms,
            atoms_of_marks: Charged::new(budget),
            positions: Charged::new(budget),
            live: Charged::new(budget),
            steps: Charged::new(budget),
            path: Charged::new(budget),
            roots: Charged::new(budget),
            atoms_of_roots: Charged::new(budget),
            explored: 0,
            next_refinement: STEPS_BEFORE_REFINEMENT,
            meter: Meter::new(budget),
        }
    }

    /// An accepting lasso from `start`; or a path from it to a goal, whose cycle is empty. After it
    /// has found one, the search cannot be used again.
    pub fn run(&mut self, space: &mut impl Space, start: u32) -> Result<Option<Path<Arc>>, Limit> {
        debug_assert!(self.live.is_empty());
        let mut entry = (self.position(start) == NEW).then(|| MarkedStep::new(start, 0, 0));
        loop {
            if let Some(step) = entry.take()
                && let Some(found) = self.visit(space, step)?
            {
                return Ok(Some(found));
            }
            let Some((position, rest)) = self.path.last_mut() else { return Ok(None) };
            let (position, next) = (*position, rest.next());
            let found = match next.map(|index| self.steps[index as usize]) {
                None => self.leave(space, position)?,
                Some(step) => match self.position(step.target) {
                    NEW => {
                        entry = Some(step);
                        None
                    }
                    DEAD => None,
                    _ => self.close_cycle(space, step)?,
                },
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    #[inline]
    fn position(&self, node: u32) -> u32 {
        self.positions.get(node as usize).copied().unwrap_or(NEW)
    }

    /// Opens a component for the target of `entry`. The steps that close cycles go first, since they
    /// cost nothing more.
    fn visit(
        &mut self,
        space: &mut impl Space,
        entry: MarkedStep,
    ) -> Result<Option<Path<Arc>>, Limit> {
        let (node, position, first) = (entry.target, self.live.len() as u32, self.steps.len());
        self.positions.pad(node as usize + 1, NEW)?;
        self.positions[node as usize] = position;
        self.live.push((node, first as u32))?;
        let (least, least_even) = (NONE, NONE);
        self.roots.push(Root {
            position,
            entry,
            least,
            least_even,
            has_cycle: false,
            is_hopeful: false,
        })?;
        self.atoms_of_roots.pad(self.roots.len() * self.width, 0)?;
        if space.is_goal(node) {
            return self.path_to_last(space).map(Some);
        }
        space.expand(node, &mut self.steps)?;
        self.learn_marks(space.marks())?;
        self.meter.tick(4 + 2 * (self.steps.len() - first))?;
        self.explored += self.steps.len() - first;

        let (mut closing, mut kept) = (first, first);
        for index in first..self.steps.len() {
            let (step, target) = (self.steps[index], self.position(self.steps[index].target));
            if target == DEAD {
                continue;
            }
            self.steps[kept] = step;
            if target != NEW {
                self.steps.swap(closing, kept);
                closing += 1;
            }
            kept += 1;
        }
        self.steps.truncate(kept);
        if let Some(goal) = (closing..kept).find(|&index| space.is_goal(self.steps[index].target)) {
            self.steps.swap(closing, goal);
        }
        self.path.push((position, first as u32..kept as u32))?;
        self.refine_if_due(space)
    }

    fn learn_marks(&mut self, marks: &Interner<u32>) -> Result<(), Limit> {
        while self.atoms_of_marks.len() < marks.len() * self.width {
            let first = self.atoms_of_marks.len();
            self.meter.tick(4 * self.atoms.len())?;
            self.atoms_of_marks.pad(first + self.width, 0)?;
            let sets = &marks[(first / self.width) as u32];
            for (index, _) in (0..).zip(&self.atoms).filter(|(_, atom)| atom.holds(sets)) {
                bits::insert(&mut self.atoms_of_marks[first..], index);
            }
        }
        Ok(())
    }

    /// Merges the components that `step`, into a live node, puts on one cycle.
    #[inline]
    fn close_cycle(
        &mut self,
        space: &impl Space,
        step: MarkedStep,
    ) -> Result<Option<Path<Arc>>, Limit> {
        let target = self.position(step.target);
        let mut has_changed = self.absorb(step);
        while let Some(inner) = self.roots.pop_if(|root| root.position > target) {
            let end = self.roots.len() * self.width;
            let (outer, own) = self.atoms_of_roots[end - self.width..].split_at_mut(self.width);
            has_changed = !bits::is_subset(own, outer);
            bits::unite(outer, own);
            self.atoms_of_roots.truncate(end);
            has_changed |= self.absorb(inner.entry);
            has_changed |= self.top().lower(inner.least, inner.least_even);
        }
        if !has_changed {
            return Ok(None);
        }
        self.meter.tick(2 * self.dense.0.len())?;
        let atoms = &self.atoms_of_roots[self.atoms_of_roots.len() - self.width..];
        let recurs = |atom: Atom| bits::contains(atoms, atom.set);
        let (holds, might_hold) = (self.dense.holds(recurs), self.dense.evaluate(recurs, |_| true));
        let root = self.top();
        root.is_hopeful = might_hold && root.least_even != NONE;
        let Root { position, least, .. } = *root;
        if holds && least % 2 == 0 { self.lasso_within(space, position) } else { Ok(None) }
    }

    fn top(&mut self) -> &mut Root {
        self.roots.last_mut().expect("the path starts in a root")
    }

    /// Adds `step` to the cycles of the last component, and tells whether that is news.
    #[inline]
    fn absorb(&mut self, step: MarkedStep) -> bool {
        let (start, width) = (self.atoms_of_roots.len() - self.width, self.width);
        let atoms = &self.atoms_of_marks[step.marks as usize * width..][..width];
        let has_new_atoms = !bits::is_subset(atoms, &self.atoms_of_roots[start..]);
        bits::unite(&mut self.atoms_of_roots[start..], atoms);
        let even = if step.priority.is_multiple_of(2) { step.priority } else { NONE };
        self.top().lower(step.priority, even) | has_new_atoms
    }

    /// Steps back from the node at `position`. If it is a root, its component is complete.
    fn leave(&mut self, space: &impl Space, position: u32) -> Result<Option<Path<Arc>>, Limit> {
        self.path.pop();
        let Some(root) = self.roots.pop_if(|root| root.position == position) else {
            return Ok(None);
        };
        if root.is_hopeful
            && let Some(found) = self.lasso_within(space, position)?
        {
            return Ok(Some(found));
        }
        self.atoms_of_roots.truncate(self.roots.len() * self.width);
        self.steps.truncate(self.live[position as usize].1 as usize);
        for (node, _) in self.live.drain(position as usize..) {
            self.positions[node as usize] = DEAD;
        }
        Ok(None)
    }

    fn refine_if_due(&mut self, space: &impl Space) -> Result<Option<Path<Arc>>, Limit> {
        if self.explored < self.next_refinement {
            return Ok(None);
        }
        self.next_refinement = GROWTH_BETWEEN_REFINEMENTS * self.explored;
        match self.roots.iter().find(|root| root.is_hopeful) {
            Some(root) => self.lasso_within(space, root.position),
            None => Ok(None),
        }
    }

    /// The steps among the live nodes from `first` on, which it numbers from 0.
    fn live_graph<'b>(
        &'b self,
        space: &'b impl Space,
        first: u32,
    ) -> Result<(MarkedGraph<'b>, Charge), Limit> {
        let live = &self.live[first as usize..];
        let count = self.steps.len() - live[0].1 as usize;
        let charge = Charge::of::<MarkedStep>(count + live.len() / 4, self.meter.budget())?;
        let ends = live[1..].iter().map(|&(_, start)| start as usize).chain([self.steps.len()]);
        let mut steps = Csr::default();
        for (&(_, start), end) in live.iter().zip(ends) {
            steps.push_row(self.steps[start as usize..end].iter().filter_map(|&step| {
                let target = self.position(step.target);
                (first..DEAD)
                    .contains(&target)
                    .then(|| MarkedStep { target: target - first, ..step })
            }));
        }
        Ok((
            MarkedGraph { steps, initial: vec![0], formula: self.formula, marks: space.marks() },
            charge,
        ))
    }

    /// A lasso whose cycle lies among the live nodes from `first` on.
    #[cold]
    fn lasso_within(&self, space: &impl Space, first: u32) -> Result<Option<Path<Arc>>, Limit> {
        let budget = self.meter.budget();
        let Some(mut part) = self.live_graph(space, first)?.0.accepting_parts(true, budget)?.pop()
        else {
            return Ok(None);
        };
        for (source, step) in &mut part {
            (*source, step.target) = (*source + first, step.target + first);
        }
        Ok(Some(self.with_nodes(self.live_graph(space, 0)?.0.lasso_into(&part, budget)?)))
    }

    #[cold]
    fn path_to_last(&self, space: &impl Space) -> Result<Path<Arc>, Limit> {
        let ((graph, _charge), last) = (self.live_graph(space, 0)?, self.live.len() as u32 - 1);
        let prefix =
            shortest_path(&graph.steps, &[0], |step| step.target, |step| step.target == last);
        Ok(self.with_nodes(Path { prefix, cycle: Vec::new() }))
    }

    /// Turns the positions on a path from the start into nodes, and adds the sources.
    fn with_nodes(&self, path: Path<MarkedStep>) -> Path<Arc> {
        let mut source = self.live[0].0;
        path.map(|step| {
            let target = self.live[step.target as usize].0;
            (std::mem::replace(&mut source, target), MarkedStep { target, ..step })
        })
    }
}

impl Root {
    /// Notes a cycle with these least priorities, and tells whether that is news.
    #[inline]
    fn lower(&mut self, least: u32, least_even: u32) -> bool {
        let is_news = !self.has_cycle || least < self.least || least_even < self.least_even;
        (self.least, self.least_even) = (self.least.min(least), self.least_even.min(least_even));
        self.has_cycle = true;
        is_news
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::internal::Term;
    use omegakit_support::{Rng, reachable};

    struct Given {
        arcs: Vec<Arc>,
        marks: Interner<u32>,
        expanded: usize,
    }

    impl Given {
        /// The number of a set of marks has its sets as bits.
        fn new(arcs: Vec<Arc>) -> Self {
            let mut marks = Interner::default();
            for mask in 0..8 {
                marks.intern(&Vec::from_iter((0..3).filter(|set| mask >> set & 1 == 1)));
            }
            Self { arcs, marks, expanded: 0 }
        }

        fn accepts(&self, cycle: &[Arc], formula: &Formula) -> bool {
            let least = cycle.iter().map(|(_, step)| step.priority).min();
            least.is_some_and(|least| least % 2 == 0)
                && formula
                    .holds(|atom| cycle.iter().any(|(_, step)| atom.holds(&self.marks[step.marks])))
        }

        /// Tries every set of arcs: it must be reachable, strongly connected and accepting.
        fn has_lasso(&self, formula: &Formula) -> bool {
            let reach = |arcs: &[Arc], root: u32| {
                reachable(8, [root], |node| {
                    Vec::from_iter(arcs.iter().filter(|arc| arc.0 == node).map(|arc| arc.1.target))
                })
            };
            let reached = reach(&self.arcs, 0);
            (1..1u32 << self.arcs.len()).any(|chosen| {
                let arcs =
                    self.arcs.iter().enumerate().filter(|(index, _)| chosen >> index & 1 == 1);
                let arcs = Vec::from_iter(arcs.map(|(_, &arc)| arc));
                reached[arcs[0].0 as usize]
                    && self.accepts(&arcs, formula)
                    && arcs.iter().all(|one| {
                        let after = reach(&arcs, one.1.target);
                        arcs.iter().all(|other| after[other.0 as usize])
                    })
            })
        }
    }

    impl Space for Given {
        fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
            self.expanded += 1;
            steps.extend(self.arcs.iter().filter(|arc| arc.0 == node).map(|arc| arc.1))
        }

        fn marks(&self) -> &Interner<u32> {
            &self.marks
        }
    }

    fn formula(rng: &mut Rng, depth: u32) -> Formula {
        let atom = Atom { set: rng.below(3) as u32, negated: rng.below(5) == 0 };
        if depth == 0 || rng.below(5) == 0 {
            return Formula(vec![*rng.pick(&[Term::Inf(atom), Term::Fin(atom)])]);
        }
        let parts = [formula(rng, depth - 1), formula(rng, depth - 1)];
        Formula::joined(*rng.pick(&[Term::And, Term::Or]), parts)
    }

    #[test]
    fn a_lasso_is_found_exactly_if_there_is_one() {
        let (mut rng, mut found) = (Rng::new(1), 0);
        for round in 0..3000 {
            let (nodes, priorities) = (1 + rng.below(5), 1 + round % 4);
            let mut space = Given::new(Vec::from_iter((0..8).map(|origin| {
                let [source, target, marks, priority] =
                    [nodes, nodes, 8, priorities].map(|bound| rng.below(bound) as u32);
                (source, MarkedStep { target, marks, priority, origin })
            })));
            let formula = formula(&mut rng, 3);
            let lasso =
                LassoSearch::new(&formula, &Budget::unlimited()).run(&mut space, 0).unwrap();
            assert_eq!(lasso.is_some(), space.has_lasso(&formula), "{formula} {:?}", space.arcs);
            if let Some(Path { prefix, cycle }) = lasso {
                let walk = [&prefix[..], &cycle, &cycle].concat();
                assert!(
                    walk[0].0 == 0 && walk.windows(2).all(|pair| pair[0].1.target == pair[1].0)
                );
                assert!(
                    walk.iter().all(|arc| space.arcs.contains(arc))
                        && space.accepts(&cycle, &formula)
                );
                found += 1;
            }
        }
        assert!((1000..2500).contains(&found), "{found}");
    }

    #[test]
    fn the_search_stops_near_the_first_accepting_cycle() {
        // A long chain in which every node returns to the start. Only the third does so without set 0.
        let onwards = (0..5000).map(|node| (node, MarkedStep::new(node + 1, 0, 0)));
        let back =
            (0..5000).map(|node| (node, MarkedStep::new(0, if node == 2 { 2 } else { 1 }, 0)));
        let arcs = Vec::from_iter(onwards.chain(back));
        let atom = |set| Atom { set, negated: false };
        for (term, most) in [(Term::Inf(atom(1)), 3), (Term::Fin(atom(0)), STEPS_BEFORE_REFINEMENT)]
        {
            let (mut space, formula) = (Given::new(arcs.clone()), Formula(vec![term]));
            let lasso =
                LassoSearch::new(&formula, &Budget::unlimited()).run(&mut space, 0).unwrap();
            assert_eq!(lasso.unwrap().cycle.len(), 3);
            assert!(space.expanded <= most, "{}", space.expanded);
        }
    }
}
