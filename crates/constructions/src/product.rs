//! Intersection and union.

use omegakit_automata_core::internal::{
    self, AsGraph, CompiledLabels, Draft, Formula, Graph, Header, Link, Meter, Numbering,
};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, limits};

/// Both automata as one, over the joint alphabet, with the states of `right` after those of `left`.
/// The acceptance sets of `right` come `shift` higher; `tags` are further marks for each side.
fn side_by_side(
    left: &Graph,
    right: &Graph,
    acceptance: Acceptance,
    shift: u32,
    tags: [Option<u32>; 2],
) -> Result<Automaton, Error> {
    if acceptance.sets() > limits::ACCEPTANCE_SETS {
        return Err(Error::Invalid(format!(
            "{} acceptance sets exceed the limit",
            acceptance.sets()
        )));
    }
    let mut draft =
        Draft::new(Header::new(left.header.alphabet.union(&right.header.alphabet)?, acceptance));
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
fn shifted(left: &Automaton, right: &Automaton) -> Acceptance {
    let shift = left.acceptance().sets();
    internal::acceptance(
        shift + right.acceptance().sets(),
        right.graph().header.formula().shifted(shift),
    )
}

/// An automaton for the words that `left` or `right` accepts. Equal conditions are kept.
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
    let [(one, one_tag), (other, other_tag)] = [left.acceptance().clone(), shifted(left, right)]
        .map(|condition| {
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

/// The synchronous product: an automaton for the words that both accept.
///
/// Its condition is the conjunction of the two, with the sets of `right` after those of `left`.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
///
/// # Complexity
/// The product of the numbers of edges, at worst.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(3, 1), &budget)?;
/// let product = omegakit_constructions::intersection(&automaton, &automaton, &budget)?;
/// assert_eq!(product.acceptance(), &Acceptance::generalized_buchi(2));
/// # Ok::<(), Error>(())
/// ```
pub fn intersection(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let conjunction = left.acceptance().clone() & shifted(left, right);
    let both = side_by_side(
        left.graph(),
        right.graph(),
        conjunction,
        left.acceptance().sets(),
        [None; 2],
    )?;
    let graph = both.graph();
    let (mut labels, mut meter) = (CompiledLabels::new(graph, budget)?, Meter::new(budget));
    let mut draft = Draft::new(graph.header.clone());
    let folded: Formula = graph.header.formula().substituted(|_| None);
    draft.header.acceptance = internal::acceptance(graph.header.acceptance.sets(), folded);
    let united = |header: &mut Header, one: u32, other: u32| match (one, other) {
        (0, only) | (only, 0) => only,
        _ => header
            .intern_marks(&mut [&graph.header.marks[one], &graph.header.marks[other]].concat()),
    };

    let mut pairs = Numbering::default();
    let (lefts, rights) = graph.initial.split_at(left.initial_states().len());
    for &one in lefts {
        meter.grow::<u64>(2 * rights.len())?;
        draft.initial.extend(rights.iter().map(|&other| pairs.number((one, other))));
    }
    while let Some((one, other)) = pairs.key(draft.state_count()) {
        let marks = united(
            &mut draft.header,
            graph.state_marks[one as usize],
            graph.state_marks[other as usize],
        );
        let source = draft.add_state(marks);
        for link in &graph.links[one] {
            let mut partners = &graph.links[other];
            if !graph.header.alphabet.is_propositional() {
                partners =
                    &partners[partners.partition_point(|partner| partner.label < link.label)..];
                partners =
                    &partners[..partners.partition_point(|partner| partner.label == link.label)];
            }
            meter.tick(4 + 4 * partners.len())?;
            for partner in partners {
                if labels.overlap(link.label, partner.label)? {
                    meter.grow::<u32>(12)?;
                    let label = draft.header.labels.and(&[link.label, partner.label]);
                    let marks =
                        united(&mut draft.header, graph.own_marks(link), graph.own_marks(partner));
                    draft.links.push((
                        source,
                        Link { label, target: pairs.number((link.target, partner.target)), marks },
                    ));
                }
            }
        }
    }
    Ok(draft.into_automaton())
}
