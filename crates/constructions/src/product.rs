//! The synchronous product, built in full or searched on the fly.

use omegakit_automata_core::internal::explicit::{MarkedGraph, MarkedStep};
use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::support::{Csr, Implied, Meter, Numbering};
use omegakit_automata_core::internal::{self, AsGraph, Draft, Header, Link};
use omegakit_automata_core::{Automaton, Budget, Error, LabelId, Lasso, Limit};
use rustc_hash::FxHashMap;

use crate::union::{shifted, side_by_side};

/// The explored part is searched for a cycle whenever it has grown by this factor.
const GROWTH_BETWEEN_CHECKS: usize = 4;

/// Two edges with a letter in common.
#[derive(Clone, Copy, Debug)]
struct Match {
    labels: [LabelId; 2],
    /// The letters that they share.
    meaning: u32,
    target: u32,
    marks: u32,
}

/// The pairs of states that have been reached so far. The initial ones come first.
#[derive(Debug)]
struct Product {
    both: Automaton,
    header: Header,
    labels: CompiledLabels,
    implied: Vec<Implied>,
    pairs: Numbering<(u32, u32)>,
    unions: FxHashMap<(u32, u32), u32>,
    meter: Meter,
}

impl Product {
    fn new(left: &Automaton, right: &Automaton, budget: &Budget) -> Result<Self, Error> {
        let (conjunction, shift) =
            (left.acceptance().clone() & shifted(left, right), left.acceptance().sets());
        let both = side_by_side(left.graph(), right.graph(), conjunction, shift, [None; 2])?;
        let graph = both.graph();
        let folded = graph.header.formula().substituted(|_| None);
        let acceptance = internal::acceptance(graph.header.acceptance.sets(), folded);
        let (mut pairs, mut meter) = (Numbering::default(), Meter::new(budget));
        let (lefts, rights) = graph.initial.split_at(left.initial_states().len());
        for &one in lefts {
            meter.grow::<u64>(2 * rights.len())?;
            rights.iter().for_each(|&other| _ = pairs.number((one, other)));
        }
        let labels = CompiledLabels::new(graph, budget)?;
        Ok(Self {
            header: Header { acceptance, ..graph.header.clone() },
            both,
            implied: labels.implied(),
            labels,
            pairs,
            unions: FxHashMap::default(),
            meter,
        })
    }

    fn pair_count(&self) -> u32 {
        self.pairs.keys().len() as u32
    }

    fn united(&mut self, one: u32, other: u32) -> u32 {
        match (one, other) {
            (0, only) | (only, 0) => only,
            _ => *self.unions.entry((one, other)).or_insert_with(|| {
                let marks = &self.header.marks;
                self.header.intern_marks(&mut [&marks[one], &marks[other]].concat())
            }),
        }
    }

    /// Fills `matches` with the edges of `pair`, whose marks include those of the two states.
    fn expand(&mut self, pair: u32, matches: &mut Vec<Match>) -> Result<(), Limit> {
        let (both, (one, other)) = (self.both.clone(), self.pairs.keys()[pair as usize]);
        let graph = both.graph();
        matches.clear();
        for link in &graph.links[one] {
            let mut partners = &graph.links[other];
            if !graph.header.alphabet.is_propositional() {
                partners =
                    &partners[partners.partition_point(|partner| partner.label < link.label)..];
                partners =
                    &partners[..partners.partition_point(|partner| partner.label == link.label)];
            }
            self.meter.tick(4 + partners.len())?;
            let implied = self.implied[link.label.index()];
            for partner in partners {
                if !implied.contradicts(self.implied[partner.label.index()])
                    && let Some(meaning) = self.labels.overlap(link.label, partner.label)?
                {
                    self.meter.grow::<u32>(12)?;
                    matches.push(Match {
                        labels: [link.label, partner.label],
                        meaning,
                        target: self.pairs.number((link.target, partner.target)),
                        marks: self.united(link.marks, partner.marks),
                    });
                }
            }
        }
        Ok(())
    }
}

/// The synchronous product: an automaton for the words that both accept.
///
/// Its condition is the conjunction of the two, with the sets of `right` after those of `left`.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
///
/// # Complexity
/// The product of the numbers of edges, at worst.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(3, 1), &budget)?;
/// let product = omegakit_constructions::intersection(&automaton, &automaton, &budget)?;
/// assert_eq!(product.acceptance(), &Acceptance::generalized_buchi(2));
/// # Ok::<(), Error>(())
/// ```
pub fn intersection(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let (mut product, mut matches) = (Product::new(left, right, budget)?, Vec::new());
    let initial = (0..product.pair_count()).collect();
    let (mut state_marks, mut links) = (Vec::new(), Vec::new());
    while let Some((one, other)) = product.pairs.key(state_marks.len()) {
        let (source, graph) = (state_marks.len() as u32, product.both.graph());
        let marks_on_edges = graph.marks_on_edges;
        let [one, other] = [one, other].map(|state| graph.state_marks[state as usize]);
        state_marks.push(product.united(one, other));
        product.expand(source, &mut matches)?;
        links.extend(matches.iter().map(|&Match { labels, target, marks, .. }| {
            let label = product.header.labels.and(&labels);
            (source, Link { label, target, marks: if marks_on_edges { marks } else { 0 } })
        }));
    }
    Ok(Draft { initial, state_marks, links, ..Draft::new(product.header) }.into_automaton())
}

/// A word that both automata accept. The search is depth first, and builds little more of the product
/// than the word needs.
///
/// # Errors
/// As for [`intersection`].
pub fn shared_word(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let (mut product, mut matches) = (Product::new(left, right, budget)?, Vec::new());
    let initial: Vec<u32> = (0..product.pair_count()).collect();
    let (mut stack, mut steps, mut next_check) = (initial.clone(), Vec::new(), 256);
    while let Some(source) = stack.pop() {
        let known = product.pair_count();
        product.expand(source, &mut matches)?;
        stack.extend(known..product.pair_count());
        steps.extend(matches.iter().map(|&Match { meaning, target, marks, .. }| {
            (source, MarkedStep { target, marks, origin: meaning })
        }));
        if steps.len() < next_check && !stack.is_empty() {
            continue;
        }
        next_check = GROWTH_BETWEEN_CHECKS * steps.len();
        let explored = MarkedGraph {
            steps: Csr::group(product.pair_count() as usize, steps.iter().copied()),
            initial: initial.clone(),
            formula: product.header.formula(),
            marks: &product.header.marks,
        };
        if let Some(path) = explored.accepting_lasso(budget)? {
            let word = path.map(|step| product.labels.letter_of(step.origin));
            return Ok(Some(Lasso::new(word.prefix, word.cycle)?.over(&product.header.alphabet)));
        }
    }
    Ok(None)
}
