//! A state space as an automaton.

use omegakit_automata_core::internal::{self, Draft, Header};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error, StateId};
use omegakit_support::bits;

use crate::store::{Steps, Store, System};
use crate::{CheckError, ModelCheck, StateSpace};

/// An automaton for the fair runs of a state space, with the caller's state behind each of its own.
#[derive(Clone, Debug)]
pub struct Export<S> {
    automaton: Automaton,
    states: Vec<S>,
}

impl<S> Export<S> {
    /// Each edge is labelled with the valuation of its source, and fairness is its condition.
    #[must_use]
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The caller's state behind one of the automaton.
    #[must_use]
    pub fn state(&self, state: StateId) -> Option<&S> {
        self.states.get(state.index())
    }
}

impl<S: StateSpace> ModelCheck<'_, S> {
    /// The whole reachable space as an automaton over all propositions, so that reduction, inclusion and
    /// simulation apply to it.
    ///
    /// # Errors
    /// Fails if the space does, or if `budget` runs out.
    pub fn export(&self, budget: &Budget) -> Result<Export<S::State>, CheckError<S::Error>> {
        let alphabet = Alphabet::propositions(self.propositions.iter().map(|it| &it.0))?;
        let mut store = Store::new(self, alphabet.names(), budget)?;
        let acceptance =
            internal::acceptance(store.fairness.sets, store.fairness.condition.clone());
        let header = Header {
            marks_on_edges: !self.fairness.is_empty(),
            ..Header::new(alphabet, acceptance)
        };
        let automaton =
            explore(&mut store, header, budget).map_err(|error| store.explain(error))?;
        Ok(Export { automaton, states: store.states.into_inner() })
    }
}

/// The store and the draft both number the states in the order in which they meet them.
fn explore(system: &mut dyn System, header: Header, budget: &Budget) -> Result<Automaton, Error> {
    let (mut steps, mut holding, mut failure) = (Steps::default(), Vec::new(), None);
    let explored = Draft::explore(header, system.initial()?, budget, |state, next| {
        system.expand(state, true, &mut steps).map_err(|error| {
            failure = Some(error);
            omegakit_automata_core::Limit::Cancelled
        })?;
        system.report(state as usize + 1);
        system.valuation(state, &mut holding);
        let (count, labels) = (next.header.alphabet.names().len() as u32, &mut next.header.labels);
        let literals =
            Vec::from_iter((0..count).map(|it| labels.literal(it, bits::contains(&holding, it))));
        let (label, width) = (labels.and(&literals), steps.shared.len());
        steps.targets.iter().enumerate().try_for_each(|(action, &target)| {
            let words = steps.own[action * width..]
                .iter()
                .zip(&steps.shared)
                .map(|(own, shared)| own | shared);
            let marks = next.header.intern_marks(&mut bits::members_of(words).collect());
            next.add_link(label, target, marks)
        })
    });
    let (draft, _) = explored.map_err(|limit| failure.unwrap_or(limit.into()))?;
    Ok(rejecting_dead_ends(draft).into_automaton())
}

/// A state without edges is a deadlock that the caller chose to ignore. If every run accepted, a check
/// against a formula would ask about it again, so then a Büchi condition leaves it out.
fn rejecting_dead_ends(mut draft: Draft) -> Draft {
    let mut is_live = vec![false; draft.state_count()];
    draft.links.iter().for_each(|&(source, _)| is_live[source as usize] = true);
    if draft.header.acceptance.sets() == 0 && is_live.contains(&false) {
        draft.header.acceptance = Acceptance::buchi();
        let marked = draft.header.intern_marks(&mut vec![0]);
        draft.state_marks = is_live.into_iter().map(|it| if it { marked } else { 0 }).collect();
    }
    draft
}
