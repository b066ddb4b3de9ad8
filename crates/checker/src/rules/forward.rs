//! The rule `forward`: macrostates follow each left run, and a slot holds an accepting right one.

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::{Automaton, Edge};
use crate::certificate::{Forward, Macrostate};
use crate::condition::Condition;
use crate::labels::{Fit, Labels, Matcher};
use crate::tables::{Numbering, Rows, Set, id};
use crate::terms::{Left, accepting};
use crate::walks::{self, Arc};

/// A left state and a macrostate.
type Node = (u32, u32);

pub(crate) fn check(
    left: &Left<'_>,
    right: &Automaton,
    lines: &Forward,
    labels: &mut Labels,
) -> Checked {
    let mut proof = Proof::new(left, right, lines, labels);
    let mut prefix_nodes = proof.starts(&right.initial_set())?;
    proof.explore(&mut prefix_nodes, |_| true, |_| {})?;
    let mut loop_nodes = proof.first_loop_nodes(prefix_nodes)?;
    proof.check_slots()?;

    let (mut arcs, mut highest) = (Vec::new(), 0);
    let record = |arc: Arc| {
        highest = highest.max(arc.marks[1]);
        // Neighbouring letters often have one answer.
        if arcs.last() != Some(&arc) {
            arcs.push(arc);
        }
    };
    proof.explore(&mut loop_nodes, |edge| left.is_within_scc(edge), record)?;
    match walks::find(arcs, &left.whole.condition, &Condition::min_even(highest)) {
        Some(node) => Err(format!(
            "forward, condition 6: a closed walk through the loop node {} meets the left condition \
             and has an odd least priority",
            proof.show(loop_nodes[node])
        )),
        None => Ok(()),
    }
}

/// The lines of the rule, in terms of states and labels, and what has been checked of them.
struct Proof<'a> {
    left: &'a Left<'a>,
    lines: &'a Forward,
    labels: &'a mut Labels,
    /// The sets of right states to which [`Macrostate`] refers.
    sets: Rows<u32>,
    f: Set,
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
    /// Scratch space: one set, and the `good` of one slot.
    set: Set,
    good: Set,
}

impl<'a> Proof<'a> {
    fn new(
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
            implied: Matcher::new(&right.edges, Fit::Implies),
            covers: covers.collect(),
            letters: lines.letters.map(|&letter| label(letter)),
            steps: steps.collect(),
            answers: answers.collect(),
            priorities: FxHashMap::default(),
            set: Set::new(right.count()),
            good: Set::new(right.count()),
            left,
            lines,
            labels,
        }
    }

    fn macrostate(&self, m: u32) -> Macrostate {
        self.lines.macrostates[m as usize]
    }

    fn show(&self, (p, m): Node) -> String {
        format!("({}, {m})", self.left.whole.number(p))
    }

    /// Condition 1.
    fn starts(&self, right_initial: &Set) -> Checked<Numbering<Node>> {
        let lines = self.lines.starts.iter();
        let starts: FxHashMap<_, _> = lines.map(|&[p, m]| (self.left.whole.state(p), m)).collect();
        let mut nodes = Numbering::default();
        for &p in &self.left.initial {
            let Some(&m) = starts.get(&p) else {
                let p = self.left.whole.number(p);
                return Err(format!("forward, condition 1: the initial state {p} has no start"));
            };
            require!(
                right_initial.contains_all(&self.sets[self.macrostate(m).r]),
                "forward, condition 1: the start {} holds a state that is not initial",
                self.show((p, m))
            );
            nodes.number(&(p, m));
        }
        Ok(nodes)
    }

    /// Closes `nodes` under the answers to the `chosen` edges. The second marks of an arc are its
    /// priority.
    fn explore(
        &mut self,
        nodes: &mut Numbering<Node>,
        chosen: impl Fn(&Edge) -> bool,
        mut record: impl FnMut(Arc),
    ) -> Checked {
        let (left, mut letters, mut source) = (self.left, Vec::new(), 0);
        while source < id(nodes.values().len()) {
            let (p, m) = nodes[source];
            for edge in left.edges[p].iter().filter(|edge| chosen(edge)) {
                self.cover((p, m), edge.label, &mut letters)?;
                for &letter in &letters {
                    let (next, priority) = self.answer((p, m), letter, edge.target)?;
                    let target = nodes.number(&(edge.target, next));
                    record(Arc { source, target, marks: [edge.marks, priority] });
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
            None if self.labels.are_named => {
                letters.push(label);
                true
            }
            None => false,
        };
        require!(
            is_covered,
            "forward, condition 2: the node {} has no letters that cover {}",
            self.show(node),
            self.labels.show(label)
        );
        Ok(())
    }

    /// Condition 3. M′ and the priority for a letter on an edge into `target`.
    fn answer(&mut self, node @ (_, m): Node, letter: u32, target: u32) -> Checked<(u32, u32)> {
        let special = self.answers.get(&(target, m, letter)).copied();
        let line = match special {
            Some(next) => Some((next, self.priorities.get(&(m, letter, next)).copied())),
            None => self.steps.get(&(m, letter)).copied(),
        };
        let fault = |proof: &Self, fault: &str| {
            let (node, letter) = (proof.show(node), proof.labels.show(letter));
            format!("forward, condition 3: the answer of the node {node} to {letter} {fault}")
        };
        let (next, known) = line.ok_or_else(|| fault(self, "is missing"))?;
        if let Some(priority) = known {
            return Ok((next, priority));
        }
        let (from, to) = (self.macrostate(m), self.macrostate(next));
        self.post(from.r, letter);
        require!(
            self.set.contains_all(&self.sets[to.r]),
            "{}",
            fault(self, &format!("is {next}, whose R does not lie in post(R)"))
        );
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
            require!(
                next == m || self.lies_in(self.macrostate(next).r, self.macrostate(m).r),
                "forward, condition 4: the R of the loop node {} does not lie in that of {}",
                self.show((p, next)),
                self.show((p, m))
            );
            nodes.number(&(p, next));
        }
        Ok(nodes)
    }

    /// Condition 5.
    fn check_slots(&mut self) -> Checked {
        for (m, macrostate) in self.lines.macrostates.iter().enumerate() {
            self.load(macrostate.r);
            for (j, [s, _]) in macrostate.slots().enumerate() {
                require!(
                    !self.sets[s].is_empty(),
                    "forward, condition 5: in slot {j} of macrostate {m}, S is empty"
                );
                require!(
                    self.set.contains_all(&self.sets[s]),
                    "forward, condition 5: in slot {j} of macrostate {m}, S does not lie in R"
                );
            }
        }
        Ok(())
    }

    fn priority(&mut self, from: Macrostate, letter: u32, to: Macrostate) -> u32 {
        let mut j = 0;
        for ([s, g], [next_s, next_g]) in from.slots().zip(to.slots()) {
            self.post(g, letter);
            std::mem::swap(&mut self.set, &mut self.good);
            self.post(s, letter);
            let (post_g, post_s) = (&self.good, &self.set);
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
        self.set.clear();
        for &q in &self.sets[row] {
            let edges = self.implied.edges(self.labels, q, letter);
            self.set.extend(edges.iter().map(|edge| edge.target));
        }
    }

    /// Puts a row of `sets` into `set`.
    fn load(&mut self, row: u32) {
        self.set.clear();
        self.set.extend(self.sets[row].iter().copied());
    }

    fn lies_in(&mut self, row: u32, other: u32) -> bool {
        self.load(other);
        self.set.contains_all(&self.sets[row])
    }
}
