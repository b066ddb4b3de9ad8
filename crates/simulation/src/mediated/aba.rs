//! Alternating Büchi automata over numbered letters.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::explicit::{Lts, Triple};
use omegakit_automata_core::internal::letters::{LetterClasses, LocalLetters};
use omegakit_automata_core::internal::{Draft, Graph, Link};
use omegakit_automata_core::{AlternatingAutomaton, Budget, Error, Limit};
use omegakit_support::{BitMatrix, Interner, NONE, reachable, sort_unique};

/// An alternating Büchi automaton. The targets of steps and the initial entries are numbers of
/// `sets`, which are sorted.
#[derive(Clone, Debug)]
pub struct Aba {
    /// A step demands that all states of its target set accept the rest of the word.
    pub lts: Lts,
    /// The conjunctions of states.
    pub sets: Interner<u32>,
    /// The sets from one of which a run starts.
    pub initial: Vec<u32>,
    /// One flag for each state. Every branch of a run must visit flagged states infinitely often.
    pub accepting: Vec<bool>,
}

impl Aba {
    /// Spells out `graph`, which is operand number `operand` of `classes` and must be Büchi on states.
    pub fn new(
        graph: &Graph,
        classes: &LetterClasses,
        operand: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        Self::spelt_by(graph, |target| classes.spell_out_with(graph, operand, budget, target))
    }

    /// With the numbers of the labels as its letters.
    pub fn over_labels(
        graph: &Graph,
        letters: &mut LocalLetters,
        operand: usize,
    ) -> Result<Self, Error> {
        Self::spelt_by(graph, |target| Ok(letters.spell_out(graph, operand, target)))
    }

    /// `spell_out` makes the steps, given the function from a link to the number of its set.
    pub(crate) fn spelt_by(
        graph: &Graph,
        spell_out: impl FnOnce(&mut dyn FnMut(&Link) -> u32) -> Result<Lts, Limit>,
    ) -> Result<Self, Error> {
        let (accepting, mut sets) = (graph.require_accepting_states()?, Interner::default());
        let lts = spell_out(&mut |link| sets.intern(graph.targets(&link.target)).0)?;
        let initial =
            graph.initial.iter().map(|start| sets.intern(graph.targets(start)).0).collect();
        Ok(Self { lts, sets, initial, accepting })
    }

    /// The automaton in which all states accept. The targets in `lts` are those of the links of `graph`.
    pub(crate) fn safety(graph: &Graph, lts: Lts) -> Self {
        let mut sets = Interner::default();
        let initial =
            graph.initial.iter().map(|start| sets.intern(graph.targets(start)).0).collect();
        let triples: Vec<_> = lts
            .triples()
            .map(|it| Triple { target: sets.intern(graph.targets(&it.target)).0, ..it })
            .collect();
        Self {
            lts: Lts::new(lts.state_count(), lts.letters, triples.into_iter()),
            sets,
            initial,
            accepting: vec![true; graph.state_count()],
        }
    }

    /// The symbolic form, with the name of `like`.
    pub(crate) fn to_automaton(
        &self,
        like: &Graph,
        classes: &mut LetterClasses,
    ) -> Result<AlternatingAutomaton, Limit> {
        let draft =
            classes.buchi_draft(&self.lts, &self.accepting, like)?.under(&like.header.acceptance);
        Ok(Draft { initial: self.initial.clone(), conjunctions: self.sets.clone(), ..draft }
            .into_alternating())
    }

    fn is_well_formed(&self) -> bool {
        let targets = self.lts.steps.items().iter().map(|step| &step.target);
        self.lts.is_well_formed()
            && self.accepting.len() == self.lts.state_count()
            && targets.chain(&self.initial).all(|&set| {
                self.sets[set].is_sorted()
                    && self.sets[set].iter().all(|it| self.lts.states().contains(it))
            })
    }

    pub(crate) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// Row `p` has the states that simulate `p`.
    pub fn forward_simulation(&self, budget: &Budget) -> Result<BitMatrix, Limit> {
        debug_assert!(self.is_well_formed());
        super::forward(self, budget)
    }

    /// States, steps and the members of their targets.
    pub(crate) fn size(&self) -> usize {
        self.state_count()
            + self
                .lts
                .steps
                .items()
                .iter()
                .map(|step| 1 + self.sets[step.target].len())
                .sum::<usize>()
    }

    /// The lifting of `order` to sets: each member of `larger` is above some member of `smaller`.
    #[inline]
    pub(crate) fn is_below(&self, smaller: u32, larger: u32, order: &BitMatrix) -> bool {
        self.sets[larger]
            .iter()
            .all(|&upper| self.sets[smaller].iter().any(|&lower| order.get(lower, upper)))
    }

