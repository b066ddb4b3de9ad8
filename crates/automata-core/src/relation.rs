use crate::StateId;
use omegakit_support::BitMatrix;

/// A binary relation between the states of a left and a right automaton, which may be the same.
///
/// For a simulation, the pair `(p, q)` says that `q` simulates `p`.
#[derive(Clone, PartialEq, Eq)]
pub struct Relation(pub(crate) BitMatrix);

impl Relation {
    /// Whether the pair is in the relation. States that do not exist are related to nothing.
    #[must_use]
    pub fn contains(&self, left: StateId, right: StateId) -> bool {
        left.index() < self.0.rows()
            && right.index() < self.0.columns()
            && self.0.get(left.0, right.0)
    }

    /// All pairs, in order.
    pub fn pairs(&self) -> impl Iterator<Item = (StateId, StateId)> + '_ {
        self.0.pairs().map(|(left, right)| (StateId(left), StateId(right)))
    }

    /// The number of pairs.
    #[must_use]
    pub fn pair_count(&self) -> usize {
        self.0.count()
    }

    /// Whether `other` has every pair of this relation.
    #[must_use]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.pairs().all(|(left, right)| other.contains(left, right))
    }
}

impl std::fmt::Debug for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.0.pairs()).finish()
    }
}
