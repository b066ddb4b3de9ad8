//! The rule `forward`: macrostates follow each left run, and a slot holds an accepting right one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Checked;
use crate::automaton::{Automaton, Edge, Left, accepting};
use crate::certificate::{Forward, Macrostate};
use crate::condition::Condition;
use crate::labels::{IMPLIES, Labels, Matcher};
use crate::limits::hashed;
use crate::tables::{Numbering, Set};
use crate::walks::{self, ARC_BYTES, Arc, NODE_BYTES};

pub(crate) fn check(left: &Left, right: &Automaton, rule: Forward, labels: &mut Labels) -> Checked {
    let mut lines = rule;
    for Macrostate { r, slots, .. } in &mut lines.macrostates {
        r.iter_mut().chain(slots.iter_mut().flatten().flatten()).for_each(|q| *q = right.state(*q));
    }
    let (lines, meter, number) = (&lines, labels.meter, |p| left.whole.number(p));
    let r = |m: u32| &lines.macrostates[m as usize].r;
    let empty = || Set::of(right.count(), []);

    let mut prefix_nodes = Numbering::default();
    for &p in &left.initial {
        let place = || format!("forward, condition 1: the initial state {}", number(p));
        let Some(&m) = lines.starts.get(&number(p)) else { reject!("{} has no start", place()) };
        let is_initial = r(m).iter().all(|q| right.initial.contains(q));
        require!(is_initial, "{} has a start whose R is not all initial", place());
        meter.tick(r(m).len())?;
        prefix_nodes.charged(&(p, m), NODE_BYTES, meter)?;
    }
    let (f, implied) = (accepting(right), Matcher::new(&right.edges, IMPLIES));
    let ((covered, priorities), posts) = (Default::default(), [empty(), empty()]);
    let mut answers = Answers { left, lines, labels, f, implied, covered, priorities, posts };
    answers.close(&mut prefix_nodes, false)?;

    let (mut loop_nodes, mut in_r) = (Numbering::default(), empty());
    for &(p, m) in prefix_nodes.values.iter().filter(|(p, _)| left.anchors.contains(*p)) {
        let (node, next) = ((number(p), m), lines.loops.get(&(number(p), m)));
        if let Some(&next) = next {
            meter.tick(r(m).len() + r(next).len())?;
            in_r.assign(r(m).iter().copied());
            let lies_in = in_r.contains_all(r(next));
            require!(lies_in, "forward, condition 4: R of {next} does not lie in that of {node:?}");
        }
        loop_nodes.charged(&(p, *next.unwrap_or(&m)), NODE_BYTES, meter)?;
    }

    for (m, Macrostate { r, slots, .. }) in lines.macrostates.iter().enumerate() {
        in_r.assign(r.iter().copied());
        for (j, [s, _]) in slots.iter().enumerate() {
            let place = || format!("forward, condition 5: in slot {j} of macrostate {m}");
            require!(!s.is_empty(), "{}, S is empty", place());
            require!(in_r.contains_all(s), "{}, S does not lie in R", place());
        }
    }

    let arcs = answers.close(&mut loop_nodes, true)?;
    let highest = arcs.iter().map(|arc| arc.marks[1]).max().unwrap_or(0);
    let parity = Condition::min_even(highest, meter)?;
    let walk = walks::find(arcs, &left.condition, &parity, meter)?;
    let Some(node) = walk else { return Ok(()) };
    let node = (number(loop_nodes[node].0), loop_nodes[node].1);
    reject!("forward, condition 6: an accepting walk through {node:?} has an odd least priority")
}

/// Follows the answers of nodes, and remembers what it has checked.
struct Answers<'a, 'm> {
    left: &'a Left<'a>,
    lines: &'a Forward,
    labels: &'a mut Labels<'m>,
    f: Set,
    implied: Matcher<'a>,
    /// The contexts and labels that meet condition 2.
    covered: FxHashSet<(u32, u32)>,
    /// The priority of each M, letter and M′ that meet condition 3.
    priorities: FxHashMap<(u32, u32, u32), u32>,
    /// Scratch space.
    posts: [Set; 2],
}

