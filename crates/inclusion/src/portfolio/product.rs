//! The product of the smaller automaton with the lazy deterministic automaton of the larger. A
//! counterexample is a cycle on which the former accepts and the latter does not.

use omegakit_automata_core::internal::explicit::{Arc, LassoSearch, MarkedStep, Nba, Path, Space};
use omegakit_automata_core::internal::{Atom, Formula, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_constructions::internal::Determinizer;
use omegakit_support::{BitMatrix, Charged, Components, Interner, Meter, Numbering};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

use super::board::Problem;

/// The steps from accepting states of the smaller automaton have the set 0.
pub(super) static BUCHI: LazyLock<Formula> =
    LazyLock::new(|| Formula(vec![Term::Inf(Atom { set: 0, negated: false })]));

/// The sets of marks for [`BUCHI`], numbered by whether a state accepts.
pub(super) fn buchi_marks() -> Interner<u32> {
    let mut marks = Interner::default();
    marks.intern(&[]);
    marks.intern(&[0]);
    marks
}

/// The letters of a `path` from `start` through these pairs. If it has no cycle, the larger automaton
/// has no run left at its end, and any word of `smaller` may follow.
pub(super) fn completed(
    path: Path<Arc>,
    start: u32,
    pairs: &[(u32, u32)],
    smaller: &Nba,
    budget: &Budget,
) -> Result<Path<u32>, Limit> {
    let end = path.prefix.last().map_or(start, |(_, step)| step.target);
    let mut word = path.map(|(_, step)| step.origin);
    if word.cycle.is_empty() {
        let rest = smaller.word_from(pairs[end as usize].0, budget)?;
        word.prefix.extend(rest.prefix);
        word.cycle = rest.cycle;
    }
    Ok(word)
}

#[derive(Debug)]
pub(super) struct Product<'a> {
    pairs: Pairs<'a>,
    search: LassoSearch<'static>,
}

/// Pairs of a state and a macrostate. The origin of a step is its letter.
#[derive(Debug)]
struct Pairs<'a> {
    problem: &'a Problem,
    /// If given, only the steps within one of these SCCs of the smaller automaton count.
    sccs: Option<&'a Components>,
    /// If given, for each state of the smaller automaton the states of the larger that may go with it.
    shadows: Option<&'a BitMatrix>,
    determinizer: Determinizer<'a>,
    successors: Charged<FxHashMap<(u32, u32), (u32, u32)>>,
    nodes: Charged<Numbering<(u32, u32)>>,
    /// A node in which the larger automaton has no run left, once there is one.
    stuck: Option<u32>,
    marks: Interner<u32>,
    meter: Meter,
}

impl<'a> Product<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        sccs: Option<&'a Components>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let pairs = Pairs {
            problem,
            sccs,
            shadows: None,
            determinizer: Determinizer::new(
                &problem.pair.larger,
                problem.forward.as_ref(),
                budget,
            )?,
            successors: Charged::new(budget),
            nodes: Charged::new(budget),
            stuck: None,
            marks: buchi_marks(),
            meter: Meter::new(budget),
        };
        Ok(Self { pairs, search: LassoSearch::new(&BUCHI, budget) })
    }

    /// Ends the runs of the larger automaton that leave the `shadows` of the smaller one's run. The larger
    /// may then seem to reject a word that it accepts, but never the other way round.
    pub(super) fn within(mut self, shadows: &'a BitMatrix) -> Self {
        self.pairs.shadows = Some(shadows);
        self
    }

    /// Finds a word that the smaller automaton accepts from `state` and the larger one rejects from
    /// all of `states`. Nodes of earlier calls have no such word, so they are not explored again.
    pub(super) fn explore(
        &mut self,
        state: u32,
        states: &[u32],
    ) -> Result<Option<Path<u32>>, Limit> {
        let pairs = &mut self.pairs;
        if pairs.problem.is_covered(state, states) {
            return Ok(None);
        }
        let start = pairs.nodes.number((state, pairs.determinizer.start(states)?))?;
        pairs.stuck = states.is_empty().then_some(start);
        let Some(path) = self.search.run(pairs, start)? else { return Ok(None) };
        completed(
            path,
            start,
            pairs.nodes.keys(),
            &pairs.problem.pair.smaller,
            pairs.meter.budget(),
        )
        .map(Some)
    }
}

impl Pairs<'_> {
    #[inline]
    fn successor(&mut self, macrostate: u32, letter: u32) -> Result<(u32, u32), Limit> {
        if let Some(&known) = self.successors.get(&(macrostate, letter)) {
            return Ok(known);
        }
        let next = self.determinizer.successor(macrostate, letter)?;
        self.meter.tick(6)?;
        self.successors.insert((macrostate, letter), next).map(|()| next)
    }
}

impl Space for Pairs<'_> {
    fn expand(&mut self, node: u32, out: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let ((state, macrostate), problem, sccs) =
            (self.nodes.keys()[node as usize], self.problem, self.sccs);
        let marks = u32::from(problem.pair.smaller.accepts_at(state));
        for steps in problem.pair.smaller.lts.by_letter(state) {
            let origin = steps[0].letter;
            let targets = steps.iter().map(|step| step.target);
            let mut targets = targets
                .filter(|&target| sccs.is_none_or(|sccs| sccs.same(state, target)))
                .peekable();
            if targets.peek().is_none() {
                continue;
            }
            let common =
                self.shadows.is_none().then(|| self.successor(macrostate, origin)).transpose()?;
            for target in targets {
                let (next, priority) = match (common, self.shadows) {
                    (None, Some(shadows)) => self.determinizer.successor_within(
                        macrostate,
                        origin,
                        shadows.row(target),
                    )?,
                    (common, _) => common.unwrap_or_default(),
                };
                let reached = self.determinizer.states(next);
                self.meter.tick(32 + reached.len() / 2)?;
                if problem.is_covered(target, reached) {
                    continue;
                }
                // One less turns the priorities that reject into even ones.
                let target = self.nodes.number((target, next))?;
                out.push(MarkedStep { target, marks, priority: priority - 1, origin })?;
                if reached.is_empty() {
                    self.stuck = Some(target);
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn marks(&self) -> &Interner<u32> {
        &self.marks
    }

    fn is_goal(&self, node: u32) -> bool {
        self.stuck == Some(node)
    }
}
