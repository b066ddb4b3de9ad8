//! Accepting cycles of a graph that is all there, under any Emerson–Lei condition, after Baier,
//! Blahoudek, Duret-Lutz, Klein, Müller and Strejček, "Generic emptiness check for fun and profit".

use super::{Path, shortest_path};
use crate::internal::{Atom, Formula, Term};
use crate::{Budget, Limit};
use omegakit_support::{Charge, Components, Csr, FixedBitSet, Interner, Meter, NONE, sort_unique};

/// A cycle accepts if its marks satisfy the formula and its least priority is even. Priorities are
/// kept apart from marks because a lazy determinisation cannot tell beforehand how many it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkedStep {
    /// The node to which it leads.
    pub target: u32,
    /// The number of a set of marks.
    pub marks: u32,
    /// The same even number on all steps if only marks count.
    pub priority: u32,
    /// Whatever the caller needs to recognise the step in a result.
    pub origin: u32,
}

impl MarkedStep {
    /// A step for a search in which only the marks count.
    pub fn new(target: u32, marks: u32, origin: u32) -> Self {
        Self { target, marks, priority: 0, origin }
    }
}

/// Every target is a row of `steps`, and the marks of a step number a sorted slice of `marks`.
#[derive(Debug)]
pub struct MarkedGraph<'a> {
    /// One row for each node.
    pub steps: Csr<MarkedStep>,
    /// The nodes from which a lasso may start.
    pub initial: Vec<u32>,
    /// The condition on the marks of a cycle.
    pub formula: &'a Formula,
    /// The sets of marks, by number.
    pub marks: &'a Interner<u32>,
}

/// A step with its source.
pub type Arc = (u32, MarkedStep);

impl MarkedGraph<'_> {
    /// A path from an initial node into an accepting cycle.
    pub fn accepting_lasso(&self, budget: &Budget) -> Result<Option<Path<MarkedStep>>, Limit> {
        self.accepting_parts(true, budget)?
            .pop()
            .map(|part| self.lasso_into(&part, budget))
            .transpose()
    }

    /// Reachable nodes on accepting cycles: at least one in each component that has any.
    pub fn accepting_states(&self, budget: &Budget) -> Result<Vec<u32>, Limit> {
        Ok(self.accepting_parts(false, budget)?.iter().map(|part| part[0].0).collect())
    }

    /// A shortest path into one of the accepting parts, and a short accepting cycle inside it.
    pub(super) fn lasso_into(
        &self,
        part: &[Arc],
        budget: &Budget,
    ) -> Result<Path<MarkedStep>, Limit> {
        let _charge = Charge::of::<(Arc, [u32; 3])>(self.steps.len().max(part.len()), budget)?;
        let (inner, mut meter) =
            (Csr::group(self.steps.len(), part.iter().copied()), Meter::new(budget));
        let (target, is_inside) =
            (|step: &MarkedStep| step.target, |node: u32| !inner[node].is_empty());
        let (start, prefix) = match self.initial.iter().copied().find(|&node| is_inside(node)) {
            Some(start) => (start, Vec::new()),
            None => {
                let prefix = shortest_path(&self.steps, &self.initial, target, |step| {
                    is_inside(step.target)
                });
                (prefix[prefix.len() - 1].target, prefix)
            }
        };
        // Inside the part, every `Fin` term that counts is met. The `Inf` terms need a visit, and so
        // does the least priority.
        let least = part.iter().map(|(_, step)| step.priority).min();
        let inf = |term: &Term| if let Term::Inf(atom) = *term { Some(Some(atom)) } else { None };
        let mut cycle = Vec::<MarkedStep>::new();
        for goal in self.formula.0.iter().filter_map(inf).chain([None]) {
            let is_wanted = |step: &MarkedStep| match goal {
                Some(atom) => atom.holds(&self.marks[step.marks]),
                None => Some(step.priority) == least,
            };
            meter.tick(part.len())?;
            if !cycle.iter().any(is_wanted) {
                let end = cycle.last().map_or(start, target);
                cycle.extend(shortest_path(&inner, &[end], target, is_wanted));
            }
        }
        if let Some(end) = cycle.last().map(target).filter(|&end| end != start) {
            cycle.extend(shortest_path(&inner, &[end], target, |step| step.target == start));
        }
        Ok(Path { prefix, cycle })
    }

    /// Strongly connected sets of steps that accept when all of them recur, at most one in each
    /// component.
    pub(super) fn accepting_parts(
        &self,
        first_only: bool,
        budget: &Budget,
    ) -> Result<Vec<Vec<Arc>>, Limit> {
        let targets = |node: u32| self.steps[node].iter().map(|step| step.target);
        let components =
            Components::new(self.steps.len(), self.initial.iter().copied(), targets, budget)?;
        let _charge = Charge::of::<Arc>(self.steps.items().len(), budget)?;
        let all = self.steps.entries().map(|(source, &step)| (source, step));
        let (inner, mut found) = (inner_arcs(&components, all, |node| node), Vec::new());
        let mut refinement = Refinement {
            marks: self.marks,
            tasks: Vec::new(),
            local: vec![NONE; self.steps.len()],
            seen_marks: FixedBitSet::with_capacity(self.marks.len()),
            charge: Charge::new(budget),
            meter: Meter::new(budget),
        };
        for component in inner.rows().rev().filter(|arcs| !arcs.is_empty()) {
            found.extend(refinement.accepting_part(component, self.formula)?);
            if first_only && !found.is_empty() {
                break;
            }
        }
        Ok(found)
    }
}

