//! Miyano and Hayashi, "Alternating finite automata on ω-words".

use omegakit_automata_core::internal::explicit::StepIndex;
use omegakit_automata_core::internal::letters::{Classes, LetterClasses, LocalLetters};
use omegakit_automata_core::internal::{AsGraph, Graph};
use omegakit_automata_core::{
    Acceptance, AlternatingAutomaton, Automaton, Budget, Error, Lasso, Limit, trim,
};
use omegakit_simulation::internal::Aba;
use omegakit_support::{
    BitMatrix, Charge, Charged, Interner, Meter, effort, is_sorted_subset, sort_unique,
    within_steps,
};

use crate::lazy::{Lazy, Move, Unfolding};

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
    let graph = automaton.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?;
    let aba = Aba::over_labels(graph, &mut letters, 0)?;
    let header = graph.header.blank(graph.header.alphabet.clone(), Acceptance::buchi());
    let unfolding = Unfolding::new(Levels::new(&aba, graph, budget)?, letters, budget);
    let (mut draft, states, lazy) = unfolding.into_draft(header, |_, _, _| Some(0))?;
    let marked = draft.header.intern_marks(&mut vec![0]);
    draft.state_marks =
        states.iter().map(|&level| if owes(&lazy.levels[level]) { 0 } else { marked }).collect();
    drop(lazy);
    Ok(trim(&draft.into_automaton(), budget)?.into_automaton())
}

/// A word that `left` shares with an alternating automaton that has Büchi acceptance on states.
pub(crate) fn shared_word(
    left: &Graph,
    right: &Graph,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let mut letters = LocalLetters::new(&[left, right], Classes::All, budget)?;
    let aba = Aba::over_labels(right, &mut letters, 1)?;
    Unfolding::new(Levels::new(&aba, right, budget)?, letters, budget).shared_word(left)
}

/// The construction as a successor function. The edges from a breakpoint have the priority 0.
struct Levels<'a> {
    aba: &'a Aba,
    steps: StepIndex<'a>,
    forward: Option<BitMatrix>,
    levels: Charged<Interner<u32>>,
    meter: Meter,
}

impl<'a> Levels<'a> {
    /// `aba` is `graph` over its labels.
    fn new(aba: &'a Aba, graph: &Graph, budget: &Budget) -> Result<Self, Error> {
        let forward = within_steps(budget, effort::SIMULATION_BEFORE_BREAKPOINTS, |budget| {
            let classes = LetterClasses::for_reduction(graph, budget)?;
            Ok::<_, Error>(Aba::new(graph, &classes, 0, budget)?.forward_simulation(budget)?)
        })?;
        Ok(Self {
            aba,
            steps: StepIndex::new(&aba.lts),
            forward,
            levels: Charged::new(budget),
            meter: Meter::new(budget),
        })
    }
}

impl Lazy for Levels<'_> {
    fn initial(&mut self) -> Result<Vec<u32>, Limit> {
        let level = |&set: &u32| Vec::from_iter(self.aba.sets[set].iter().map(|state| 2 * state));
        self.aba.initial.iter().map(|set| Ok(self.levels.intern(&level(set))?.0)).collect()
    }

    fn labels(&self, level: u32, labels: &mut Vec<u32>) {
        for entry in self.levels[level].iter().filter(|&entry| entry % 2 == 0) {
            labels.extend(self.aba.lts.by_letter(entry / 2).map(|steps| steps[0].letter));
        }
    }

    fn moves(
        &mut self,
        level: u32,
        holding: &[u32],
        moves: &mut Charged<Vec<Move>>,
    ) -> Result<(), Limit> {
        let (level, sets) = (&self.levels[level], |state: u32| self.steps.on_any(state, holding));
        let priority = u32::from(owes(level));
        for next in successors(self.aba, self.forward.as_ref(), level, sets, &mut self.meter)? {
            self.meter.tick(8 + next.len())?;
            moves.push((self.levels.intern(&next)?.0, priority))?;
        }
        Ok(())
    }

    fn is_universal(&self, level: u32) -> bool {
        self.levels[level].is_empty()
    }
}

/// One choice for each state of the level. Only the least demanding combinations are kept.
fn successors<I: Iterator<Item = u32>>(
    aba: &Aba,
    forward: Option<&BitMatrix>,
    level: &[u32],
    choices: impl Fn(u32) -> I,
    meter: &mut Meter,
) -> Result<Vec<Level>, Limit> {
    let is_breakpoint = !owes(level);
    let mut partial = vec![Level::new()];
    for entries in level.chunk_by(|one, other| one / 2 == other / 2) {
        let (mut extended, is_owing) = (Vec::<Level>::new(), is_breakpoint || entries.len() == 2);
        // The combinations can outgrow the result, but are gone after this state.
        let (mut scratch, mut bytes) = (Charge::new(meter.budget()), 0);
        for set in choices(entries[0] / 2) {
            for before in &partial {
                let mut next = before.clone();
                for &state in &aba.sets[set] {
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