    /// Rewrites every set in use with `rewrite`, which may refuse it, and renames the sources by `map`.
    fn rebuilt(
        &self,
        map: &[u32],
        states: usize,
        rewrite: impl Fn(&[u32]) -> Option<Vec<u32>>,
    ) -> Self {
        debug_assert!(self.is_well_formed());
        let (mut sets, mut known) = (Interner::default(), vec![None; self.sets.len()]);
        let mut new_set = |old: u32| {
            *known[old as usize].get_or_insert_with(|| {
                let mut members = rewrite(&self.sets[old])?;
                sort_unique(&mut members);
                Some(sets.intern(&members).0)
            })
        };
        let mut initial: Vec<u32> = self.initial.iter().filter_map(|&set| new_set(set)).collect();
        sort_unique(&mut initial);
        let kept = self.lts.triples().filter(|it| map[it.source as usize] != NONE);
        let triples: Vec<_> = kept
            .filter_map(|it| {
                Some(Triple { source: map[it.source as usize], target: new_set(it.target)?, ..it })
            })
            .collect();
        let mut accepting = vec![false; states];
        for (&new, _) in
            map.iter().zip(&self.accepting).filter(|&(&new, &accepts)| accepts && new != NONE)
        {
            accepting[new as usize] = true;
        }
        Self {
            lts: Lts::new(states, self.lts.letters, triples.into_iter()),
            sets,
            initial,
            accepting,
        }
    }

    /// Merges and drops states. A class has the steps of all its members and accepts if any does;
    /// a step to a dropped state goes with it.
    pub(crate) fn renamed(&self, map: &[u32], states: usize) -> Self {
        self.rebuilt(map, states, |members| {
            members.iter().map(|&old| Some(map[old as usize]).filter(|&new| new != NONE)).collect()
        })
    }

    /// Keeps in each conjunction only the `forward`-minimal states, one of each class: the others
    /// demand nothing more. This leaves `forward` as it is.
    pub(crate) fn unambiguous(&self, forward: &BitMatrix) -> Self {
        let implies = |lower: u32, upper: u32| {
            forward.get(lower, upper) && (lower < upper || !forward.get(upper, lower))
        };
        self.rebuilt(&Vec::from_iter(self.lts.states()), self.state_count(), |members| {
            Some(
                members
                    .iter()
                    .copied()
                    .filter(|&upper| !members.iter().any(|&lower| implies(lower, upper)))
                    .collect(),
            )
        })
    }

    /// Removes the states that would accept nothing even if every branch chose its own letters, and
    /// then the unreachable ones. Returns the new numbers.
    pub(crate) fn trim(&mut self, budget: &Budget) -> Result<Vec<u32>, Error> {
        use omegakit_games::{Config, Objective, Player, VertexId, solve};
        // States, then sets, then a won and a lost sink for the dead ends.
        let (states, won) =
            (self.state_count() as u32, (self.state_count() + self.sets.len()) as u32);
        let mut successors = omegakit_support::Csr::default();
        self.lts.states().for_each(|state| {
            successors.push_row(self.lts.targets(state).map(|set| states + set).chain([won + 1]))
        });
        self.sets
            .slices()
            .rows()
            .for_each(|members| successors.push_row(members.iter().copied().chain([won])));
        (won..won + 2).for_each(|sink| successors.push_row([sink]));
        let owners = (0..won + 2)
            .map(|vertex| if vertex < states { Player::Even } else { Player::Odd })
            .collect();
        let arena = omegakit_games::internal::arena(owners, vec![0; successors.len()], successors);
        let accepting = self
            .lts
            .states()
            .filter(|&state| self.accepting[state as usize])
            .chain([won])
            .map(VertexId::new);
        let solution =
            solve(&arena, &Objective::Buchi(accepting.collect()), &Config::default(), budget)?;

        let is_live = |&set: &u32| solution.winner(VertexId::new(states + set)) == Player::Even;
        let roots =
            self.initial.iter().copied().filter(is_live).flat_map(|set| &self.sets[set]).copied();
        let useful = reachable(self.state_count(), roots, |state| {
            self.lts.targets(state).filter(is_live).flat_map(|set| &self.sets[set]).copied()
        });
        let (map, count) = omegakit_support::number_flagged(&useful);
        *self = self.renamed(&map, count);
        Ok(map)
    }

    /// This automaton followed by `other`, whose states are shifted.
    pub(crate) fn beside(&self, other: &Self) -> Self {
        let (mut sets, shift) = (self.sets.clone(), self.state_count() as u32);
        let new_sets: Vec<u32> = other
            .sets
            .slices()
            .rows()
            .map(|members| {
                sets.intern(&Vec::from_iter(members.iter().map(|state| state + shift))).0
            })
            .collect();
        let triples = self.lts.triples().chain(other.lts.triples().map(|it| Triple {
            source: it.source + shift,
            target: new_sets[it.target as usize],
            ..it
        }));
        let accepting = [&self.accepting[..], &other.accepting].concat();
        let initial = self
            .initial
            .iter()
            .copied()
            .chain(other.initial.iter().map(|&set| new_sets[set as usize]))
            .collect();
        Self { lts: Lts::new(accepting.len(), self.lts.letters, triples), sets, initial, accepting }
    }
}