/// A search for an accepting cycle among the steps of a strongly connected part, under each of some
/// conditions.
#[derive(Debug)]
struct Task {
    arcs: Vec<Arc>,
    formulas: Vec<Formula>,
}

/// Looks inside a strongly connected part that does not accept as a whole.
#[derive(Debug)]
struct Refinement<'a> {
    marks: &'a Interner<u32>,
    tasks: Vec<Task>,
    /// All [`NONE`] between two splits.
    local: Vec<u32>,
    /// Empty between two uses.
    seen_marks: FixedBitSet,
    charge: Charge,
    meter: Meter,
}

impl Refinement<'_> {
    fn accepting_part(
        &mut self,
        component: &[Arc],
        formula: &Formula,
    ) -> Result<Option<Vec<Arc>>, Limit> {
        self.tasks.clear();
        self.charge.set(size_of_val(component))?;
        self.tasks.push(Task { arcs: component.to_vec(), formulas: vec![formula.clone()] });
        while let Some(Task { arcs, mut formulas }) = self.tasks.pop() {
            let Some(formula) = formulas.pop() else { continue };
            self.meter.tick(4 * arcs.len() + 8 * formula.0.len())?;
            let recurring = self.recurring(&arcs, &formula)?;
            let formula =
                formula.assuming(|atom| recurring.binary_search(&atom).is_err().then_some(false));
            let Some(least) =
                least_even_priority(&arcs).filter(|_| formula.as_constant() != Some(false))
            else {
                self.tasks.push(Task { arcs, formulas });
                continue;
            };
            let conjuncts = formula.operands(Term::And);
            let avoided: Vec<Atom> = conjuncts.iter().filter_map(Formula::as_fin).collect();
            let is_kept = |(_, step): &Arc| {
                step.priority >= least
                    && !avoided.iter().any(|atom| atom.holds(&self.marks[step.marks]))
            };
            let mut parts = Csr::default();
            if !arcs.iter().all(is_kept) {
                let _copies = Charge::of::<[Arc; 3]>(arcs.len(), self.meter.budget())?;
                let kept: Vec<Arc> = arcs.iter().copied().filter(is_kept).collect();
                parts = self.split(&kept)?;
            } else if let Some(cases) = cases(conjuncts) {
                self.meter.tick(cases.len() * formula.0.len())?;
                formulas.extend(cases);
            } else {
                return Ok(Some(arcs));
            }
            self.tasks.extend((!formulas.is_empty()).then_some(Task { arcs, formulas }));
            for part in parts.rows().filter(|part| !part.is_empty()) {
                self.tasks.push(Task { arcs: part.to_vec(), formulas: vec![formula.clone()] });
            }
            // Siblings are disjoint, so the component bounds each level of the search.
            if size_of_val(parts.items()) >= Self::LEAST_RECOUNT.max(self.tasks.len()) {
                self.charge.set(self.tasks.iter().map(|task| size_of_val(&task.arcs[..])).sum())?;
            }
        }
        Ok(None)
    }

    /// After a split of fewer bytes than this, counting all tasks again costs more than the split.
    const LEAST_RECOUNT: usize = 1 << 16;

    /// The atoms of `formula` that some of `arcs` belong to, sorted.
    fn recurring(&mut self, arcs: &[Arc], formula: &Formula) -> Result<Vec<Atom>, Limit> {
        let marks = arcs.iter().map(|(_, step)| step.marks);
        let distinct: Vec<u32> = marks.filter(|&id| !self.seen_marks.put(id as usize)).collect();
        distinct.iter().for_each(|&id| self.seen_marks.remove(id as usize));
        let mut sets: Vec<u32> = distinct.iter().flat_map(|&id| &self.marks[id]).copied().collect();
        self.meter.tick(4 * sets.len())?;
        sort_unique(&mut sets);
        let mut atoms = formula.atoms();
        atoms.retain(|atom| match atom.negated {
            false => sets.binary_search(&atom.set).is_ok(),
            true => distinct.iter().any(|&id| atom.holds(&self.marks[id])),
        });
        Ok(atoms)
    }

    /// The strongly connected parts of `arcs`, at a cost that does not depend on the rest of the graph.
    fn split(&mut self, arcs: &[Arc]) -> Result<Csr<Arc>, Limit> {
        let mut count = 0;
        for &(source, _) in arcs {
            if self.local[source as usize] == NONE {
                self.local[source as usize] = count;
                count += 1;
            }
        }
        let number = |node: u32| self.local[node as usize];
        let numbered = arcs.iter().map(|&(source, step)| (number(source), number(step.target)));
        let graph = Csr::group(count as usize, numbered.filter(|&(_, target)| target != NONE));
        let successors = |node: u32| graph[node].iter().copied();
        let components =
            Components::new(count as usize, 0..count, successors, self.meter.budget())?;
        let parts = inner_arcs(&components, arcs.iter().copied(), number);
        arcs.iter().for_each(|&(source, _)| self.local[source as usize] = NONE);
        Ok(parts)
    }
}

