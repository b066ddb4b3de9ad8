//! Sorted lists, and maps from old numbers to new ones.

use super::NONE;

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
