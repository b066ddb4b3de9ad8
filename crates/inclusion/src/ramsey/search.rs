//! Algorithm 1: the search over metagraphs, with the three Clean procedures.
//!
//! Nearly all the time of a long search goes into comparing each new metagraph with the live ones. With
//! several threads, a batch of new metagraphs is compared with those at once. Then they enter one by one,
//! and only the comparisons within the batch are left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use omegakit_automata_core::internal::explicit::Path;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::bits::{self, Width};
use omegakit_support::{Charge, Charged, Meter, parallel, sort_unique};

use super::edges::{Edge, Edges, labelled};
use super::graphs::{Graphs, Signature};
use super::lasso_test::{Antichain, Summary};
use crate::pair::Verdict;
use crate::{Config, Optimisation, Order};

/// A batch has about one new metagraph for so many live ones. It must stay small beside them, since its
/// parents are extended before their children can subsume them.
const LIVE_PER_CANDIDATE: usize = 16;
/// A smaller batch would not repay starting the threads. The tests want batches in small searches too.
const LEAST_BATCH: usize = if cfg!(test) { 1 } else { 64 };
/// It does not depend on the threads, so that the search is the same with any number above one.
const LARGEST_BATCH: usize = 1024;

/// A letter, and an edge whose word ends with it.
type Extension = (u32, Edge);

/// A metagraph on its way in.
#[derive(Clone, Debug, Default)]
struct Candidate {
    edges: Vec<Edge>,
    graph: u32,
    origin: (u32, u32),
    /// Positions in `live` whose graphs may be above this one.
    above: Vec<usize>,
    /// Whether a processed metagraph has taken an edge with the label L from it.
    has_lost_label: bool,
}

/// A-edges and a B-graph for one word. Two metagraphs are never merged, even with equal graphs,
/// because the word of each is the evidence for its edges.
#[derive(Debug)]
struct Metagraph {
    edges: Vec<Edge>,
    graph: u32,
    /// The word is that of the parent followed by the letter; the first metagraph has neither.
    origin: Option<(u32, u32)>,
    is_processed: bool,
}

#[derive(Debug, Default)]
struct Scratch {
    extended: Vec<Extension>,
    candidate: Candidate,
    reached: Vec<u64>,
}

#[derive(Debug)]
pub(super) struct Search<'a, W> {
    edges: Edges<'a>,
    graphs: Graphs<'a, W>,
    config: &'a Config,
    metagraphs: Charged<Vec<Metagraph>>,
    /// The bytes of the edges that metagraphs were made with, and the charge for them.
    edge_bytes: (usize, Charge),
    next: Charged<BinaryHeap<Reverse<(u32, u32)>>>,
    /// The metagraphs of Next and Processed that still have edges, and their signatures.
    live: Charged<Vec<u32>>,
    signatures: Charged<Vec<Signature>>,
    /// Positions in `live` whose metagraphs have lost their last edge.
    emptied: Vec<usize>,
    /// About how many extensions a metagraph of the last batch had.
    fanout: usize,
    labels_in_next: usize,
    has_regained_label: bool,
    lefts: Antichain,
    rights: Antichain,
    meter: Meter,
}

impl<'a, W: Width> Search<'a, W> {
    pub(super) fn new(
        edges: Edges<'a>,
        graphs: Graphs<'a, W>,
        config: &'a Config,
        budget: &Budget,
    ) -> Self {
        Self {
            edges,
            graphs,
            config,
            metagraphs: Charged::new(budget),
            edge_bytes: (0, Charge::new(budget)),
            next: Charged::new(budget),
            live: Charged::new(budget),
            signatures: Charged::new(budget),
            emptied: Vec::new(),
            fanout: LEAST_BATCH,
            labels_in_next: 0,
            has_regained_label: false,
            lefts: Antichain::default(),
            rights: Antichain::default(),
            meter: Meter::new(budget),
        }
    }

