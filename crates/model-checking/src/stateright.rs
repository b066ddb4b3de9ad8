//! The models of the crate `stateright`.

use std::convert::Infallible;
use std::hash::Hash;

use stateright::Model;

use crate::{ModelCheck, StateSpace};

/// A [`stateright::Model`] as a state space. Needs the feature `stateright`.
///
/// States outside the model's boundary are left out. One that has only such successors is a deadlock; see
/// [`ModelCheck::ignore_deadlocks`].
#[derive(Debug)]
pub struct Stateright<'a, M>(&'a M);

impl<M: Model<State: Clone + Eq + Hash, Action: Clone>> StateSpace for Stateright<'_, M> {
    type State = M::State;
    type Action = M::Action;
    type Error = Infallible;

    fn initial(&self, out: &mut Vec<M::State>) -> Result<(), Infallible> {
        out.extend(self.0.init_states().into_iter().filter(|state| self.0.within_boundary(state)));
        Ok(())
    }

    fn successors(
        &self,
        state: &M::State,
        out: &mut Vec<(M::Action, M::State)>,
    ) -> Result<(), Infallible> {
        let mut actions = Vec::new();
        self.0.actions(state, &mut actions);
        let steps = actions
            .into_iter()
            .filter_map(|action| Some((action.clone(), self.0.next_state(state, action)?)));
        out.extend(steps.filter(|(_, next)| self.0.within_boundary(next)));
        Ok(())
    }
}

impl<'a, M: Model<State: Clone + Eq + Hash, Action: Clone>> ModelCheck<'a, Stateright<'a, M>> {
    /// A check of a stateright model. The condition of each of its properties is a proposition, under the
    /// name of that property.
    pub fn of_stateright(model: &'a M) -> Self {
        model.properties().into_iter().fold(Self::new(Stateright(model)), |check, property| {
            let holds = property.condition;
            check.proposition(property.name, move |state| holds(model, state))
        })
    }
}
