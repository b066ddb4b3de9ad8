//! The product with the complement again, for a smaller automaton of few states: each macrostate
//! has the set of its partners in a few words, so the cost is that of the complement alone. Only
//! when that shows a counterexample to exist is the product spelled out, to find one.

use omegakit_automata_core::internal::explicit::Triple;
use std::collections::VecDeque;
use std::num::NonZeroU32;

use omegakit_automata_core::{Budget, Limit};
use omegakit_constructions::internal::Determinizer;
use omegakit_support::bits::{self, Width};
use omegakit_support::with_width;
use omegakit_support::{Charge, Charged, Components, Csr, Meter, sort_unique};

use super::board::Problem;
use super::table_product::{Edge, counterexample};
use crate::pair::Verdict;

/// The table of successor sets has states × states × letters bits, and one word is best.
const MOST_STATES: usize = 256;
const MOST_LETTERS: usize = 256;

/// The macrostates that words of the smaller automaton reach.
struct Explored {
    edges: Csr<Edge>,
    partners: Charged<Vec<u64>>,
    /// The empty macrostate, at which the exploration stops.
    empty: Option<u32>,
}

pub(super) fn search(problem: &Problem, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    let smaller = &problem.pair.smaller;
    if smaller.state_count() > MOST_STATES || smaller.lts.letters > MOST_LETTERS {
        return Ok(None);
    }
    with_width!(smaller.state_count(), width => Search::new(problem, width, budget).run()).map(Some)
}

struct Search<'a, W> {
    problem: &'a Problem,
    width: W,
    /// For each letter and state of the smaller automaton, its successors.
    successors: Vec<u64>,
    meter: Meter,
}

impl<'a, W: Width> Search<'a, W> {
    fn new(problem: &'a Problem, width: W, budget: &Budget) -> Self {
        let (lts, states) = (&problem.pair.smaller.lts, problem.pair.smaller.state_count());
        let mut successors = vec![0; lts.letters * states * width.words()];
        for Triple { source, letter, target } in lts.triples() {
            bits::insert(
                width.at_mut(&mut successors, letter as usize * states + source as usize),
                target,
            );
        }
        Self { problem, width, successors, meter: Meter::new(budget) }
    }

    #[inline(always)]
    fn post(&self, set: &[u64], letter: u32, out: &mut [u64]) {
        let (first, out) =
            (letter as usize * self.problem.pair.smaller.state_count(), self.width.at_mut(out, 0));
        out.fill(0);
        for state in bits::members(self.width.at(set, 0)) {
            bits::unite(out, self.width.at(&self.successors, first + state as usize));
        }
    }

    fn run(mut self) -> Result<Verdict, Limit> {
        let Explored { edges, partners, empty } = self.explore()?;
        let _edges = Charge::of::<Edge>(edges.items().len(), self.meter.budget())?;
        if empty.is_none() && !self.has_rejected_cycle(edges.clone(), &partners)? {
            return Ok(Verdict::Included);
        }
        let (smaller, budget) = (&self.problem.pair.smaller, self.meter.budget());
        let word = counterexample(smaller, &edges, empty, budget)?;
        Ok(word.map_or(Verdict::Included, Verdict::Counterexample))
    }

