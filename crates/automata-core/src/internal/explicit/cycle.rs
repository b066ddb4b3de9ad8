//! Accepting cycles under any Emerson–Lei condition, after Baier, Blahoudek, Duret-Lutz, Klein,
//! Müller and Strejček, "Generic emptiness check for fun and profit".

use std::collections::VecDeque;

use crate::internal::support::{Components, Csr, Interner, Meter, NONE, sort_unique};
use crate::internal::{Atom, Formula, Term};
use crate::{Budget, Limit};

/// A lasso of anything: steps, visits or letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path<T> {
    pub prefix: Vec<T>,
    pub cycle: Vec<T>,
}

impl<T> Path<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Path<U> {
        let prefix = self.prefix.into_iter().map(&mut convert).collect();
        Path { prefix, cycle: self.cycle.into_iter().map(convert).collect() }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct MarkedStep {
    pub target: u32,
    pub marks: u32,
    /// Whatever the caller needs to recognise the step in a result.
    pub origin: u32,
}

#[derive(Debug)]
pub struct MarkedGraph<'a> {
    pub steps: Csr<MarkedStep>,
    pub initial: Vec<u32>,
    pub formula: &'a Formula,
    pub marks: &'a Interner<u32>,
}

/// Edges, each with its source.
type Edges = Vec<(u32, MarkedStep)>;

impl MarkedGraph<'_> {
    /// A path from an initial node into an accepting cycle.
    pub fn accepting_lasso(&self, budget: &Budget) -> Result<Option<Path<MarkedStep>>, Limit> {
        let Some(edges) = self.accepting_parts(true, budget)?.pop() else { return Ok(None) };
        let inner = Csr::group(self.steps.len(), edges.iter().copied());
        let target = |step: &MarkedStep| step.target;
        let is_inside = |node: u32| !inner[node].is_empty();
        let (start, prefix) = match self.initial.iter().copied().find(|&node| is_inside(node)) {
            Some(start) => (start, Vec::new()),
            None => {
                let prefix = shortest_path(&self.steps, &self.initial, target, |step| {
                    is_inside(step.target)
                });
                (prefix[prefix.len() - 1].target, prefix)
            }
        };
        // Inside the part, every `Fin` term that counts is met; only the `Inf` terms need a visit.
        let (mut cycle, mut end) = (Vec::<MarkedStep>::new(), start);
        for &term in &self.formula.0 {
            let Term::Inf(atom) = term else { continue };
            let is_wanted = |step: &MarkedStep| atom.holds(&self.marks[step.marks]);
            budget.check()?;
            if !cycle.iter().any(is_wanted) && inner.items().iter().any(is_wanted) {
                cycle.extend(shortest_path(&inner, &[end], target, is_wanted));
                end = cycle[cycle.len() - 1].target;
            }
        }
        if cycle.is_empty() || end != start {
            cycle.extend(shortest_path(&inner, &[end], target, |step| step.target == start));
        }
        Ok(Some(Path { prefix, cycle }))
    }

    /// Reachable nodes on accepting cycles: at least one in each component that has any.
    pub fn accepting_states(&self, budget: &Budget) -> Result<Vec<u32>, Limit> {
        Ok(self.accepting_parts(false, budget)?.iter().map(|edges| edges[0].0).collect())
    }

    /// Strongly connected sets of edges that satisfy the formula when all of them recur.
    fn accepting_parts(&self, first_only: bool, budget: &Budget) -> Result<Vec<Edges>, Limit> {
        let mut meter = Meter::new(budget);
        let targets = |node: u32| self.steps[node].iter().map(|step| step.target);
        let components =
            Components::new(self.steps.len(), self.initial.iter().copied(), targets, budget)?;
        let mut local = vec![NONE; self.steps.len()];
        let mut found = Vec::new();
        let all = self.steps.entries().map(|(source, &step)| (source, step));
        for component in inner_edges(&components, all, |node| node)
            .rows()
            .rev()
            .filter(|edges| !edges.is_empty())
        {
            let mut tasks = vec![(component.to_vec(), self.formula.clone())];
            while let Some((edges, formula)) = tasks.pop() {
                meter.tick(4 * edges.len() + formula.0.len())?;
                let recurring = self.recurring(&edges, &formula);
                let recurs = |atom: Atom| recurring.binary_search(&atom).is_ok();
                if formula.holds(recurs) {
                    found.push(edges);
                    break;
                }
                for disjunct in
                    formula.assuming(|atom| (!recurs(atom)).then_some(false)).operands(Term::Or)
                {
                    let fin =
                        |term: &Term| if let Term::Fin(atom) = *term { Some(atom) } else { None };
                    let conjuncts = disjunct.operands(Term::And);
                    let mut avoided: Vec<Atom> = conjuncts
                        .iter()
                        .filter_map(|one| fin(&one.0[0]).filter(|_| one.0.len() == 1))
                        .collect();
                    if avoided.is_empty() {
                        // No set has to be avoided, so try one both ways.
                        let Some(atom) = disjunct.0.iter().find_map(fin) else { continue };
                        tasks.push((
                            edges.clone(),
                            disjunct.substituted(|term| (term == Term::Fin(atom)).then_some(false)),
                        ));
                        avoided.push(atom);
                    }
                    let is_kept = |(_, step): &(u32, MarkedStep)| {
                        !avoided.iter().any(|atom| atom.holds(&self.marks[step.marks]))
                    };
                    let kept: Edges = edges.iter().copied().filter(is_kept).collect();
                    let parts = split(&kept, &mut local, budget)?;
                    tasks.extend(
                        parts
                            .rows()
                            .filter(|part| !part.is_empty())
                            .map(|part| (part.to_vec(), disjunct.clone())),
                    );
                }
            }
            if first_only && !found.is_empty() {
                break;
            }
        }
        Ok(found)
    }

    /// The atoms of `formula` that some of `edges` belong to, sorted.
    fn recurring(&self, edges: &Edges, formula: &Formula) -> Vec<Atom> {
        let mut marks: Vec<u32> = edges.iter().map(|(_, step)| step.marks).collect();
        marks.dedup();
        sort_unique(&mut marks);
        let mut atoms = formula.atoms();
        atoms.retain(|atom| marks.iter().any(|&id| atom.holds(&self.marks[id])));
        atoms
    }
}

