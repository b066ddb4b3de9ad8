//! The exact check of one merge, which may choose all priorities anew.
//!
//! Where [exact minimisation](crate::exact) beats the relations, its result mostly has the edges of a merge, but other
//! priorities. Whether any priorities suit given edges is decided greedily, as in Bohn and Löding, "Constructing
//! deterministic ω-automata from examples by an extension of the RPNI algorithm".

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Components, Csr, Meter, Numbering, sort_unique};

use crate::dpa::Dpa;

/// An edge of the product of the automaton before the merge with that after it.
#[derive(Clone, Copy, Debug)]
struct Edge {
    target: u32,
    /// Its priority before.
    priority: u32,
    /// What has its priority afterwards: the index of its step, or of the first step of its state.
    owner: usize,
}

/// Priorities with which every edge into `state` can go to `twin`, which has the same language, if there are any up to
/// the highest so far. It is enough that the language of `twin` stays.
pub(crate) fn priorities_without(
    dpa: &Dpa,
    state: u32,
    twin: u32,
    budget: &Budget,
) -> Result<Option<Vec<u32>>, Limit> {
    // The caller's allowance is small, and bounds these tables.
    let (mut nodes, mut edges, mut meter) =
        (Numbering::default(), Csr::default(), Meter::new(budget));
    let owner = |source: u32, index: usize| {
        if dpa.is_state_based { dpa.lts.steps.range(source).start } else { index }
    };
    nodes.number((twin, twin));
    while let Some((before, after)) = nodes.key(edges.len()) {
        meter.tick(4 + 8 * dpa.from(before).len())?;
        edges.push_row(dpa.from(before).zip(dpa.from(after)).map(|(one, other)| {
            let merged = if other.target == state { twin } else { other.target };
            Edge {
                target: nodes.number((one.target, merged)),
                priority: one.priority,
                owner: owner(after, other.index),
            }
        }));
    }
    let mut levels = edges.items().iter().map(|it| it.priority).collect();
    sort_unique(&mut levels);
    // Each priority in turn goes to all that lies on no remaining cycle of the other verdict.
    let (mut chosen, mut is_stuck) = (vec![None; dpa.priorities.len()], false);
    for priority in dpa.lowest..=dpa.priorities.iter().copied().max().unwrap_or(0) {
        let mut is_barred = vec![false; chosen.len()];
        for &least in levels.iter().filter(|&&it| it % 2 != priority % 2) {
            bar_cycles(
                &edges,
                |it| it.priority >= least && chosen[it.owner].is_none(),
                least,
                &mut is_barred,
                &mut meter,
            )?;
        }
        let was_stuck = std::mem::replace(&mut is_stuck, true);
        for edge in edges.items().iter().filter(|it| !is_barred[it.owner]) {
            is_stuck &= chosen[edge.owner].is_some();
            chosen[edge.owner].get_or_insert(priority);
        }
        if !is_barred.contains(&true) {
            let new = dpa
                .transitions()
                .map(|it| chosen[owner(it.source, it.index)].unwrap_or(it.priority));
            return Ok(Some(new.collect()));
        } else if was_stuck && is_stuck {
            break;
        }
    }
    Ok(None)
}

/// Marks the owners of the edges that pass `is_kept` and share a cycle of those with one of the priority `least`.
fn bar_cycles(
    edges: &Csr<Edge>,
    is_kept: impl Fn(&Edge) -> bool,
    least: u32,
    is_barred: &mut [bool],
    meter: &mut Meter,
) -> Result<(), Limit> {
    meter.tick(2 * edges.items().len())?;
    let successors = |node: u32| edges[node].iter().filter(|it| is_kept(it)).map(|it| it.target);
    let components =
        Components::new(edges.len(), 0..edges.len() as u32, successors, meter.budget())?;
    let inner = || {
        edges.entries().filter(|(source, it)| is_kept(it) && components.same(*source, it.target))
    };
    let mut has_least = vec![false; components.count()];
    inner().for_each(|(source, it)| {
        has_least[components.of[source as usize] as usize] |= it.priority == least
    });
    inner().for_each(|(source, it)| {
        is_barred[it.owner] |= has_least[components.of[source as usize] as usize]
    });
    Ok(())
}
