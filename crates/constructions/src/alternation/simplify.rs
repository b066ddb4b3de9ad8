//! Shrinks an alternating parity automaton. Ranks multiply its states once for each odd priority, so
//! every priority and state saved here counts many times over.

use omegakit_automata_core::internal::LabelIndex;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Components, Csr, Interner, Meter, Partition, sort_unique};

use super::ParityAutomaton;

pub(super) fn simplified(
    mut automaton: ParityAutomaton,
    budget: &Budget,
) -> Result<ParityAutomaton, Limit> {
    automaton.priorities = least_priorities(&automaton, budget)?;
    merged(&automaton, budget)
}

/// Only the verdicts of cycles matter, on every path alike; so Carton and Maceiras' normalisation applies.
fn least_priorities(automaton: &ParityAutomaton, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let (old, count) = (&automaton.priorities, automaton.priorities.len());
    let (mut new, mut is_open) = (vec![0; count], vec![true; count]);
    while is_open.contains(&true) {
        let successors = |state: u32| {
            automaton.links[state]
                .iter()
                .flat_map(|&(_, set)| &automaton.sets[set])
                .copied()
                .filter(|&target| is_open[target as usize])
        };
        let components = Components::new(
            count,
            (0..count as u32).filter(|&state| is_open[state as usize]),
            successors,
            budget,
        )?;
        for (members, &is_cyclic) in components.members().rows().zip(&components.cyclic) {
            let least = members.iter().map(|&state| old[state as usize]).min().unwrap_or(0);
            for state in members.iter().map(|&state| state as usize) {
                new[state] += if is_cyclic { (new[state] ^ least) % 2 } else { 0 };
                is_open[state] = is_cyclic && old[state] > least;
            }
        }
    }
    Ok(new)
}

/// The quotient by bisimulation.
fn merged(automaton: &ParityAutomaton, budget: &Budget) -> Result<ParityAutomaton, Limit> {
    let (mut partition, mut meter) = (Partition::by_key(&automaton.priorities), Meter::new(budget));
    loop {
        let mut sets = Charged::<Interner<u32>>::new(budget);
        let images: Vec<u32> = automaton
            .sets
            .slices()
            .rows()
            .map(|members| {
                let mut blocks =
                    members.iter().map(|&state| partition.block[state as usize]).collect();
                sort_unique(&mut blocks);
                sets.intern(&blocks).map(|(set, _)| set)
            })
            .collect::<Result<_, _>>()?;
        meter.tick(8 * (automaton.sets.slices().items().len() + automaton.links.items().len()))?;
        let _links = Charge::of::<(LabelIndex, u32)>(automaton.links.items().len(), budget)?;
        let links = automaton
            .links
            .entries()
            .map(|(source, &(label, set))| (source, (label, images[set as usize])));
        let links = Csr::group(automaton.links.len(), links).into_sets();
        let refined = Partition::by_key(partition.block.iter().zip(links.rows()));
        if refined.count == partition.count {
            let initial = automaton.initial.iter().map(|&set| images[set as usize]).collect();
            let mut result = ParityAutomaton { sets, initial, ..ParityAutomaton::new(budget) };
            for members in partition.members().rows() {
                result.links.push_row(links[members[0]].iter().copied())?;
                result.priorities.push(automaton.priorities[members[0] as usize]);
            }
            return Ok(result);
        }
        partition = refined;
    }
}
