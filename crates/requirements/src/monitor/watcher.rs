//! The monitor of one requirement: a deterministic automaton that is built as far as the rows lead, and forgotten
//! when it grows large.

use std::sync::Arc;

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_logic::Formula;
use omegakit_support::{Charge, Meter, effort, sort_unique};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Verdict;
use super::history::History;
use super::outlook::{ConstantWords, Continuation, is_long};
use super::program::{Node, Program};
use super::progression::State;
use super::signals::Signals;

/// About the bytes of an entry of a table, and those of one obligation in a state.
const ENTRY_BYTES: usize = 96;

#[derive(Debug)]
struct Entry {
    state: Arc<State>,
    may_end: bool,
    /// It has a continuation, whatever the history is.
    is_safe: bool,
}

#[derive(Debug, Default)]
struct Cache {
    entries: Vec<Entry>,
    numbers: FxHashMap<Arc<State>, usize>,
    /// By a state and the bits of the frontier.
    successors: FxHashMap<(usize, SmallVec<[u64; 1]>), usize>,
    /// Whether there is a continuation, by a state and what the windows of the past hold.
    outlooks: FxHashMap<Vec<usize>, bool>,
    bytes: usize,
}

#[derive(Debug)]
pub(super) struct Watcher {
    program: Program,
    frontier: Vec<usize>,
    /// The settled windows, each with whether it is long.
    windows: Vec<(usize, bool)>,
    signals: Vec<usize>,
    /// They are no continuations of a finite word.
    constant_words: Option<ConstantWords>,
    /// The one that was last a continuation.
    likeliest: u32,
    history: History,
    current: usize,
    cache: Cache,
    charge: Charge,
    meter: Meter,
}

impl Watcher {
    pub(super) fn new(
        formula: &Formula,
        signals: &Signals,
        is_finite: bool,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let program = Program::new(formula, signals);
        let mut used = formula.propositions().map(|it| signals.proposition(it).1).collect();
        sort_unique(&mut used);
        let settled_window = |(own, node): (usize, &Node)| match node {
            Node::Window(window, ..) if program.is_settled[own] => Some((own, is_long(*window))),
            _ => None,
        };
        let mut watcher = Self {
            frontier: program.frontier(),
            windows: program.nodes.iter().enumerate().filter_map(settled_window).collect(),
            constant_words: (!is_finite).then(|| ConstantWords::new(&program, signals, &used)),
            likeliest: 0,
            signals: used,
            history: History::new(&program),
            program,
            current: 0,
            cache: Cache::default(),
            charge: Charge::new(budget),
            meter: Meter::new(budget),
        };
        watcher.number(State::initial(&watcher.program)).map(|_| watcher)
    }

    /// The signals that its formula has, sorted.
    pub(super) fn signals(&self) -> &[usize] {
        &self.signals
    }

    pub(super) fn step(&mut self, letter: &[bool]) -> Result<Verdict, Error> {
        if self.cache.bytes > effort::MONITOR_MEMORY {
            let state = State::clone(&self.cache.entries[self.current].state);
            self.cache = Cache::default();
            self.current = self.number(state)?;
        }
        self.history.step(&self.program, letter);
        let bits = |nodes: &[usize]| {
            nodes.iter().fold(0, |bits, &it| bits << 1 | u64::from(self.history.values[it]))
        };
        let key = (self.current, self.frontier.chunks(64).map(bits).collect());
        self.current = match self.cache.successors.get(&key) {
            Some(&known) => known,
            None => {
                let state = &self.cache.entries[self.current].state;
                let next = state.after(&self.program, &self.history.values, &mut self.meter)?;
                let next = self.number(next)?;
                self.cache.successors.insert(key, next);
                self.account(1).map(|()| next)?
            }
        };
        let Entry { may_end, is_safe, .. } = self.cache.entries[self.current];
        let is_open = is_safe || self.has_continuation()?;
        Ok(match is_open {
            false => Verdict::Violated,
            true if may_end => Verdict::Holds,
            true => Verdict::Pending,
        })
    }

    fn number(&mut self, state: State) -> Result<usize, Limit> {
        if let Some(&known) = self.cache.numbers.get(&state) {
            return Ok(known);
        }
        self.account(2 + state.size())?;
        let (state, number) = (Arc::new(state), self.cache.entries.len());
        let may_end = state.may_end(&self.program);
        let is_safe =
            self.constant_words.as_ref().map_or(may_end, |it| it.meet(&state.asked, &self.program));
        self.cache.numbers.insert(state.clone(), number);
        self.cache.entries.push(Entry { state, may_end, is_safe });
        Ok(number)
    }

    fn account(&mut self, entries: usize) -> Result<(), Limit> {
        self.cache.bytes += entries * ENTRY_BYTES;
        self.charge.set(self.cache.bytes)
    }

    /// The cheap ways come first: what is known, a constant word, and a solver that ignores the long windows.
    fn has_continuation(&mut self) -> Result<bool, Error> {
        let key = |is_exact: bool| {
            let windows = self.windows.iter().filter(|it| is_exact || !it.1);
            let contents = windows
                .flat_map(|it| self.history.ahead(it.0).flat_map(|[from, to]| [it.0, from, to]));
            Vec::from_iter([self.current, usize::from(is_exact)].into_iter().chain(contents))
        };
        let rough = self.windows.iter().any(|it| it.1).then(|| key(false));
        let known = rough.as_ref().and_then(|it| self.cache.outlooks.get(it).copied());
        if known == Some(true) {
            return Ok(true);
        }
        let exact = key(true);
        if let Some(&known) = self.cache.outlooks.get(&exact) {
            return Ok(known);
        }
        let continuation = Continuation {
            program: &self.program,
            state: &self.cache.entries[self.current].state,
            history: &self.history,
            is_finite: self.constant_words.is_none(),
        };
        self.meter.tick(128 * (self.program.nodes.len() + continuation.state.size()))?;
        if !continuation.is_finite && !continuation.may_be_met(|_| None) {
            return Ok(false);
        }
        let word =
            self.constant_words.as_ref().and_then(|it| it.among(&continuation, self.likeliest));
        self.likeliest = word.unwrap_or(self.likeliest);
        let (mut exists, mut learnt) = (word.is_some(), Vec::new());
        if let Some(rough) = rough.filter(|_| !exists && known.is_none()) {
            exists = continuation.exists(false, self.meter.budget())?;
            learnt.push((rough, exists));
        }
        exists = exists || continuation.exists(true, self.meter.budget())?;
        for (key, value) in learnt.into_iter().chain([(exact, exists)]) {
            self.account(1 + size_of_val(&key[..]) / ENTRY_BYTES)?;
            self.cache.outlooks.insert(key, value);
        }
        Ok(exists)
    }
}
