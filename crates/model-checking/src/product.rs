//! The product of a state space with its watcher, as a successor function.

use std::ops::Range;

use omegakit_automata_core::internal::{self, Atom, Formula, Term};
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Charged, Interner, bits};
use rustc_hash::FxHashMap;

use crate::nodes::Node;
use crate::store::{Steps, System};
use crate::watcher::Watcher;

/// The target state of the system, and the number of a *move*: the watcher's target with a row of marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) state: u32,
    pub(crate) movement: u32,
}

/// The watcher reads the state that a step leaves. A row of marks has the words for fairness first, and
/// then one bit for each atom of the watcher's condition.
pub(crate) struct Product<'a> {
    pub(crate) system: &'a mut dyn System,
    pub(crate) watcher: Watcher<'a>,
    /// What a bad fair cycle satisfies, in terms of those bits.
    pub(crate) condition: Formula,
    pub(crate) width: usize,
    fair_width: usize,
    atoms: Vec<Atom>,
    /// Each move, as its target and then its row.
    moves: Charged<Interner<u64>>,
    valuations: Charged<Interner<u64>>,
    /// The moves of a state of the watcher on a valuation, as a range of `lists`.
    known: Charged<FxHashMap<(u32, u32), Range<usize>>>,
    lists: Charged<Vec<u32>>,
    steps: Steps,
    scratch: Vec<u64>,
    /// The edges of the node that was expanded last, and the marks that they all have beside their own.
    pub(crate) edges: Vec<Edge>,
    pub(crate) shared: Vec<u64>,
    pub(crate) budget: Budget,
}

impl<'a> Product<'a> {
    /// `fairness` is a condition over so many `sets`.
    pub(crate) fn new(
        system: &'a mut dyn System,
        watcher: Watcher<'a>,
        fairness: &Formula,
        sets: u32,
        budget: &Budget,
    ) -> Self {
        let (acceptance, fair_width) = (watcher.acceptance(), bits::words_for(sets as usize));
        let atoms = internal::formula(&acceptance).atoms();
        let bit = |atom: Atom| (64 * fair_width + atoms.partition_point(|&it| it < atom)) as u32;
        let own =
            internal::formula(&acceptance).renamed(|atom| Atom { set: bit(atom), negated: false });
        Self {
            system,
            watcher,
            condition: Formula::joined(Term::And, [own, fairness.clone()]),
            width: fair_width + bits::words_for(atoms.len()),
            fair_width,
            atoms,
            moves: Charged::new(budget),
            valuations: Charged::new(budget),
            known: Charged::new(budget),
            lists: Charged::new(budget),
            steps: Steps::default(),
            scratch: Vec::new(),
            edges: Vec::new(),
            shared: Vec::new(),
            budget: budget.clone(),
        }
    }

    pub(crate) fn initial(&mut self) -> Result<Vec<Node>, Error> {
        let (states, watchers) = (self.system.initial()?, self.watcher.initial());
        Ok(states
            .iter()
            .flat_map(|&state| watchers.iter().map(move |&watcher| Node { state, watcher }))
            .collect())
    }

    #[inline]
    pub(crate) fn target(&self, edge: Edge) -> Node {
        Node { state: edge.state, watcher: self.moves[edge.movement][0] as u32 }
    }

    #[inline]
    pub(crate) fn own_marks(&self, movement: u32) -> &[u64] {
        &self.moves[movement][1..]
    }

    /// All marks of one of the `edges`.
    pub(crate) fn marks(&self, edge: Edge) -> impl Iterator<Item = u64> + Clone + '_ {
        self.own_marks(edge.movement).iter().zip(&self.shared).map(|(own, shared)| own | shared)
    }

    /// The position of the action behind one of the `edges`, among those of its source.
    pub(crate) fn action_of(&self, edge: Edge) -> Option<usize> {
        let position = self.edges.iter().position(|&other| other == edge)?;
        Some(position % self.steps.targets.len())
    }

    fn watcher_moves(&mut self, node: Node) -> Result<Range<usize>, Limit> {
        self.system.valuation(node.state, &mut self.scratch);
        let key = (node.watcher, self.valuations.intern(&self.scratch)?.0);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let first = self.lists.len();
        for (target, marks) in self.watcher.moves(node.watcher, &self.scratch)? {
            let mut row = vec![0; 1 + self.width];
            row[0] = target.into();
            let holding = (0..).zip(&self.atoms).filter(|(_, atom)| atom.holds(&marks));
            holding.for_each(|(bit, _)| bits::insert(&mut row[1 + self.fair_width..], bit));
            self.lists.push(self.moves.intern(&row)?.0)?;
        }
        self.known.insert(key, first..self.lists.len()).map(|()| first..self.lists.len())
    }

    /// Sets `edges` and `shared`.
    pub(crate) fn expand(&mut self, node: Node) -> Result<(), Error> {
        self.edges.clear();
        self.shared.clear();
        let moves = self.watcher_moves(node)?;
        if !moves.is_empty() {
            let is_marked = self.fair_width > 0 && self.watcher.may_recur(node.watcher);
            self.system.expand(node.state, is_marked, &mut self.steps)?;
            self.shared.extend(self.steps.shared.iter().filter(|_| is_marked));
            for &movement in &self.lists[moves] {
                if !is_marked {
                    self.edges
                        .extend(self.steps.targets.iter().map(|&state| Edge { state, movement }));
                    continue;
                }
                self.scratch.clear();
                self.scratch.extend(&self.moves[movement]);
                for (&state, own) in
                    self.steps.targets.iter().zip(self.steps.own.chunks(self.fair_width))
                {
                    self.scratch[1..=own.len()].copy_from_slice(own);
                    self.edges.push(Edge { state, movement: self.moves.intern(&self.scratch)?.0 });
                }
            }
        }
        self.shared.resize(self.width, 0);
        Ok(())
    }
}
