//! Deterministic parity automata for any automaton.

use std::ops::Range;

use omegakit_automata_core::internal::explicit::{Nba, compressed_priorities};
use omegakit_automata_core::internal::letters::{Classes, LetterClasses, LocalLetters};
use omegakit_automata_core::internal::{AsGraph, Graph, Header, Journal};
use omegakit_automata_core::{
    Acceptance, AnyAutomaton, Automaton, Budget, Error, Lasso, Limit, Parity, limits,
};
use omegakit_simulation::internal::{Reducer, Rule, forward, forward_on_labels};
use omegakit_support::{
    BitMatrix, Charged, Interner, Numbering, Partition, effort, sort_unique, within_steps,
};

use crate::lazy::{Lazy, Move, Unfolding};
use crate::safra::{Determinizer, QUIET};
use crate::to_buchi;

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
    let automaton = automaton.into();
    automaton.graph().require_infinite("parity acceptance")?;
    safra(&Prepared::for_construction(automaton, budget)?, budget)
}

pub(crate) fn safra(prepared: &Prepared, budget: &Budget) -> Result<Automaton, Error> {
    let graph = prepared.automaton.graph();
    let mut letters = LocalLetters::new(&[graph], Classes::All, budget)?;
    let nba = over_labels(graph, &mut letters, 0)?;
    let mut lazy = Deterministic::new(&nba, prepared, false, budget)?;
    lazy.determinizer.count_on_leaving();
    let header = graph.header.blank(graph.header.alphabet.clone(), Acceptance::all());
    // Until all priorities are known, the marks of an edge are the number of its priority.
    let mut priorities = Numbering::default();
    priorities.number(QUIET);
    let (mut draft, ..) = Unfolding::new(lazy, letters, budget)
        .into_draft(header, |lazy, (target, priority), _| {
            (!lazy.is_sink(target)).then(|| priorities.number(priority))
        })?;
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
    let steps = effort::SIMULATION_BEFORE_PRODUCT.of(left.edge_count() + right.edge_count());
    let prepared = if preparation == Preparation::Light && right.alphabet().is_propositional() {
        let simulation = within_steps(budget, steps, |budget| {
            forward_on_labels(right.graph(), right.graph(), budget)
        })?;
        Prepared { automaton: right.clone(), simulation, twins: Vec::new() }
    } else {
        Prepared::new(right, steps, budget)?
    };
    let mut letters =
        LocalLetters::new(&[left.graph(), prepared.automaton.graph()], Classes::Weakest, budget)?;
    let nba = over_labels(prepared.automaton.graph(), &mut letters, 1)?;
    let lazy = Deterministic::new(&nba, &prepared, true, budget)?;
    Unfolding::new(lazy, letters, budget).shared_word(left.graph())
}

/// A Büchi automaton that is ready to be determinised.
pub(crate) struct Prepared {
    pub(crate) automaton: Automaton,
    /// Which states can follow which, whether or not the two accept themselves.
    pub(crate) simulation: Option<BitMatrix>,
    /// For each state, the first one of its SCC with the same edges. Empty if there are no such twins.
    twins: Vec<u32>,
}

impl Prepared {
    pub(crate) fn for_construction(
        automaton: AnyAutomaton,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let buchi = to_buchi(automaton, budget)?;
        let steps = effort::SIMULATION_BEFORE_DETERMINISATION.of(buchi.edge_count());
        Self::new(&buchi, steps, budget)
    }

    /// Reduces with the rules that add no nondeterminism, and exposes the SCCs that are weak in effect.
    pub(crate) fn new(buchi: &Automaton, steps: u64, budget: &Budget) -> Result<Self, Error> {
        let class_steps = steps.min(effort::CLASSES_BEFORE_DETERMINISATION.of(buchi.edge_count()));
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
        let mut simulation = within_steps(budget, steps, |budget| match classes.is_exact() {
            true => Ok(forward(&nba, &nba, budget)?),
            false => forward_on_labels(automaton.graph(), automaton.graph(), budget),
        })?;
        let twins = twins(&nba, budget)?;
        if let Some(simulation) = simulation.as_mut().filter(|_| !twins.is_empty()) {
            for (one, other) in simulation.copy(budget)?.pairs() {
                simulation.insert(twins[one as usize], twins[other as usize]);
            }
        }
        Ok(Self { automaton, simulation, twins })
    }
}

/// Moving marks from edges to states makes copies of a state that differ only in whether they accept.
fn twins(nba: &Nba, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let components = nba.lts.components(budget)?;
    let alike = Partition::by_key(components.of.iter().zip(nba.lts.steps.rows()));
    let members = alike.members();
    let firsts = alike.block.iter().map(|&block| members[block][0]);
    Ok(if alike.is_discrete() { Vec::new() } else { firsts.collect() })
}

/// A Büchi automaton with the numbers of its labels as letters.
///
/// # Errors
/// Fails under any other condition.
pub fn over_labels(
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
        prepared: &'a Prepared,
        is_negated: bool,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let determinizer = Determinizer::new(nba, prepared.simulation.as_ref(), budget)?;
        Ok(Self { nba, determinizer: determinizer.with_twins(&prepared.twins), is_negated })
    }
}

impl Lazy for Deterministic<'_> {
    fn initial(&mut self) -> Result<Vec<u32>, Limit> {
        Ok(vec![self.determinizer.start(&self.nba.initial)?])
    }

    fn labels(&self, macrostate: u32, labels: &mut Vec<u32>) {
        for &state in self.determinizer.states(macrostate) {
            labels.extend(self.nba.lts.letters_of(state));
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
        self.is_negated && self.is_sink(macrostate)
    }

    fn upcoming(&self, macrostate: u32) -> Range<u32> {
        macrostate + 1..self.determinizer.count() as u32
    }

    fn is_sink(&self, macrostate: u32) -> bool {
        self.determinizer.states(macrostate).is_empty()
    }

    fn foresee(&mut self, calls: &[(u32, &[u32])]) -> Result<(), Limit> {
        self.determinizer.foresee(calls)
    }
}
