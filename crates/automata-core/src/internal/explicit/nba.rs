//! State-based Büchi automata over numbered letters.

use super::{Lts, Path, Step, shortest_path};
use crate::internal::letters::LetterClasses;
use crate::internal::{AsGraph, Draft, Graph};
use crate::{Automaton, Budget, Error, Limit};
use omegakit_support::{
    Components, Csr, FixedBitSet, NONE, Partition, number_flagged, sort_unique,
};

/// A nondeterministic Büchi automaton. It has one flag in `accepting` for each state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Nba {
    /// Its steps, whose targets are states.
    pub lts: Lts,
    /// Sorted and without repeats.
    pub initial: Vec<u32>,
    /// A run accepts if it visits flagged states infinitely often.
    pub accepting: Vec<bool>,
}

impl Nba {
    /// Spells out `automaton`, which is operand number `operand` of `classes`.
    pub fn new(
        automaton: &Automaton,
        classes: &LetterClasses,
        operand: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let graph = automaton.graph();
        let accepting = graph.require_accepting_states()?;
        let lts = classes.spell_out(graph, operand, budget)?;
        Ok(Self { lts, initial: graph.initial.clone(), accepting })
    }

    /// The symbolic form, with the name of `like`.
    pub fn to_draft(&self, like: &Graph, classes: &mut LetterClasses) -> Result<Draft, Limit> {
        debug_assert!(self.is_well_formed());
        let draft = classes.buchi_draft(&self.lts, &self.accepting, like)?;
        Ok(Draft { initial: self.initial.clone(), ..draft })
    }

    fn is_well_formed(&self) -> bool {
        self.lts.is_well_formed()
            && self.accepting.len() == self.state_count()
            && self.initial.is_sorted_by(|one, other| one < other)
            && self.initial.iter().all(|state| self.states().contains(state))
            && self.lts.triples().all(|step| self.states().contains(&step.target))
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.lts.state_count()
    }

    /// States plus steps.
    pub fn size(&self) -> usize {
        self.state_count() + self.lts.step_count()
    }

    /// All states, in order.
    pub fn states(&self) -> std::ops::Range<u32> {
        self.lts.states()
    }