    pub(super) fn run(mut self) -> Result<Verdict, Limit> {
        // The extensions of the empty word are the paper's Init. It is no cycle, so it subsumes nothing.
        let (edges, graph) = (self.edges.identity(), self.graphs.identity()?);
        self.labels_in_next = labelled(&edges);
        self.metagraphs.push(Metagraph { edges, graph, origin: None, is_processed: false })?;
        self.next.push(Reverse((0, 0)))?;
        let has_threads = self.meter.budget().threads().get() > 1;
        let mut scratch = Scratch::default();
        // Each prefix of a counterexample would be represented by an edge with the label L.
        while !self.next.is_empty() && (self.labels_in_next > 0 || self.has_regained_label) {
            let batch = (self.live.len() / LIVE_PER_CANDIDATE).min(LARGEST_BATCH);
            let word = if has_threads && batch >= LEAST_BATCH {
                self.extend_batch(batch, &mut scratch.reached)?
            } else {
                self.extend_one(&mut scratch)?
            };
            if let Some(word) = word {
                return Ok(Verdict::Counterexample(word));
            }
        }
        Ok(Verdict::Included)
    }

    /// Moves a metagraph from Next to Processed.
    fn pop(&mut self) -> Option<u32> {
        let Reverse((_, parent)) = self.next.pop()?;
        let metagraph = &mut self.metagraphs[parent as usize];
        metagraph.is_processed = true;
        self.labels_in_next -= labelled(&metagraph.edges);
        Some(parent)
    }

    /// Lists the extensions of the edges of `parent`, and returns the steps that it took.
    fn extend_edges(&self, parent: u32, extended: &mut Vec<Extension>) -> usize {
        self.edges.extend(&self.metagraphs[parent as usize].edges, extended);
        8 + 16 * extended.len()
    }

    /// The graph of the word of `parent`, followed by the letter of the edges in `same_letter`.
    fn extend_graph(&mut self, parent: u32, same_letter: &[Extension]) -> Result<u32, Limit> {
        self.graphs.extension(self.metagraphs[parent as usize].graph, same_letter[0].0)
    }

    /// Makes `candidate` that extension of `parent` which has this `graph`.
    fn prepare(
        &self,
        (parent, same_letter, graph): (u32, &[Extension], u32),
        candidate: &mut Candidate,
        reached: &mut Vec<u64>,
    ) {
        (candidate.graph, candidate.origin) = (graph, (parent, same_letter[0].0));
        candidate.has_lost_label = false;
        candidate.above.clear();
        self.graphs.reached(graph, reached);
        self.edges.minimise(same_letter, &mut candidate.edges);
        self.edges.drop_simulated(&mut candidate.edges, reached);
    }

    fn extend_one(&mut self, scratch: &mut Scratch) -> Result<Option<Path<u32>>, Limit> {
        let Scratch { extended, candidate, reached } = scratch;
        let Some(parent) = self.pop() else { return Ok(None) };
        let steps = self.extend_edges(parent, extended);
        self.meter.tick(steps)?;
        for same_letter in extended.chunk_by(|one, other| one.0 == other.0) {
            let graph = self.extend_graph(parent, same_letter)?;
            self.prepare((parent, same_letter, graph), candidate, reached);
            let steps = self.clean_new(candidate, 0);
            self.meter.tick(steps)?;
            self.has_regained_label |= candidate.has_lost_label;
            if !candidate.edges.is_empty() {
                self.clean_old(candidate);
                self.sweep();
                if let Some(word) = self.enter(candidate, reached)? {
                    return Ok(Some(word));
                }
            }
        }
        Ok(None)
    }

