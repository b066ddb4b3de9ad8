//! Two automata up to bisimulation. Bisimilar states simulate the same states and are simulated by the same,
//! so every relation is computed between their classes.

use omegakit_automata_core::internal::explicit::{Lts, Nba};
use omegakit_automata_core::internal::{BlockPairs, relation_of_blocks};
use omegakit_automata_core::{Budget, Limit, Relation};
use omegakit_support::{BitMatrix, Partition, bits, effort};

use crate::approximants::Approximants;
use crate::engine::simulation_with_removals;
use crate::removals::Removals;

/// An automaton as a direct simulation sees it: a state is simulated only by one with all its flags.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) lts: Lts,
    pub(crate) flags: Vec<u8>,
}

impl System {
    fn new(nba: &Nba, is_backward: bool) -> Self {
        match is_backward {
            true => Self { lts: nba.lts.reversed(), flags: nba.backward_flags() },
            false => Self { lts: nba.lts.clone(), flags: nba.forward_flags() },
        }
    }

    fn beside(&self, other: &Self) -> Self {
        Self { lts: self.lts.beside(&other.lts), flags: [&self.flags[..], &other.flags].concat() }
    }

    fn quotient(&self, Partition { block, count }: &Partition) -> Self {
        let mut flags = vec![0; *count];
        block.iter().zip(&self.flags).for_each(|(&block, &own)| flags[block as usize] = own);
        Self { lts: self.lts.renamed(block, *count), flags }
    }
}

#[derive(Debug)]
pub(crate) struct Quotient {
    pub(crate) sides: [System; 2],
    /// The classes of the left states and then of the right ones. Equal sides are there only once.
    joint: Partition,
    /// The classes of each side, numbered on their own.
    pub(crate) partitions: [Partition; 2],
}

impl Quotient {
    pub(crate) fn new(sides: [&Nba; 2], is_backward: bool, budget: &Budget) -> Result<Self, Limit> {
        let is_one = sides[0] == sides[1];
        let sides = sides.map(|side| System::new(side, is_backward));
        let beside = (!is_one).then(|| sides[0].beside(&sides[1]));
        let both = beside.as_ref().unwrap_or(&sides[0]);
        let joint = both.lts.bisimulation(Partition::by_key(&both.flags), budget)?;
        let partitions = halves(&joint.block, &sides).map(Partition::by_key);
        Ok(Self { sides, joint, partitions })
    }

    /// For each side, the state of [`merged`](Self::merged) that each of its states belongs to.
    pub(crate) fn classes(&self) -> [&[u32]; 2] {
        halves(&self.joint.block, &self.sides)
    }

    /// The number of classes on each side.
    pub(crate) fn shape(&self) -> [usize; 2] {
        self.partitions.each_ref().map(|partition| partition.count)
    }

    /// Whether each of the `left` states is bisimilar to one of the `right` states.
    pub(crate) fn matches(&self, left: &[u32], right: &[u32]) -> bool {
        let [lefts, rights] = self.classes();
        let matched = bits::set_of(self.joint.count, right.iter().map(|&it| rights[it as usize]));
        left.iter().all(|&state| bits::contains(&matched, lefts[state as usize]))
    }

    /// The classes of both sides as one system.
    pub(crate) fn merged(&self) -> System {
        let [left, right] = &self.sides;
        match self.joint.block.len() == left.flags.len() {
            true => left.quotient(&self.joint),
            false => left.beside(right).quotient(&self.joint),
        }
    }

    /// The greatest simulation between the blocks of the two `partitions`.
    pub(crate) fn matrix(
        &self,
        removals: Option<&mut Removals>,
        budget: &Budget,
    ) -> Result<BitMatrix, Limit> {
        let [left, right] = [0, 1].map(|side| self.sides[side].quotient(&self.partitions[side]));
        let allowed = BitMatrix::implying(&left.flags, &right.flags, budget)?;
        simulation_with_removals(&left.lts, &right.lts, allowed, removals, budget)
    }

