//! The minimal deterministic automaton of finite words.

use omegakit_automata_core::internal::letters::{JointLabels, LetterClasses};
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, Journal, Link};
use omegakit_automata_core::{Automaton, Budget, Error, Limit, Reduction, is_deterministic, trim};
use omegakit_support::{Charged, Interner, Meter, Partition};

use super::{record_rebuilt, size};
use crate::edges::without_parallel_edges;
use crate::subsets::finite_subsets;

/// It has no state from which no word is accepted.
pub(crate) fn minimal(automaton: &Automaton, budget: &Budget) -> Result<Reduction, Error> {
    let (mut journal, mut useful) = Journal::after(trim(automaton, budget)?);
    if !is_deterministic(&useful, budget)? {
        let subsets = finite_subsets(&useful, budget)?;
        record_rebuilt(&mut journal, "subset construction", &useful, &subsets);
        useful = subsets;
    }
    let partition = same_languages(useful.graph(), budget)?;
    let result = without_parallel_edges(quotient(useful.graph(), &partition), budget)?;
    journal.rename(&partition.block);
    journal.record("minimisation", size(&useful), size(&result));
    journal.conclude(Ok(result), automaton)
}

/// In a trimmed deterministic automaton, states with the same language are bisimilar.
fn same_languages(graph: &Graph, budget: &Budget) -> Result<Partition, Error> {
    let finals = Partition::by_key(graph.states().map(|state| graph.is_final(state)));
    let classes = LetterClasses::for_reduction(graph, budget)?;
    Ok(match classes.is_exact() {
        true => classes.spell_out(graph, 0, budget)?.bisimulation(finals, budget)?,
        false => by_rounds_on_labels(graph, finals, budget)?,
    })
}

/// Moore's refinement, where the labels make too many classes of letters. The signature of a state has, for
/// each block, the function of the letters that lead there.
fn by_rounds_on_labels(
    graph: &Graph,
    mut partition: Partition,
    budget: &Budget,
) -> Result<Partition, Limit> {
    let (mut labels, mut meter) = (JointLabels::of(graph, budget)?, Meter::new(budget));
    let (mut edges, mut signature) = (Vec::new(), Vec::new());
    loop {
        let (mut signatures, mut block) = (Charged::<Interner<u32>>::new(budget), Vec::new());
        for (links, &own) in graph.links.rows().zip(&partition.block) {
            meter.tick(8 + 8 * links.len())?;
            edges.clear();
            edges.extend(links.iter().map(|link| {
                (partition.block[link.target as usize], labels.meaning(0, link.label))
            }));
            edges.sort_unstable();
            signature.clear();
            signature.push(own);
            for alike in edges.chunk_by(|one, other| one.0 == other.0) {
                let letters = labels.union(&mut alike.iter().map(|edge| edge.1).collect())?;
                signature.extend([alike[0].0, letters]);
            }
            block.push(signatures.intern(&signature)?.0);
        }
        if signatures.len() == partition.count {
            return Ok(partition);
        }
        partition = Partition { block, count: signatures.len() };
    }
}

/// Each block takes the edges of its first state.
fn quotient(graph: &Graph, partition: &Partition) -> Automaton {
    let (mut draft, new) = (Draft::new(graph.header.clone()), &partition.block);
    for members in partition.members().rows() {
        let source = draft.copy_state(graph, members[0]);
        let moved = |link: &Link| Link { target: new[link.target as usize], marks: 0, ..*link };
        draft.links.extend(graph.links[members[0]].iter().map(|link| (source, moved(link))));
    }
    draft.initial.extend(graph.initial.iter().map(|&state| new[state as usize]));
    draft.into_automaton()
}

#[test]
fn rounds_on_labels_find_the_same_blocks() {
    use omegakit_automata_core::random;
    let budget = Budget::unlimited();
    for seed in 0..100 {
        let nfa = random::tabakov_vardi(&random::Config::new(5, seed).letters(4), &budget).unwrap();
        let useful = trim(&nfa.to_finite().unwrap(), &budget).unwrap().into_automaton();
        let dfa = finite_subsets(&useful, &budget).unwrap();
        let graph = dfa.graph();
        let finals = Partition::by_key(graph.states().map(|state| graph.is_final(state)));
        let expected = same_languages(graph, &budget).unwrap();
        assert_eq!(by_rounds_on_labels(graph, finals, &budget), Ok(expected));
    }
}
