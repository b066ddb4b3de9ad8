//! A system as a bipartite graph of states and distinct successor sets.

use std::collections::HashMap;

use omegakit_automata_core::{AlternatingSystem, Budget, Error};
use omegakit_games::{Config, Objective, Player, VertexId, solve};
use omegakit_support::{Csr, NONE, Numbering};

#[derive(Debug)]
pub(super) struct SuccessorSets {
    pub(super) observations: Vec<u32>,
    pub(super) fair: Vec<bool>,
    /// The sets of each state, without repeats.
    pub(super) actions: Csr<u32>,
    pub(super) members: Csr<u32>,
}

impl SuccessorSets {
    pub(super) fn new<'a>(
        system: &'a AlternatingSystem,
        observations: &mut HashMap<&'a str, u32>,
    ) -> Self {
        // The paper's trie, with its runs of "not a member" left out: a node is a parent and a member.
        let (mut trie, mut set_at) = (Numbering::default(), Vec::new());
        let (mut actions, mut members) = (Csr::default(), Csr::default());
        for state in system.states() {
            for successors in system.actions(state) {
                let successors = successors.map(|target| target.index() as u32);
                let leaf =
                    successors.clone().fold(NONE, |parent, member| trie.number((parent, member)));
                set_at.resize(trie.keys().len(), None);
                actions.push(*set_at[leaf as usize].get_or_insert_with(|| {
                    members.push_row(successors);
                    members.len() as u32 - 1
                }));
            }
            actions.end_row();
        }
        let numbered = system.states().map(|state| {
            let next = observations.len() as u32;
            *observations.entry(system.observation(state)).or_insert(next)
        });
        let fair = system.states().map(|state| system.is_fair(state)).collect();
        Self { observations: numbered.collect(), fair, actions: actions.into_sets(), members }
    }

    pub(super) fn state_count(&self) -> usize {
        self.actions.len()
    }

    /// States, actions and the members of their sets.
    pub(super) fn size(&self) -> usize {
        self.state_count() + self.actions.items().len() + self.members.items().len()
    }

    pub(super) fn states(&self) -> std::ops::Range<u32> {
        0..self.state_count() as u32
    }

    /// For each set, the states that have it; for each state, the sets that it is in.
    pub(super) fn predecessors(&self) -> (Csr<u32>, Csr<u32>) {
        let flip = |row: u32, &item: &u32| (item, row);
        (
            self.actions.reversed(self.members.len(), flip),
            self.members.reversed(self.state_count(), flip),
        )
    }

    /// Removes the actions after which Agent 2 can prevent fairness. The paper assumes that there are
    /// none; with one, the simulator would win by moving there, whatever the observations.
    pub(super) fn drop_unfair_actions(&mut self, budget: &Budget) -> Result<(), Error> {
        let states = self.state_count() as u32;
        let mut successors = Csr::default();
        self.actions
            .rows()
            .for_each(|sets| successors.push_row(sets.iter().map(|set| states + set)));
        self.members.rows().for_each(|members| successors.push_row(members.iter().copied()));
        let owners = (0..successors.len() as u32)
            .map(|vertex| if vertex < states { Player::Even } else { Player::Odd })
            .collect();
        let arena = omegakit_games::internal::arena(owners, vec![0; successors.len()], successors);
        let fair =
            self.states().filter(|&state| self.fair[state as usize]).map(VertexId::new).collect();
        let solution = solve(&arena, &Objective::Buchi(fair), &Config::default(), budget)?;
        let kept = self
            .actions
            .entries()
            .filter(|&(_, set)| solution.winner(VertexId::new(states + set)) == Player::Even);
        self.actions = Csr::group(self.state_count(), kept.map(|(state, &set)| (state, set)));
        Ok(())
    }
}