    /// Whether `state` is accepting.
    #[inline]
    pub fn accepts_at(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    /// The accepting states, in order.
    pub fn accepting_states(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        self.states().filter(|&state| self.accepts_at(state))
    }

    /// What forward simulations respect: 1 for an accepting state.
    pub fn forward_flags(&self) -> Vec<u8> {
        self.accepting.iter().map(|&accepts| u8::from(accepts)).collect()
    }

    /// What backward simulations respect: also 2 for an initial state.
    pub fn backward_flags(&self) -> Vec<u8> {
        let mut flags = self.forward_flags();
        self.initial.iter().for_each(|&state| flags[state as usize] |= 2);
        flags
    }

    /// Merges and drops states as [`Lts::renamed`] does. A state accepts if any member does.
    #[must_use]
    pub fn renamed(&self, map: &[u32], states: usize) -> Self {
        let new = |old: u32| Some(map[old as usize]).filter(|&new| new != NONE);
        let mut accepting = vec![false; states];
        self.accepting_states().filter_map(new).for_each(|state| accepting[state as usize] = true);
        let mut initial = self.initial.iter().copied().filter_map(new).collect();
        sort_unique(&mut initial);
        Self { lts: self.lts.renamed(map, states), initial, accepting }
    }

    /// Merges each block into one state. The caller must know that this keeps the language.
    #[must_use]
    pub fn quotient(&self, partition: &Partition) -> Self {
        self.renamed(&partition.block, partition.count)
    }

    /// Keeps the flagged states, and returns their new numbers.
    pub fn retain(&mut self, keep: &FixedBitSet) -> Vec<u32> {
        let (map, count) = number_flagged(keep);
        if count < keep.len() {
            *self = self.part(keep, &map);
        }
        map
    }

    /// The automaton of the states in `keep`, which `map` numbers in order.
    fn part(&self, keep: &FixedBitSet, map: &[u32]) -> Self {
        let new = |old: u32| Some(map[old as usize]).filter(|&new| new != NONE);
        let mut steps = Csr::default();
        for state in keep.ones() {
            let row = self.lts.steps[state as u32].iter();
            steps
                .push_row(row.filter_map(|step| Some(Step { target: new(step.target)?, ..*step })));
        }
        Self {
            lts: Lts { steps, letters: self.lts.letters },
            initial: self.initial.iter().copied().filter_map(new).collect(),
            accepting: keep.ones().map(|state| self.accepting[state]).collect(),
        }
    }

    /// Removes the states that no accepting run visits, and returns the new numbers.
    pub fn trim(&mut self, budget: &Budget) -> Result<Vec<u32>, Limit> {
        debug_assert!(self.is_well_formed());
        let roots = self.initial.iter().copied();
        let components =
            Components::new(self.state_count(), roots, |state| self.lts.targets(state), budget)?;
        let mut live = vec![false; components.count()];
        for (component, &state) in components.members().entries() {
            live[component as usize] = live[component as usize]
                || self.accepts_at(state) && components.cyclic[component as usize]
                || self
                    .lts
                    .targets(state)
                    .any(|target| live[components.of[target as usize] as usize]);
        }
        let mut keep = FixedBitSet::with_capacity(self.state_count());
        let is_live = |&state: &usize| live.get(components.of[state] as usize) == Some(&true);
        keep.extend((0..self.state_count()).filter(is_live));
        Ok(self.retain(&keep))
    }

    /// Drops the steps into states whose language is empty. Each state keeps its number and its language.
    pub fn drop_dead_steps(&mut self, budget: &Budget) -> Result<(), Limit> {
        let kept = Self { initial: self.states().collect(), ..self.clone() }.trim(budget)?;
        let same = (0..).zip(kept).map(|(state, new)| if new == NONE { NONE } else { state });
        self.lts = self.lts.renamed(&Vec::from_iter(same), self.state_count());
        Ok(())
    }

    /// Whether it accepts no word.
    pub fn is_empty(&self, budget: &Budget) -> Result<bool, Limit> {
        let (roots, successors) = (self.initial.iter().copied(), |state| self.lts.targets(state));
        let components = Components::new(self.state_count(), roots, successors, budget)?;
        Ok(!self.accepting_states().any(|state| components.is_on_cycle(state)))
    }

    /// The letters of an accepting run from `state`. The automaton must be trimmed.
    pub fn word_from(&self, state: u32, budget: &Budget) -> Result<Path<u32>, Limit> {
        let components = self.lts.components(budget)?;
        let is_goal = |state: u32| self.accepts_at(state) && components.is_on_cycle(state);
        let path = |from: u32, is_goal: &dyn Fn(u32) -> bool| {
            shortest_path(&self.lts.steps, &[from], |step| step.target, |step| is_goal(step.target))
        };
        let prefix = if is_goal(state) { Vec::new() } else { path(state, &is_goal) };
        let goal = prefix.last().map_or(state, |step| step.target);
        Ok(Path { prefix, cycle: path(goal, &|state| state == goal) }.map(|step| step.letter))
    }

    /// This automaton followed by `other`, whose states are shifted.
    #[must_use]
    pub fn beside(&self, other: &Self) -> Self {
        let shifted = other.initial.iter().map(|state| state + self.state_count() as u32);
        Self {
            lts: self.lts.beside(&other.lts),
            initial: self.initial.iter().copied().chain(shifted).collect(),
            accepting: [&self.accepting[..], &other.accepting].concat(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trimming_keeps_the_states_of_accepting_runs() {
        // State 1 accepts on no cycle, and nothing reaches state 3.
        let triples = [(0, 0, 1), (0, 1, 2), (2, 0, 2), (3, 0, 3)]
            .map(|(source, letter, target)| super::super::Triple { source, letter, target });
        let lts = Lts::new(4, 2, triples.into_iter());
        let mut nba = Nba { lts, initial: vec![0], accepting: vec![false, true, true, true] };
        assert_eq!(nba.trim(&Budget::unlimited()), Ok(vec![0, NONE, 1, NONE]));
        assert_eq!(
            nba.word_from(0, &Budget::unlimited()),
            Ok(Path { prefix: vec![1], cycle: vec![0] })
        );
    }
}
