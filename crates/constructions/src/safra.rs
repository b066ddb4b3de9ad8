//! Safra and Piterman's determinisation, as a lazy successor function.
//!
//! A macrostate gives each reached state the innermost node of a Safra tree that holds it; nodes are
//! numbered by age. The SCCs of the automaton keep the tree small:
//!
//! - A run that changes its SCC starts afresh outside all nodes, so states of SCCs that cannot accept
//!   are a plain subset.
//! - All SCCs in which every state accepts share one node, which is refilled only when it has run
//!   empty: the breakpoint construction.
//! - A state is dropped when another simulates it from a later SCC, or from the same SCC and a place
//!   in the tree that is at least as good. A run can move on in this way only finitely often, or to
//!   the left, as in any merge of Safra's.
//! - Whenever the earliest SCC has been left, which happens finitely often, the trees are forgotten.
//!   Each SCC that no run can enter any more then gets one root, whose success merges all its nodes.
//!   Without that root it would keep a forest, of which there are many times more than trees.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::explicit::{Nba, StepIndex};
use omegakit_automata_core::internal::support::{
    BitMatrix, Components, Interner, Meter, NONE, bits, sort_unique,
};
use omegakit_automata_core::{Budget, Limit};

/// The priority of a step on which no node succeeds or dies. It is odd, and above all others.
pub const QUIET: u32 = u32::MAX;

/// The kind of SCC that a state lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Rejecting,
    Weak,
    General,
    /// An accepting state of a general SCC.
    Accepting,
}

/// One node of the tree under construction.
#[derive(Clone, Copy, Debug)]
struct Node {
    parent: u32,
    has_own_states: bool,
    has_states: bool,
    /// The node of the result that takes its states.
    heir: u32,
}

impl Node {
    fn below(parent: u32) -> Self {
        Self { parent, has_own_states: false, has_states: false, heir: NONE }
    }
}

/// The deterministic automaton of a Büchi automaton, built as far as it is asked for. A word is
/// accepted if the least priority that recurs is even.
#[derive(Debug)]
pub struct Determinizer<'a> {
    steps: StepIndex<'a>,
    component: Vec<u32>,
    kinds: Vec<Kind>,
    /// For each general SCC, the latest other one with an edge into it; 0 for the other kinds.
    last_feeders: Vec<u32>,
    simulators: Option<&'a BitMatrix>,
    /// Each is the number of states, the states in order, the node of each, and each node's parent.
    macrostates: Interner<u32>,
    /// For each state reached, its [`standing`].
    best: Vec<u64>,
    reached: Vec<u32>,
    present: Vec<u64>,
    places: Vec<(u32, u32)>,
    nodes: Vec<Node>,
    buffer: Vec<u32>,
    meter: Meter,
}

impl<'a> Determinizer<'a> {
    /// `forward`, if given, is a preorder within direct trace inclusion.
    pub fn new(
        nba: &'a Nba,
        forward: Option<&'a BitMatrix>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let components: Components = nba.lts.components(budget)?;
        let kind_of: Vec<Kind> = components
            .members()
            .rows()
            .zip(&components.cyclic)
            .map(|(members, &is_cyclic)| {
                match members.iter().filter(|&&state| nba.accepts_at(state)).count() {
                    count if count == 0 || !is_cyclic => Kind::Rejecting,
                    count if count == members.len() => Kind::Weak,
                    _ => Kind::General,
                }
            })
            .collect();
        let mut last_feeders: Vec<u32> =
            kind_of.iter().map(|&kind| if kind == Kind::General { NONE } else { 0 }).collect();
        for (source, _, target) in nba.lts.triples().filter(|edge| !components.same(edge.0, edge.2))
        {
            let last = &mut last_feeders[components.of[target as usize] as usize];
            *last = components.of[source as usize].min(*last);
        }
        let simulators = forward.filter(|forward| forward.count() > nba.state_count());
        Ok(Self {
            kinds: components
                .of
                .iter()
                .zip(&nba.accepting)
                .map(|(&component, &accepts)| match kind_of[component as usize] {
                    Kind::General if accepts => Kind::Accepting,
                    kind => kind,
                })
                .collect(),
            steps: StepIndex::new(&nba.lts),
            component: components.of,
            last_feeders,
            simulators,
            macrostates: Interner::default(),
            best: vec![u64::MAX; nba.state_count()],
            reached: Vec::new(),
            present: vec![0; bits::words_for(nba.state_count())],
            places: Vec::new(),
            nodes: Vec::new(),
            buffer: Vec::new(),
            meter: Meter::new(budget),
        })
    }

