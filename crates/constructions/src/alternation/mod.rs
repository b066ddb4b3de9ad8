//! From an alternating automaton with any acceptance to a nondeterministic Büchi automaton: first to
//! parity by appearance records, then to Büchi by ranks, then Miyano and Hayashi's breakpoints.

mod breakpoint;
mod dual;
mod emptiness;
mod game;
mod membership;
mod ranks;
mod records;
mod simplify;
mod zielonka;

use omegakit_automata_core::internal::{AsGraph, Draft, Graph, LabelIndex, Link};
use omegakit_automata_core::{Acceptance, AlternatingAutomaton, Automaton, Budget, Error, Lasso};
use omegakit_simulation::{Config, Method, reduce_alternating};
use omegakit_support::{Charge, Charged, Csr, Interner};

pub(crate) use breakpoint::miyano_hayashi;
pub use emptiness::{accepted_word, accepted_word_among};
pub use membership::accepts;
pub(crate) use ranks::Ranking;

/// An alternating automaton with a priority on each state; the least recurring one must be even.
/// It uses the labels of the automaton that it was made from.
#[derive(Debug)]
struct ParityAutomaton {
    links: Charged<Csr<(LabelIndex, u32)>>,
    sets: Charged<Interner<u32>>,
    initial: Vec<u32>,
    priorities: Vec<u32>,
}

impl ParityAutomaton {
    fn new(budget: &Budget) -> Self {
        let (links, sets) = (Charged::new(budget), Charged::new(budget));
        Self { links, sets, initial: Vec::new(), priorities: Vec::new() }
    }
}

/// A copy of `graph` with the links whose numbers it `keeps`.
fn copy_with(graph: &Graph, keeps: impl Fn(usize) -> bool) -> Draft {
    let mut draft = Draft::new(graph.header.clone());
    for state in graph.states() {
        draft.add_state(graph.state_marks[state as usize]);
        for link in graph.links.range(state).filter(|&link| keeps(link)) {
            let link = &graph.links.items()[link];
            let target = draft.conjunction(&mut graph.targets(&link.target).to_vec());
            draft.links.push((state, Link { target, marks: graph.own_marks(link), ..*link }));
        }
    }
    let starts =
        graph.initial.iter().map(|start| draft.conjunction(&mut graph.targets(start).to_vec()));
    draft.initial = starts.collect();
    draft
}

/// An equivalent alternating Büchi automaton with marks on states.
pub(crate) fn with_buchi_acceptance(
    graph: &Graph,
    ranking: Ranking,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    // The paper's construction is left as it is, for its experiment.
    let tidy = |parity| {
        if ranking == Ranking::Global { Ok(parity) } else { simplify::simplified(parity, budget) }
    };
    let mut parity = tidy(records::to_parity(graph, budget)?)?;
    while parity.priorities.iter().any(|&priority| priority > 1) {
        parity = tidy(ranks::without_priority_one(&parity, ranking, budget)?)?;
    }
    let _links = Charge::of::<((u32, Link), Link)>(parity.links.items().len(), budget)?;
    let mut draft = Draft::new(graph.header.with_acceptance(Acceptance::buchi()));
    let marked = draft.header.intern_marks(&mut vec![0]);
    draft
        .state_marks
        .extend(parity.priorities.iter().map(|&priority| if priority == 0 { marked } else { 0 }));
    draft.links.extend(
        parity
            .links
            .entries()
            .map(|(source, &(label, target))| (source, Link { label, target, marks: 0 })),
    );
    Ok(Draft { initial: parity.initial, conjunctions: parity.sets.into_inner(), ..draft }
        .into_alternating())
}

pub(crate) fn to_nondeterministic(
    automaton: &AlternatingAutomaton,
    budget: &Budget,
) -> Result<Automaton, Error> {
    miyano_hayashi(&reduced_buchi(automaton, budget)?, budget)
}

/// A word that `left` accepts and `right` rejects. It removes the alternation from the dual of `right`,
/// and only as far as `left` leads, so nothing is complemented.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
pub fn word_in_dual(
    left: &Automaton,
    right: &AlternatingAutomaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let dual = reduced_buchi(&dual::dual(&[left.graph(), right.graph()], budget)?, budget)?;
    breakpoint::shared_word(left.graph(), dual.graph(), budget)
}

/// An equivalent automaton without the edges that would lose even if each branch could choose its own word.
pub(crate) fn without_losing_edges(
    graph: &Graph,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    let stay = |place, _, next: &mut Vec<u32>| {
        next.push(place);
        Ok(())
    };
    Ok(game::Game::play(graph, &[0], stay, budget)?.winning_part())
}

/// Every state saved here may halve what Miyano and Hayashi's construction makes of it.
fn reduced_buchi(
    automaton: &AlternatingAutomaton,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    let buchi = match automaton.graph().accepting_states() {
        Some(_) => automaton.clone(),
        None => with_buchi_acceptance(automaton.graph(), Ranking::PerComponent, budget)?,
    };
    Ok(reduce_alternating(&buchi, &Config::default().methods([Method::Auto]), budget)?
        .into_automaton())
}