/// No accepting cycle has a lower priority than this.
fn least_even_priority(arcs: &[Arc]) -> Option<u32> {
    arcs.iter().map(|(_, step)| step.priority).filter(|priority| priority % 2 == 0).min()
}

/// Conditions of which a cycle must meet one, the first last; `None` if the conjunction holds when
/// all of its atoms recur.
///
/// Only a conjunct that fails is split. Then a Streett condition never is, since its failing pairs
/// simplify to single `Fin` terms, and its conjunction with a Rabin condition stays polynomial.
fn cases(mut conjuncts: Vec<Formula>) -> Option<Vec<Formula>> {
    let failing = conjuncts.iter().enumerate().filter(|(_, conjunct)| !conjunct.holds(|_| true));
    let (index, _) = failing.min_by_key(|(_, conjunct)| conjunct.0.len())?;
    let disjuncts = conjuncts.swap_remove(index).operands(Term::Or);
    let (mut rest, mut cases) = (Formula::joined(Term::And, conjuncts), Vec::new());
    for disjunct in disjuncts {
        let tried = disjunct.as_fin();
        cases.push(Formula::joined(Term::And, [rest.clone(), disjunct]));
        // The cycles that avoid this set are covered now, so the later cases need not try it.
        if let Some(atom) = tried {
            rest = rest.substituted(|term| (term == Term::Fin(atom)).then_some(false));
        }
    }
    cases.reverse();
    Some(cases)
}

/// The arcs inside each component, whose nodes are numbered by `number`.
fn inner_arcs(
    components: &Components,
    arcs: impl Iterator<Item = Arc> + Clone,
    number: impl Fn(u32) -> u32 + Copy,
) -> Csr<Arc> {
    let component =
        move |node: u32| components.of.get(number(node) as usize).copied().unwrap_or(NONE);
    let inside = arcs.filter(move |&(source, step)| {
        component(source) != NONE && component(source) == component(step.target)
    });
    Csr::group(components.count(), inside.map(move |arc| (component(arc.0), arc)))
}
