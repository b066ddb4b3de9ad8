//! Deterministic parity automata for any automaton.

use omegakit_automata_core::internal::explicit::{Nba, compressed_priorities};
use omegakit_automata_core::internal::letters::{Classes, LetterClasses, LocalLetters};
use omegakit_automata_core::internal::support::{
    BitMatrix, Charged, Interner, Numbering, sort_unique, within_steps,
};
use omegakit_automata_core::internal::{AsGraph, Graph, Header, Journal};
use omegakit_automata_core::{
    Acceptance, AnyAutomaton, Automaton, Budget, Error, Lasso, Limit, Parity, limits,
};
use omegakit_simulation::internal::{Reducer, Rule, forward, forward_on_labels};

use crate::lazy::{Lazy, Move, Unfolding};
use crate::safra::{Determinizer, QUIET};
use crate::to_buchi;

/// The work that each optional simulation before an exponential construction may take.
pub(crate) const SIMULATION_STEPS: u64 = 1 << 28;

/// The same before a product, for each edge of its two sides: a larger one repays a better preparation.
pub(crate) const SIMULATION_STEPS_PER_EDGE: u64 = 1 << 10;

/// Exact letter classes make the preparation stronger, but it can do without, so they get little work.
const CLASS_STEPS: u64 = 1 << 15;
const CLASS_STEPS_PER_EDGE: u64 = 256;

/// An equivalent deterministic "parity min even" automaton with priorities on edges.
///
/// It has no edges on letters after which no word is accepted.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// 2^O(n log n) states for a Büchi automaton of n states; 3^n if it is weak.
///
/// ```
/// # use omegakit_automata_core::{Budget, is_deterministic, random};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(6, 1), &budget)?;
/// assert!(is_deterministic(&omegakit_constructions::to_parity(&automaton, &budget)?, &budget)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn to_parity(automaton: impl Into<AnyAutomaton>, budget: &Budget) -> Result<Automaton, Error> {
    let prepared = Prepared::new(&to_buchi(automaton, budget)?, SIMULATION_STEPS, budget)?;
    let graph = prepared.automaton.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?;
    let nba = over_labels(graph, &mut letters, 0)?;
    let lazy = Deterministic::new(&nba, prepared.simulation.as_ref(), false, budget)?;
    let header = graph.header.blank(graph.header.alphabet.clone(), Acceptance::all());
    // Until all priorities are known, the marks of an edge are the number of its priority.
    let mut priorities = Numbering::default();
    priorities.number(QUIET);
    let (mut draft, ..) = Unfolding::new(lazy, letters, budget).into_draft(
        header,
        |lazy, (target, priority), _| {
            (!lazy.determinizer.states(target).is_empty()).then(|| priorities.number(priority))
        },
    )?;
    let marks = set_parity_condition(&mut draft.header, priorities.keys())?;
    draft.links.iter_mut().for_each(|(_, link)| link.marks = marks[link.marks as usize]);
    Ok(draft.into_automaton())
}

/// Gives `header` the least "parity min even" condition for these priorities, and returns
/// the marks of each.
pub(crate) fn set_parity_condition(
    header: &mut Header,
    priorities: &[u32],
) -> Result<Vec<u32>, Limit> {
    let mut sorted = priorities.to_vec();
    sort_unique(&mut sorted);
    let compressed = compressed_priorities(&sorted);
    let sets = compressed.last().map_or(0, |highest| highest + 1);
    if sets > limits::ACCEPTANCE_SETS {
        return Err(Limit::Memory);
    }
    (header.acceptance, header.marks_on_edges) = (Acceptance::parity(Parity::MinEven, sets), true);
    header.marks = Interner::default();
    header.marks.intern(&[]);
    let colour = |priority: &u32| compressed[sorted.partition_point(|other| other < priority)];
    Ok(priorities.iter().map(|priority| header.marks.intern(&[colour(priority)]).0).collect())
}

/// What is done to a Büchi automaton before its product with another is searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preparation {
    /// It is only asked which of its states simulate which: for one of many small searches.
    Light,
    /// It is also reduced.
    Thorough,
}

