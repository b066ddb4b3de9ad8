//! Tight rankings, from Friedgut, Kupferman and Vardi, "Büchi complementation made tighter", in the form
//! of Schewe, "Büchi complementation made tight".
//!
//! From some level on, the least ranking of a rejected word keeps its highest rank, which is odd, and has
//! all odd ranks below that. The complement follows subsets until it guesses that level. From there each
//! rank is as high as it may be.
//!
//! Schewe's second move, which lowers the runs in the breakpoint, is not needed. The infinite runs on a word
//! fall into finitely many classes of those that keep joining one another. A late guess can give one run of
//! each class an odd rank, lower where higher ones keep joining it, and that rank then spreads over its class.

use omegakit_automata_core::internal::explicit::{Nba, StepIndex};
use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::internal::{AsGraph, Header};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_support::{Charged, Interner, Meter, NONE, sort_unique};

use crate::determinize::over_labels;
use crate::lazy::{Lazy, Move, Unfolding};

/// Where runs meet, the least counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Run {
    state: u32,
    /// [`NONE`] before the guess.
    rank: u32,
    /// Those in the breakpoint have one even rank, which they must leave before the complement accepts again.
    is_outside_breakpoint: bool,
}

impl Run {
    fn unranked(state: u32) -> Self {
        Self { state, rank: NONE, is_outside_breakpoint: true }
    }
}

struct TightRanks<'a> {
    nba: &'a Nba,
    steps: StepIndex<'a>,
    macrostates: Charged<Interner<Run>>,
    runs: Vec<Run>,
    meter: Meter,
}

/// The complement of a Büchi automaton with marks on states. It has them on edges.
pub(super) fn complement(buchi: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = buchi.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?.with_unread_letters();
    let nba = over_labels(graph, &mut letters, 0)?;
    let (steps, macrostates) = (StepIndex::new(&nba.lts), Charged::new(budget));
    let lazy =
        TightRanks { nba: &nba, steps, macrostates, runs: Vec::new(), meter: Meter::new(budget) };
    let header = Header { name: None, ..graph.header.clone() };
    Ok(Unfolding::new(lazy, letters, budget).into_buchi(&header)?)
}

fn odd_ranks(runs: &[Run]) -> Vec<u32> {
    let mut ranks = Vec::from_iter(runs.iter().map(|run| run.rank).filter(|rank| rank % 2 == 1));
    sort_unique(&mut ranks);
    ranks
}

impl TightRanks<'_> {
    /// The highest rank up to `bound` that `state` may have.
    fn highest(&self, state: u32, bound: u32) -> u32 {
        bound & !u32::from(self.nba.accepts_at(state))
    }

    fn current(&mut self) -> Result<u32, Limit> {
        self.meter.tick(32 + 12 * self.runs.len())?;
        Ok(self.macrostates.intern(&self.runs)?.0)
    }

    /// Puts the runs of the next even rank after `last` into the breakpoint.
    fn refilled(&mut self, last: u32) -> Result<Move, Limit> {
        let even = self.runs.iter().map(|run| run.rank).filter(|rank| rank % 2 == 0);
        let next = even.min_by_key(|&rank| (rank <= last, rank));
        self.runs.iter_mut().for_each(|run| run.is_outside_breakpoint = Some(run.rank) != next);
        Ok((self.current()?, 0))
    }

    /// Moves to each maximal tight ranking: one state for each odd rank but the highest, and all others on top.
    fn guess(&mut self, moves: &mut Charged<Vec<Move>>) -> Result<(), Limit> {
        let mut free = Vec::from_iter(0..self.runs.len());
        free.retain(|&run| !self.nba.accepts_at(self.runs[run].state));
        let mut open = Vec::from_iter((!free.is_empty()).then(Vec::<usize>::new));
        while let Some(lower) = open.pop() {
            for run in 0..self.runs.len() {
                self.runs[run].rank =
                    self.highest(self.runs[run].state, 2 * lower.len() as u32 + 1);
            }
            for (place, &run) in (0..).zip(&lower) {
                self.runs[run].rank = 2 * place + 1;
            }
            moves.push(self.refilled(NONE)?)?;
            let next =
                free.iter().filter(|run| lower.len() + 1 < free.len() && !lower.contains(run));
            open.extend(next.map(|&run| [&lower[..], &[run]].concat()));
        }
        Ok(())
    }
}

impl Lazy for TightRanks<'_> {
    fn initial(&mut self) -> Result<Vec<u32>, Limit> {
        self.runs = self.nba.initial.iter().copied().map(Run::unranked).collect();
        Ok(vec![self.current()?])
    }

    fn labels(&self, macrostate: u32, labels: &mut Vec<u32>) {
        for run in &self.macrostates[macrostate] {
            labels.extend(self.nba.lts.letters_of(run.state));
        }
    }

    fn moves(
        &mut self,
        macrostate: u32,
        holding: &[u32],
        moves: &mut Charged<Vec<Move>>,
    ) -> Result<(), Limit> {
        let (before, mut runs) = (&self.macrostates[macrostate], std::mem::take(&mut self.runs));
        runs.clear();
        for &run in before {
            runs.extend(self.steps.on_any(run.state, holding).map(|state| match run.rank {
                NONE => Run::unranked(state),
                bound => Run { state, rank: self.highest(state, bound), ..run },
            }));
        }
        self.meter.tick(32 + 12 * runs.len())?;
        runs.sort_unstable();
        runs.dedup_by_key(|run| run.state);
        self.runs = runs;

        if before.iter().all(|run| run.rank == NONE) {
            let subset = self.current()?;
            moves.push((subset, u32::from(!self.runs.is_empty())))?;
            // Every cycle has such a step, and it is never too late to guess.
            return if subset <= macrostate { self.guess(moves) } else { Ok(()) };
        }
        if odd_ranks(&self.runs) != odd_ranks(before) {
            return Ok(());
        }
        if self.runs.iter().any(|run| !run.is_outside_breakpoint) {
            return moves.push((self.current()?, 1));
        }
        let checked =
            before.iter().find(|run| !run.is_outside_breakpoint).map_or(NONE, |run| run.rank);
        moves.push(self.refilled(checked)?)
    }
}