    fn extend_batch(
        &mut self,
        size: usize,
        reached: &mut Vec<u64>,
    ) -> Result<Option<Path<u32>>, Limit> {
        let count = size.div_ceil(self.fanout);
        let parents = Vec::from_iter(std::iter::from_fn(|| self.pop()).take(count));
        let extend = |number: usize, (): &mut (), meter: &mut Meter| {
            let mut extended = Vec::new();
            meter.tick(self.extend_edges(parents[number], &mut extended)).map(|()| extended)
        };
        let (all, mut batch) =
            (parallel::map(parents.len(), self.meter.budget(), || (), extend)?, Vec::new());
        for (&parent, extended) in parents.iter().zip(&all) {
            for same_letter in extended.chunk_by(|one, other| one.0 == other.0) {
                batch.push((parent, same_letter, self.extend_graph(parent, same_letter)?));
            }
        }
        self.fanout = batch.len().div_ceil(parents.len()).max(1);
        let compare = |number: usize, reached: &mut Vec<u64>, meter: &mut Meter| {
            let mut candidate = Candidate::default();
            self.prepare(batch[number], &mut candidate, reached);
            if !candidate.edges.is_empty() {
                meter.tick(self.clean_new(&mut candidate, 0))?;
            }
            let Candidate { above, edges, graph, .. } = &mut candidate;
            let known = |position: usize| self.metagraphs[self.live[position] as usize].graph;
            above.retain(|&it| !edges.is_empty() && self.graphs.is_below(*graph, known(it)));
            above.shrink_to_fit();
            Ok::<_, Limit>(candidate)
        };
        let compared = self.live.len();
        for mut candidate in parallel::map(batch.len(), self.meter.budget(), Vec::new, compare)? {
            if !candidate.edges.is_empty() {
                let steps = self.clean_new(&mut candidate, compared);
                self.meter.tick(steps)?;
            }
            self.has_regained_label |= candidate.has_lost_label;
            if !candidate.edges.is_empty() {
                self.clean_old(&candidate);
                self.graphs.reached(candidate.graph, reached);
                if let Some(word) = self.enter(&candidate, reached)? {
                    return Ok(Some(word));
                }
            }
        }
        self.sweep();
        Ok(None)
    }

    /// Adds `candidate` to Next, and returns a counterexample that it is a part of.
    fn enter(
        &mut self,
        candidate: &Candidate,
        reached: &[u64],
    ) -> Result<Option<Path<u32>>, Limit> {
        let added = self.add(Metagraph {
            edges: candidate.edges.clone(),
            graph: candidate.graph,
            origin: Some(candidate.origin),
            is_processed: false,
        })?;
        let failure = self.test(added, reached)?;
        Ok(failure.map(|(left, right)| Path { prefix: self.word(left), cycle: self.word(right) }))
    }

    fn signature(&self, graph: u32) -> Signature {
        if self.config.uses(Optimisation::Signatures) {
            self.graphs.signature(graph)
        } else {
            Signature::default()
        }
    }

    /// Clean1 and Clean2: drops the new edges that a metagraph with a smaller graph subsumes. It looks at
    /// the live ones from position `first` on, and returns the steps that it took.
    fn clean_new(&self, candidate: &mut Candidate, first: usize) -> usize {
        let Candidate { edges, graph, above, has_lost_label, .. } = candidate;
        let (signature, others, mut steps) = (self.signature(*graph), &self.signatures[first..], 0);
        // Recent metagraphs are the likeliest to subsume a new one.
        for (index, other) in others.iter().enumerate().rev() {
            if bits::is_subset(&signature, other) {
                above.push(first + index);
            }
            if !bits::is_subset(other, &signature) {
                continue;
            }
            let known = &self.metagraphs[self.live[first + index] as usize];
            steps += 8;
            if self.graphs.is_below(known.graph, *graph) {
                let labels = labelled(edges);
                self.edges.drop_subsumed(edges, &known.edges);
                // A processed edge that displaces a labelled one regains the label. It needs no new
                // test, because it has stayed among the left sides.
                *has_lost_label |= known.is_processed && labelled(edges) < labels;
                if edges.is_empty() {
                    return steps + others.len() - index;
                }
            }
        }
        steps + others.len() + 8 * above.len()
    }

    /// Clean3: drops the edges of Next and Processed that the new metagraph subsumes.
    fn clean_old(&mut self, Candidate { edges, graph, above, .. }: &Candidate) {
        for &position in above {
            let known = &mut self.metagraphs[self.live[position] as usize];
            if self.graphs.is_below(*graph, known.graph) {
                let labels = labelled(&known.edges);
                self.edges.drop_subsumed(&mut known.edges, edges);
                self.labels_in_next -=
                    if known.is_processed { 0 } else { labels - labelled(&known.edges) };
                if known.edges.is_empty() {
                    known.edges = Vec::new();
                    self.emptied.push(position);
                }
            }
        }
    }

