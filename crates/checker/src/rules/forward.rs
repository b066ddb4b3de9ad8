//! The rule `forward`: macrostates follow each left run, and a slot holds an accepting right one.

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::Automaton;
use crate::certificate::{Forward, Macrostate};
use crate::condition::Condition;
use crate::labels::{Fit, Labels, Matcher};
use crate::tables::{Numbering, Rows, Set};
use crate::terms::{Left, accepting};
use crate::walks::{self, Arc};

/// A left state and a macrostate.
type Node = (u32, u32);

/// The lines of the rule, in terms of states and labels, and what has been checked of them.
pub(crate) struct Proof<'a> {
    left: &'a Left<'a>,
    lines: &'a Forward,
    labels: &'a mut Labels,
    /// The sets of right states to which [`Macrostate`] refers.
    sets: Rows<u32>,
    f: Set,
    right_initial: Set,
    implied: Matcher<'a>,
    /// By context and label: the row of `letters`, and whether condition 2 has been checked.
    covers: FxHashMap<(u32, u32), (u32, bool)>,
    letters: Rows<u32>,
    /// By M and letter: M′, and the priority once condition 3 has been checked.
    steps: FxHashMap<(u32, u32), (u32, Option<u32>)>,
    /// By P′, M and letter: M′.
    answers: FxHashMap<(u32, u32, u32), u32>,
    /// By M, letter and M′: the priorities of those `answers` that have been checked.
    priorities: FxHashMap<(u32, u32, u32), u32>,
    /// Scratch space.
    set: Set,
    other_set: Set,
}

impl<'a> Proof<'a> {
    pub(crate) fn new(
        left: &'a Left<'a>,
        right: &'a Automaton,
        lines: &'a Forward,
        labels: &'a mut Labels,
    ) -> Self {
        let (state, label) = (|number| left.whole.state(number), |number| labels.get(number));
        let covers = lines.covers.iter().zip(0..);
        let covers = covers.map(|(&[context, it], row)| ((context, label(it)), (row, false)));
        let steps = lines.steps.iter().map(|&[m, it, next]| ((m, label(it)), (next, None)));
        let answers =
            lines.answers.iter().map(|&[p, m, it, next]| ((state(p), m, label(it)), next));
        Self {
            sets: lines.sets.map(|&number| right.state(number)),
            f: accepting(right),
            right_initial: right.initial_set(),
            implied: Matcher::new(&right.edges, Fit::Implies),
            covers: covers.collect(),
            letters: lines.letters.map(|&letter| label(letter)),
            steps: steps.collect(),
            answers: answers.collect(),
            priorities: FxHashMap::default(),
            set: Set::of(right.count(), []),
            other_set: Set::of(right.count(), []),
            left,
            lines,
            labels,
        }
    }

    pub(crate) fn check(mut self) -> Checked {
        let (left, mut prefix_nodes) = (self.left, self.starts()?);
        self.explore(&mut prefix_nodes, None)?;
        let mut loop_nodes = self.first_loop_nodes(prefix_nodes)?;
        self.check_slots()?;
        let mut arcs = Vec::new();
        self.explore(&mut loop_nodes, Some(&mut arcs))?;
        let parity = Condition::min_even(arcs.iter().map(|arc| arc.marks[1]).max().unwrap_or(0));
        let Some(node) = walks::find(arcs, &left.whole.condition, &parity) else { return Ok(()) };
        let node = self.show(loop_nodes[node]);
        reject!("forward, condition 6: an accepting walk through {node} has an odd least priority")
    }

    fn macrostate(&self, m: u32) -> Macrostate {
        self.lines.macrostates[m as usize]
    }

    fn show(&self, (p, m): Node) -> String {
        format!("({}, {m})", self.left.whole.number(p))
    }

    /// Condition 1.
    fn starts(&self) -> Checked<Numbering<Node>> {
        let lines = self.lines.starts.iter();
        let starts: FxHashMap<_, _> = lines.map(|&[p, m]| (self.left.whole.state(p), m)).collect();
        let mut nodes = Numbering::default();
        for &p in &self.left.initial {
            let number = self.left.whole.number(p);
            let Some(&m) = starts.get(&p) else {
                reject!("forward, condition 1: the initial state {number} has no start");
            };
            if !self.right_initial.contains_all(&self.sets[self.macrostate(m).r]) {
                reject!("forward, condition 1: R of the start ({number}, {m}) is not all initial");
            }
            nodes.number(&(p, m));
        }
        Ok(nodes)
    }

    /// Closes `nodes` under answers. Loop nodes come with `arcs`, which get the marks of the left
    /// edge and the priority of each answer.
    fn explore(&mut self, nodes: &mut Numbering<Node>, mut arcs: Option<&mut Vec<Arc>>) -> Checked {
        let (left, is_prefix, mut source) = (self.left, arcs.is_none(), 0);
        let mut letters = Vec::new();
        while source < nodes.len() {
            let (p, m) = nodes[source];
            for edge in left.edges[p].iter().filter(|edge| is_prefix || left.is_within_scc(edge)) {
                self.cover((p, m), edge.label, &mut letters)?;
                for &letter in &letters {
                    let (next, priority) = self.answer((p, m), letter, edge.target)?;
                    let target = nodes.number(&(edge.target, next));
                    let arc = Arc { source, target, marks: [edge.marks, priority] };
                    // Neighbouring letters often have one answer.
                    if let Some(arcs) = arcs.as_mut().filter(|arcs| arcs.last() != Some(&arc)) {
                        arcs.push(arc);
                    }
                }
            }
            source += 1;
        }
        Ok(())
    }

