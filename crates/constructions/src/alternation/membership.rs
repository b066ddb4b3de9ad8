//! Whether an alternating automaton with any condition accepts a lasso: a parity game on the word.

use omegakit_automata_core::internal::explicit::WordProduct;
use omegakit_automata_core::internal::letters::LetterTable;
use omegakit_automata_core::internal::support::{Charge, Charged, Csr, Interner, Meter, Numbering};
use omegakit_automata_core::internal::{self, AsGraph, Draft, Graph, Header, LabelIndex, Link};
use omegakit_automata_core::{Alphabet, AlternatingAutomaton, AnyAutomaton, Budget, Error, Lasso};
use omegakit_games::{Config, Objective, Player, VertexId, solve};

use super::{ParityAutomaton, records};

/// Whether `automaton`, which may be alternating and have any condition, accepts `word`.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
///
/// # Complexity
/// With alternation, that of a game on the pairs of a state and a position. A condition other than
/// parity adds a memory that is exponential in its sets at worst, but never in the states.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = AlternatingAutomaton::builder(Alphabet::letters(["a"])?, Acceptance::rabin(1));
/// let [p, q] = builder.add_states();
/// builder.add_initial([p]).add_edge(p, LabelId::TRUE, [p, q]).add_edge(q, LabelId::TRUE, [q]);
/// builder.mark_state(p, 1).mark_state(q, 1);
/// let word = Lasso::new([], [Letter::named("a")])?;
/// assert!(omegakit_constructions::accepts(builder.build()?, &word, &Budget::unlimited())?);
/// # Ok::<(), Error>(())
/// ```
pub fn accepts(
    automaton: impl Into<AnyAutomaton>,
    word: &Lasso,
    budget: &Budget,
) -> Result<bool, Error> {
    match automaton.into() {
        AnyAutomaton::Nondeterministic(plain) => internal::accepts(&plain, word, budget),
        other => {
            let runs = runs_on(other.graph(), word, budget)?;
            has_accepting_run(&records::to_parity(runs.graph(), budget)?, budget)
        }
    }
}

/// The automaton over one letter whose states are the pairs of a state and a position.
fn runs_on(graph: &Graph, word: &Lasso, budget: &Budget) -> Result<AlternatingAutomaton, Error> {
    let (table, mut meter) = (LetterTable::new(graph, word, budget)?, Meter::new(budget));
    let product = WordProduct { graph, prefix: word.prefix().len(), cycle: word.cycle().len() };
    let (mut nodes, mut sets) =
        (Charged::<Numbering<_>>::new(budget), Charged::<Interner<u32>>::new(budget));
    let mut conjunction = |nodes: &mut Charged<Numbering<(u32, u32)>>,
                           target: &u32,
                           position: u32| {
        let members = graph.targets(target).iter().map(|&state| nodes.number((state, position)));
        let mut members = members.collect::<Result<Vec<u32>, _>>()?;
        members.sort_unstable();
        sets.intern(&members).map(|(set, _)| set)
    };
    let initial = graph
        .initial
        .iter()
        .map(|start| conjunction(&mut nodes, start, 0))
        .collect::<Result<_, _>>()?;
    let (mut links, mut state_marks) = (Charged::<Vec<_>>::new(budget), Vec::new());
    while let Some((state, position)) = nodes.key(state_marks.len()) {
        meter.tick(16 + graph.links[state].len())?;
        for link in graph.links[state].iter().filter(|link| table.reads(position, link.label)) {
            let target = conjunction(&mut nodes, &link.target, product.next_position(position))?;
            links.push((
                state_marks.len() as u32,
                Link { label: LabelIndex::TRUE, target, marks: graph.own_marks(link) },
            ))?;
        }
        state_marks.push(graph.state_marks[state as usize]);
    }
    let header = Header::new(Alphabet::propositions([""; 0])?, graph.header.acceptance.clone());
    let header = Header {
        marks: graph.header.marks.clone(),
        marks_on_edges: graph.header.marks_on_edges,
        ..header
    };
    let (links, conjunctions) = (links.into_inner(), sets.into_inner());
    Ok(Draft { initial, links, state_marks, conjunctions, ..Draft::new(header) }.into_alternating())
}

/// Even picks the edges and Odd their targets. The vertices are the states, then the conjunctions,
/// then a won and a lost sink for the dead ends.
fn has_accepting_run(automaton: &ParityAutomaton, budget: &Budget) -> Result<bool, Error> {
    let states = automaton.priorities.len() as u32;
    let won = states + automaton.sets.len() as u32;
    let edges = automaton.links.items().len() + automaton.sets.slices().items().len();
    let _charge = Charge::of::<[u32; 2]>(edges + 3 * won as usize, budget)?;
    let mut successors = Csr::default();
    for links in automaton.links.rows() {
        successors.push_row(
            links.iter().map(|&(_, set)| states + set).chain(links.is_empty().then_some(won + 1)),
        );
    }
    for members in automaton.sets.slices().rows() {
        successors.push_row(members.iter().copied().chain(members.is_empty().then_some(won)));
    }
    (won..won + 2).for_each(|sink| successors.push_row([sink]));
    let owners = (0..won + 2)
        .map(|vertex| if vertex < states { Player::Even } else { Player::Odd })
        .collect();
    // In games the greatest priority counts.
    let top = automaton.priorities.iter().max().map_or(0, |highest| highest + highest % 2);
    let mut priorities: Vec<u32> =
        automaton.priorities.iter().map(|priority| top - priority).collect();
    priorities.resize(won as usize + 1, 0);
    priorities.push(1);
    let arena = omegakit_games::internal::arena(owners, priorities, successors);
    let solution = solve(&arena, &Objective::Parity, &Config::default(), budget)?;
    Ok(automaton
        .initial
        .iter()
        .any(|set| solution.winner(VertexId::new(states + set)) == Player::Even))
}