    /// Takes the metagraphs without edges out of `live`, which changes the positions of others.
    fn sweep(&mut self) {
        sort_unique(&mut self.emptied);
        // The positions fall, so removing one does not move those still to come.
        for position in self.emptied.drain(..).rev() {
            self.live.swap_remove(position);
            self.signatures.swap_remove(position);
        }
    }

    fn add(&mut self, metagraph: Metagraph) -> Result<u32, Limit> {
        self.meter.tick(12 + metagraph.edges.len() / 2)?;
        self.edge_bytes.0 += size_of_val(&metagraph.edges[..]);
        self.edge_bytes.1.set(self.edge_bytes.0)?;
        let id = self.metagraphs.len() as u32;
        let rank = match self.config.order {
            Order::BreadthFirst => id,
            Order::DepthFirst => !id,
            Order::SmallestFirst => self.graphs.size(metagraph.graph),
        };
        self.next.push(Reverse((rank, id)))?;
        self.labels_in_next += labelled(&metagraph.edges);
        self.live.push(id)?;
        self.signatures.push(self.signature(metagraph.graph))?;
        self.metagraphs.push(metagraph)?;
        Ok(id)
    }

    /// Tests a metagraph on both sides against itself and all earlier ones. Doing so on entry to
    /// Next, not on leaving it, finds counterexamples a level sooner.
    fn test(&mut self, metagraph: u32, reached: &[u64]) -> Result<Option<(u32, u32)>, Limit> {
        self.meter.tick(4 * (self.lefts.len() + self.rights.len()))?;
        let Metagraph { edges, graph, .. } = &self.metagraphs[metagraph as usize];
        if labelled(edges) > 0 {
            let summary = Summary {
                in_smaller: self.edges.left_set(edges),
                in_larger: reached.to_vec(),
                metagraph,
            };
            if let Some(right) = self.lefts.add(summary, &self.rights) {
                return Ok(Some((metagraph, right)));
            }
        }
        let in_smaller = self.edges.right_set(edges);
        if bits::is_empty(&in_smaller) {
            return Ok(None);
        }
        let summary =
            Summary { in_smaller, in_larger: self.graphs.lasso_starts(*graph)?, metagraph };
        Ok(self.rights.add(summary, &self.lefts).map(|left| (left, metagraph)))
    }

    fn word(&self, metagraph: u32) -> Vec<u32> {
        let origin = |metagraph: u32| self.metagraphs[metagraph as usize].origin;
        let mut word: Vec<u32> =
            std::iter::successors(origin(metagraph), |&(parent, _)| origin(parent))
                .map(|(_, letter)| letter)
                .collect();
        word.reverse();
        word
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use omegakit_automata_core::random;

    use super::*;
    use crate::{Algorithm, check};

    #[test]
    fn batches_keep_the_verdict_and_repeat_on_any_number_of_threads() {
        let automaton = |states, seed, density| {
            let config = random::Config::new(states, seed).transition_density(density);
            random::tabakov_vardi(&config.acceptance_density(0.4), &Budget::unlimited()).unwrap()
        };
        let mut batched_verdicts = Vec::new();
        for seed in 0..150 {
            let (smaller, larger) = (automaton(8, seed, 1.75), automaton(10, 1000 + seed, 2.3));
            let orders = [Order::BreadthFirst, Order::DepthFirst, Order::SmallestFirst];
            let config = Config::default()
                .algorithm(Algorithm::Ramsey)
                .order(orders[seed as usize % 3])
                .optimisation(Optimisation::Quotienting, false)
                .optimisation(Optimisation::SimulationProofs, false)
                .optimisation(Optimisation::ConditionC, seed % 2 == 0);
            let [one, two, four] = [1, 2, 4].map(|threads| {
                let budget = Budget::unlimited().with_threads(NonZeroUsize::new(threads).unwrap());
                let outcome = check(&smaller, &larger, &config, &budget).unwrap();
                (outcome.holds(), outcome.counterexample().cloned(), budget.progress())
            });
            assert_eq!((one.0, &two), (two.0, &four), "seed {seed}");
            batched_verdicts.extend((one != two).then_some(two.0));
        }
        assert!(batched_verdicts.contains(&true) && batched_verdicts.contains(&false));
    }
}
