//! Whether a nondeterministic automaton accepts a lasso, without a run to show for it.
//!
//! The product with a word of millions of letters is large, and a search in it misses the cache at
//! every step. Reading the word once from left to right does not: the prefix needs only a set of states,
//! and the cycle only where it leads from each of them, and with which marks.

use rustc_hash::FxHashMap;

use crate::internal::Graph;
use crate::internal::explicit::{LassoSearch, MarkedStep, Space};
use crate::internal::letters::LetterTable;
use crate::{Automaton, Budget, Error, Lasso, Limit, accepting_run};
use omegakit_support::{Charged, Interner, Meter, effort, sort_unique, within_steps};

/// A shorter word makes a product that is small anyway.
const LEAST_LETTERS: usize = 256;

/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
pub fn accepts(automaton: &Automaton, word: &Lasso, budget: &Budget) -> Result<bool, Error> {
    let length = word.prefix().len() + word.cycle().len();
    let steps = effort::REPLAY_BY_LAPS.of(length.saturating_mul(1 + automaton.edge_count()));
    // The marks of a whole lap do not tell whether one of its edges lies outside a set.
    let has_complements = || automaton.0.header.formula().atoms().iter().any(|atom| atom.negated);
    if length >= LEAST_LETTERS
        && !word.is_finite()
        && !has_complements()
        && let Some(answer) =
            within_steps(budget, steps, |budget| accepts_by_laps(&automaton.0, word, budget))?
    {
        return Ok(answer);
    }
    Ok(accepting_run(automaton, word, budget)?.is_some())
}

fn accepts_by_laps(graph: &Graph, word: &Lasso, budget: &Budget) -> Result<bool, Error> {
    let (start, end) =
        (word.prefix().len() as u32, (word.prefix().len() + word.cycle().len()) as u32);
    let mut laps = Laps {
        graph,
        table: LetterTable::new(graph, word, budget)?,
        cycle: start..end,
        marks: Charged::adopt(graph.header.marks.clone(), budget)?,
        unions: Charged::new(budget),
        meter: Meter::new(budget),
    };
    let starts =
        laps.read(graph.initial.iter().map(|&state| (state, 0)).collect(), 0..start, false)?;
    let mut search = LassoSearch::new(graph.header.formula(), budget);
    for (state, _) in starts {
        if search.run(&mut laps, state)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The graph on the states whose steps are the paths on one lap of the cycle.
struct Laps<'a> {
    graph: &'a Graph,
    table: LetterTable<'a>,
    cycle: std::ops::Range<u32>,
    marks: Charged<Interner<u32>>,
    unions: Charged<FxHashMap<(u32, u32), u32>>,
    meter: Meter,
}

impl Laps<'_> {
    /// Where the letters at `positions` lead from `ends`, each of which is a state and the marks so far.
    fn read(
        &mut self,
        mut ends: Vec<(u32, u32)>,
        positions: std::ops::Range<u32>,
        collects: bool,
    ) -> Result<Vec<(u32, u32)>, Limit> {
        let (graph, mut next) = (self.graph, Charged::<Vec<(u32, u32)>>::new(self.meter.budget()));
        for position in positions {
            for &(state, marks) in &ends {
                self.meter.tick(2 + graph.links[state].len())?;
                for link in &graph.links[state] {
                    if self.table.reads(position, link.label) {
                        next.push((
                            link.target,
                            if collects { self.union(marks, link.marks)? } else { 0 },
                        ))?;
                    }
                }
            }
            sort_unique(&mut next);
            ends.clone_from(&next);
            next.clear();
            if ends.is_empty() {
                break;
            }
        }
        Ok(ends)
    }

    #[inline]
    fn union(&mut self, one: u32, other: u32) -> Result<u32, Limit> {
        if one == other || other == 0 {
            return Ok(one);
        } else if let Some(&known) = self.unions.get(&(one, other)) {
            return Ok(known);
        }
        let mut sets = [&self.marks[one], &self.marks[other]].concat();
        sort_unique(&mut sets);
        let union = self.marks.intern(&sets)?.0;
        self.unions.insert((one, other), union).map(|()| union)
    }
}

impl Space for Laps<'_> {
    fn expand(&mut self, state: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let ends = self.read(vec![(state, 0)], self.cycle.clone(), true)?;
        steps.extend(ends.into_iter().map(|(target, marks)| MarkedStep::new(target, marks, 0)))
    }

    fn marks(&self) -> &Interner<u32> {
        &self.marks
    }
}
