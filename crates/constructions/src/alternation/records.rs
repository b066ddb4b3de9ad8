//! Any Emerson–Lei condition as priorities on states, by latest appearance records.

use omegakit_automata_core::internal::Graph;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Interner, Meter, Numbering, sort_unique};

use super::ParityAutomaton;

/// A state of the result is an old state, the atoms in the order of their last appearance, and the
/// priority of the edge that led there. A parity condition needs no record.
pub(super) fn to_parity(graph: &Graph, budget: &Budget) -> Result<ParityAutomaton, Limit> {
    let (formula, mut meter) = (graph.header.formula(), Meter::new(budget));
    let (direct, atoms) = (formula.priorities(), formula.atoms());
    let mut records = Charged::<Interner<_>>::new(budget);
    records.intern(&atoms)?;
    let mut advance = |record: u32, marks: u32| {
        let marks = &graph.header.marks[marks];
        if let Some(priorities) = &direct {
            return Ok::<_, Limit>((record, priorities.of(marks)));
        }
        let mut order = records[record].to_vec();
        // The atoms up to the last one that this edge has are, in the limit, the recurring ones.
        let depth = order.iter().rposition(|atom| atom.holds(marks)).map_or(0, |last| last + 1);
        let priority = 2 * (order.len() - depth) as u32
            + u32::from(!formula.holds(|atom| order[..depth].contains(&atom)));
        order.sort_by_key(|atom| !atom.holds(marks));
        Ok((records.intern(&order)?.0, priority))
    };

    let (mut result, mut states, mut members) =
        (ParityAutomaton::new(budget), Charged::new(budget), Vec::new());
    // With marks on states, a state has its own priority; that spares copies of it.
    let mut enter = |target: &u32,
                     record: u32,
                     marks: u32,
                     states: &mut Charged<Numbering<(u32, u32, u32)>>,
                     sets: &mut Charged<Interner<u32>>| {
        members.clear();
        for &state in graph.targets(target) {
            let (record, priority) = advance(
                record,
                if graph.header.marks_on_edges { marks } else { graph.state_marks[state as usize] },
            )?;
            members.push(states.number((state, record, priority))?);
        }
        sort_unique(&mut members);
        sets.intern(&members).map(|(set, _)| set)
    };
    result.initial = graph
        .initial
        .iter()
        .map(|start| enter(start, 0, 0, &mut states, &mut result.sets))
        .collect::<Result<_, _>>()?;
    while let Some((state, record, priority)) = states.key(result.priorities.len()) {
        result.priorities.push(priority);
        for link in &graph.links[state] {
            meter.tick((8 + atoms.len()) * (1 + graph.targets(&link.target).len()))?;
            result.links.push((
                link.label,
                enter(&link.target, record, link.marks, &mut states, &mut result.sets)?,
            ))?;
        }
        result.links.end_row()?;
    }
    Ok(result)
}
