//! The values of the nodes that look only back. A row costs each of them constant time, whatever its bounds.

use std::collections::VecDeque;

use omegakit_logic::internal::UNBOUNDED;

use super::program::{Node, Program, Term};

const FOR_EVER: u64 = u64::MAX;

#[derive(Debug)]
pub(super) struct History {
    /// For each settled node, its value in the last row.
    pub(super) values: Vec<bool>,
    /// For each window, the first and last of the rows in which it holds by an earlier goal, unless its `stay` fails.
    /// A window that starts at 0 has at most one such interval, and so is a counter.
    intervals: Vec<VecDeque<[u64; 2]>>,
    /// The number of the next row, from 0.
    now: u64,
}

impl History {
    pub(super) fn new(program: &Program) -> Self {
        // To a weak window, the goal has held before the first row.
        let first = |node: &Node| match node {
            Node::Window(window, ..) if window.is_weak => [[0, window.to as u64 - 1]].into(),
            _ => VecDeque::new(),
        };
        let intervals = program.nodes.iter().map(first).collect();
        Self { values: vec![true; program.nodes.len()], intervals, now: 0 }
    }

    pub(super) fn step(&mut self, program: &Program, letter: &[bool]) {
        for (own, node) in program.nodes.iter().enumerate().filter(|it| program.is_settled[it.0]) {
            let value = |term: &Term| self.values[term.node] != term.is_negated;
            self.values[own] = match node {
                Node::True => true,
                Node::Atom(_, proposition) => letter[*proposition],
                Node::And(f, g) => value(f) & value(g),
                Node::Xor(f, g) => value(f) ^ value(g),
                Node::Window(window, stay, goal) => {
                    let (open, now) = (&mut self.intervals[own], self.now);
                    if !value(stay) {
                        open.clear();
                    }
                    if value(goal) {
                        let first = now + window.from as u64;
                        let last =
                            if window.to == UNBOUNDED { FOR_EVER } else { now + window.to as u64 };
                        match open.back_mut() {
                            Some(newest) if newest[1].saturating_add(1) >= first => {
                                newest[1] = last
                            }
                            _ => open.push_back([first, last]),
                        }
                    }
                    let holds = open.front().is_some_and(|it| it[0] <= now);
                    if open.front().is_some_and(|it| it[1] == now) {
                        open.pop_front();
                    }
                    holds
                }
            };
        }
        self.now += 1;
    }

    /// The intervals of the window at `node`, where the next row is 0.
    pub(super) fn ahead(&self, node: usize) -> impl Iterator<Item = [usize; 2]> {
        let shifted = |row: u64| {
            if row == FOR_EVER { UNBOUNDED } else { row.saturating_sub(self.now) as usize }
        };
        self.intervals[node].iter().map(move |it| it.map(shifted))
    }
}
