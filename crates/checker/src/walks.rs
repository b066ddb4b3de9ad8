//! The search for a closed walk that meets one condition and fails another.

use crate::Checked;
use crate::condition::{Condition, Term};
use crate::limits::Meter;
use crate::tables::id;

/// What an arc costs: in a list that has just grown, and again in its SCC.
pub(crate) const ARC_BYTES: usize = 3 * size_of::<Arc>();
/// What a node costs in the search for SCCs.
pub(crate) const NODE_BYTES: usize = 96;

/// An edge of a product, with its marks under each of the two conditions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Arc {
    pub(crate) source: u32,
    pub(crate) target: u32,
    pub(crate) marks: [u32; 2],
}

/// The value that a term of one of the two conditions must have on the walk.
#[derive(Clone, Copy)]
struct Demand {
    side: usize,
    term: u32,
    value: bool,
}

/// A node on a closed walk that meets `met` and fails `failed`, if there is such a walk.
///
/// Every closed walk lies in an SCC, and one of them takes all its arcs. If that one misses a
/// demand, the demand is taken apart until it asks for arcs that the SCC lacks, which is hopeless,
/// or forbids some that it has, which are deleted. So a condition without `Fin` needs no second
/// search for SCCs, a parity condition loses its least priority in each round, and Rabin and
/// Streett conditions take polynomial time.
pub(crate) fn find(
    mut arcs: Vec<Arc>,
    met: &Condition,
    failed: &Condition,
    meter: &Meter<'_>,
) -> Checked<Option<u32>> {
    let conditions = [met, failed];
    arcs.sort_unstable_by_key(|arc| arc.source);
    let last = arcs.iter().map(|arc| arc.source.max(arc.target)).max().unwrap_or(0);
    let mut places = vec![None; last as usize + 1];
    let whole = [0, 1].map(|side| Demand { side, term: conditions[side].root, value: side == 0 });
    // Each task has the bytes that it was charged. The caller has paid for the first.
    let mut tasks = vec![(arcs, whole.to_vec(), 0)];
    while let Some((arcs, demands, bytes)) = tasks.pop() {
        meter.tick(arcs.len())?;
        for scc in split(arcs, &mut places) {
            let recurring = |side: usize| scc.iter().map(|arc| arc.marks[side]).collect();
            let values = [met.values(&recurring(0), meter)?, failed.values(&recurring(1), meter)?];
            let is_missed = |it: &Demand| values[it.side][it.term as usize] != it.value;
            meter.charge(size_of_val(&demands[..]))?;
            let mut alternatives = vec![demands.clone()];
            while let Some(mut demands) = alternatives.pop() {
                meter.refund(size_of_val(&demands[..]));
                let Some(place) = demands.iter().position(is_missed) else {
                    return Ok(Some(scc[0].source));
                };
                let Demand { side, term, value } = demands[place];
                let part = |term, value| Demand { side, term, value };
                let mut replace_by = |parts: &[Demand]| {
                    let replaced = [&demands[..place], parts, &demands[place + 1..]].concat();
                    meter.charge(size_of_val(&replaced[..])).map(|()| alternatives.push(replaced))
                };
                match (conditions[side].terms[term], value) {
                    (Term::Constant(_), _) | (Term::Atom(_), true) => {}
                    (Term::Atom(inf), false) => {
                        let stays = |arc: &Arc| !conditions[side].counts(inf, arc.marks[side]);
                        demands.remove(place);
                        let rest: Vec<_> = scc.iter().copied().filter(stays).collect();
                        let bytes = 2 * (size_of_val(&rest[..]) + size_of_val(&demands[..]));
                        meter.tick(scc.len())?;
                        meter.charge(bytes)?;
                        tasks.push((rest, demands, bytes));
                    }
                    (Term::Not(x), _) => replace_by(&[part(x, !value)])?,
                    (Term::And(x, y), true) | (Term::Or(x, y), false) => {
                        replace_by(&[part(x, value), part(y, value)])?;
                    }
                    (Term::Or(x, y), true) | (Term::And(x, y), false) => {
                        replace_by(&[part(y, value)])?;
                        replace_by(&[part(x, value)])?;
                    }
                }
            }
        }
        meter.refund(bytes);
    }
    Ok(None)
}

/// The arcs within each SCC that has any. Arcs come and go sorted by source. `places` is scratch
/// space with `None` for every node, so that the time depends only on the arcs.
fn split(arcs: Vec<Arc>, places: &mut [Option<u32>]) -> Vec<Vec<Arc>> {
    let rows: Vec<_> = arcs.chunk_by(|arc, next| arc.source == next.source).collect();
    for (place, row) in rows.iter().enumerate() {
        places[row[0].source as usize] = Some(id(place));
    }
    let place = |arc: &Arc| places[arc.target as usize];
    let scc = components(id(rows.len()), |row| rows[row as usize].iter().filter_map(place));
    let mut parts = vec![Vec::new(); scc.iter().max().map_or(0, |&last| last as usize + 1)];
    for (row, &own) in rows.iter().zip(&scc) {
        let is_within = |arc: &&Arc| place(arc).is_some_and(|target| scc[target as usize] == own);
        parts[own as usize].extend(row.iter().filter(is_within));
    }
    rows.iter().for_each(|row| places[row[0].source as usize] = None);
    parts.retain(|part| !part.is_empty());
    parts
}

/// The SCC of each node, numbered from 0, by Tarjan's algorithm.
pub(crate) fn components<I: Iterator<Item = u32>>(size: u32, after: impl Fn(u32) -> I) -> Vec<u32> {
    const NEW: u32 = 0;
    const DONE: u32 = u32::MAX;
    // An open node's index is its height on `open`, from 1.
    let (mut low, mut scc) = (vec![NEW; size as usize], vec![0; size as usize]);
    let (mut open, mut path, mut found) = (Vec::new(), Vec::new(), 0);
    for root in 0..size {
        let mut entering = Some(root).filter(|&root| low[root as usize] == NEW);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node as usize] = id(open.len());
                path.push((node, id(open.len()), after(node).peekable()));
            }
            let Some(&mut (node, index, ref mut rest)) = path.last_mut() else { break };
            match rest.peek() {
                // The successor is not taken yet, so that its result is read on the way back.
                Some(&next) if low[next as usize] == NEW => entering = Some(next),
                Some(&next) => {
                    low[node as usize] = low[node as usize].min(low[next as usize]);
                    rest.next();
                }
                None => {
                    path.pop();
                    if low[node as usize] == index {
                        for member in open.drain(index as usize - 1..) {
                            (low[member as usize], scc[member as usize]) = (DONE, found);
                        }
                        found += 1;
                    }
                }
            }
        }
    }
    scc
}
