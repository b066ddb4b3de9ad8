//! Prefix nodes with minimal sets only: whatever a smaller set accepts, a larger one does too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use omegakit_automata_core::Limit;
use omegakit_support::{Charged, Numbering, is_sorted_subset};
use rustc_hash::FxHashMap;

use super::forward::{Prefixes, Table};

/// Has a bit for each state of a set, so a subset has a subset of the bits.
type Signature = u128;

fn signed(table: &Table<'_>, macrostate: u32) -> (Signature, u32) {
    let states = table.determinizer.states(macrostate).iter();
    (states.fold(0, |all, state| all | 1 << (state % Signature::BITS)), macrostate)
}

fn is_subset(table: &Table<'_>, one: (Signature, u32), other: (Signature, u32)) -> bool {
    one.0 & !other.0 == 0
        && is_sorted_subset(table.determinizer.states(one.1), table.determinizer.states(other.1))
}

/// For each left state, macrostates whose sets are incomparable.
struct Antichains {
    members: Vec<Vec<(Signature, u32)>>,
    /// For each macrostate, the one that starts afresh from its set.
    fresh: Charged<FxHashMap<u32, u32>>,
}

impl Antichains {
    fn afresh(&mut self, table: &mut Table<'_>, macrostate: u32) -> Result<u32, Limit> {
        if let Some(&known) = self.fresh.get(&macrostate) {
            return Ok(known);
        }
        let states = table.determinizer.states(macrostate).to_vec();
        let fresh = table.determinizer.start(&states)?;
        self.fresh.insert(macrostate, fresh).map(|()| fresh)
    }

    /// A member at `state` whose set lies in that of `macrostate`.
    fn below(
        &self,
        table: &mut Table<'_>,
        state: u32,
        macrostate: u32,
    ) -> Result<Option<u32>, Limit> {
        let (members, own) = (&self.members[state as usize], signed(table, macrostate));
        let found = members.iter().find(|&&member| is_subset(table, member, own));
        table.meter.tick(8 + members.len()).map(|()| found.map(|member| member.1))
    }
}

pub(super) fn minimal_prefixes(
    table: &mut Table<'_>,
    starts: &[(u32, u32)],
) -> Result<Prefixes, Limit> {
    let (graph, budget) = (table.left.graph(), table.meter.budget().clone());
    let mut chains =
        Antichains { members: vec![Vec::new(); graph.state_count()], fresh: Charged::new(&budget) };
    // Small sets first, since they subsume the most.
    let (mut queue, mut answers) = (Charged::<BinaryHeap<_>>::new(&budget), Vec::new());
    let mut seen = Charged::<Numbering<(u32, u32)>>::new(&budget);
    starts.iter().try_for_each(|&start| queue.push(Reverse((0, start))))?;
    while let Some(Reverse((_, (state, macrostate)))) = queue.pop() {
        if chains.below(table, state, macrostate)?.is_some() {
            continue;
        }
        let own = signed(table, macrostate);
        chains.members[state as usize].retain(|&member| !is_subset(table, own, member));
        chains.members[state as usize].push(own);
        for link in &graph.links[state] {
            table.answer(macrostate, link, &mut answers)?;
            for &(_, target) in &answers {
                let node = (link.target, chains.afresh(table, target)?);
                if seen.keys().len() == seen.number(node)? as usize {
                    queue.push(Reverse((table.determinizer.states(node.1).len(), node)))?;
                }
            }
        }
    }

    let (mut prefixes, mut nodes) =
        (Prefixes::default(), Charged::<Numbering<(u32, u32)>>::new(&budget));
    for &(state, start) in starts {
        let node = (state, chains.below(table, state, start)?.unwrap_or(start));
        nodes.number(node)?;
        prefixes.starts.push(node);
    }
    while let Some(node @ (state, macrostate)) = nodes.key(prefixes.nodes.len()) {
        prefixes.nodes.push(node);
        for link in &graph.links[state] {
            table.answer(macrostate, link, &mut answers)?;
            for &(letter, target) in &answers {
                let target = chains.afresh(table, target)?;
                let target = chains.below(table, link.target, target)?.unwrap_or(target);
                nodes.number((link.target, target))?;
                prefixes.answers.push([link.target, macrostate, letter, target]);
            }
        }
    }
    Ok(prefixes)
}