    /// The relation between states that a `matrix` between the blocks of the two `partitions` stands for.
    pub(crate) fn lift(self, matrix: BitMatrix) -> Relation {
        relation_of_blocks(self.partitions.map(|it| it.block), BlockPairs::Dense(matrix))
    }

    /// The greatest simulation: as lists if those are soon found or no matrix fits, and else as a matrix.
    pub(crate) fn simulation(self, budget: &Budget) -> Result<Relation, Limit> {
        if let Some(relation) = self.lists(effort::sparse_simulation(self.shape()), budget)? {
            return Ok(relation);
        }
        match self.matrix(None, budget) {
            Err(Limit::Memory) => self.lists(u64::MAX, budget)?.ok_or(Limit::Memory),
            matrix => Ok(self.lift(matrix?)),
        }
    }

    fn lists(&self, allowance: u64, budget: &Budget) -> Result<Option<Relation>, Limit> {
        let merged = self.merged();
        let mut approximants = Approximants::new(&merged, budget)?;
        while approximants.refine(allowance, budget)? {}
        Ok(approximants.is_exact().then(|| {
            let (classes, above) = approximants.into_last();
            let blocks = |side: &[u32]| side.iter().map(|&it| classes[it as usize]).collect();
            relation_of_blocks(self.classes().map(blocks), BlockPairs::Sparse(above))
        }))
    }
}

/// The entries for the left states, which come first, and for the right ones, which come last.
fn halves<'a>(both: &'a [u32], [left, right]: &[System; 2]) -> [&'a [u32]; 2] {
    [&both[..left.flags.len()], &both[both.len() - right.flags.len()..]]
}

#[cfg(test)]
pub(crate) mod tests {
    use omegakit_automata_core::internal::explicit::Triple;
    use omegakit_automata_core::internal::relation;
    use omegakit_support::Rng;

    use super::*;
    use crate::direct;

    pub(crate) fn random(states: usize, letters: usize, degree: usize, seed: u64) -> System {
        let mut rng = Rng::new(seed);
        let mut below = |bound: usize| rng.below(bound as _) as u32;
        let triples = Vec::from_iter((0..states * degree).map(|_| Triple {
            source: below(states),
            letter: below(letters),
            target: below(states),
        }));
        let flags = (0..states).map(|_| u8::from(below(4) == 0)).collect();
        System { lts: Lts::new(states, letters, triples.into_iter()), flags }
    }

    #[test]
    fn lists_and_matrices_of_classes_give_the_relation_of_states() {
        let budget = Budget::unlimited();
        let nba = |states: usize, seed: u64| {
            let System { lts, flags } = random(states, 2, 1 + seed as usize % 3, seed);
            let initial = lts.states().take(2).collect();
            Nba { lts, initial, accepting: flags.iter().map(|&it| it == 1).collect() }
        };
        for seed in 0..200 {
            let left = nba(seed as usize % 13, seed);
            for right in [left.clone(), nba(seed as usize % 7, seed + 1).beside(&left), nba(0, 0)] {
                for is_backward in [false, true] {
                    let direct = if is_backward { direct::backward } else { direct::forward };
                    let matrix = direct(&left, &right, &budget).unwrap();
                    let quotient = Quotient::new([&left, &right], is_backward, &budget).unwrap();
                    let lists = quotient.lists(u64::MAX, &budget).unwrap().unwrap();
                    let pairs = lists.pairs().map(|it| (it.0.index() as u32, it.1.index() as u32));
                    assert!(pairs.eq(matrix.pairs()) && lists.pair_count() == matrix.count());
                    let classes = quotient.matrix(None, &budget).unwrap();
                    assert_eq!(quotient.lift(classes), lists);
                    assert_eq!(relation(matrix), lists);
                }
            }
        }
    }
}