/// A word that `left` accepts, under any condition, and the Büchi automaton `right` rejects.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
pub fn word_outside_buchi(
    left: &Automaton,
    right: &Automaton,
    preparation: Preparation,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let steps = SIMULATION_STEPS_PER_EDGE * (left.edge_count() + right.edge_count()) as u64;
    let prepared = if preparation == Preparation::Light && right.alphabet().is_propositional() {
        let simulation = within_steps(budget, steps, |budget| {
            forward_on_labels(right.graph(), right.graph(), budget)
        })?;
        Prepared { automaton: right.clone(), simulation }
    } else {
        Prepared::new(right, steps, budget)?
    };
    let mut letters =
        LocalLetters::new(&[left.graph(), prepared.automaton.graph()], Classes::Weakest, budget)?;
    let nba = over_labels(prepared.automaton.graph(), &mut letters, 1)?;
    let lazy = Deterministic::new(&nba, prepared.simulation.as_ref(), true, budget)?;
    Unfolding::new(lazy, letters, budget).shared_word(left.graph())
}

/// A Büchi automaton that is ready to be determinised.
pub(crate) struct Prepared {
    pub(crate) automaton: Automaton,
    pub(crate) simulation: Option<BitMatrix>,
}

impl Prepared {
    /// Reduces with the rules that add no nondeterminism, and exposes the SCCs that are weak in effect.
    pub(crate) fn new(buchi: &Automaton, steps: u64, budget: &Budget) -> Result<Self, Error> {
        let class_steps = steps.min(CLASS_STEPS + CLASS_STEPS_PER_EDGE * buchi.edge_count() as u64);
        let mut classes = match within_steps(budget, class_steps, |budget| {
            LetterClasses::for_reduction(buchi.graph(), budget)
        })? {
            Some(classes) => classes,
            None => LetterClasses::whole_labels(buchi.graph(), budget)?,
        };
        classes.set_budget(budget);
        let nba = Nba::new(buchi, &classes, 0, budget)?;
        let mut journal = Journal::new(0);
        let mut reducer = Reducer::new(nba, &mut journal, budget).allowing(steps);
        reducer.trim()?;
        reducer.apply(Rule::MoreAccepting)?;
        reducer.exhaust(&[
            Rule::Bisimulation,
            Rule::Direct(1),
            Rule::Delayed(1),
            Rule::Direct(4),
        ])?;
        let nba = reducer.into_nba();
        let automaton = nba.to_draft(buchi.graph(), &mut classes)?.into_automaton();
        let simulation = within_steps(budget, steps, |budget| match classes.is_exact() {
            true => Ok(forward(&nba, &nba, budget)?),
            false => forward_on_labels(automaton.graph(), automaton.graph(), budget),
        })?;
        Ok(Self { automaton, simulation })
    }
}

/// A Büchi automaton with the numbers of its labels as letters.
pub(crate) fn over_labels(
    graph: &Graph,
    letters: &mut LocalLetters,
    operand: usize,
) -> Result<Nba, Error> {
    let lts = letters.spell_out(graph, operand, |link| link.target);
    Ok(Nba { lts, initial: graph.initial.clone(), accepting: graph.require_accepting_states()? })
}

/// The deterministic automaton of a Büchi automaton over labels, or that of its complement.
pub(crate) struct Deterministic<'a> {
    nba: &'a Nba,
    determinizer: Determinizer<'a>,
    is_negated: bool,
}

impl<'a> Deterministic<'a> {
    pub(crate) fn new(
        nba: &'a Nba,
        simulation: Option<&'a BitMatrix>,
        is_negated: bool,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        Ok(Self { nba, determinizer: Determinizer::new(nba, simulation, budget)?, is_negated })
    }
}

impl Lazy for Deterministic<'_> {
    fn initial(&mut self) -> Result<Vec<u32>, Limit> {
        Ok(vec![self.determinizer.start(&self.nba.initial)?])
    }

    fn labels(&self, macrostate: u32, labels: &mut Vec<u32>) {
        for &state in self.determinizer.states(macrostate) {
            labels.extend(self.nba.lts.by_letter(state).map(|steps| steps[0].letter));
        }
    }

    #[inline]
    fn moves(
        &mut self,
        macrostate: u32,
        holding: &[u32],
        moves: &mut Charged<Vec<Move>>,
    ) -> Result<(), Limit> {
        let (target, priority) = self.determinizer.successor_on_any(macrostate, holding)?;
        moves.push((target, priority - u32::from(self.is_negated)))
    }

    fn is_universal(&self, macrostate: u32) -> bool {
        self.is_negated && self.determinizer.states(macrostate).is_empty()
    }
}
