//! The exact check of one merge.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Components, Csr, Meter, Numbering};

use crate::dpa::Dpa;

/// An edge of the product, with the priorities before and after the merge.
#[derive(Clone, Copy, Debug)]
struct Edge {
    target: u32,
    priorities: [u32; 2],
}

/// Whether every edge into `state` can go to `twin`, which has the same language, without changing
/// any language. It is enough that the language of `twin` stays.
pub(crate) fn can_replace(
    dpa: &Dpa,
    state: u32,
    twin: u32,
    budget: &Budget,
) -> Result<bool, Limit> {
    // The caller's allowance is small, and bounds these tables.
    let (mut nodes, mut edges, mut meter) =
        (Numbering::default(), Csr::default(), Meter::new(budget));
    nodes.number((twin, twin));
    while let Some((before, after)) = nodes.key(edges.len()) {
        meter.tick(4 + 8 * dpa.from(before).len())?;
        edges.push_row(dpa.from(before).zip(dpa.from(after)).map(|(one, other)| {
            let merged = if other.target == state { twin } else { other.target };
            Edge {
                target: nodes.number((one.target, merged)),
                priorities: [one.priority, other.priority],
            }
        }));
    }
    Ok(!verdicts_differ(edges, &mut meter)?)
}

/// Whether the two least priorities of some cycle differ in parity.
///
/// Where those of a whole SCC agree, such a cycle must avoid one of them. So each SCC is searched
/// without the one and without the other, which makes quadratically many cases in all.
fn verdicts_differ(edges: Csr<Edge>, meter: &mut Meter) -> Result<bool, Limit> {
    let mut floors = vec![[0, 0]];
    let mut next = 0;
    while let Some(&floor) = floors.get(next) {
        next += 1;
        let is_kept =
            move |edge: &&Edge| edge.priorities[0] >= floor[0] && edge.priorities[1] >= floor[1];
        let successors = |node: u32| edges[node].iter().filter(is_kept).map(|edge| edge.target);
        let components =
            Components::new(edges.len(), 0..edges.len() as u32, successors, meter.budget())?;
        meter.tick(2 * edges.items().len())?;
        let mut least = vec![[u32::MAX; 2]; components.count()];
        for (source, edge) in edges
            .entries()
            .filter(|(source, edge)| is_kept(edge) && components.same(*source, edge.target))
        {
            let own = &mut least[components.of[source as usize] as usize];
            *own = [0, 1].map(|side| own[side].min(edge.priorities[side]));
        }
        for [one, other] in least.into_iter().filter(|&least| least != [u32::MAX; 2]) {
            if one % 2 != other % 2 {
                return Ok(true);
            }
            for higher in [[one + 1, other], [one, other + 1]] {
                floors.extend((!floors.contains(&higher)).then_some(higher));
            }
        }
    }
    Ok(false)
}