/// The edges inside each component, whose nodes are numbered by `number`.
fn inner_edges(
    components: &Components,
    edges: impl Iterator<Item = (u32, MarkedStep)> + Clone,
    number: impl Fn(u32) -> u32 + Copy,
) -> Csr<(u32, MarkedStep)> {
    let component =
        move |node: u32| components.of.get(number(node) as usize).copied().unwrap_or(NONE);
    let inside = edges.filter(move |&(source, step)| {
        component(source) != NONE && component(source) == component(step.target)
    });
    Csr::group(components.count(), inside.map(move |edge| (component(edge.0), edge)))
}

/// Splits `edges` into strongly connected parts, at a cost that does not depend on the rest of the
/// graph. `local` is all [`NONE`] before and after.
fn split(
    edges: &Edges,
    local: &mut [u32],
    budget: &Budget,
) -> Result<Csr<(u32, MarkedStep)>, Limit> {
    let mut count = 0;
    for &(source, _) in edges {
        if local[source as usize] == NONE {
            local[source as usize] = count;
            count += 1;
        }
    }
    let number = |node: u32| local[node as usize];
    let numbered = edges.iter().map(|&(source, step)| (number(source), number(step.target)));
    let graph = Csr::group(count as usize, numbered.filter(|&(_, target)| target != NONE));
    let components =
        Components::new(count as usize, 0..count, |node| graph[node].iter().copied(), budget)?;
    let parts = inner_edges(&components, edges.iter().copied(), number);
    edges.iter().for_each(|&(source, _)| local[source as usize] = NONE);
    Ok(parts)
}

/// A shortest non-empty path from one of `starts` whose last step is a goal; empty if none is.
pub fn shortest_path<T: Copy>(
    steps: &Csr<T>,
    starts: &[u32],
    target: impl Fn(&T) -> u32,
    is_goal: impl Fn(&T) -> bool,
) -> Vec<T> {
    let mut came_from: Vec<Option<(u32, T)>> = vec![None; steps.len()];
    let mut seen = vec![false; steps.len()];
    starts.iter().for_each(|&node| seen[node as usize] = true);
    let mut queue: VecDeque<u32> = starts.iter().copied().collect();
    while let Some(node) = queue.pop_front() {
        for step in &steps[node] {
            if is_goal(step) {
                let backwards = std::iter::successors(Some((node, *step)), |&(node, _)| {
                    came_from[node as usize]
                });
                let mut path: Vec<T> = backwards.map(|(_, step)| step).collect();
                path.reverse();
                return path;
            }
            let next = target(step);
            if !std::mem::replace(&mut seen[next as usize], true) {
                came_from[next as usize] = Some((node, *step));
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}
