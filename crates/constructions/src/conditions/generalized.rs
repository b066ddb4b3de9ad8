//! From any Emerson–Lei acceptance to generalised Büchi acceptance.

use omegakit_automata_core::internal::support::{Components, Meter, NONE, sort_unique};
use omegakit_automata_core::internal::{AsGraph, Clause, Draft, Graph};
use omegakit_automata_core::{Acceptance, AcceptanceKind, Automaton, Budget, Error, Limit, trim};

use super::{components, name_copies, remarked};

/// For each SCC, the ways in which a run that stays there can accept.
pub(super) struct Guesses {
    pub(super) components: Components,
    clauses: Vec<Vec<Clause>>,
}

impl Guesses {
    pub(super) fn new(graph: &Graph, budget: &Budget) -> Result<Self, Limit> {
        let (components, mut meter) = (components(graph, budget)?, Meter::new(budget));
        let mut clauses = Vec::new();
        for members in components.members().rows() {
            let links = members.iter().flat_map(|&state| &graph.links[state]);
            let inner = links.filter(|link| components.same(members[0], link.target));
            let mut marks: Vec<u32> = inner.map(|link| link.marks).collect();
            sort_unique(&mut marks);
            if marks.is_empty() {
                clauses.push(Vec::new());
                continue;
            }
            meter.tick(marks.len() * graph.header.formula().0.len())?;
            let local = graph.header.formula().assuming(|atom| {
                let count = marks.iter().filter(|&&id| atom.holds(&graph.header.marks[id])).count();
                (count == 0 || count == marks.len()).then_some(count > 0)
            });
            clauses.push(local.clauses(&mut meter)?);
        }
        Ok(Self { components, clauses })
    }

    pub(super) fn at(&self, state: u32) -> &[Clause] {
        &self.clauses[self.components.of[state as usize] as usize]
    }

    /// Whether a run can commit to the only clause as soon as it enters the SCC of `state`.
    pub(super) fn is_plain(&self, state: u32) -> bool {
        matches!(self.at(state), [only] if only.fin.is_empty())
    }
}

/// The automaton under [`Acceptance::generalized_buchi`], if its condition is of that kind.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn as_generalized_buchi(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Automaton>, Limit> {
    if !automaton.acceptance().is(AcceptanceKind::GeneralizedBuchi) {
        return Ok(None);
    }
    let header = &automaton.graph().header;
    let atoms = header.formula().substituted(|_| None).atoms();
    let marks = |old: u32| {
        (0..)
            .zip(&atoms)
            .filter(|(_, atom)| atom.holds(&header.marks[old]))
            .map(|it| it.0)
            .collect()
    };
    let acceptance = Acceptance::generalized_buchi(atoms.len() as u32);
    remarked(automaton.graph(), acceptance, marks, budget).map(Some)
}

/// An equivalent generalised Büchi automaton, with its marks in the same place. A run guesses the clause
/// of the condition that it satisfies, and from when on it avoids that clause's `Fin` sets.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn to_generalized_buchi(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    if let Some(same) = as_generalized_buchi(automaton, budget)? {
        return Ok(same);
    }
    let graph = automaton.graph();
    let guesses = Guesses::new(graph, budget)?;
    let sets = guesses.clauses.iter().flatten().map(|clause| clause.inf.len()).fold(1, usize::max);
    let mut header = graph.header.with_acceptance(Acceptance::generalized_buchi(sets as u32));
    header.marks_on_edges = graph.header.marks_on_edges;
    let entry = |state: u32| (state, if guesses.is_plain(state) { 0 } else { NONE });
    let initial = graph.initial.iter().map(|&state| entry(state));
    let mut met = Vec::new();
    let (mut draft, copies) = Draft::explore(header, initial, budget, |(state, guess), next| {
        let clauses = guesses.at(state);
        for link in &graph.links[state] {
            let (target, marks) = (link.target, &graph.header.marks[link.marks]);
            let allows = |clause: &Clause| !clause.fin.iter().any(|atom| atom.holds(marks));
            if !guesses.components.same(state, target) {
                // A run that has guessed a clause stays; the copy that has not guessed does the leaving.
                if entry(state).1 == guess {
                    next.add_link(link.label, entry(target), 0)?;
                }
            } else if guess == NONE {
                next.add_link(link.label, (target, NONE), 0)?;
                for (guess, _) in (0..).zip(clauses) {
                    next.add_link(link.label, (target, guess), 0)?;
                }
            } else if allows(&clauses[guess as usize]) {
                let inf = &clauses[guess as usize].inf;
                let is_met =
                    |&set: &u32| inf.get(set as usize).is_none_or(|atom| atom.holds(marks));
                met.clear();
                met.extend((0..sets as u32).filter(is_met));
                let mut marks = next.header.intern_marks(&mut met);
                if !graph.header.marks_on_edges {
                    next.marks = std::mem::take(&mut marks);
                }
                next.add_link(link.label, (target, guess), marks)?;
            }
        }
        Ok(())
    })?;
    name_copies(&mut draft, graph, copies.into_iter().map(|copy| copy.0));
    Ok(trim(&draft.into_automaton(), budget)?.into_automaton())
}
