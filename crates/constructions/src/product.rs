//! The synchronous product, built in full or searched on the fly.

use omegakit_automata_core::internal::explicit::{LassoSearch, MarkedStep, Space};
use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::{self, AsGraph, Draft, Graph, Header, Term};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Lasso, Limit};
use omegakit_support::{Charged, Interner, Meter, NONE, Numbering};

use crate::matching::{JointMarks, Match, Matcher};
use crate::union::{require_sets, shifted};

/// The synchronous product: an automaton for the words that both accept.
///
/// Its condition is the conjunction of the two, with the sets of `right` after those of `left`. Of
/// finite words, a pair is final if both its states are. This is the
/// one-line form of [`operations::product`](crate::operations::product), which has options and maps of states.
///
/// # Errors
/// Fails if `budget` runs out, the result would exceed the [`limits`](omegakit_automata_core::limits),
/// or only one of the two has named letters.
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
    Ok(pairs(left, right, Term::And, budget)?.0)
}

/// A product, and the pair of states behind each of its own.
pub(crate) type Pairs = (Automaton, Vec<(u32, u32)>);

/// The product under the conjunction or the disjunction of the two conditions.
pub(crate) fn pairs(
    left: &Automaton,
    right: &Automaton,
    operator: Term,
    budget: &Budget,
) -> Result<Pairs, Error> {
    let (own, other) = (left.acceptance().clone(), shifted(left.graph(), right.graph()));
    let condition = require_sets(if operator == Term::And { own & other } else { own | other })?;
    let matcher = Matcher::new(left.graph(), right.graph(), false, budget)?;
    explore(matcher, [left.graph(), right.graph()], &condition, budget)
}

pub(crate) fn explore(
    mut matcher: Matcher<'_>,
    [left, right]: [&Graph; 2],
    condition: &Acceptance,
    budget: &Budget,
) -> Result<Pairs, Error> {
    let folded = internal::formula(condition).substituted(|_| None);
    let acceptance = require_sets(internal::acceptance(condition.sets(), folded))?;
    let (mut joint, mut matches) = (JointMarks::new(left, right, budget), Charged::new(budget));
    let marks_on_edges = left.header.marks_on_edges || right.header.marks_on_edges;
    let header =
        Header { marks_on_edges, ..Header::joint(&left.header, &right.header, acceptance)? };
    let (mut draft, origins) =
        Draft::explore(header, matcher.initial_pairs(), budget, |pair, next| {
            if !marks_on_edges {
                let other = right.state_marks.get(pair.1 as usize).copied().unwrap_or(NONE);
                next.marks =
                    joint.of((left.state_marks[pair.0 as usize], other), &mut next.header.marks)?;
            }
            matcher.expand(pair, &mut matches)?;
            matches.iter().try_for_each(|&Match { meaning, targets, marks }| {
                let label = matcher.labels.label(meaning, &mut next.header.labels)?;
                let marks =
                    if marks_on_edges { joint.of(marks, &mut next.header.marks)? } else { 0 };
                next.add_link(label, targets, marks)
            })
        })?;
    if draft.header.is_finite {
        // A finite run is judged as if it stayed in its last state.
        let sets = draft.header.marks.slices().rows();
        let accepts = Vec::from_iter(sets.map(|marks| condition.accepts_cycle(&[marks])));
        let finals = Vec::from_iter(draft.state_marks.iter().map(|&it| accepts[it as usize]));
        draft = draft.with_final_states(finals);
    }
    Ok((draft.into_automaton(), origins))
}

/// A word that both automata accept. It builds little more of the product than the word needs.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
pub fn shared_word(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let matcher = Matcher::new(left.graph(), right.graph(), false, budget)?;
    let both = left.acceptance().clone() & shifted(left.graph(), right.graph());
    search(matcher, [left.graph(), right.graph()], &both, budget)
}

/// Whether `automaton` has at most one run on every word. That run may be a tree.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn has_no_choice(automaton: &AnyAutomaton, budget: &Budget) -> Result<bool, Error> {
    let graph = automaton.graph();
    Ok(graph.initial.len() <= 1
        && CompiledLabels::new(graph, budget)?.first_choice(graph)?.is_none())
}

/// A word that `left` accepts and `right`, which [has no choice](has_no_choice), rejects: some path
/// of its run is stuck or fails the condition.
///
/// # Errors
/// As for [`shared_word`].
pub fn word_outside(
    left: &Automaton,
    right: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let right = right.into();
    let matcher = Matcher::new(left.graph(), right.graph(), true, budget)?;
    let accepts = shifted(left.graph(), right.graph());
    let rejects = Acceptance::inf(accepts.sets()) | !accepts;
    search(matcher, [left.graph(), right.graph()], &(left.acceptance().clone() & rejects), budget)
}

fn search(
    matcher: Matcher<'_>,
    [left, right]: [&Graph; 2],
    acceptance: &Acceptance,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let mut pairs = Product {
        joint: JointMarks::new(left, right, budget),
        matcher,
        marks: Interner::default(),
        nodes: Charged::new(budget),
        matches: Charged::new(budget),
        meter: Meter::new(budget),
    };
    pairs.marks.intern(&[]);
    let mut search = LassoSearch::new(internal::formula(acceptance), budget);
    for pair in pairs.matcher.initial_pairs() {
        let start = pairs.nodes.number(pair)?;
        if let Some(path) = search.run(&mut pairs, start)? {
            let labels = &mut pairs.matcher.labels;
            let word = path.map(|(_, step)| labels.letter(step.origin));
            return Ok(Some(Lasso::new(word.prefix, word.cycle)?.over(labels.alphabet())));
        }
    }
    Ok(None)
}

/// The product as far as the search has come. The origin of a step is its meaning.
struct Product<'a, 'b> {
    matcher: Matcher<'a>,
    joint: JointMarks<'b>,
    marks: Interner<u32>,
    nodes: Charged<Numbering<(u32, u32)>>,
    matches: Charged<Vec<Match>>,
    meter: Meter,
}

impl Space for Product<'_, '_> {
    fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        self.matcher.expand(self.nodes.keys()[node as usize], &mut self.matches)?;
        self.meter.tick(12 * self.matches.len())?;
        self.matches.iter().try_for_each(|&Match { meaning, targets, marks }| {
            let marks = self.joint.of(marks, &mut self.marks)?;
            steps.push(MarkedStep::new(self.nodes.number(targets)?, marks, meaning))
        })
    }

    fn marks(&self) -> &Interner<u32> {
        &self.marks
    }
}
