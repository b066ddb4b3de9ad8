//! Kupferman and Vardi's ranks, from "Weak alternating automata are not that weak".
//!
//! A run in which every path sees priority 1 finitely often can be ranked so that ranks never rise,
//! states of priority 1 have even ranks, and every path ends up in an odd rank. Priority 0 forgives
//! the past, so after it the ranks start afresh.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Components, Interner, Meter, Numbering, sort_unique};

use super::ParityAutomaton;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ranking {
    /// The paper's ranks, from twice the number of states down.
    Global,
    /// Ranks for each SCC, only as many as it needs: a weak automaton needs none.
    PerComponent,
}

/// An equivalent automaton whose priorities above 1 are lower by two.
pub(super) fn without_priority_one(
    old: &ParityAutomaton,
    ranking: Ranking,
    budget: &Budget,
) -> Result<ParityAutomaton, Limit> {
    let (count, mut meter) = (old.priorities.len(), Meter::new(budget));
    let priority = |state: u32| old.priorities[state as usize];
    let successors = |state: u32| {
        old.links[state]
            .iter()
            .filter(move |_| priority(state) > 0)
            .flat_map(|&(_, set)| &old.sets[set])
            .copied()
    };
    let components = Components::new(count, 0..count as u32, successors, budget)?;
    // Each component's highest rank. It is 1 where no state has priority 1, and then the only one.
    let tops: Vec<u32> = components
        .members()
        .rows()
        .map(|members| match members.iter().filter(|&&state| priority(state) != 1).count() {
            _ if ranking == Ranking::Global => 2 * count as u32,
            good if good == members.len() => 1,
            good => 2 * good as u32,
        })
        .collect();
    let top = |state: u32| tops[components.of[state as usize] as usize];
    let ranks = |source: Option<(u32, u32)>, target: u32| {
        let bound = source.filter(|&(state, _)| {
            priority(state) > 0 && (ranking == Ranking::Global || components.same(state, target))
        });
        let range = match bound.filter(|_| top(target) != 1) {
            None => top(target)..=top(target),
            Some((_, rank)) if ranking == Ranking::Global => 0..=rank,
            // A rank that is too high does no harm, so it falls by one at a time, and an odd one only
            // when it must (Gurumurthy, Kupferman, Somenzi and Vardi).
            Some((_, rank)) if rank % 2 == 1 && priority(target) != 1 => rank..=rank,
            Some((_, rank)) => rank.saturating_sub(1)..=rank,
        };
        range.filter(move |rank| priority(target) != 1 || rank % 2 == 0)
    };

    let (mut new, mut states) = (ParityAutomaton::new(budget), Charged::new(budget));
    let mut choices = |source: Option<(u32, u32)>,
                       set: u32,
                       states: &mut Charged<Numbering<(u32, u32)>>,
                       sets: &mut Charged<Interner<u32>>| {
        let mut options = Vec::new();
        for &target in &old.sets[set] {
            let ranked = ranks(source, target).map(|rank| states.number((target, rank)));
            options.push(ranked.collect::<Result<Vec<u32>, Limit>>()?);
        }
        combinations(&options, sets, &mut meter)
    };
    for &set in &old.initial {
        new.initial.extend(choices(None, set, &mut states, &mut new.sets)?.iter());
    }
    while let Some((state, rank)) = states.key(new.priorities.len()) {
        new.priorities.push(if priority(state) == 0 {
            0
        } else if rank % 2 == 0 {
            1
        } else {
            priority(state) - 2
        });
        for &(label, set) in &old.links[state] {
            let choices = choices(Some((state, rank)), set, &mut states, &mut new.sets)?;
            choices.iter().try_for_each(|&choice| new.links.push((label, choice)))?;
        }
        new.links.end_row()?;
    }
    Ok(new)
}

/// The sets that have one state from each of the `options`.
pub(super) fn combinations(
    options: &[Vec<u32>],
    sets: &mut Charged<Interner<u32>>,
    meter: &mut Meter,
) -> Result<Charged<Vec<u32>>, Limit> {
    let (mut found, mut members) = (Charged::<Vec<u32>>::new(meter.budget()), Vec::new());
    let mut picks = (!options.iter().any(Vec::is_empty)).then(|| vec![0; options.len()]);
    while let Some(current) = &mut picks {
        meter.tick(16 + 2 * options.len())?;
        members.clear();
        members.extend(options.iter().zip(&*current).map(|(states, &pick)| states[pick]));
        sort_unique(&mut members);
        found.push(sets.intern(&members)?.0)?;
        match (0..options.len()).rfind(|&place| current[place] + 1 < options[place].len()) {
            Some(place) => {
                current[place] += 1;
                current[place + 1..].fill(0);
            }
            None => picks = None,
        }
    }
    Ok(found)
}
