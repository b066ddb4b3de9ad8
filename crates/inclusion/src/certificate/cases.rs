//! The proof of the engine `SCC cover`: its splits, and for each case the product with the SCCs that it chose.

use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Graph};
use omegakit_automata_core::{Budget, Error};
use omegakit_support::effort;

use super::goal::{Left, Right};
use super::text::Text;
use super::{Route, forward};
use crate::pair::Answer;
use crate::portfolio::cover::{Move, search_noting};

/// Tells whether the right side has SCCs to choose from.
pub(super) fn prove(
    smaller: &Graph,
    right: &Right,
    text: &mut Text,
    budget: &Budget,
) -> Result<bool, Error> {
    // The SCCs must be those that the checker sees.
    let (labels, mut draft) = (CompiledLabels::new(smaller, budget)?, Draft::copy_of(smaller));
    draft.links.retain(|(_, link)| labels.is_satisfiable(link.label));
    let mut moves = Vec::new();
    let note = |next| moves.push(next);
    let Some(Answer::Included) =
        search_noting(&draft.into_automaton(), &right.automaton, note, budget)?
    else {
        return Ok(false);
    };

    let close = |left: &Left, accepting: &[u32], text: &mut Text| {
        let is_chosen = |state| accepting.binary_search(&state).is_ok();
        let part = Left::ending_in(right.automaton.graph(), is_chosen, budget)?;
        let edges = left.automaton().edge_count() + part.automaton().edge_count();
        let steps = effort::SIMULATION_BEFORE_PRODUCT.of(edges);
        forward::prove(Route::Cases, left, part.automaton(), steps, text, budget)
    };
    text.goals += &right.lines;
    let (mut left, mut is_open) = (Left::new(smaller, budget)?, vec![true; smaller.state_count()]);
    for next in moves {
        match next {
            Move::Enter(states) => {
                text.line("split scc", [states[0]])?;
                states.iter().for_each(|&state| is_open[state as usize] = false);
                left = Left::ending_in(smaller, |it| states.binary_search(&it).is_ok(), budget)?;
            }
            Move::Split(atom) => {
                text.line(if atom.negated { "split out" } else { "split in" }, [atom.set])?;
            }
            Move::Close(accepting) => close(&left, &accepting, text)?,
        }
    }
    // No run accepts in the other SCCs.
    close(&Left::ending_in(smaller, |state| is_open[state as usize], budget)?, &[], text)?;
    Ok(true)
}
