//! Miyano and Hayashi, "Alternating finite automata on ω-words".

use omegakit_automata_core::internal::explicit::{Lts, Nba, Step};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::{
    BitMatrix, Charge, Charged, Csr, Interner, Meter, is_sorted_subset, sort_unique, within_steps,
};
use omegakit_automata_core::internal::{AsGraph, Link};
use omegakit_automata_core::{AlternatingAutomaton, Automaton, Budget, Error, Limit};
use omegakit_simulation::internal::Aba;

use crate::determinize::SIMULATION_STEPS;

/// Sorted entries: `2 * state` for each state of a level of the run, and `2 * state + 1` too if the
/// state still owes an accepting visit since the last breakpoint.
type Level = Vec<u32>;

fn owes(level: &[u32]) -> bool {
    level.iter().any(|entry| entry % 2 == 1)
}

/// A nondeterministic automaton for an alternating one with Büchi acceptance on states.
pub(crate) fn miyano_hayashi(
    automaton: &AlternatingAutomaton,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let mut classes = LetterClasses::new(&[automaton.graph()], budget)?;
    let aba = Aba::new(automaton.graph(), &classes, 0, budget)?;
    let forward = within_steps(budget, SIMULATION_STEPS, |budget| aba.forward_simulation(budget))?;
    let (mut levels, mut meter) = (Charged::<Interner<u32>>::new(budget), Meter::new(budget));
    let starts = aba.initial.iter().map(|&set| {
        levels
            .intern(&Vec::from_iter(aba.sets[set].iter().map(|state| 2 * state)))
            .map(|(id, _)| id)
    });
    let mut initial = starts.collect::<Result<_, _>>()?;
    sort_unique(&mut initial);
    let (mut steps, mut accepting) = (Charged::<Csr<Step>>::new(budget), Vec::new());
    while steps.len() < levels.len() {
        let level = levels[steps.len() as u32].to_vec();
        accepting.push(!owes(&level));
        let letters: Vec<u32> = match level.first() {
            Some(entry) => aba.lts.by_letter(entry / 2).map(|steps| steps[0].letter).collect(),
            None => (0..classes.count() as u32).collect(),
        };
        for letter in letters {
            for next in successors(&aba, forward.as_ref(), &level, letter, &mut meter)? {
                meter.tick(8 + next.len())?;
                steps.push(Step { letter, target: levels.intern(&next)?.0 })?;
            }
        }
        steps.end_row()?;
    }
    drop(levels);
    let _links = Charge::of::<((u32, Link), Link)>(steps.items().len(), budget)?;
    let mut nba = Nba {
        lts: Lts { steps: steps.into_inner().into_sets(), letters: classes.count() },
        initial,
        accepting,
    };
    nba.trim(budget)?;
    Ok(nba.to_draft(automaton.graph(), &mut classes)?.into_automaton())
}

/// One choice for each state of the level. Only the least demanding combinations are kept.
fn successors(
    aba: &Aba,
    forward: Option<&BitMatrix>,
    level: &[u32],
    letter: u32,
    meter: &mut Meter,
) -> Result<Vec<Level>, Limit> {
    let is_breakpoint = !owes(level);
    let mut partial = vec![Level::new()];
    for entries in level.chunk_by(|one, other| one / 2 == other / 2) {
        let (mut extended, is_owing) = (Vec::<Level>::new(), is_breakpoint || entries.len() == 2);
        // The combinations can outgrow the result, but are gone after this state.
        let (mut scratch, mut bytes) = (Charge::new(meter.budget()), 0);
        for step in aba.lts.on(entries[0] / 2, letter) {
            for before in &partial {
                let mut next = before.clone();
                for &state in &aba.sets[step.target] {
                    next.push(2 * state);
                    next.extend(
                        (is_owing && !aba.accepting[state as usize]).then_some(2 * state + 1),
                    );
                }
                sort_unique(&mut next);
                if let Some(forward) = forward {
                    meter.tick(next.len() * next.len())?;
                    drop_implied(&mut next, forward);
                }
                bytes += size_of::<(u64, Level)>() + next.capacity() * size_of::<u32>();
                scratch.set(bytes + extended.capacity() * size_of::<Level>())?;
                meter.tick(16 + 4 * next.len())?;
                extended.push(next);
            }
        }
        partial = least_demanding(extended, meter)?;
    }
    Ok(partial)
}

/// Drops each state that simulates another one of the level, and so demands nothing more. A debt
/// may only pass to a state that owes already, or it could be passed on forever.
fn drop_implied(level: &mut Level, forward: &BitMatrix) {
    let mut end = level.len();
    while let Some(&last) = level[..end].last() {
        let start = end - 1 - last as usize % 2;
        if level.iter().any(|&other| {
            other / 2 != last / 2 && other % 2 >= last % 2 && forward.get(other / 2, last / 2)
        }) {
            level.drain(start..end);
        }
        end = start;
    }
}

/// Drops each level that contains another which is just as much a breakpoint.
fn least_demanding(mut levels: Vec<Level>, meter: &mut Meter) -> Result<Vec<Level>, Limit> {
    levels.sort_unstable_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    levels.dedup();
    // Only a shorter level can be contained, and only if its summary is.
    let summary = |level: &Level| level.iter().fold(0u64, |bits, entry| bits | 1 << (entry % 64));
    let (mut kept, mut shorter) = (Vec::<(u64, Level)>::new(), 0);
    for level in levels {
        if kept.last().is_some_and(|(_, last)| last.len() < level.len()) {
            shorter = kept.len();
        }
        meter.tick(1 + shorter / 2)?;
        let bits = summary(&level);
        let is_easier = |(known_bits, known): &(u64, Level)| {
            known_bits & !bits == 0
                && is_sorted_subset(known, &level)
                && owes(known) == owes(&level)
        };
        if !kept[..shorter].iter().any(is_easier) {
            kept.push((bits, level));
        }
    }
    Ok(kept.into_iter().map(|(_, level)| level).collect())
}
