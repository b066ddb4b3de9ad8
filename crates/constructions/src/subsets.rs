//! The subset construction.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::{Lts, StepIndex};
use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit};
use omegakit_support::{Charged, Interner, sort_unique};

use crate::lazy::{Lazy, Move, Unfolding};

/// The deterministic Büchi automaton of the sets of states, in which an edge accepts if it stands for any
/// edge with a mark. It may accept more words than `automaton`.
pub fn marked_subsets(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = automaton.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?;
    let lts = letters.spell_out(graph, 0, |link| 2 * link.target + u32::from(link.marks == 0));
    let steps = StepIndex::new(&lts);
    let lazy = Subsets { lts: &lts, steps, initial: &graph.initial, sets: Charged::new(budget) };
    Ok(Unfolding::new(lazy, letters, budget).into_buchi(&graph.header)?)
}

/// The deterministic automaton of finite words whose states are the non-empty sets that words lead to.
pub(crate) fn finite_subsets(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = automaton.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?;
    let lts = letters.spell_out(graph, 0, |link| 2 * link.target);
    let steps = StepIndex::new(&lts);
    let lazy = Subsets { lts: &lts, steps, initial: &graph.initial, sets: Charged::new(budget) };
    let header = graph.header.blank(automaton.alphabet().clone(), Acceptance::buchi());
    let (draft, states, lazy) =
        Unfolding::new(lazy, letters, budget).into_draft(header, |_, _, _| Some(0))?;
    let is_final = |set: u32| lazy.sets[set].iter().any(|&state| graph.is_final(state));
    Ok(draft.with_final_states(states.into_iter().map(is_final)).into_automaton())
}

/// The target of a step is twice a state, plus the priority of the step.
struct Subsets<'a> {
    lts: &'a Lts,
    steps: StepIndex<'a>,
    initial: &'a [u32],
    sets: Charged<Interner<u32>>,
}

impl Lazy for Subsets<'_> {
    fn initial(&mut self) -> Result<Vec<u32>, Limit> {
        Ok(vec![self.sets.intern(self.initial)?.0])
    }

    fn labels(&self, set: u32, labels: &mut Vec<u32>) {
        labels.extend(self.sets[set].iter().flat_map(|&state| self.lts.letters_of(state)));
    }

    fn moves(
        &mut self,
        set: u32,
        holding: &[u32],
        moves: &mut Charged<Vec<Move>>,
    ) -> Result<(), Limit> {
        let mut targets =
            Vec::from_iter(self.sets[set].iter().flat_map(|&it| self.steps.on_any(it, holding)));
        let Some(priority) = targets.iter().map(|target| target % 2).min() else { return Ok(()) };
        targets.iter_mut().for_each(|target| *target /= 2);
        sort_unique(&mut targets);
        moves.push((self.sets.intern(&targets)?.0, priority))
    }
}
