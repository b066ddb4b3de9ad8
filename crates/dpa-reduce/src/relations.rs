//! The relations behind the methods, for users.

use omegakit_automata_core::internal::{self};
use omegakit_automata_core::{Automaton, Budget, Error, Relation, StateId};
use omegakit_support::Partition;

use crate::dpa::Dpa;
use crate::translation::{Translation, require_deterministic_parity};
use crate::{delayed, language, moore, path_refinement};

/// An equivalence on the states of a deterministic parity automaton. Each implies `Language`.
///
/// A missing edge counts as one to a rejecting sink. Priorities are counted as in "parity min
/// even", to which other conventions are translated from their most significant priority on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The same words are accepted.
    Language,
    /// On every word, the priorities differ finitely often.
    PriorityAlmost,
    /// On every word, the priorities are the same.
    Moore,
    /// Each state simulates the other with delay.
    Delayed,
    /// `Moore`, after the priorities that cannot recur have been adjusted.
    IteratedMoore,
    /// Within the language class of this state: every return to the class meets the same least
    /// priority. Other states are alone in their classes.
    PathRefinement(StateId),
    /// The same language and priority, and `Moore` up to that priority. With priorities on edges, a
    /// state has the highest of those that enter it.
    ThresholdMoore,
    /// The same language, and `Moore` up to this priority; with `None`, just the same language.
    LabelledSccFilter(Option<u32>),
}

/// A partition of the states of an automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equivalence(Partition);

impl Equivalence {
    /// The number of classes.
    #[must_use]
    pub fn class_count(&self) -> usize {
        self.0.count
    }

    /// The class of `state`. Classes are numbered from 0 in the order of their first states.
    ///
    /// # Panics
    /// Panics if there is no such state.
    #[must_use]
    pub fn class_of(&self, state: StateId) -> usize {
        self.0.block[state.index()] as usize
    }

    /// Whether the two states are in one class. States that do not exist are in none.
    #[must_use]
    pub fn contains(&self, left: StateId, right: StateId) -> bool {
        self.0
            .block
            .get(left.index())
            .is_some_and(|class| Some(class) == self.0.block.get(right.index()))
    }
}

fn completed(automaton: &Automaton, budget: &Budget) -> Result<Dpa, Error> {
    Ok(Translation::new(automaton, require_deterministic_parity(automaton, budget)?, true, budget)?
        .1)
}

/// The equivalence of a kind on all states, reachable or not.
///
/// # Errors
/// Fails if `budget` runs out, the automaton is not a deterministic parity automaton, or `kind`
/// names a state that does not exist.
///
/// # Complexity
/// O(n log n) in the states for `Moore` and `Delayed`; quadratic at worst for the others.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// # use omegakit_dpa_reduce::{Kind, state_equivalence};
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(20, 1), &budget)?;
/// let [language, moore] = [Kind::Language, Kind::Moore].map(|kind| state_equivalence(kind, &automaton, &budget));
/// assert!(language?.class_count() <= moore?.class_count());
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn state_equivalence(
    kind: Kind,
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Equivalence, Error> {
    let mut dpa = completed(automaton, budget)?;
    let partition = match kind {
        Kind::Language => language::language(&dpa, budget)?,
        Kind::PriorityAlmost => language::priority_almost(&dpa, budget)?,
        Kind::Moore => moore::moore(&dpa, budget)?,
        Kind::Delayed => {
            moore::by_outputs(&dpa, &delayed::unavoidable_priorities(&dpa, budget)?, None, budget)?
        }
        Kind::IteratedMoore => moore::iterated(&mut dpa, budget)?,
        Kind::PathRefinement(state) if state.index() >= automaton.state_count() => {
            return Err(Error::Invalid(format!("state {state} does not exist")));
        }
        Kind::PathRefinement(state) => around(&dpa, state, budget)?,
        Kind::ThresholdMoore => threshold_moore(&dpa, budget)?,
        Kind::LabelledSccFilter(threshold) => moore::up_to(
            &dpa,
            threshold.map(|bound| bound.min(u32::MAX - 1)),
            &language::language(&dpa, budget)?,
            budget,
        )?,
    };
    Ok(Equivalence(Partition::by_key(&partition.block[..automaton.state_count()])))
}

fn around(dpa: &Dpa, state: StateId, budget: &Budget) -> Result<Partition, Error> {
    let language = language::language(dpa, budget)?;
    let members = &language.members()[language.block[state.index()]];
    let regions = path_refinement::class_components(dpa, &language, budget)?;
    let blocks =
        path_refinement::refine(dpa, &language, &regions, members, dpa.is_state_based, budget)?;
    Ok(Partition::by_key(dpa.states().map(|state| {
        members.binary_search(&state).map(|place| blocks.block[place]).map_err(|_| state)
    })))
}

fn threshold_moore(dpa: &Dpa, budget: &Budget) -> Result<Partition, Error> {
    let mut own: Vec<u32> = dpa
        .states()
        .map(|state| if dpa.is_state_based { dpa.priority(state) } else { dpa.lowest })
        .collect();
    for step in dpa.transitions().filter(|_| !dpa.is_state_based) {
        own[step.target as usize] = own[step.target as usize].max(step.priority);
    }
    let (language, mut thresholds, mut blocks) =
        (language::language(dpa, budget)?, own.clone(), vec![0; own.len()]);
    omegakit_support::sort_unique(&mut thresholds);
    for threshold in thresholds {
        let classes = moore::up_to(dpa, Some(threshold), &language, budget)?;
        (0..own.len())
            .filter(|&state| own[state] == threshold)
            .for_each(|state| blocks[state] = classes.block[state]);
    }
    Ok(Partition::by_key(own.into_iter().zip(blocks)))
}

/// The pairs `(p, q)` such that, on every word, each priority that favours `p` is followed by one at
/// least as low that is odd in the run of `p` or even in that of `q`. Then `q` accepts all that `p` does.
///
/// # Errors
/// Fails if `budget` runs out, or the automaton is not a deterministic parity automaton.
///
/// # Complexity
/// The square of the states, times priorities and letters.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(5, 1), &budget)?;
/// let relation = omegakit_dpa_reduce::delayed_simulation(&automaton, &budget)?;
/// assert!(automaton.states().all(|state| relation.contains(state, state)));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn delayed_simulation(automaton: &Automaton, budget: &Budget) -> Result<Relation, Error> {
    Ok(internal::relation(delayed::preorder(
        &completed(automaton, budget)?,
        automaton.state_count(),
        false,
        budget,
    )?))
}

/// Like [`delayed_simulation`], but obligations lapse whenever a run changes its SCC.
///
/// It implies language inclusion, but it is not transitive, and merging by it is unsound.
///
/// # Errors
/// As for [`delayed_simulation`].
///
/// # Complexity
/// That of [`delayed_simulation`].
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_dpa_reduce::*;
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(5, 1), &budget)?;
/// let plain = delayed_simulation(&automaton, &budget)?;
/// assert!(plain.is_subset(&delayed_simulation_with_resets(&automaton, &budget)?));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn delayed_simulation_with_resets(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Relation, Error> {
    Ok(internal::relation(delayed::preorder(
        &completed(automaton, budget)?,
        automaton.state_count(),
        true,
        budget,
    )?))
}
