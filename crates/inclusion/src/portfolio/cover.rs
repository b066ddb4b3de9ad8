//! For a larger automaton with many accepting SCCs, as the translation of a formula has for each way
//! to satisfy it.
//!
//! Its complement follows all of them at once. Here each accepting SCC of the smaller automaton is
//! compared with only a few. A word that those reject names the SCCs that do accept it, and the next
//! few are chosen to meet all such lists so far. No choice comes twice, so this ends.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::support::{
    Components, Csr, Meter, number_flagged, reachable, sort_unique,
};
use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal as simulation;

use super::board::Problem;
use super::complement::from_initial_states;
use super::lassos::accepting_states;
use crate::alignment::drop_unread_letters;
use crate::pair::{Pair, Verdict};

pub(super) fn search(
    Pair { smaller, larger }: &Pair,
    budget: &Budget,
) -> Result<Option<Verdict>, Limit> {
    let (right, mut meter) = (Sccs::new(larger, budget)?, Meter::new(budget));
    if right.accepting.len() < 2 {
        return Ok(None);
    }
    let left = Sccs::new(smaller, budget)?;
    for &scc in &left.accepting {
        let (part, mut lists) = (left.part(&[scc], &mut meter)?, Vec::new());
        loop {
            let chosen = hitting_set(&lists, right.components.count(), &mut meter)?;
            let pair = Pair { smaller: part.clone(), larger: right.part(&chosen, &mut meter)? };
            let Some(Verdict::Counterexample(word)) = decide(pair, &mut meter)? else { break };
            let states = accepting_states(larger, &word, &mut meter)?;
            let mut list: Vec<u32> =
                states.iter().map(|&state| right.components.of[state as usize]).collect();
            sort_unique(&mut list);
            if list.is_empty() {
                return Ok(Some(Verdict::Counterexample(word)));
            }
            lists.push(list);
        }
    }
    Ok(Some(Verdict::Included))
}

fn decide(mut pair: Pair, meter: &mut Meter) -> Result<Option<Verdict>, Limit> {
    meter.tick(4 * pair.size())?;
    drop_unread_letters(&mut pair);
    let mut problem = Problem::new(pair);
    let larger = &problem.pair.larger;
    problem.forward = problem
        .allows_matrices()
        .then(|| simulation::forward(larger, larger, meter.budget()))
        .transpose()?;
    from_initial_states(&problem, meter.budget())
}

/// A few of so many SCCs, with one from each of the sorted `lists`, by the greedy method.
fn hitting_set(lists: &[Vec<u32>], sccs: usize, meter: &mut Meter) -> Result<Vec<u32>, Limit> {
    let (mut open, mut chosen) = (Vec::from_iter(lists), Vec::new());
    while !open.is_empty() {
        let mut hits = vec![0u32; sccs];
        meter.tick(sccs + open.iter().map(|list| list.len()).sum::<usize>())?;
        open.iter().copied().flatten().for_each(|&scc| hits[scc as usize] += 1);
        let best = (0..sccs as u32).max_by_key(|&scc| hits[scc as usize]).unwrap_or_default();
        open.retain(|list| list.binary_search(&best).is_err());
        chosen.push(best);
    }
    Ok(chosen)
}

struct Sccs<'a> {
    nba: &'a Nba,
    components: Components,
    members: Csr<u32>,
    predecessors: Csr<u32>,
    accepting: Vec<u32>,
}

impl<'a> Sccs<'a> {
    fn new(nba: &'a Nba, budget: &Budget) -> Result<Self, Limit> {
        let components = nba.lts.components(budget)?;
        let on_cycles = nba.accepting_states().filter(|&state| components.is_on_cycle(state));
        let mut accepting = on_cycles.map(|state| components.of[state as usize]).collect();
        sort_unique(&mut accepting);
        let predecessors =
            nba.lts.steps.reversed(nba.state_count(), |source, step| (step.target, source));
        Ok(Self {
            nba,
            members: components.members(),
            components,
            predecessors: predecessors.into_sets(),
            accepting,
        })
    }

    /// The trimmed automaton of the runs that accept in one of these SCCs.
    fn part(&self, sccs: &[u32], meter: &mut Meter) -> Result<Nba, Limit> {
        let seeds = sccs.iter().map(|&scc| self.members[scc][0]);
        let kept = reachable(self.nba.state_count(), seeds, |state| {
            self.predecessors[state].iter().copied()
        });
        meter.tick(
            kept.len()
                + kept.ones().map(|state| self.nba.lts.steps[state as u32].len()).sum::<usize>(),
        )?;
        let mut part = self.nba.part(&kept, &number_flagged(&kept).0);
        for (accepts, state) in part.accepting.iter_mut().zip(kept.ones()) {
            *accepts &= sccs.contains(&self.components.of[state]);
        }
        Ok(part)
    }
}
