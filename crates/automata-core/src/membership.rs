//! Whether an alternating automaton accepts a lasso.

use crate::internal::Term;
use crate::internal::explicit::WordProduct;
use crate::internal::letters::LetterTable;
use crate::{AlternatingAutomaton, Budget, Error, Lasso};
use omegakit_support::{Charged, Csr, Meter, Numbering};

/// Solves the acceptance game on pairs of a state and a position by its nested fixpoint.
///
/// # Errors
/// Fails if `budget` runs out, the alphabets differ in kind, or the condition has several terms.
pub(crate) fn alternating_accepts(
    automaton: &AlternatingAutomaton,
    word: &Lasso,
    budget: &Budget,
) -> Result<bool, Error> {
    let graph = &*automaton.0;
    graph.require_infinite("alternation")?;
    let (is_buchi, atom) = match graph.header.acceptance.as_term() {
        Some(Term::Constant(value)) => (value, None),
        Some(Term::Inf(atom)) => (true, Some(atom)),
        Some(Term::Fin(atom)) => (false, Some(atom)),
        _ => return Err(Error::Unsupported("membership in an alternating automaton needs Büchi or co-Büchi acceptance; convert it to Büchi first".into())),
    };
    let (table, mut meter) = (LetterTable::new(graph, word, budget)?, Meter::new(budget));
    let product = WordProduct { graph, prefix: word.prefix().len(), cycle: word.cycle().len() };
    let mut nodes = Charged::<Numbering<_>>::new(budget);
    let starts: Vec<Vec<u32>> = graph
        .initial
        .iter()
        .map(|start| graph.targets(start).iter().map(|&state| nodes.number((state, 0))).collect())
        .collect::<Result<_, _>>()?;
    // Each choice is its mark and a row of `targets`.
    let (mut choices, mut targets) =
        (Charged::<Csr<_>>::new(budget), Charged::<Csr<_>>::new(budget));
    while let Some((state, position)) = nodes.key(choices.len()) {
        for link in graph.links[state].iter().filter(|link| table.reads(position, link.label)) {
            meter.tick(8 + 4 * graph.targets(&link.target).len())?;
            choices.push((
                atom.is_none_or(|atom| atom.holds(&graph.header.marks[link.marks])),
                targets.len() as u32,
            ))?;
            for &target in graph.targets(&link.target) {
                targets.push(nodes.number((target, product.next_position(position)))?)?;
            }
            targets.end_row()?;
        }
        choices.end_row()?;
    }
    // A marked edge leads into the outer set: a greatest fixpoint for Büchi, a least for co-Büchi.
    let mut outer = vec![is_buchi; choices.len()];
    loop {
        let (mut inner, mut has_changed) = (vec![!is_buchi; choices.len()], true);
        while std::mem::take(&mut has_changed) {
            meter.tick(choices.len() + targets.items().len())?;
            for (node, own) in choices.rows().enumerate().rev() {
                let wins = own.iter().any(|&(is_marked, row)| {
                    targets[row].iter().all(|&next| {
                        if is_marked { outer[next as usize] } else { inner[next as usize] }
                    })
                });
                has_changed |= std::mem::replace(&mut inner[node], wins) != wins;
            }
        }
        if inner == outer {
            return Ok(starts.iter().any(|nodes| nodes.iter().all(|&node| outer[node as usize])));
        }
        outer = inner;
    }
}
