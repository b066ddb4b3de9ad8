//! Two automata side by side.

use omegakit_automata_core::internal::{self, AsGraph, Draft, Graph, Header, Link};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit, limits};

pub(crate) fn require_sets(acceptance: Acceptance) -> Result<Acceptance, Error> {
    match acceptance.sets() {
        ..=limits::ACCEPTANCE_SETS => Ok(acceptance),
        sets => Err(Error::Invalid(format!("{sets} acceptance sets exceed the limit"))),
    }
}

/// Both automata as one, over the joint alphabet, with the states of `right` after those of `left`.
/// The acceptance sets of `right` come `shift` higher; `tags` are further marks for each side.
fn side_by_side(
    left: &Graph,
    right: &Graph,
    acceptance: Acceptance,
    shift: u32,
    tags: [Option<u32>; 2],
) -> Result<Automaton, Error> {
    if left.state_count() + right.state_count() > limits::STATES {
        return Err(Limit::Memory.into());
    }
    let header = Header::joint(&left.header, &right.header, require_sets(acceptance)?)?;
    let marks_on_edges = left.header.marks_on_edges || right.header.marks_on_edges;
    let mut draft = Draft::new(Header { marks_on_edges, ..header });
    for (graph, shift, tag) in [(left, 0, tags[0]), (right, shift, tags[1])] {
        let (first, labels) =
            (draft.state_count() as u32, draft.header.import_labels(&graph.header));
        let mut marks = |id: u32, tag: Option<u32>| {
            draft.header.intern_marks(
                &mut graph.header.marks[id].iter().map(|set| set + shift).chain(tag).collect(),
            )
        };
        draft.state_marks.extend(graph.state_marks.iter().map(|&id| marks(id, tag)));
        draft.links.extend(graph.links.entries().map(|(source, link)| {
            (
                first + source,
                Link {
                    label: labels[link.label.index()],
                    target: first + link.target,
                    marks: marks(graph.own_marks(link), None),
                },
            )
        }));
        draft.initial.extend(graph.initial.iter().map(|state| first + state));
    }
    Ok(draft.into_automaton())
}

/// The condition of `right` on the sets after those of `left`.
pub(crate) fn shifted(left: &Graph, right: &Graph) -> Acceptance {
    let shift = left.header.acceptance.sets();
    internal::acceptance(
        shift + right.header.acceptance.sets(),
        right.header.formula().shifted(shift),
    )
}

/// An automaton for the words that `left` or `right` accepts. Equal conditions are kept.
///
/// This is the one-line form of [`operations::union`](crate::operations::union), which has options and maps of states.
///
/// # Errors
/// Fails if `budget` has run out, or only one of the two has named letters.
///
/// # Complexity
/// Linear.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// assert_eq!(omegakit_constructions::union(&automaton, &automaton, &budget)?.state_count(), 8);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn union(left: &Automaton, right: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    budget.check()?;
    if left.acceptance() == right.acceptance() {
        return side_by_side(left.graph(), right.graph(), left.acceptance().clone(), 0, [None; 2]);
    }
    // A condition that holds without any marks would accept the other side's runs too.
    let mut sets = left.acceptance().sets() + right.acceptance().sets();
    let [(one, one_tag), (other, other_tag)] =
        [left.acceptance().clone(), shifted(left.graph(), right.graph())].map(|condition| {
            if !condition.accepts_cycle(&[&[]]) {
                return (condition, None);
            }
            sets += 1;
            (condition & Acceptance::inf(sets - 1), Some(sets - 1))
        });
    side_by_side(
        left.graph(),
        right.graph(),
        one | other,
        left.acceptance().sets(),
        [one_tag, other_tag],
    )
}
