//! The values of bounded formulas, from latches that remember the last few steps.
//!
//! A formula with lookahead `k` is known `k` steps late. That does no harm: whether a word satisfies a
//! specification does not depend on when that shows.

use omegakit_automata_core::{Budget, Limit};
use omegakit_logic::internal::{Id, Node, Pool};
use omegakit_support::Meter;
use rustc_hash::FxHashMap;

use omegakit_automata_core::internal::{Cell, Gates, Wire};

/// What the latches remember of the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    /// The propositions, which suits many conditions on few of them.
    Signals,
    /// The conditions on them, which suits few conditions on many.
    Subformulas,
}

#[derive(Debug)]
pub(super) struct History {
    memory: Memory,
    /// The wire of each bounded formula so far, and how many steps late it is.
    values: FxHashMap<Id, (Wire, u32)>,
    /// The latch of each hidden proposition of a past operator.
    recalled: FxHashMap<u32, Wire>,
    /// For the cell of a wire, its value one step ago. In the first step that is arbitrary.
    delayed: FxHashMap<usize, Wire>,
    /// For each cell so far, whether it depends on no latch.
    is_immediate: Vec<bool>,
    /// For each wire so far, for how many first steps it is false on every word.
    silences: Vec<u32>,
    /// Wire `k` is true from step `k` on.
    clock: Vec<Wire>,
}

impl History {
    pub(super) fn new(memory: Memory) -> Self {
        let (values, recalled, delayed) = Default::default();
        Self {
            memory,
            values,
            recalled,
            delayed,
            is_immediate: Vec::new(),
            silences: Vec::new(),
            clock: vec![Wire::TRUE],
        }
    }

    /// The wire that is true once so many `steps` have passed.
    pub(super) fn has_passed(&mut self, steps: u32, gates: &mut Gates) -> Wire {
        for last in self.clock.len() - 1..steps as usize {
            let latch = gates.latch();
            gates.connect(latch, self.clock[last]);
            self.clock.push(latch);
        }
        self.clock[steps as usize]
    }

    /// `wire` from the step `start` on, and false before. Latches start as false, so it often is that already.
    pub(super) fn starting_at(&mut self, start: u32, wire: Wire, gates: &mut Gates) -> Wire {
        self.catch_up(gates);
        let is_due = if self.silences[wire.0 as usize] >= start {
            Wire::TRUE
        } else {
            self.has_passed(start, gates)
        };
        gates.and(is_due, wire)
    }

    fn catch_up(&mut self, gates: &Gates) {
        for &cell in &gates.cells()[self.is_immediate.len()..] {
            let silence = |wire: Wire| self.silences.get(wire.0 as usize).copied().unwrap_or(0);
            let (is_immediate, silences) = match cell {
                Cell::False => (true, [u32::MAX, 0]),
                Cell::Input(_) => (true, [0, 0]),
                Cell::Latch(latch) => {
                    (false, [silence(gates.latches[latch as usize].next).saturating_add(1), 0])
                }
                Cell::And(left, right) => (
                    self.is_immediate[left.cell()] && self.is_immediate[right.cell()],
                    [silence(left).max(silence(right)), silence(!left).min(silence(!right))],
                ),
            };
            self.is_immediate.push(is_immediate);
            self.silences.extend(silences);
        }
    }

    /// The value that the bounded formula `id` had so many steps `ago`, which is at least its lookahead.
    pub(super) fn value(
        &mut self,
        pool: &Pool,
        id: Id,
        ago: u32,
        gates: &mut Gates,
        budget: &Budget,
    ) -> Result<Wire, Limit> {
        // The latch of a hidden proposition may feed itself, so all exist before any is connected.
        let mut new = if pool.has_past() { pool.settled(&[id]) } else { Vec::new() };
        new.retain(|it| !self.recalled.contains_key(it));
        self.recalled.extend(new.iter().map(|&it| (it, gates.latch())));
        for hidden in new {
            let operand = pool.recalled(hidden).expect("it is hidden");
            let next = self.wire(pool, operand, 0, gates, budget)?;
            gates.connect(self.recalled[&hidden], next);
        }
        self.wire(pool, id, ago, gates, budget)
    }

    fn wire(
        &mut self,
        pool: &Pool,
        id: Id,
        ago: u32,
        gates: &mut Gates,
        budget: &Budget,
    ) -> Result<Wire, Limit> {
        let (mut stack, mut meter) = (vec![id], Meter::new(budget));
        while let Some(&top) = stack.last() {
            let (plain, depth) = (top.negated_if(top.is_negated()), stack.len());
            let operands = pool.node(plain).operands();
            meter.tick(16 + 8 * operands.len())?;
            stack.extend(operands.iter().filter(|&&it| self.known(it).is_none()).rev());
            if stack.len() > depth {
                continue;
            }
            let mut operands = Vec::from_iter(operands.into_iter().filter_map(|it| self.known(it)));
            let value = match pool.node(plain) {
                Node::Literal(proposition, _) => {
                    let latch = self.recalled.get(&proposition).copied();
                    (latch.unwrap_or_else(|| gates.input(proposition)), 0)
                }
                Node::Next(_) => (operands[0].0, operands[0].1 + 1),
                // What is known early is combined first, so that one latch carries all of it.
                _ => {
                    operands.sort_by_key(|&(_, lookahead)| lookahead);
                    operands.into_iter().fold((Wire::TRUE, 0), |(all, known), (wire, lookahead)| {
                        let all = self.delay(all, lookahead - known, gates);
                        (gates.and(all, wire), lookahead)
                    })
                }
            };
            self.values.insert(plain, value);
            stack.pop();
        }
        let (wire, lookahead) = self.known(id).unwrap_or((Wire::TRUE, 0));
        meter.tick((ago - lookahead) as usize)?;
        Ok(self.delay(wire, ago - lookahead, gates))
    }

    fn known(&self, id: Id) -> Option<(Wire, u32)> {
        let &(wire, lookahead) = self.values.get(&id.negated_if(id.is_negated()))?;
        Some((wire.negated_if(id.is_negated()), lookahead))
    }

    pub(super) fn delay(&mut self, wire: Wire, steps: u32, gates: &mut Gates) -> Wire {
        (0..steps).fold(wire, |wire, _| self.one_step_ago(wire, gates))
    }

    fn one_step_ago(&mut self, wire: Wire, gates: &mut Gates) -> Wire {
        self.catch_up(gates);
        let past = |delayed: &FxHashMap<usize, Wire>, it: Wire| {
            Some(delayed.get(&it.cell())?.negated_if(it.is_negated()))
        };
        let mut stack = vec![wire];
        while let Some(top) = stack.pop() {
            let earlier = match gates.cells()[top.cell()] {
                _ if self.delayed.contains_key(&top.cell()) => continue,
                Cell::False => Wire::FALSE,
                Cell::And(left, right)
                    if self.memory == Memory::Signals && self.is_immediate[top.cell()] =>
                {
                    let Some((left, right)) =
                        past(&self.delayed, left).zip(past(&self.delayed, right))
                    else {
                        stack.extend([top, right, left]);
                        continue;
                    };
                    gates.and(left, right)
                }
                _ => {
                    let latch = gates.latch();
                    gates.connect(latch, top.negated_if(top.is_negated()));
                    latch
                }
            };
            self.delayed.insert(top.cell(), earlier);
        }
        self.delayed[&wire.cell()].negated_if(wire.is_negated())
    }
}
