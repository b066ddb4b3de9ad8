//! Priorities of parity conditions.

/// For sorted, distinct priorities: the least ones, from 0 or 1, with the same order and parities.
pub fn compressed_priorities(distinct: &[u32]) -> Vec<u32> {
    let next = |last: &mut u32, old: &u32| {
        *last += (*last ^ old) & 1;
        Some(*last)
    };
    distinct.iter().scan(0, next).collect()
}
