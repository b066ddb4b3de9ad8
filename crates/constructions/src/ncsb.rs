//! The complement of a Büchi automaton whose accepting SCCs are weak or deterministic.
//!
//! This is the NCSB construction of Blahoudek, Heizmann, Schewe, Strejček and Tsai, "Complementing
//! semi-deterministic Büchi automata", where a run that changes its SCC starts afresh. The runs in the
//! breakpoint are guessed to be safe all at once, so a macrostate has at most two successors on a letter.

use omegakit_automata_core::internal::explicit::{Nba, StepIndex};
use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::internal::{AsGraph, Header};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_support::{BitMatrix, Charged, Interner, Meter, NONE};

use crate::determinize::{Prepared, over_labels};
use crate::lazy::{Lazy, Move, Unfolding};
use crate::parts::Parts;

/// What is known of the runs in a state. Where runs meet, the first of these wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Role {
    /// They never accept again within this SCC.
    Safe,
    /// They must end, leave the SCC or become safe before the complement accepts again.
    Breakpoint,
    Waiting,
}

type Run = (u32, Role);

struct Ncsb<'a> {
    nba: &'a Nba,
    steps: StepIndex<'a>,
    parts: &'a Parts<'a>,
    simulators: Option<&'a BitMatrix>,
    macrostates: Charged<Interner<Run>>,
    runs: Vec<Run>,
    meter: Meter,
}

/// A Büchi automaton with marks on edges.
pub(crate) fn complement(
    prepared: &Prepared,
    parts: &Parts<'_>,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let graph = prepared.automaton.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?.with_unread_letters();
    let nba = over_labels(graph, &mut letters, 0)?;
    let lazy = Ncsb {
        nba: &nba,
        steps: StepIndex::new(&nba.lts),
        parts,
        simulators: prepared.simulation.as_ref(),
        macrostates: Charged::new(budget),
        runs: Vec::new(),
        meter: Meter::new(budget),
    };
    Ok(Unfolding::new(lazy, letters, budget)
        .into_buchi(&Header { name: None, ..graph.header.clone() })?)
}

impl Ncsb<'_> {
    /// A run can move on to a later SCC only finitely often.
    fn drop_simulated(&mut self) -> Result<(), Limit> {
        let Some(simulators) = self.simulators else { return Ok(()) };
        self.meter.tick(self.runs.len().pow(2))?;
        let (all, scc) = (self.runs.clone(), |state: u32| self.parts.components.of[state as usize]);
        self.runs.retain(|&(state, _)| {
            !all.iter().any(|&(other, _)| scc(other) < scc(state) && simulators.get(state, other))
        });
        Ok(())
    }

    /// Declares the breakpoint safe, and fills it with all other runs that could accept.
    fn refill(&mut self) -> Result<u32, Limit> {
        for (state, role) in &mut self.runs {
            *role = match *role {
                Role::Waiting if self.parts.of(*state) == NONE => Role::Waiting,
                Role::Waiting => Role::Breakpoint,
                _ => Role::Safe,
            };
        }
        Ok(self.macrostates.intern(&self.runs)?.0)
    }
}

impl Lazy for Ncsb<'_> {
    fn initial(&mut self) -> Result<Vec<u32>, Limit> {
        self.runs = self.nba.initial.iter().map(|&state| (state, Role::Waiting)).collect();
        Ok(vec![self.refill()?])
    }

    fn labels(&self, macrostate: u32, labels: &mut Vec<u32>) {
        for &(state, _) in &self.macrostates[macrostate] {
            labels.extend(self.nba.lts.letters_of(state));
        }
    }

    fn moves(
        &mut self,
        macrostate: u32,
        holding: &[u32],
        moves: &mut Charged<Vec<Move>>,
    ) -> Result<(), Limit> {
        self.runs.clear();
        for &(state, role) in &self.macrostates[macrostate] {
            self.runs.extend(self.steps.on_any(state, holding).map(|target| {
                (
                    target,
                    if self.parts.components.same(state, target) { role } else { Role::Waiting },
                )
            }));
        }
        self.meter.tick(32 + 12 * self.runs.len())?;
        self.runs.sort_unstable();
        self.runs.dedup_by_key(|run| run.0);
        self.drop_simulated()?;
        let has = |runs: &[Run], wanted: Role, must_accept: bool| {
            let fits = |state: u32| !must_accept || self.parts.accepting[state as usize];
            runs.iter().any(|&(state, role)| role == wanted && fits(state))
        };
        if has(&self.runs, Role::Safe, true) {
            return Ok(());
        }
        if has(&self.runs, Role::Breakpoint, false) {
            moves.push((self.macrostates.intern(&self.runs)?.0, 1))?;
        }
        if !has(&self.runs, Role::Breakpoint, true) {
            moves.push((self.refill()?, 0))?;
        }
        Ok(())
    }
}