    fn has_rejected_cycle(
        &mut self,
        mut edges: Csr<Edge>,
        partners: &[u64],
    ) -> Result<bool, Limit> {
        // Each round below keeps two tables of edges and two more of partners.
        let _edges = Charge::of::<[Edge; 2]>(edges.items().len(), self.meter.budget())?;
        let _partners = Charge::of::<[u64; 2]>(partners.len(), self.meter.budget())?;
        let mut priorities: Vec<u32> = edges
            .items()
            .iter()
            .map(|edge| edge.priority)
            .filter(|priority| priority % 2 == 1)
            .collect();
        sort_unique(&mut priorities);

        for least in priorities {
            let successors = |node: u32| {
                edges[node].iter().filter(|edge| edge.priority >= least).map(|edge| edge.target)
            };
            let components = Components::new(
                edges.len(),
                0..edges.len() as u32,
                successors,
                self.meter.budget(),
            )?;
            let inner = edges.entries().filter(|&(source, edge)| {
                edge.priority >= least && components.same(source, edge.target)
            });
            edges = Csr::group(edges.len(), inner.map(|(source, &edge)| (source, edge)));
            if self.has_cycle(&edges, partners, least)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn explore(&mut self) -> Result<Explored, Limit> {
        let (problem, width) = (self.problem, self.width);
        let smaller = &problem.pair.smaller;
        let budget = self.meter.budget().clone();
        let mut determinizer =
            Determinizer::new(&problem.pair.larger, problem.forward.as_ref(), self.meter.budget())?;
        let covered = problem
            .across
            .as_ref()
            .map(|across| across.transposed(self.meter.budget()))
            .transpose()?;
        determinizer.start(&problem.pair.larger.initial)?;
        let mut partners = Charged::<Vec<u64>>::new(&budget);
        partners.extend(bits::set_of(smaller.state_count(), smaller.initial.iter().copied()))?;
        // The partners that a macrostate does not need: those already passed on, and the covered ones.
        let mut done = Charged::<Vec<u64>>::new(&budget);
        done.pad(width.words(), 0)?;
        // For each macrostate and letter, the step once it has been taken.
        let (mut known, letters) =
            (Charged::<Vec<Option<(u32, NonZeroU32)>>>::new(&budget), smaller.lts.letters);
        known.pad(letters, None)?;
        let (mut queue, mut is_queued) = (VecDeque::from([0u32]), vec![true]);
        let (mut fresh, mut image) = (done.clone(), done.clone());
        let mut empty = problem.pair.larger.initial.is_empty().then_some(0);
        while let Some(source) = queue.pop_front().filter(|_| empty.is_none()) {
            is_queued[source as usize] = false;
            fresh.copy_from_slice(width.at(&partners, source as usize));
            bits::subtract(&mut fresh, width.at(&done, source as usize));
            bits::unite(width.at_mut(&mut done, source as usize), &fresh);
            for letter in 0..smaller.lts.letters as u32 {
                self.meter.tick(8 + bits::count(&fresh))?;
                self.post(&fresh, letter, &mut image);
                if bits::is_empty(&image) {
                    continue;
                }
                let slot = source as usize * letters + letter as usize;
                let target = match known[slot] {
                    Some((target, _)) => target,
                    None => {
                        let (target, priority) = determinizer.successor(source, letter)?;
                        known[slot] = NonZeroU32::new(priority).map(|priority| (target, priority));
                        target
                    }
                };
                if target as usize == is_queued.len() {
                    empty = empty.or(determinizer.states(target).is_empty().then_some(target));
                    is_queued.push(false);
                    self.meter.tick(letters + 2 * width.words())?;
                    known.pad(is_queued.len() * letters, None)?;
                    partners.pad(partners.len() + width.words(), 0)?;
                    done.pad(partners.len(), 0)?;
                    for row in covered.iter().flat_map(|covered| {
                        determinizer.states(target).iter().map(|&state| covered.row(state))
                    }) {
                        bits::unite(width.at_mut(&mut done, target as usize), row);
                    }
                }
                bits::subtract(&mut image, width.at(&done, target as usize));
                bits::unite(width.at_mut(&mut partners, target as usize), &image);
                if !bits::is_empty(&image)
                    && !std::mem::replace(&mut is_queued[target as usize], true)
                {
                    queue.push_back(target);
                }
            }
        }
        drop((determinizer, done));
        let mut edges = Charged::<Csr<Edge>>::new(&budget);
        for source in 0..is_queued.len() {
            let steps = (0..).zip(&known[source * letters..][..letters]);
            edges.push_row(steps.filter_map(|(letter, step)| {
                step.map(|(target, priority)| Edge { letter, target, priority: priority.get() })
            }))?;
        }
        Ok(Explored { edges: edges.into_inner(), partners, empty })
    }

    /// Whether the product of these `edges` has a cycle with the priority `least` and an accepting
    /// state. Emerson and Lei's fixpoint keeps what both can reach.
    fn has_cycle(
        &mut self,
        edges: &Csr<Edge>,
        partners: &[u64],
        least: u32,
    ) -> Result<bool, Limit> {
        let (width, smaller) = (self.width, &self.problem.pair.smaller);
        let accepting = bits::set_of(smaller.state_count(), smaller.accepting_states());
        let (mut live, mut image) = (partners.to_vec(), accepting.clone());
        loop {
            let mut next = vec![0; live.len()];
            for (source, edge) in edges.entries().filter(|(_, edge)| edge.priority == least) {
                self.post(width.at(&live, source as usize), edge.letter, &mut image);
                bits::intersect(&mut image, width.at(&live, edge.target as usize));
                bits::unite(width.at_mut(&mut next, edge.target as usize), &image);
            }
            self.spread(edges, &live, &mut next)?;
            next.chunks_mut(width.words()).for_each(|set| _ = bits::intersect(set, &accepting));
            self.spread(edges, &live, &mut next)?;
            if bits::is_empty(&next) || next == live {
                return Ok(!bits::is_empty(&next));
            }
            live = next;
        }
    }

    /// Closes `sets` under the edges of the product, inside `live`.
    fn spread(&mut self, edges: &Csr<Edge>, live: &[u64], sets: &mut [u64]) -> Result<(), Limit> {
        let width = self.width;
        self.meter.tick(edges.len() + edges.items().len())?;
        let mut is_queued: Vec<bool> =
            sets.chunks(width.words()).map(|set| !bits::is_empty(set)).collect();
        let mut queue: VecDeque<u32> =
            (0..edges.len() as u32).filter(|&node| is_queued[node as usize]).collect();
        let mut image = vec![0; width.words()];
        while let Some(source) = queue.pop_front() {
            is_queued[source as usize] = false;
            for edge in &edges[source] {
                self.meter.tick(8 + bits::count(width.at(sets, source as usize)))?;
                self.post(width.at(sets, source as usize), edge.letter, &mut image);
                bits::intersect(&mut image, width.at(live, edge.target as usize));
                if !bits::is_subset(&image, width.at(sets, edge.target as usize)) {
                    bits::unite(width.at_mut(sets, edge.target as usize), &image);
                    queue.extend(
                        (!std::mem::replace(&mut is_queued[edge.target as usize], true))
                            .then_some(edge.target),
                    );
                }
            }
        }
        Ok(())
    }
}
