//! The relaxed double-graph test on bit vectors.
//!
//! A metagraph matters to the test only through a set of A-states and a set of B-states for each
//! side of the lasso. A pair fails when its A-sets meet and its B-sets do not.

use omegakit_support::bits;

#[derive(Debug)]
pub(super) struct Summary {
    pub(super) in_smaller: Vec<u64>,
    pub(super) in_larger: Vec<u64>,
    pub(super) metagraph: u32,
}

impl Summary {
    /// Whether this one fails with every partner that `other` fails with.
    fn subsumes(&self, other: &Self) -> bool {
        bits::is_subset(&self.in_larger, &other.in_larger)
            && bits::is_subset(&other.in_smaller, &self.in_smaller)
    }
}

/// The summaries for one side of the lasso, of which none subsumes another.
#[derive(Debug, Default)]
pub(super) struct Antichain(Vec<Summary>);

impl Antichain {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds `summary`, and returns a metagraph on the `opposite` side with which it fails the test.
    pub(super) fn add(&mut self, summary: Summary, opposite: &Self) -> Option<u32> {
        if self.0.iter().any(|known| known.subsumes(&summary)) {
            return None;
        }
        let fails = |other: &&Summary| {
            bits::intersects(&summary.in_smaller, &other.in_smaller)
                && !bits::intersects(&summary.in_larger, &other.in_larger)
        };
        let partner = opposite.0.iter().find(fails).map(|other| other.metagraph);
        self.0.retain(|known| !summary.subsumes(known));
        self.0.push(summary);
        partner
    }
}
