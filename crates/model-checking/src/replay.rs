//! From the choices of a search to a trace, by asking the caller's space once more. Fairness is checked
//! here by its definition, not by marks.

use std::collections::BTreeSet;

use omegakit_automata_core::internal::explicit::Path;
use omegakit_automata_core::{Error, Lasso, Letter};

use crate::paths::unstable;
use crate::store::{Steps, Store, System};
use crate::{ModelCheck, StateSpace, Step, Trace};

impl<S: StateSpace> ModelCheck<'_, S> {
    /// `choices` has each state with the position of the action that is taken there. Without a cycle, its
    /// last state is already a violation, whatever follows.
    pub(crate) fn replayed(
        &self,
        store: &mut Store<'_, S>,
        choices: Path<(u32, usize)>,
        is_bad: &dyn Fn(&Lasso) -> Result<bool, Error>,
    ) -> Result<Trace<S::State, S::Action>, Error> {
        let (start, all) = (choices.prefix.len(), [&choices.prefix[..], &choices.cycle].concat());
        let (mut steps, mut enabled, mut expansion) = (Vec::new(), Vec::new(), Steps::default());
        let mut is_run = store.initial()?.contains(&all[0].0);
        for (position, &(state, choice)) in all.iter().enumerate() {
            store.expand(state, false, &mut expansion)?;
            let next = all.get(position + 1).or(all.get(start)).map(|it| it.0);
            is_run &= next.is_none_or(|next| expansion.targets.get(choice) == Some(&next));
            let (actions, state) = (store.actions(state), store.states[state as usize].clone());
            let holding = self.propositions.iter().filter(|(_, holds)| holds(&state));
            steps.push(Step {
                letter: Letter::valuation(holding.map(|it| &it.0)),
                action: next.and(actions.get(choice).cloned()),
                state,
            });
            enabled.extend((position >= start).then(|| actions.to_vec()));
        }
        let cycle = steps.split_off(start);
        let trace = Trace { prefix: steps, cycle };
        if !is_run {
            return Err(unstable());
        } else if !self.is_fair(&trace.cycle, &enabled) || !is_bad(&trace.word())? {
            return Err(Error::Internal("the trace that was found is no fair violation".into()));
        }
        Ok(trace)
    }

    /// `enabled` has the actions of each state of `cycle`.
    fn is_fair(&self, cycle: &[Step<S::State, S::Action>], enabled: &[Vec<S::Action>]) -> bool {
        self.fairness.iter().all(|group| {
            let taken = BTreeSet::from_iter(
                cycle.iter().filter_map(|step| (group.owner)(step.action.as_ref()?)),
            );
            let able = enabled
                .iter()
                .map(|actions| BTreeSet::from_iter(actions.iter().filter_map(&group.owner)));
            let owed =
                able.reduce(|all, next| if group.is_strong { &all | &next } else { &all & &next });
            owed.is_none_or(|owed| owed.is_subset(&taken))
        })
    }
}
