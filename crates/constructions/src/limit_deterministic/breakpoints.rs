//! From a nondeterministic automaton, by subsets and breakpoints, as in Hahn et al., "Good-for-MDPs automata for
//! probabilistic analysis and reinforcement learning".
//!
//! The initial part follows the set of all states. A jump picks a subset within one SCC, and from then on checks that
//! again and again each state of that set has a run through every acceptance set behind it. A single state is not
//! enough to jump to, since it may bet on the next letter. But the sets that single states lead to are, by the argument of
//! Courcoubetis and Yannakakis, "The complexity of probabilistic verification".

use omegakit_automata_core::internal::explicit::{Lts, Step, Triple};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{AsGraph, Graph, Link};
use omegakit_automata_core::{Automaton, Budget, Error, Limit, trim};
use omegakit_dpa_reduce::internal::Dpa;
use omegakit_support::{Charged, Csr, Interner, Meter, Numbering, is_sorted_subset, sort_unique};

use super::sketch::Sketch;
use crate::conditions::{components, to_generalized_buchi};

/// `None` if the labels split the letters into too many classes.
pub(super) fn build(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Error> {
    let buchi = trim(&to_generalized_buchi(automaton, budget)?, budget)?.into_automaton();
    let graph = buchi.graph();
    let Some(letters) =
        LetterClasses::if_few(&[graph], budget, |budget| LetterClasses::new(&[graph], budget))?
    else {
        return Ok(None);
    };
    let mut subsets =
        Subsets { graph, letters: &letters, sets: Charged::new(budget), meter: Meter::new(budget) };
    let tracker = subsets.tracker()?;
    let (breakpoints, sets_behind) = subsets.breakpoints(budget)?;
    let mut sketch = Sketch::new(tracker, 0, budget);
    let entries = sketch.add_components(&breakpoints, 0, |_| true, budget)?;
    let entries = entries
        .iter()
        .map(|(it, original)| (it.letter, (it.target, sets_behind[*original as usize])));
    let entries = Csr::group(letters.count(), entries).into_sets();
    for step in sketch.tracker.triples() {
        subsets.meter.tick(8 * entries[step.letter].len())?;
        let fitting = entries[step.letter]
            .iter()
            .filter(|it| is_sorted_subset(&subsets.sets[it.1], &subsets.sets[step.target]));
        sketch.jumps.extend(fitting.map(|it| Triple { target: it.0, ..step }))?;
    }
    Ok(Some(sketch.finish(&graph.header, letters, budget)?))
}

struct Subsets<'a> {
    graph: &'a Graph,
    letters: &'a LetterClasses,
    /// The first are the states of the initial part.
    sets: Charged<Interner<u32>>,
    meter: Meter,
}

/// A letter, an edge that reads it, and the source of that.
type Reading = (u32, Link, u32);

impl Subsets<'_> {
    /// The edges of the states in `set` that `are_kept`, by letter and then by target.
    fn readings(
        &mut self,
        set: u32,
        is_kept: impl Fn(u32, &Link) -> bool,
    ) -> Result<Vec<Reading>, Limit> {
        let mut all = Vec::new();
        for &source in &self.sets[set] {
            for link in self.graph.links[source].iter().filter(|it| is_kept(source, it)) {
                self.meter.tick(16 * self.letters.of(0, link.label).len())?;
                all.extend(
                    self.letters.of(0, link.label).iter().map(|&letter| (letter, *link, source)),
                );
            }
        }
        all.sort_unstable_by_key(|it| (it.0, it.1.target));
        Ok(all)
    }

    fn targets<'r>(&mut self, readings: impl Iterator<Item = &'r Reading>) -> Result<u32, Limit> {
        let mut targets = readings.map(|it| it.1.target).collect();
        sort_unique(&mut targets);
        self.meter.tick(16 + targets.len())?;
        Ok(self.sets.intern(&targets)?.0)
    }

    fn tracker(&mut self) -> Result<Lts, Limit> {
        let mut steps = Charged::<Csr<Step>>::new(self.meter.budget());
        self.sets.intern(&self.graph.initial)?;
        while steps.len() < self.sets.len() {
            for alike in self
                .readings(steps.len() as u32, |_, _| true)?
                .chunk_by(|one, other| one.0 == other.0)
            {
                steps.push(Step { letter: alike[0].0, target: self.targets(alike.iter())? })?;
            }
            steps.end_row()?;
        }
        Ok(Lts { steps: steps.into_inner(), letters: self.letters.count() })
    }

    /// A state has a set, the part of it that has met the acceptance set whose turn it is, and that turn. It also gives
    /// the set of each state.
    fn breakpoints(&mut self, budget: &Budget) -> Result<(Dpa, Vec<u32>), Limit> {
        let (graph, components) = (self.graph, components(self.graph, budget)?);
        let (count, nobody) = (graph.header.acceptance.sets(), self.sets.intern(&[])?.0);
        let meets =
            |link: &Link, turn: u32| graph.header.marks[link.marks].binary_search(&turn).is_ok();
        let (mut states, mut steps) =
            (Charged::<Numbering<_>>::new(budget), Charged::<Csr<Step>>::new(budget));
        let mut priorities = Vec::new();
        for (source, link) in graph.links.entries() {
            if components.same(source, link.target) && (count == 0 || meets(link, 0)) {
                states.number((self.sets.intern(&[source])?.0, nobody, 0))?;
            }
        }
        while let Some((set, served, turn)) = states.key(steps.len()) {
            let earlier = self.sets[served].to_vec();
            let readings =
                self.readings(set, |source, link| components.same(source, link.target))?;
            for alike in readings.chunk_by(|one, other| one.0 == other.0) {
                let (all, mut next) = (self.targets(alike.iter())?, (nobody, 0));
                let mut is_complete = true;
                for later in turn..count {
                    let is_served = |it: &&Reading| {
                        meets(&it.1, later) || later == turn && earlier.binary_search(&it.2).is_ok()
                    };
                    let served = self.targets(alike.iter().filter(is_served))?;
                    if served != all {
                        (next, is_complete) = ((served, later), false);
                        break;
                    }
                }
                steps.push(Step {
                    letter: alike[0].0,
                    target: states.number((all, next.0, next.1))?,
                })?;
                priorities.push(u32::from(!is_complete));
            }
            steps.end_row()?;
        }
        let lts = Lts { steps: steps.into_inner(), letters: self.letters.count() };
        let dpa = Dpa { lts, priorities, is_state_based: false, lowest: 0, initial: None };
        Ok((dpa, states.keys().iter().map(|it| it.0).collect()))
    }
}
