//! What the determinisation needs to know about the SCCs of a Büchi automaton.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::NONE;

/// The kind of SCC that a state lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Rejecting,
    Weak,
    General,
    /// An accepting state of a general SCC.
    Accepting,
}

/// SCCs are numbered so that edges never lead to a higher number: the highest is the earliest.
#[derive(Clone, Debug)]
pub(super) struct Sccs {
    of: Vec<u32>,
    kinds: Vec<Kind>,
    /// For each general SCC, the latest other one with an edge into it; 0 for the other kinds.
    last_feeders: Vec<u32>,
}

impl Sccs {
    pub(super) fn new(nba: &Nba, budget: &Budget) -> Result<Self, Limit> {
        let components = nba.lts.components(budget)?;
        let kind = |(members, &is_cyclic): (&[u32], &bool)| match members
            .iter()
            .filter(|&&state| nba.accepts_at(state))
            .count()
        {
            count if count == 0 || !is_cyclic => Kind::Rejecting,
            count if count == members.len() => Kind::Weak,
            _ => Kind::General,
        };
        let kind_of: Vec<Kind> =
            components.members().rows().zip(&components.cyclic).map(kind).collect();
        let mut last_feeders: Vec<u32> =
            kind_of.iter().map(|&kind| if kind == Kind::General { NONE } else { 0 }).collect();
        for step in nba.lts.triples().filter(|step| !components.same(step.source, step.target)) {
            let last = &mut last_feeders[components.of[step.target as usize] as usize];
            *last = components.of[step.source as usize].min(*last);
        }
        let kinds = components.of.iter().zip(&nba.accepting).map(|(&component, &accepts)| {
            match kind_of[component as usize] {
                Kind::General if accepts => Kind::Accepting,
                kind => kind,
            }
        });
        Ok(Self { kinds: kinds.collect(), of: components.of, last_feeders })
    }

    #[inline]
    pub(super) fn of(&self, state: u32) -> u32 {
        self.of[state as usize]
    }

    #[inline]
    pub(super) fn kind(&self, state: u32) -> Kind {
        self.kinds[state as usize]
    }

    /// Of the SCCs of `states`, one that none of the others reaches. It only moves on along a run.
    #[inline]
    pub(super) fn earliest(&self, states: &[u32]) -> u32 {
        states.iter().map(|&state| self.of(state)).max().unwrap_or(0)
    }

    /// Whether `scc` is general, and no run can enter it once all have come as far as `earliest`.
    pub(super) fn is_closed(&self, scc: u32, earliest: u32) -> bool {
        self.last_feeders[scc as usize] > earliest
    }
}