impl<'a> Answers<'a, '_> {
    /// Closes `nodes` under answers. Of loop nodes, gives each answer as an arc with the marks of
    /// the left edge and the priority.
    fn close(&mut self, nodes: &mut Numbering<(u32, u32)>, is_loop: bool) -> Checked<Vec<Arc>> {
        let (Left { whole, edges, scc, .. }, mut arcs, mut source) = (self.left, Vec::new(), 0);
        let meter = self.labels.meter;
        while source < nodes.len() {
            let (p, m) = nodes[source];
            meter.tick(edges[p as usize].len())?;
            let node = (whole.number(p), m);
            let counts = |edge: &&Edge| !is_loop || scc[edge.target as usize] == scc[p as usize];
            for edge in edges[p as usize].iter().filter(counts) {
                for &letter in self.letters(node, &edge.label)? {
                    let (next, priority) = self.answer(node, letter, whole.number(edge.target))?;
                    let target = nodes.charged(&(edge.target, next), NODE_BYTES, meter)?;
                    let arc = Arc { source, target, marks: [edge.marks, priority] };
                    // Neighbouring letters often have one answer.
                    if is_loop && arcs.last() != Some(&arc) {
                        meter.charge(ARC_BYTES)?;
                        arcs.push(arc);
                    }
                }
            }
            source += 1;
        }
        Ok(arcs)
    }

    /// Condition 2.
    fn letters(&mut self, node: (u32, u32), label: &'a u32) -> Checked<&'a [u32]> {
        let key = (self.lines.macrostates[node.1 as usize].context, *label);
        let letters = match self.lines.covers.get(&key) {
            None if self.labels.are_named => return Ok(std::slice::from_ref(label)),
            letters => letters.map_or(&[][..], Vec::as_slice),
        };
        if self.covered.insert(key) && !self.labels.is_covered(*label, letters)? {
            let label = self.labels.show(*label);
            reject!("forward, condition 2: the node {node:?} has no letters that cover {label}");
        }
        Ok(letters)
    }

    /// Condition 3. M′ and the priority for a letter on an edge into the state numbered `end`.
    fn answer(&mut self, node @ (_, m): (u32, u32), letter: u32, end: u32) -> Checked<(u32, u32)> {
        let place = |labels: &Labels| {
            format!("forward, condition 3: the answer of {node:?} to {}", labels.show(letter))
        };
        let Forward { answers, steps, macrostates, .. } = self.lines;
        let next = answers.get(&(end, m, letter)).or_else(|| steps.get(&(m, letter)));
        let Some(&next) = next else { reject!("{} is missing", place(self.labels)) };
        if let Some(&priority) = self.priorities.get(&(m, letter, next)) {
            return Ok((next, priority));
        }
        let (from, to) = (&macrostates[m as usize], &macrostates[next as usize]);
        self.post([&from.r, &[]], letter)?;
        let lies_in = self.posts[0].contains_all(&to.r);
        require!(lies_in, "{} is {next}, whose R does not lie in post(R)", place(self.labels));
        let priority = self.priority(from, letter, to)?;
        self.labels.meter.charge(hashed::<[u32; 3]>())?;
        self.priorities.insert((m, letter, next), priority);
        Ok((next, priority))
    }

    fn priority(&mut self, from: &Macrostate, letter: u32, to: &Macrostate) -> Checked<u32> {
        let mut j = 0;
        for ([s, g], [next_s, next_g]) in from.slots.iter().zip(&to.slots) {
            self.post([s, g], letter)?;
            self.labels.meter.tick(next_s.len() + next_g.len())?;
            let [post_s, post_g] = &self.posts;
            let is_good = |&q: &u32| post_g.contains(q) || post_s.contains(q) && self.f.contains(q);
            if next_s.iter().all(is_good) && next_g.is_empty() {
                return Ok(2 * j + 2);
            } else if !(post_s.contains_all(next_s) && next_g.iter().all(is_good)) {
                break;
            }
            j += 1;
        }
        Ok(2 * j + 1)
    }

    /// Puts the post of each of `sets` into `posts`.
    fn post(&mut self, sets: [&[u32]; 2], letter: u32) -> Checked {
        for (set, post) in sets.into_iter().zip(&mut self.posts) {
            post.assign([]);
            for &q in set {
                let edges = self.implied.edges(self.labels, q, letter)?;
                edges.iter().for_each(|edge| _ = post.insert(edge.target));
            }
        }
        Ok(())
    }
}
