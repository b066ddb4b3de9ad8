//! The search that takes its steps from a SAT solver, after Li, Zhu, Pu, Zhang and Vardi, "SAT-based explicit
//! LTL reasoning".
//!
//! It extends one path, always towards the eventuality that has waited longest, until the path closes a
//! lasso. It steps back only from a state that it has refuted, so it needs no components: a path that grew for
//! ever would fulfil every eventuality again and again, and repeat a state.
//!
//! Frames find the quickest way to an eventuality, at a cost that is quadratic in its distance. Where only a
//! window of `G` is in the way, the search first tries to wait until that has run out.

use omegakit_automata_core::{Budget, Error, Lasso, Limit};
use omegakit_support::{Charged, Meter, sort_unique};
use rustc_hash::FxHashMap;

use super::encoder::encode;
use super::encoding::Encoding;
use super::frames::Frames;
use super::trace::{Pending, Trace};
use omegakit_logic::internal::{Id, Pool};
use omegakit_support::sat::Literal;

/// An attempt to fulfil `eventuality` at the latest in the step that makes the trace longer than `deadline`.
#[derive(Clone, Copy, Debug)]
struct Plan {
    eventuality: usize,
    /// The length of the trace when the attempt began.
    start: usize,
    deadline: usize,
}

#[derive(Debug)]
pub(super) struct Search<'a> {
    pool: &'a Pool,
    encoding: Encoding,
    /// Those of each eventuality.
    frames: Charged<Vec<Frames>>,
    trace: Trace,
    plan: Option<Plan>,
    /// For each family of windows, the last member that the oldest eventuality has waited for.
    awaited: FxHashMap<u32, u32>,
    /// The core of the state that was last refuted.
    refuted: Vec<u32>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        pool: &'a Pool,
        fact: Id,
        options: &[Id],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let encoding = encode(pool, fact, options, budget)?;
        let mut frames = Charged::<Vec<_>>::new(budget);
        frames.extend(
            encoding.promises.iter().map(|&it| Frames::new(it, &encoding.strength, budget)),
        )?;
        let trace = Trace::new(&encoding.initial, &encoding.strength, budget)?;
        let (awaited, refuted) = Default::default();
        Ok(Self { pool, encoding, frames, trace, plan: None, awaited, refuted })
    }

    /// Begins a new path, for the fact and the `chosen` options. All lemmas still hold.
    pub(super) fn start(&mut self, chosen: &[usize], budget: &Budget) -> Result<(), Limit> {
        let Encoding { initial, options, strength, .. } = &self.encoding;
        let mut state = initial.clone();
        state.extend(chosen.iter().flat_map(|&it| &options[it]));
        sort_unique(&mut state);
        strength.keep_strongest(&mut state);
        (self.trace, self.plan) = (Trace::new(&state, strength, budget)?, None);
        self.awaited.clear();
        Ok(())
    }

    pub(super) fn is_under_way(&self) -> bool {
        self.trace.len() > 0
    }

    /// Once the `chosen` options have been refuted, those of them that this took.
    pub(super) fn blamed(&self, chosen: &[usize]) -> Vec<usize> {
        let Encoding { initial, options, strength, .. } = &self.encoding;
        let open = self.refuted.iter().filter(|&&it| !strength.covers(initial, &[it]));
        let asks = |&needed: &u32| {
            let found = chosen.iter().find(|&&it| strength.covers(&options[it], &[needed]));
            *found.expect("the initial state covers its core")
        };
        let mut blamed = open.map(asks).collect();
        sort_unique(&mut blamed);
        blamed
    }

    /// Goes on until it has a verdict. It may be called again unless memory has run out.
    pub(super) fn resume(&mut self, budget: &Budget) -> Result<Option<Lasso>, Error> {
        self.encoding.solver.meter = Meter::new(budget);
        while let Some(state) = self.trace.last().map(<[u32]>::to_vec) {
            if let Some(start) = self.trace.loop_start() {
                return self.trace.lasso(start, &self.pool.alphabet).map(Some);
            }
            self.step_from(&state)?;
        }
        Ok(None)
    }

    pub(super) fn summary(&self) -> String {
        let (states, solver) = (self.trace.states_seen(), &self.encoding.solver);
        format!("{states} states, {} calls, {} conflicts", solver.calls, solver.conflicts)
    }

    fn step_from(&mut self, state: &[u32]) -> Result<(), Limit> {
        // Step by step, it would take the length of the window to find that it clashes with a longer one of `G`.
        let Encoding { clashes, strength, .. } = &self.encoding;
        if let Some(core) =
            state.iter().filter_map(|it| clashes.get(it)).find(|it| strength.covers(state, it))
        {
            let cores = [core.clone()];
            return self.refute(&cores);
        }
        let length = self.trace.len();
        if self.plan.is_none()
            && let Some(oldest) = self.trace.pending().first()
        {
            let eventuality = oldest.eventuality as usize;
            let delay = self.frames[eventuality].delay(state);
            self.encoding.solver.meter.tick(self.frames[eventuality].size())?;
            self.plan = Some(Plan { eventuality, start: length, deadline: length + delay });
        }
        let selector = match self.plan {
            Some(Plan { eventuality, deadline, .. }) => {
                self.frames[eventuality].selector(deadline - length, &mut self.encoding)?
            }
            None => Literal::TRUE,
        };
        if self.has_best_step(state, selector)? {
            return self.advance();
        }
        let mut core = self.encoding.minimal_core(state, selector)?;
        let late = self.plan.filter(|_| core.selector != Literal::TRUE);
        if late.is_some_and(|plan| plan.start == length)
            && self.is_worth_waiting(&core.obligations)
            && self.has_best_step(state, Literal::TRUE)?
        {
            self.plan = None;
            return self.advance();
        }
        self.encoding.weaken(&mut core)?;
        let Some(Plan { eventuality, start, deadline }) = late else {
            return self.refute(&[core.obligations]);
        };
        let (frames, delay) = (&mut self.frames[eventuality], deadline - length + 1);
        frames.add(core.obligations, delay, &mut self.encoding)?;
        if start < length {
            self.trace.pop();
            return self.encoding.solver.meter.tick(frames.size());
        }
        self.plan = None;
        let closed = frames.propagate(delay, &mut self.encoding)?;
        self.refute(&closed)
    }

    fn has_best_step(&mut self, state: &[u32], selector: Literal) -> Result<bool, Limit> {
        let pending = self.trace.pending().iter().map(|it| it.eventuality);
        self.encoding.has_best_step(state, selector, pending)
    }

    /// Whether `core` has a window that is nearer to its end than ever in this wait, which is thus finite.
    fn is_worth_waiting(&mut self, core: &[u32]) -> bool {
        let Encoding { obligations, strength, .. } = &self.encoding;
        core.iter().filter(|&&it| obligations[it as usize].runs_out).any(|&window| {
            let last = self.awaited.entry(strength.family(window)).or_insert(u32::MAX);
            window < std::mem::replace(last, window.min(*last))
        })
    }

    /// Takes the step that the solver has found.
    fn advance(&mut self) -> Result<(), Limit> {
        let encoding = &self.encoding;
        let is_fulfilled =
            |it: &Pending| !encoding.solver.holds(encoding.promises[it.eventuality as usize]);
        if self.trace.pending().first().is_some_and(is_fulfilled) {
            self.awaited.clear();
        }
        self.plan.take_if(|plan| !encoding.solver.holds(encoding.promises[plan.eventuality]));
        self.trace.push(&encoding.letter(), &encoding.postponed(), &encoding.successor())
    }

    /// Learns that no word satisfies all of any of `cores`, and steps back from the states that have one.
    fn refute(&mut self, cores: &[Vec<u32>]) -> Result<(), Limit> {
        for core in cores {
            self.encoding.avoid(core, &[])?;
            self.frames.iter_mut().for_each(|frames| frames.supersede(core, usize::MAX));
        }
        let strength = &self.encoding.strength;
        let core_of = |state: &[u32]| cores.iter().find(|core| strength.covers(state, core));
        while let Some(core) = self.trace.last().and_then(core_of) {
            self.refuted.clone_from(core);
            self.trace.pop();
        }
        self.plan.take_if(|plan| plan.start > self.trace.len());
        let work = cores.len() * self.frames.iter().map(Frames::size).sum::<usize>();
        self.encoding.solver.meter.tick(work)
    }
}
