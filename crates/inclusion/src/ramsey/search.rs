//! Algorithm 1: the search over metagraphs, with the three Clean procedures.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use omegakit_automata_core::internal::explicit::Path;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::bits::{self, Width};
use omegakit_support::{Charge, Charged, Meter};

use super::edges::{Edge, Edges, labelled};
use super::graphs::{Graphs, Signature};
use super::lasso_test::{Antichain, Summary};
use crate::pair::Verdict;
use crate::{Config, Optimisation, Order};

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
    /// Positions in `live` whose graphs may be above the one being added.
    above: Vec<usize>,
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
            above: Vec::new(),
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
        let (mut extended, mut edges, mut reached) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(Reverse((_, parent))) = self.next.pop() {
            // Each prefix of a counterexample would be represented by an edge with the label L.
            if self.labels_in_next == 0 && !self.has_regained_label {
                break;
            }
            let metagraph = &mut self.metagraphs[parent as usize];
            metagraph.is_processed = true;
            self.labels_in_next -= labelled(&metagraph.edges);
            self.edges.extend(&metagraph.edges, &mut extended);
            self.meter.tick(8 + 16 * extended.len())?;
            for same_letter in extended.chunk_by(|one, other| one.0 == other.0) {
                let letter = same_letter[0].0;
                let graph =
                    self.graphs.extension(self.metagraphs[parent as usize].graph, letter)?;
                self.graphs.reached(graph, &mut reached);
                self.edges.minimise(same_letter, &mut edges);
                self.edges.drop_simulated(&mut edges, &reached);
                self.clean_new(&mut edges, graph)?;
                if !edges.is_empty() {
                    self.clean_old(&edges, graph);
                    let added = self.add(Metagraph {
                        edges: edges.clone(),
                        graph,
                        origin: Some((parent, letter)),
                        is_processed: false,
                    })?;
                    if let Some((left, right)) = self.test(added, &reached)? {
                        return Ok(Verdict::Counterexample(Path {
                            prefix: self.word(left),
                            cycle: self.word(right),
                        }));
                    }
                }
            }
        }
        Ok(Verdict::Included)
    }

    fn signature(&self, graph: u32) -> Signature {
        if self.config.uses(Optimisation::Signatures) {
            self.graphs.signature(graph)
        } else {
            Signature::default()
        }
    }

    /// Clean1 and Clean2: drops the new edges that a metagraph with a smaller graph subsumes.
    fn clean_new(&mut self, edges: &mut Vec<Edge>, graph: u32) -> Result<(), Limit> {
        let signature = self.signature(graph);
        self.above.clear();
        // Recent metagraphs are the likeliest to subsume a new one.
        for (position, other) in self.signatures.iter().enumerate().rev() {
            if bits::is_subset(&signature, other) {
                self.above.push(position);
            }
            if !bits::is_subset(other, &signature) {
                continue;
            }
            let known = &self.metagraphs[self.live[position] as usize];
            self.meter.tick(8)?;
            if self.graphs.is_below(known.graph, graph) {
                let labels = labelled(edges);
                self.edges.drop_subsumed(edges, &known.edges);
                // A processed edge that displaces a labelled one regains the label. It needs no new
                // test, because it has stayed among the left sides.
                self.has_regained_label |= known.is_processed && labelled(edges) < labels;
                if edges.is_empty() {
                    return self.meter.tick(self.signatures.len() - position);
                }
            }
        }
        self.meter.tick(self.signatures.len() + 8 * self.above.len())
    }

    /// Clean3: drops the edges of Next and Processed that the new metagraph subsumes.
    fn clean_old(&mut self, edges: &[Edge], graph: u32) {
        // The positions fall, so removing one does not move those still to come.
        for &position in &self.above {
            let known = &mut self.metagraphs[self.live[position] as usize];
            if self.graphs.is_below(graph, known.graph) {
                let labels = labelled(&known.edges);
                self.edges.drop_subsumed(&mut known.edges, edges);
                self.labels_in_next -=
                    if known.is_processed { 0 } else { labels - labelled(&known.edges) };
                if known.edges.is_empty() {
                    known.edges = Vec::new();
                    self.live.swap_remove(position);
                    self.signatures.swap_remove(position);
                }
            }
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
