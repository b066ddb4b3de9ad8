//! From any Emerson–Lei acceptance to Büchi acceptance on states.

use omegakit_automata_core::internal::{AsGraph, Draft, Graph};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Limit, trim};
use omegakit_support::{Charged, NONE, sort_unique};
use rustc_hash::FxHashMap;

use super::places::shared_marks;
use super::zones::Zones;
use super::{name_copies, remarked};
use crate::edges::Joiner;

/// An equivalent nondeterministic Büchi automaton with marks on states.
///
/// One that is such already comes back as it is. Without `Fin` terms or disjunctions in the
/// condition, a deterministic automaton stays deterministic.
///
/// # Errors
/// Fails if `budget` runs out, or the result would exceed the [`limits`](omegakit_automata_core::limits).
///
/// # Complexity
/// At worst, each SCC is copied once for every `Inf` term in the disjunctive normal form of the
/// condition. Removing alternation is exponential in the number of states.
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
    let automaton = automaton.into();
    automaton.graph().require_infinite("Büchi acceptance")?;
    let automaton = match automaton {
        AnyAutomaton::Nondeterministic(automaton) => automaton,
        other => return crate::alternation::to_nondeterministic(&other.to_alternating(), budget),
    };
    if automaton.graph().is_buchi() {
        return Ok(respelled(automaton, budget)?);
    }
    Ok(trim(&degeneralized(automaton.graph(), None, budget)?.0, budget)?.into_automaton())
}

/// The automaton itself if it has no alternation, and otherwise [`to_buchi`].
///
/// # Errors
/// As for that.
pub fn without_alternation(
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Automaton, Error> {
    match automaton.into() {
        AnyAutomaton::Nondeterministic(plain) => Ok(plain),
        finite if finite.is_finite() => finite.to_finite(),
        alternating => to_buchi(alternating, budget),
    }
}

/// A Büchi automaton with the condition `Inf(0)`, however it was written.
fn respelled(automaton: Automaton, budget: &Budget) -> Result<Automaton, Limit> {
    if *automaton.acceptance() == Acceptance::buchi() {
        return Ok(automaton);
    }
    let graph = automaton.graph();
    let accepts = |old: u32| automaton.acceptance().accepts_cycle(&[&graph.header.marks[old]]);
    remarked(graph, Acceptance::buchi(), |old| Vec::from_iter(accepts(old).then_some(0)), budget)
}

/// A Büchi automaton, with the evidence that it has no more words than another.
#[derive(Debug)]
pub struct Copies {
    /// It may have useless states.
    pub automaton: Automaton,
    /// The state that each of its own is a copy of.
    pub originals: Vec<u32>,
    /// Two copies, and the number of the marks of the edges that the one has to the other.
    pub moves: Vec<[u32; 3]>,
}

/// The construction of [`to_buchi`], under any condition.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn buchi_copies(automaton: &Automaton, budget: &Budget) -> Result<Copies, Limit> {
    let mut moves = Charged::<Vec<_>>::new(budget);
    let (automaton, copies) = degeneralized(automaton.graph(), Some(&mut moves), budget)?;
    let numbers = FxHashMap::<Copy, u32>::from_iter(copies.iter().copied().zip(0..));
    let mut moves = Vec::from_iter(
        moves.iter().map(|(source, target, marks)| [numbers[source], numbers[target], *marks]),
    );
    sort_unique(&mut moves);
    Ok(Copies { automaton, originals: copies.into_iter().map(|copy| copy.0).collect(), moves })
}

/// A state of the input, a zone, and how many of its goals the run has met since it last accepted.
type Copy = (u32, u32, u32);

/// The source, the target and the original marks of an edge.
type Move = (Copy, Copy, u32);

/// If `moves` are asked for, parallel edges stay apart: a letter that implies the union of their labels may
/// imply none of them.
fn degeneralized(
    graph: &Graph,
    mut moves: Option<&mut Charged<Vec<Move>>>,
    budget: &Budget,
) -> Result<(Automaton, Vec<Copy>), Limit> {
    let zones = Zones::new(graph, budget)?;
    let shared = shared_marks(graph, &zones.components);
    let copy = |state: u32, zone: u32, level: usize, marks: Option<u32>| {
        // Counting the marks of a state on the way in spares a copy of it.
        let own = Some(shared[state as usize]).filter(|&marks| marks != NONE);
        let meets = |&goal: &usize| own.or(marks).is_some_and(|it| zones.meets(zone, goal, it));
        (state, zone, (level + (level..zones.goal_count(zone)).take_while(meets).count()) as u32)
    };
    let mut header = graph.header.with_acceptance(Acceptance::buchi());
    let marked = header.intern_marks(&mut vec![0]);
    let (mut joiner, mut edges) = (Joiner::new(graph, budget), Vec::new());
    let initial = graph.initial.iter().map(|&state| copy(state, zones.home(state), 0, None));
    let (mut draft, copies) =
        Draft::explore(header, initial, budget, |source @ (state, zone, level), next| {
            let accepts = zone != NONE && level as usize == zones.goal_count(zone);
            next.marks = if accepts { marked } else { 0 };
            for (link, after, stays) in zones.moves(state, zone) {
                let level = if stays && !accepts { level as usize } else { 0 };
                let target = copy(link.target, after, level, Some(link.marks));
                moves.as_mut().map_or(Ok(()), |it| it.push((source, target, link.marks)))?;
                edges.push((target, link.label));
            }
            next.meter.tick(4 * edges.len())?;
            if moves.is_none() {
                joiner.join(&mut edges, &mut next.header.labels)?;
            }
            edges.drain(..).try_for_each(|(target, label)| next.add_link(label, target, 0))
        })?;
    name_copies(&mut draft, graph, copies.iter().map(|copy| copy.0));
    Ok((draft.into_automaton(), copies))
}