    /// The macrostate that starts from these states.
    pub fn start(&mut self, states: &[u32]) -> Result<u32, Limit> {
        for &state in states {
            self.best[state as usize] = standing(0, NONE);
            bits::insert(&mut self.present, state);
        }
        self.reached.extend(states);
        Ok(self.finish(0, NONE)?.0)
    }

    /// How many macrostates there are so far. They are numbered from 0.
    pub fn count(&self) -> usize {
        self.macrostates.len()
    }

    /// The sorted states of a macrostate, whose languages make up its own.
    #[inline]
    pub fn states(&self, macrostate: u32) -> &[u32] {
        let encoded = &self.macrostates[macrostate];
        &encoded[1..=encoded[0] as usize]
    }

    /// The next macrostate, and the priority of the step.
    pub fn successor(&mut self, macrostate: u32, letter: u32) -> Result<(u32, u32), Limit> {
        let encoded = &self.macrostates[macrostate];
        let (states, rest) = encoded[1..].split_at(encoded[0] as usize);
        let (homes, parents) = rest.split_at(states.len());
        let (old, earliest) = (parents.len() as u32, self.earliest(states));
        post_order(parents, &mut self.places);
        // Node `old + n` is the new child of node `n`; `2 * old` is that of the outside.
        self.nodes.clear();
        let all_parents = parents.iter().copied().chain(0..old).chain([NONE]);
        self.nodes.extend(all_parents.map(Node::below));
        for (&state, &home) in states.iter().zip(homes) {
            let place = self.places.get(home as usize).map_or(old, |place| place.0);
            // By whether the run stays in its SCC, and whether it accepts: a table spares the branches.
            let offers = [
                standing(2 * old + 1, NONE),
                standing(2 * old, 2 * old),
                standing(2 * place + 1, home),
                standing(2 * place, old + home.min(old)),
            ];
            for step in self.steps.on(state, letter) {
                let target = step.target as usize;
                let stays = self.component[target] == self.component[state as usize];
                let offer = offers
                    [2 * usize::from(stays) + usize::from(self.kinds[target] == Kind::Accepting)];
                self.best[target] = self.best[target].min(offer);
                bits::insert(&mut self.present, step.target);
                self.reached.push(step.target);
            }
        }
        self.meter.tick(32 + 3 * states.len() + 3 * self.reached.len())?;
        self.finish(old, earliest)
    }

    /// Of the SCCs of `states`, one that none of the others reaches. It only moves on along a run.
    fn earliest(&self, states: &[u32]) -> u32 {
        states.iter().map(|&state| self.component[state as usize]).max().unwrap_or(0)
    }

    /// Replaces the trees by a bare root for each general SCC that no run can enter any more.
    fn replant(&mut self) {
        let earliest = self.earliest(&self.reached);
        let mut closed: Vec<u32> =
            self.reached.iter().map(|&state| self.component[state as usize]).collect();
        closed.retain(|&component| self.last_feeders[component as usize] > earliest);
        sort_unique(&mut closed);
        self.nodes.clear();
        self.nodes.resize(closed.len(), Node::below(NONE));
        for state in self.reached.iter().map(|&state| state as usize) {
            let root = closed.binary_search(&self.component[state]);
            self.best[state] = standing(0, root.map_or(NONE, |root| root as u32));
        }
    }

    fn drop_simulated(&mut self) -> Result<(), Limit> {
        let Some(simulators) = self.simulators.filter(|_| self.reached.len() > 1) else {
            return Ok(());
        };
        self.meter.tick(self.reached.len() * self.reached.len().min(self.present.len()))?;

        let rank = |state: u32| (self.component[state as usize], self.best[state as usize] >> 32);
        for &state in self.reached.iter().rev() {
            let is_better = |other: u32| other != state && rank(other) <= rank(state);
            let is_dropped = if self.reached.len() < self.present.len() {
                self.reached.iter().any(|&other| {
                    simulators.get(state, other)
                        && bits::contains(&self.present, other)
                        && is_better(other)
                })
            } else {
                bits::members_of(
                    simulators
                        .row(state)
                        .iter()
                        .zip(&self.present)
                        .map(|(above, present)| above & present),
                )
                .any(is_better)
            };
            if is_dropped {
                bits::remove(&mut self.present, state);
            }
        }
        self.reached.retain(|&state| {
            let is_kept = bits::contains(&self.present, state);
            if !is_kept {
                self.best[state as usize] = u64::MAX;
            }
            is_kept
        });
        Ok(())
    }

