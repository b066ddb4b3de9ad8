//! Short lassos of the smaller automaton, tried on the larger. This refutes, but never proves.

use std::hash::BuildHasher;

use omegakit_automata_core::internal::explicit::{Nba, Path, recurring_states};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Meter, NONE, Numbering, Rng};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::board::Problem;
use crate::pair::Verdict;

/// If this many lassos are all accepted, the work is better spent elsewhere.
const MOST_SAMPLES: usize = 1 << 12;
/// Each doubling of the free part of a walk is tried half as often, up to this length.
const LONGEST_WANDER: usize = 512;
/// On its way to an accepting state, a walk strays once in so many steps, so that cycles vary.
const STEPS_PER_STRAY: usize = 8;

pub(super) fn sample(problem: &Problem, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    let (smaller, mut rng, mut meter) = (&problem.pair.smaller, Rng::new(0), Meter::new(budget));
    if smaller.initial.is_empty() {
        return Ok(Some(Verdict::Included));
    }
    let guide = Guide::new(smaller, budget)?;
    let mut tried = FxHashSet::default();
    for round in 0..MOST_SAMPLES {
        let word = guide.walk(&mut rng, round, &mut meter)?;
        let is_new = tried.insert(FxBuildHasher.hash_one((&word.prefix, &word.cycle)));
        if is_new && !accepts(&problem.pair.larger, &word, &mut meter)? {
            return Ok(Some(Verdict::Counterexample(word)));
        }
    }
    Ok(None)
}

/// Random walks that are sure to close an accepting cycle.
struct Guide<'a> {
    nba: &'a Nba,
    /// The length of a shortest path to an accepting state on a cycle.
    distances: Vec<u32>,
}

impl<'a> Guide<'a> {
    fn new(nba: &'a Nba, budget: &Budget) -> Result<Self, Limit> {
        let (components, mut distances) =
            (nba.lts.components(budget)?, vec![NONE; nba.state_count()]);
        let predecessors =
            nba.lts.steps.reversed(nba.state_count(), |source, step| (step.target, source));
        let mut queue: std::collections::VecDeque<(u32, u32)> = nba
            .accepting_states()
            .filter(|&state| components.is_on_cycle(state))
            .map(|state| (state, 0))
            .collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state as usize] == NONE {
                distances[state as usize] = distance;
                queue.extend(predecessors[state].iter().map(|&source| (source, distance + 1)));
            }
        }
        Ok(Self { nba, distances })
    }

    /// Wanders for a while, which grows with the `round`, then heads for accepting states until it
    /// meets one again. Some rounds go on for more laps, or one state would give only cycles of one letter.
    fn walk(&self, rng: &mut Rng, round: usize, meter: &mut Meter) -> Result<Path<u32>, Limit> {
        let (mut state, mut letters, mut goals) =
            (*rng.pick(&self.nba.initial), Vec::new(), Numbering::default());
        let (free, mut places) =
            (rng.below(2 << round.trailing_zeros().min(LONGEST_WANDER.ilog2() - 1)), Vec::new());
        let mut laps = (round / 2).trailing_ones();
        loop {
            meter.tick(16)?;
            let distance = self.distances[state as usize];
            if distance == 0 && letters.len() >= free {
                match places.get(goals.number(state) as usize) {
                    None => places.push(letters.len()),
                    Some(_) if laps > 0 => laps -= 1,
                    Some(&place) => {
                        return Ok(Path { cycle: letters.split_off(place), prefix: letters });
                    }
                }
            }
            let steps = &self.nba.lts.steps[state];
            let start = rng.below(steps.len());
            let must_approach =
                distance > 0 && letters.len() >= free && rng.below(STEPS_PER_STRAY) > 0;
            let mut choices = steps[start..].iter().chain(&steps[..start]);
            let step = choices
                .find(|step| !must_approach || self.distances[step.target as usize] < distance)
                .unwrap_or(&steps[0]);
            letters.push(step.letter);
            state = step.target;
        }
    }
}

pub(super) fn accepts(nba: &Nba, word: &Path<u32>, meter: &mut Meter) -> Result<bool, Limit> {
    let letters = [&word.prefix[..], &word.cycle].concat();
    let targets = |state: u32, position: usize| {
        nba.lts.on(state, letters[position]).iter().map(|step| step.target)
    };
    let states =
        recurring_states(&nba.initial, [word.prefix.len(), word.cycle.len()], targets, meter)?;
    Ok(states.into_iter().any(|state| nba.accepts_at(state)))
}
