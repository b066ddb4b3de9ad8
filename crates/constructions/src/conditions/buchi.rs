//! From any Emerson–Lei acceptance to Büchi acceptance on states.

use omegakit_automata_core::internal::support::NONE;
use omegakit_automata_core::internal::{AsGraph, Clause, Draft, Graph, Link};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Limit, trim};

use super::generalized::Guesses;
use super::name_copies;

/// An equivalent nondeterministic Büchi automaton with marks on states.
///
/// One that is such already comes back as it is. Without `Fin` terms or disjunctions in the
/// condition, a deterministic automaton stays deterministic.
///
/// # Errors
/// Fails if `budget` runs out, or the result would exceed the [`limits`](omegakit_automata_core::limits).
///
/// # Complexity
/// Each SCC is copied once for every `Inf` term in the disjunctive normal form of what remains of
/// the condition there. Removing alternation is exponential in the number of states.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::co_buchi());
/// let state = builder.add_state();
/// builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
/// let buchi = omegakit_constructions::to_buchi(builder.build()?, &Budget::unlimited())?;
/// assert_eq!(buchi.acceptance(), &Acceptance::buchi());
/// # Ok::<(), Error>(())
/// ```
pub fn to_buchi(automaton: impl Into<AnyAutomaton>, budget: &Budget) -> Result<Automaton, Error> {
    let automaton = match automaton.into() {
        AnyAutomaton::Nondeterministic(automaton) => automaton,
        other => return crate::alternation::to_nondeterministic(&other.to_alternating(), budget),
    };
    if automaton.graph().is_buchi() {
        return respelled(automaton);
    }
    let copies =
        Copies { graph: automaton.graph(), guesses: Guesses::new(automaton.graph(), budget)? };
    Ok(trim(&copies.build(budget)?, budget)?.into_automaton())
}

/// A Büchi automaton with the condition `Inf(0)`, however it was written.
fn respelled(automaton: Automaton) -> Result<Automaton, Error> {
    if *automaton.acceptance() == Acceptance::buchi() {
        return Ok(automaton);
    }
    let graph = automaton.graph();
    let mut draft = Draft::new(graph.header.with_acceptance(Acceptance::buchi()));
    let marked = draft.header.intern_marks(&mut vec![0]);
    for (state, accepts) in graph.states().zip(graph.require_accepting_states()?) {
        draft.copy_state(graph, state);
        draft.state_marks[state as usize] = if accepts { marked } else { 0 };
        draft
            .links
            .extend(graph.links[state].iter().map(|&link| (state, Link { marks: 0, ..link })));
    }
    Ok(Draft { initial: graph.initial.clone(), ..draft }.into_automaton())
}

/// A state of the input, the clause that the run has committed to (or [`NONE`]), and how many
/// `Inf` terms of that clause it has met since it last accepted.
type Copy = (u32, u32, u32);

struct Copies<'a> {
    graph: &'a Graph,
    guesses: Guesses,
}

impl Copies<'_> {
    fn accepts(&self, (state, clause, level): Copy) -> bool {
        clause != NONE && level as usize == self.guesses.at(state)[clause as usize].inf.len()
    }

    /// The copy of `target` for `clause` after an edge with `marks`, unless the clause forbids it.
    fn advance(
        &self,
        target: u32,
        clause: u32,
        mut level: u32,
        marks: Option<u32>,
    ) -> Option<Copy> {
        let Clause { fin, inf } = &self.guesses.at(target)[clause as usize];
        // Counting the marks of a state on the way in spares a copy of it.
        let marks = if self.graph.header.marks_on_edges {
            marks
        } else {
            Some(self.graph.state_marks[target as usize])
        };
        if let Some(marks) = marks.map(|id| &self.graph.header.marks[id]) {
            if fin.iter().any(|atom| atom.holds(marks)) {
                return None;
            }
            level +=
                inf[level as usize..].iter().take_while(|atom| atom.holds(marks)).count() as u32;
        }
        Some((target, clause, level))
    }

    /// The copy in which a run enters the component of `state`.
    fn entry(&self, state: u32) -> Copy {
        self.guesses
            .is_plain(state)
            .then(|| self.advance(state, 0, 0, None))
            .flatten()
            .unwrap_or((state, NONE, 0))
    }

    fn successors(&self, copy @ (state, clause, level): Copy, link: &Link, out: &mut Vec<Copy>) {
        if !self.guesses.components.same(state, link.target) {
            // A run that has guessed a clause stays; the copy that has not guessed does the leaving.
            out.extend((self.entry(state).1 == clause).then(|| self.entry(link.target)));
        } else if clause == NONE {
            out.push((link.target, NONE, 0));
            out.extend(
                (0..self.guesses.at(state).len() as u32)
                    .filter_map(|clause| self.advance(link.target, clause, 0, Some(link.marks))),
            );
        } else {
            out.extend(self.advance(
                link.target,
                clause,
                if self.accepts(copy) { 0 } else { level },
                Some(link.marks),
            ));
        }
    }

    fn build(&self, budget: &Budget) -> Result<Automaton, Limit> {
        let mut header = self.graph.header.with_acceptance(Acceptance::buchi());
        let (marked, mut successors) = (header.intern_marks(&mut vec![0]), Vec::new());
        let initial = self.graph.initial.iter().map(|&state| self.entry(state));
        let (mut draft, copies) = Draft::explore(header, initial, budget, |copy, next| {
            next.marks = if self.accepts(copy) { marked } else { 0 };
            self.graph.links[copy.0].iter().try_for_each(|link| {
                self.successors(copy, link, &mut successors);
                successors.drain(..).try_for_each(|target| next.add_link(link.label, target, 0))
            })
        })?;
        name_copies(&mut draft, self.graph, copies.into_iter().map(|copy| copy.0));
        Ok(draft.into_automaton())
    }
}
