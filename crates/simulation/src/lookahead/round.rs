//! One round of a lookahead game: a search for a path of the challenger that has no answer.

use omegakit_automata_core::internal::explicit::{Lts, Step, StepIndex};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::Meter;

/// The most paths that one round looks at. The tree of paths is exponential in the depth.
const MOST_NODES: usize = 1 << 15;

/// The winning condition. The simulator's path carries a bit, which is better set than not.
pub(super) trait Referee {
    /// The bit after both sides have stepped to these states, or `None` if that loses.
    fn arrive(&self, left: u32, right: u32, bit: bool) -> Option<bool>;

    /// Whether the challenger's visit to this state sets `noted` for the rest of the round.
    fn is_noted(&self, _left: u32) -> bool {
        false
    }

    /// Whether the simulator may end the round here.
    fn may_stop(&self, left: u32, right: u32, bit: bool, noted: bool) -> bool;
}

#[derive(Debug)]
pub(super) struct Round<'a> {
    left: &'a Lts,
    right: StepIndex<'a>,
    depth: usize,
    /// For each step of the current path, where the simulator may be, each as `2 * state + bit`.
    positions: Vec<u32>,
    seen_at: Vec<u64>,
    clock: u64,
    nodes: usize,
    /// After a lost round, the challenger's path from its end to its start; empty if none was found.
    pub(super) path: Vec<Step>,
    stops: Vec<u32>,
    is_stop: Vec<bool>,
    pub(super) meter: Meter,
}

impl<'a> Round<'a> {
    pub(super) fn new(left: &'a Lts, right: &'a Lts, depth: usize, budget: &Budget) -> Self {
        let (seen_at, is_stop) =
            (vec![0; 2 * right.state_count()], vec![false; left.state_count()]);
        Self {
            left,
            right: StepIndex::new(right),
            depth,
            positions: vec![],
            seen_at,
            clock: 0,
            nodes: 0,
            path: vec![],
            stops: vec![],
            is_stop,
            meter: Meter::new(budget),
        }
    }

    /// The left states in which rounds have stopped since the last call.
    pub(super) fn take_stops(&mut self) -> Vec<u32> {
        self.stops.iter().for_each(|&state| self.is_stop[state as usize] = false);
        std::mem::take(&mut self.stops)
    }

    pub(super) fn is_won(
        &mut self,
        referee: &impl Referee,
        left: u32,
        right: u32,
        bit: bool,
    ) -> Result<bool, Limit> {
        self.positions.clear();
        self.positions.push(2 * right + u32::from(bit));
        self.path.clear();
        self.nodes = 0;
        let is_won = self.answers_all(referee, left, 0, false, self.depth)?;
        if self.nodes > MOST_NODES {
            self.path.clear();
        }
        Ok(is_won)
    }

    /// Whether `positions[start..]` answer every path from `state`. Recurses at most `depth` times.
    fn answers_all(
        &mut self,
        referee: &impl Referee,
        state: u32,
        start: usize,
        noted: bool,
        depth: usize,
    ) -> Result<bool, Limit> {
        let (left, end) = (self.left, self.positions.len());
        'steps: for &step in &left.steps[state] {
            self.nodes += 1;
            self.clock += 1;
            self.meter.tick(4 + 4 * (end - start))?;
            self.positions.truncate(end);
            let noted = noted || referee.is_noted(step.target);
            for index in start..end {
                let position = self.positions[index];
                for reply in self.right.on(position / 2, step.letter) {
                    let Some(bit) = referee.arrive(step.target, reply.target, position % 2 == 1)
                    else {
                        continue;
                    };
                    if referee.may_stop(step.target, reply.target, bit, noted) {
                        if !std::mem::replace(&mut self.is_stop[step.target as usize], true) {
                            self.stops.push(step.target);
                        }
                        continue 'steps;
                    }
                    let next = 2 * reply.target + u32::from(bit);
                    if self.seen_at[next as usize | 1] != self.clock
                        && std::mem::replace(&mut self.seen_at[next as usize], self.clock)
                            != self.clock
                    {
                        self.positions.push(next);
                    }
                }
            }
            let can_go_on = depth > 1
                && self.positions.len() > end
                && !left.steps[step.target].is_empty()
                && self.nodes <= MOST_NODES;
            if !can_go_on || !self.answers_all(referee, step.target, end, noted, depth - 1)? {
                self.path.push(step);
                return Ok(false);
            }
        }
        Ok(true)
    }
}
