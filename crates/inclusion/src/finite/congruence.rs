//! Bonchi and Pous, "Checking NFA equivalence with bisimulations up to congruence", in its form for inclusion.
//!
//! A *claim* says that the words of one set of states are among those of another. A claim is not followed up if
//! it follows from the others, the open ones too, by unions and transitivity.

use omegakit_automata_core::internal::explicit::{Path, Step};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Interner, Meter, NONE, bits, sort_unique};
use rustc_hash::FxHashSet;

use crate::pair::Pair;

#[derive(Clone, Copy, Debug)]
struct Claim {
    /// The numbers of the smaller and of the larger set.
    sets: [u32; 2],
    parent: u32,
    letter: u32,
    /// False while it is tested, and for good if it follows from the others.
    is_premise: bool,
}

/// Both sides of `pair` must have the same trimmed states and steps, and end markers.
pub(super) fn counterexample(pair: &Pair, budget: &Budget) -> Result<Option<Path<u32>>, Limit> {
    let (nba, mut meter) = (&pair.smaller, Meter::new(budget));
    let (mut sets, mut claims) =
        (Charged::<Interner<u32>>::new(budget), Charged::<Vec<_>>::new(budget));
    let (mut seen, mut rows) = (Charged::<FxHashSet<_>>::new(budget), [Vec::new(), Vec::new()]);
    let start = [sets.intern(&nba.initial)?.0, sets.intern(&pair.larger.initial)?.0];
    claims.push(Claim { sets: start, parent: NONE, letter: NONE, is_premise: true })?;
    let mut closure = vec![0; bits::words_for(nba.state_count())];
    for parent in 0.. {
        let Some(&Claim { sets: own, .. }) = claims.get(parent) else { break };
        if let ([state, ..], []) = (&sets[own[0]], &sets[own[1]]) {
            let mut word = nba.word_from(*state, budget)?;
            word.prefix.splice(..0, word_to(&claims, parent));
            return Ok(Some(word));
        }
        claims[parent].is_premise = false;
        if follows(own, &claims, &sets, &mut closure, &mut meter)? {
            continue;
        }
        claims[parent].is_premise = true;
        for (row, set) in rows.iter_mut().zip(own) {
            row.clear();
            row.extend(sets[set].iter().flat_map(|&state| &nba.lts.steps[state]).copied());
            meter.tick(8 * row.len())?;
            sort_unique(row);
        }
        for steps in rows[0].chunk_by(|one: &Step, other| one.letter == other.letter) {
            let letter = steps[0].letter;
            let rest = &rows[1][rows[1].partition_point(|step| step.letter < letter)..];
            let replies = &rest[..rest.partition_point(|step| step.letter == letter)];
            let [smaller, larger] = [steps, replies]
                .map(|steps| sets.intern(&Vec::from_iter(steps.iter().map(|step| step.target))));
            let sets = [smaller?.0, larger?.0];
            if seen.insert(sets)? {
                claims.push(Claim { sets, parent: parent as u32, letter, is_premise: true })?;
            }
        }
    }
    Ok(None)
}

/// Adds to the larger set what the premises allow, until it holds the smaller one or stops growing.
fn follows(
    [smaller, larger]: [u32; 2],
    claims: &[Claim],
    sets: &Interner<u32>,
    closure: &mut [u64],
    meter: &mut Meter,
) -> Result<bool, Limit> {
    let holds = |closure: &[u64], set: u32| sets[set].iter().all(|&it| bits::contains(closure, it));
    closure.fill(0);
    sets[larger].iter().for_each(|&state| bits::insert(closure, state));
    let mut has_grown = true;
    while !holds(closure, smaller) {
        if !std::mem::take(&mut has_grown) {
            return Ok(false);
        }
        meter.tick(closure.len() / 4 + 4 * claims.len())?;
        for &Claim { sets: [gain, need], .. } in claims.iter().filter(|claim| claim.is_premise) {
            if holds(closure, need) && !holds(closure, gain) {
                meter.tick(sets[need].len() + sets[gain].len())?;
                sets[gain].iter().for_each(|&state| bits::insert(closure, state));
                has_grown = true;
            }
        }
    }
    Ok(true)
}

fn word_to(claims: &[Claim], last: usize) -> Vec<u32> {
    let path = std::iter::successors(claims.get(last), |claim| claims.get(claim.parent as usize));
    let mut word = Vec::from_iter(path.filter(|it| it.parent != NONE).map(|claim| claim.letter));
    word.reverse();
    word
}