    /// Turns `reached` and `nodes` into a macrostate. The one before had the first `old` of these nodes,
    /// and the given `earliest` SCC.
    fn finish(&mut self, mut old: u32, earliest: u32) -> Result<(u32, u32), Limit> {
        if self.present.len() <= self.reached.len() {
            self.reached.clear();
            self.reached.extend(bits::members(&self.present));
        } else {
            sort_unique(&mut self.reached);
        }
        self.drop_simulated()?;
        if self.earliest(&self.reached) != earliest {
            self.replant();
            old = 0;
        }
        let (mut breakpoint, mut has_weak) = (NONE, false);
        for &state in &self.reached {
            let (home, is_weak) =
                (self.best[state as usize] as u32, self.kinds[state as usize] == Kind::Weak);
            has_weak |= is_weak;
            if let Some(node) = self.nodes.get_mut(home as usize) {
                (node.has_own_states, node.has_states) = (true, true);
                breakpoint = if is_weak { home } else { breakpoint };
            }
        }
        for index in (0..self.nodes.len()).rev() {
            if let Node { parent, has_states: true, .. } = self.nodes[index]
                && parent != NONE
            {
                self.nodes[parent as usize].has_states = true;
            }
        }

        let count = self.reached.len();
        self.buffer.clear();
        self.buffer.push(count as u32);
        self.buffer.extend(&self.reached);
        self.buffer.resize(1 + 2 * count, NONE);
        let mut priority = QUIET;
        for index in 0..self.nodes.len() as u32 {
            let node = self.nodes[index as usize];
            let parent = self.nodes.get(node.parent as usize).copied();
            if !node.has_states {
                priority = priority.min(if index < old { 2 * index + 1 } else { QUIET });
            } else if let Some(parent) = parent.filter(|parent| !parent.has_own_states) {
                // Every run in the parent has accepted, so it takes all states back.
                self.nodes[index as usize] =
                    Node { heir: parent.heir, has_own_states: false, ..node };
            } else {
                self.nodes[index as usize].heir = (self.buffer.len() - 1 - 2 * count) as u32;
                self.buffer.push(parent.map_or(NONE, |parent| parent.heir));
                priority = priority.min(if !node.has_own_states || index == breakpoint {
                    2 * index + 2
                } else {
                    QUIET
                });
            }
        }
        let refill = (has_weak && breakpoint == NONE).then(|| {
            self.buffer.push(NONE);
            (self.buffer.len() - 2 - 2 * count) as u32
        });
        for (position, state) in self.reached.drain(..).enumerate() {
            let home = std::mem::replace(&mut self.best[state as usize], u64::MAX) as u32;
            bits::remove(&mut self.present, state);
            let heir = self.nodes.get(home as usize).map_or(NONE, |node| node.heir);
            self.buffer[1 + count + position] =
                refill.filter(|_| self.kinds[state as usize] == Kind::Weak).unwrap_or(heir);
        }
        let (macrostate, is_new) = self.macrostates.intern(&self.buffer);
        if is_new {
            self.meter.grow::<u32>(self.buffer.len() + 4)?;
            if self.macrostates.slices().items().len() > i32::MAX as usize {
                return Err(Limit::Memory);
            }
        }
        Ok((macrostate, priority))
    }
}

/// A place from left to right, where lower is better, and then the node at that place.
fn standing(place: u32, node: u32) -> u64 {
    u64::from(place) << 32 | u64::from(node)
}

/// Numbers a forest, whose parents precede their children, in post-order with older siblings first.
/// The first field of each place is the result; the second is used up on the way.
fn post_order(parents: &[u32], places: &mut Vec<(u32, u32)>) {
    places.clear();
    places.resize(parents.len(), (0, 1));
    for (node, &parent) in parents.iter().enumerate().rev().filter(|&(_, &parent)| parent != NONE) {
        places[parent as usize].1 += places[node].1;
    }
    let mut next_root = 0;
    for (node, &parent) in parents.iter().enumerate() {
        let size = places[node].1;
        let next = places.get_mut(parent as usize).map_or(&mut next_root, |place| &mut place.1);
        let first = std::mem::replace(next, *next + size);
        places[node] = (first + size - 1, first);
    }
}
