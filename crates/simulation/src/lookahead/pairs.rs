//! Lists of the pairs that a fixpoint still has to decide.

use omegakit_automata_core::Limit;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_support::{BitMatrix, Charged, Meter, bits};

pub(super) type Pairs = Charged<Vec<(u32, u32)>>;

/// The pairs of `relation` outside `known`, successors first.
pub(super) fn open_pairs(
    left: &Nba,
    relation: &BitMatrix,
    known: &BitMatrix,
    meter: &mut Meter,
) -> Result<Pairs, Limit> {
    let mut pairs = Pairs::new(meter.budget());
    for state in left.lts.components(meter.budget())?.postorder {
        let before = pairs.len();
        let words =
            relation.row(state).iter().zip(known.row(state)).map(|(all, known)| all & !known);
        pairs.extend(bits::members_of(words).map(|other| (state, other)))?;
        meter.tick(pairs.len() - before)?;
    }
    Ok(pairs)
}

/// Keeps the pairs that pass `test`, again and again until all do. Tells whether any went.
pub(super) fn sweep(
    pairs: &mut Vec<(u32, u32)>,
    mut test: impl FnMut(u32, u32) -> Result<bool, Limit>,
) -> Result<bool, Limit> {
    let count = pairs.len();
    loop {
        let (before, mut kept) = (pairs.len(), 0);
        for index in 0..before {
            pairs[kept] = pairs[index];
            kept += usize::from(test(pairs[index].0, pairs[index].1)?);
        }
        pairs.truncate(kept);
        if kept == before {
            return Ok(kept < count);
        }
    }
}