    /// Condition 2. Puts the letters of `label` into `letters`.
    fn cover(&mut self, node: Node, label: u32, letters: &mut Vec<u32>) -> Checked {
        letters.clear();
        let is_covered = match self.covers.get_mut(&(self.macrostate(node.1).context, label)) {
            Some((row, is_checked)) => {
                letters.extend(&self.letters[*row]);
                *is_checked = *is_checked || self.labels.is_covered(label, letters.iter().copied());
                *is_checked
            }
            None => {
                letters.push(label);
                self.labels.are_named
            }
        };
        if !is_covered {
            let (node, label) = (self.show(node), self.labels.show(label));
            reject!("forward, condition 2: the node {node} has no letters that cover {label}");
        }
        Ok(())
    }

    /// Condition 3. M′ and the priority for a letter on an edge into `target`.
    fn answer(&mut self, node @ (_, m): Node, letter: u32, target: u32) -> Checked<(u32, u32)> {
        let special = self.answers.get(&(target, m, letter)).copied();
        let line = match special {
            Some(next) => Some((next, self.priorities.get(&(m, letter, next)).copied())),
            None => self.steps.get(&(m, letter)).copied(),
        };
        let place = |proof: &Self| {
            let (node, letter) = (proof.show(node), proof.labels.show(letter));
            format!("forward, condition 3: the answer of the node {node} to {letter}")
        };
        let Some((next, known)) = line else { reject!("{} is missing", place(self)) };
        if let Some(priority) = known {
            return Ok((next, priority));
        }
        let (from, to) = (self.macrostate(m), self.macrostate(next));
        self.post(from.r, letter);
        if !self.set.contains_all(&self.sets[to.r]) {
            reject!("{} is {next}, whose R does not lie in post(R)", place(self));
        }
        let priority = self.priority(from, letter, to);
        match special {
            Some(_) => _ = self.priorities.insert((m, letter, next), priority),
            None => _ = self.steps.insert((m, letter), (next, Some(priority))),
        }
        Ok((next, priority))
    }

    /// Condition 4. The loop nodes of the prefix nodes at anchors.
    fn first_loop_nodes(&mut self, prefix_nodes: Numbering<Node>) -> Checked<Numbering<Node>> {
        let (left, lines) = (self.left, self.lines.loops.iter());
        let loops: FxHashMap<_, _> =
            lines.map(|&[p, m, next]| ((left.whole.state(p), m), next)).collect();
        let mut nodes = Numbering::default();
        for &(p, m) in prefix_nodes.values().iter().filter(|(p, _)| left.anchors.contains(*p)) {
            let next = loops.get(&(p, m)).copied().unwrap_or(m);
            if next != m && !self.lies_in(self.macrostate(next).r, self.macrostate(m).r) {
                let node = self.show((p, m));
                reject!(
                    "forward, condition 4: R of {next} does not lie in that of the node {node}"
                );
            }
            nodes.number(&(p, next));
        }
        Ok(nodes)
    }

    /// Condition 5.
    fn check_slots(&mut self) -> Checked {
        for (m, macrostate) in self.lines.macrostates.iter().enumerate() {
            self.set.assign(self.sets[macrostate.r].iter().copied());
            for (j, s) in macrostate.slots().map(|[s, _]| &self.sets[s]).enumerate() {
                let place = || format!("forward, condition 5: in slot {j} of macrostate {m}");
                require!(!s.is_empty(), "{}, S is empty", place());
                require!(self.set.contains_all(s), "{}, S does not lie in R", place());
            }
        }
        Ok(())
    }

    fn priority(&mut self, from: Macrostate, letter: u32, to: Macrostate) -> u32 {
        let mut j = 0;
        for ([s, g], [next_s, next_g]) in from.slots().zip(to.slots()) {
            self.post(g, letter);
            std::mem::swap(&mut self.set, &mut self.other_set);
            self.post(s, letter);
            let (post_g, post_s) = (&self.other_set, &self.set);
            let is_good = |&q: &u32| post_g.contains(q) || post_s.contains(q) && self.f.contains(q);
            let (next_s, next_g) = (&self.sets[next_s], &self.sets[next_g]);
            if next_s.iter().all(is_good) && next_g.is_empty() {
                return 2 * j + 2;
            } else if !(post_s.contains_all(next_s) && next_g.iter().all(is_good)) {
                break;
            }
            j += 1;
        }
        2 * j + 1
    }

    /// Puts the post of a row of `sets` into `set`.
    fn post(&mut self, row: u32, letter: u32) {
        self.set.assign([]);
        for &q in &self.sets[row] {
            let edges = self.implied.edges(self.labels, q, letter);
            edges.iter().for_each(|edge| _ = self.set.insert(edge.target));
        }
    }

    fn lies_in(&mut self, row: u32, other: u32) -> bool {
        self.set.assign(self.sets[other].iter().copied());
        self.set.contains_all(&self.sets[row])
    }
}
