//! Which obligations imply which.
//!
//! The windows of one kind on one body are a *family*, in which each implies the weaker ones. Any other
//! obligation is a family of its own. The members of a family have consecutive numbers, the weakest first. A
//! state or a core is sorted, and has at most one member of each family.

use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(super) struct Strength {
    /// For each obligation, the weakest of its family.
    weakest: Arc<[u32]>,
}

impl Strength {
    pub(super) fn new(weakest: Vec<u32>) -> Self {
        Self { weakest: weakest.into() }
    }

    /// The weakest member of the family of `obligation`, by which that family goes.
    #[inline]
    pub(super) fn family(&self, obligation: u32) -> u32 {
        self.weakest[obligation as usize]
    }

    /// The members of that family.
    pub(super) fn members(&self, obligation: u32) -> std::ops::Range<u32> {
        let family = self.family(obligation);
        family..self.weakest.partition_point(|&it| it <= family) as u32
    }

    /// Whether `state` asks for all that `core` does.
    #[inline]
    pub(super) fn covers(&self, state: &[u32], core: &[u32]) -> bool {
        let mut rest = state.iter();
        core.iter().all(|&needed| {
            rest.find(|&&it| it >= needed).is_some_and(|&it| self.family(it) <= needed)
        })
    }

    /// Makes a state of sorted obligations.
    pub(super) fn keep_strongest(&self, obligations: &mut Vec<u32>) {
        obligations.dedup_by(|later, kept| {
            let is_alike = self.family(*later) == self.family(*kept);
            *kept = if is_alike { *later } else { *kept };
            is_alike
        });
    }

    /// One bit for each family, which share bits beyond 64. A state has all the bits of what it covers.
    #[inline]
    pub(super) fn signature(&self, obligations: &[u32]) -> u64 {
        obligations.iter().fold(0, |bits, &it| bits | 1 << (self.family(it) % 64))
    }
}
