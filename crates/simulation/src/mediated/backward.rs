//! Backward simulation of alternating automata, through the transition system of environments.
//!
//! An environment is a step with one of its targets singled out. The state leads to the
//! environment, and the environment to the source of the step.

use omegakit_automata_core::internal::explicit::{Lts, Triple};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Charged, Csr, Meter};

use super::Aba;
use crate::engine::greatest_simulation;

/// A step, with the number of the environment for its first target.
#[derive(Clone, Copy, Debug)]
struct Transition {
    set: u32,
    first: u32,
}

/// `r` simulates `p` if it accepts whenever `p` does, and each step into `p` is matched by one into
/// `r` from a larger source, with siblings that are `forward`-larger. Starting counts as a step.
pub(crate) fn backward(
    aba: &Aba,
    forward: &BitMatrix,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let (states, start) = (aba.state_count() as u32, aba.lts.letters as u32);
    let mut meter = Meter::new(budget);
    // With one initial state this is the paper's "initial implies initial".
    let steps = aba
        .lts
        .triples()
        .map(|it| (Some(it.source), it.letter, it.target))
        .chain(aba.initial.iter().map(|&set| (None, start, set)));
    let (mut triples, mut transitions, mut count) =
        (Charged::<Vec<_>>::new(budget), Vec::new(), states);
    for (source, letter, set) in steps {
        meter.tick(8 * aba.sets[set].len())?;
        transitions.push((letter, Transition { set, first: count }));
        for &member in &aba.sets[set] {
            triples.push(Triple { source: member, letter, target: count })?;
            triples.extend(source.map(|target| Triple { source: count, letter, target }))?;
            count += 1;
        }
    }
    let lts = Lts::new(count as usize, start as usize + 1, triples.iter().copied());

    let mut preorder =
        BitMatrix::from_rows(count as usize, count as usize, budget, |state, row| {
            let allowed = (0..states).filter(|&other| {
                state < states && aba.accepting[state as usize] <= aba.accepting[other as usize]
            });
            allowed.for_each(|other| omegakit_support::bits::insert(row, other));
        })?;
    let mut gamma = Vec::new();
    for alike in Csr::group(lts.letters, transitions.into_iter()).rows() {
        for (&smaller, &larger) in
            alike.iter().flat_map(|one| alike.iter().map(move |other| (one, other)))
        {
            meter.tick(2 + aba.sets[smaller.set].len() * aba.sets[larger.set].len())?;
            relate_environments(aba, forward, [smaller, larger], &mut gamma, &mut preorder);
        }
    }
    let kept: Vec<u32> = (0..count)
        .map(|state| if state < states { state } else { omegakit_support::NONE })
        .collect();
    greatest_simulation(&lts, &lts, preorder, budget)?.renamed(&kept, &kept, budget)
}

/// How many things of some sort there are, and which if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Count {
    None,
    One(u32),
    Several,
}

impl Count {
    fn and(self, next: u32) -> Self {
        if self == Self::None { Self::One(next) } else { Self::Several }
    }

    /// Whether none is left once `removed` is taken away.
    fn is_at_most(self, removed: u32) -> bool {
        self == Self::None || self == Self::One(removed)
    }
}

/// Appendix A: relates all environments of two steps at once. Each remaining target of the larger
/// step needs a remaining target of the smaller one below it.
fn relate_environments(
    aba: &Aba,
    forward: &BitMatrix,
    [smaller, larger]: [Transition; 2],
    gamma: &mut Vec<Count>,
    preorder: &mut BitMatrix,
) {
    let (lowers, uppers) = (&aba.sets[smaller.set], &aba.sets[larger.set]);
    // The key states have nothing below them; `gamma` has those that depend on one lower state.
    let mut keys = Count::None;
    gamma.clear();
    gamma.resize(lowers.len(), Count::None);
    for (place, &upper) in (0..).zip(uppers) {
        let beta = (0..)
            .zip(lowers)
            .filter(|&(_, &lower)| forward.get(lower, upper))
            .fold(Count::None, |count, (found, _)| count.and(found));
        match beta {
            Count::None if keys == Count::None => keys = Count::One(place),
            Count::None => return,
            Count::One(lower) => gamma[lower as usize] = gamma[lower as usize].and(place),
            Count::Several => {}
        }
    }
    for (lower, dependants) in (0..).zip(gamma.iter()) {
        for upper in (0..uppers.len() as u32)
            .filter(|&upper| keys.is_at_most(upper) && dependants.is_at_most(upper))
        {
            preorder.insert(smaller.first + lower, larger.first + upper);
        }
    }
}
