//! What the omegakit crates share among themselves. **Unstable:** any release may change it.

#![allow(missing_docs, clippy::missing_errors_doc)]

mod bdd;
pub mod bits;
mod classes;
mod compiled;
mod components;
mod cover;
mod csr;
mod cycle;
mod formula;
mod graph;
mod interner;
mod journal;
mod labels;
mod lts;
mod matrix;
mod meter;
mod nba;
mod partition;
mod representatives;
mod rng;
mod splitter;
mod text;
mod word_product;

pub use crate::error::syntax_error;
pub use crate::membership::alternating_accepts;
pub use crate::report::stage;
pub use bdd::Implied;
pub use classes::LetterClasses;
pub use compiled::CompiledLabels;
pub use components::{Components, reachable};
pub use csr::Csr;
pub use cycle::{MarkedGraph, MarkedStep, Path, shortest_path};
pub use formula::{Atom, Clause, Formula, Priorities, Term};
pub use graph::{AsGraph, Draft, Graph, Header, Link};
pub use interner::{Interner, Numbering};
pub use journal::Journal;
pub use labels::Labels;
pub use lts::{Lts, Step, StepIndex};
pub use matrix::BitMatrix;
pub use meter::{Meter, Pacer, nested, paced, within_steps};
pub use nba::Nba;
pub use partition::Partition;
pub use representatives::representatives;
pub use rng::Rng;
pub use text::LabelText;
pub use word_product::{LetterTable, Visit, WordProduct};

use crate::{Acceptance, Relation, Run};

/// No state, block or number.
pub const NONE: u32 = u32::MAX;

pub fn relation(matrix: BitMatrix) -> Relation {
    Relation(matrix)
}

pub fn acceptance(sets: u32, formula: Formula) -> Acceptance {
    Acceptance { sets, formula }
}

pub fn run_links(run: &Run) -> &[u32] {
    &run.links
}

pub fn sort_unique<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

/// Whether the sorted `larger` has every item of the sorted `smaller`.
#[inline]
pub fn is_sorted_subset(smaller: &[u32], larger: &[u32]) -> bool {
    let mut rest = larger.iter();
    smaller.len() <= larger.len()
        && smaller.iter().all(|item| rest.find(|&other| other >= item) == Some(item))
}

/// Follows `map` with `next`; [`NONE`] stays.
pub fn compose(map: &mut [u32], next: &[u32]) {
    for state in map.iter_mut().filter(|state| **state != NONE) {
        *state = next[*state as usize];
    }
}

/// Numbers the flagged positions in order, gives the others [`NONE`], and counts the former.
pub fn number_flagged(flags: &[bool]) -> (Vec<u32>, usize) {
    let mut count = 0;
    let number = |&flag: &bool| {
        count += u32::from(flag);
        if flag { count - 1 } else { NONE }
    };
    (flags.iter().map(number).collect(), count as usize)
}

pub fn formula(acceptance: &Acceptance) -> &Formula {
    &acceptance.formula
}

/// For sorted, distinct priorities: the least ones, from 0 or 1, with the same order and parities.
pub fn compressed_priorities(distinct: &[u32]) -> Vec<u32> {
    let next = |last: &mut u32, old: &u32| {
        *last += (*last ^ old) & 1;
        Some(*last)
    };
    distinct.iter().scan(0, next).collect()
}
