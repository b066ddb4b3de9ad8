//! Sorted lists, and maps from old numbers to new ones.

use crate::{FixedBitSet, NONE};

/// Sorts `items` and drops the repeats.
pub fn sort_unique<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

/// Whether the sorted `larger` has every item of the sorted `smaller`.
#[inline]
pub fn is_sorted_subset<T: Ord>(smaller: &[T], larger: &[T]) -> bool {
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

/// Numbers the members in order, gives the other positions [`NONE`], and counts the former.
pub fn number_flagged(flags: &FixedBitSet) -> (Vec<u32>, usize) {
    let mut numbers = vec![NONE; flags.len()];
    flags.ones().zip(0..).for_each(|(position, number)| numbers[position] = number);
    (numbers, flags.count_ones(..))
}
