//! A state space with its propositions and its fairness, and the checks on it.

use std::fmt;

use omegakit_automata_core::internal::explicit::Path;
use omegakit_automata_core::{Alphabet, Automaton, Budget, Error, Lasso};
use omegakit_logic::internal::Pool;
use omegakit_ltl::Formula;
use omegakit_support::{effort, within_steps};

use crate::couvreur::accepting_lasso;
use crate::fairness::Group;
use crate::paths::{Arc, unstable};
use crate::product::Product;
use crate::scout::{ExpandAll, expand_all};
use crate::store::{Store, System};
use crate::watcher::Watcher;
use crate::{CheckError, Outcome, Progress, StateSpace};

/// A space with at most this many states in its product is built in full, which gives the shortest traces.
const FIRST_BALL: usize = 1 << 11;

pub(crate) type Test<'a, T> = Box<dyn Fn(&T) -> bool + 'a>;
type Size<'a, T> = Box<dyn Fn(&T) -> usize + 'a>;
type Checked<S> = Result<
    Outcome<<S as StateSpace>::State, <S as StateSpace>::Action>,
    CheckError<<S as StateSpace>::Error>,
>;

/// A state space with its propositions and its fairness, ready for any number of checks.
///
/// A state without successors repeats for ever, unless [`ignore_deadlocks`](Self::ignore_deadlocks) says
/// otherwise.
pub struct ModelCheck<'a, S: StateSpace> {
    pub(crate) space: S,
    pub(crate) propositions: Vec<(String, Test<'a, S::State>)>,
    pub(crate) fairness: Vec<Group<'a, S::Action>>,
    pub(crate) ignores_deadlocks: bool,
    pub(crate) heap_size: Option<Size<'a, S::State>>,
    pub(crate) on_progress: Option<Box<dyn Fn(Progress) + 'a>>,
    pub(crate) expand_all: Option<ExpandAll<S>>,
    first_ball: usize,
    is_lazy: bool,
}

impl<'a, S: StateSpace> ModelCheck<'a, S> {
    /// Takes a space, or a reference to one.
    pub fn new(space: S) -> Self {
        Self {
            space,
            propositions: Vec::new(),
            fairness: Vec::new(),
            ignores_deadlocks: false,
            heap_size: None,
            on_progress: None,
            expand_all: None,
            first_ball: FIRST_BALL,
            is_lazy: false,
        }
    }

    /// Defines a proposition, by the states in which it holds. It replaces an earlier one of that name.
    #[must_use]
    pub fn proposition(mut self, name: &str, holds: impl Fn(&S::State) -> bool + 'a) -> Self {
        self.propositions.retain(|(other, _)| other != name);
        self.propositions.push((name.to_owned(), Box::new(holds)));
        self
    }

    /// Only those runs count in which, if some action of this kind is always enabled from some point on,
    /// such actions are taken infinitely often.
    #[must_use]
    pub fn weakly_fair(self, name: &str, is_of_kind: impl Fn(&S::Action) -> bool + 'a) -> Self {
        self.weakly_fair_each(name, 1, move |action| is_of_kind(action).then_some(0))
    }

    /// Only those runs count in which, if some action of this kind is enabled infinitely often, such
    /// actions are taken infinitely often.
    #[must_use]
    pub fn strongly_fair(self, name: &str, is_of_kind: impl Fn(&S::Action) -> bool + 'a) -> Self {
        self.strongly_fair_each(name, 1, move |action| is_of_kind(action).then_some(0))
    }

    /// [`weakly_fair`](Self::weakly_fair) for each of so many `processes`, at the cost of one. `owner` gives
    /// the number of the process that an action belongs to, if any.
    #[must_use]
    pub fn weakly_fair_each(
        mut self,
        name: &str,
        processes: usize,
        owner: impl Fn(&S::Action) -> Option<usize> + 'a,
    ) -> Self {
        self.fairness.push(Group {
            name: name.to_owned(),
            is_strong: false,
            processes,
            owner: Box::new(owner),
        });
        self
    }

    /// The same for [`strongly_fair`](Self::strongly_fair).
    #[must_use]
    pub fn strongly_fair_each(
        mut self,
        name: &str,
        processes: usize,
        owner: impl Fn(&S::Action) -> Option<usize> + 'a,
    ) -> Self {
        self.fairness.push(Group {
            name: name.to_owned(),
            is_strong: true,
            processes,
            owner: Box::new(owner),
        });
        self
    }

    /// Lets no run count that reaches a state without successors. A violation is then always a lasso.
    #[must_use]
    pub fn ignore_deadlocks(mut self, ignores: bool) -> Self {
        self.ignores_deadlocks = ignores;
        self
    }

    /// Tells the budget how many bytes a state owns on the heap. Without this, only its own size counts.
    #[must_use]
    pub fn heap_size(mut self, bytes: impl Fn(&S::State) -> usize + 'a) -> Self {
        self.heap_size = Some(Box::new(bytes));
        self
    }

    /// Calls `callback` every few thousand states. It may cancel the budget.
    #[must_use]
    pub fn on_progress(mut self, callback: impl Fn(Progress) + 'a) -> Self {
        self.on_progress = Some(Box::new(callback));
        self
    }

    /// Lets a check compute successors on all the threads of its budget, with the same outcome as on one.
    ///
    /// The threads explore ahead of the search and store the steps that they find, which takes 4 bytes and an
    /// action for each. Successors and propositions may be asked of reachable states that the search would not need.
    /// Propositions, tests for fairness and the callback stay on the calling thread. It pays only if successors are costly.
    #[must_use]
    pub fn parallel(mut self) -> Self
    where
        S: Sync,
        S::State: Send + Sync,
        S::Action: Send,
    {
        self.expand_all = Some(expand_all);
        self
    }

    /// Whether every fair run satisfies `formula`. It stops at the first violation, and for a safety
    /// property that is a shortest one.
    ///
    /// # Errors
    /// Fails if the space does, if the formula has a proposition that is not defined, or if `budget` runs out.
    ///
    /// # Complexity
    /// Linear in the space, and exponential in the formula. Each strongly fair process may add a pass over
    /// an SCC.
    pub fn check(&self, formula: &Formula, budget: &Budget) -> Checked<S> {
        let mut store = Store::new(self, formula.propositions(), budget)?.scouting();
        let (mut pool, root) = Pool::of(&!formula.clone(), budget)?;
        let watcher = Watcher::of_formula(&mut pool, root, self.is_lazy, budget)?;
        self.run(&mut store, watcher, &|word| Ok(!formula.holds_within(word, budget)?), budget)
            .map_err(|error| store.explain(error))
    }

    /// Whether `bad`, an automaton over the propositions with any acceptance, accepts no fair run.
    ///
    /// # Errors
    /// As for [`check`](Self::check), and if `bad` has named letters.
    pub fn check_never(&self, bad: &Automaton, budget: &Budget) -> Checked<S> {
        omegakit_automata_core::internal::AsGraph::graph(bad).require_infinite("model checking")?;
        Alphabet::propositions([""; 0])?.union(bad.alphabet())?;
        let mut store = Store::new(self, bad.alphabet().names(), budget)?.scouting();
        let watcher = Watcher::of_automaton(bad.clone(), budget)?;
        self.run(&mut store, watcher, &|word| bad.accepts(word), budget)
            .map_err(|error| store.explain(error))
    }

    pub(crate) fn test_of(&self, name: &str) -> Result<&Test<'a, S::State>, Error> {
        self.propositions.iter().find(|(other, _)| other == name).map(|it| &it.1).ok_or_else(|| {
            let defined = Vec::from_iter(self.propositions.iter().map(|it| &it.0));
            Error::Invalid(format!(
                "the proposition {name:?} is not defined; these are: {defined:?}"
            ))
        })
    }

    fn run(
        &self,
        store: &mut Store<'_, S>,
        watcher: Watcher<'_>,
        is_bad: &dyn Fn(&Lasso) -> Result<bool, Error>,
        budget: &Budget,
    ) -> Result<Outcome<S::State, S::Action>, Error> {
        let (fair, sets) = (store.fairness.condition.clone(), store.fairness.sets);
        // Every path goes on to a fair run, unless it may end in a deadlock that does not count.
        let is_safety = watcher.is_terminal() && !self.ignores_deadlocks;
        let mut product =
            Product::new(store, watcher, &fair, if is_safety { 0 } else { sets }, budget);
        let found = if is_safety {
            let starts = product.initial()?;
            let is_doomed = |product: &Product<'_>, edge| {
                product.watcher.is_universal(product.target(edge).watcher)
            };
            product
                .shortest(&starts, &|_, _| true, &is_doomed)?
                .map(|prefix| Path { prefix, cycle: Vec::new() })
        } else {
            accepting_lasso(&mut product, self.first_ball)?
        };
        let Some(found) = found else {
            let explored = store.progress;
            let any_run = |budget: &Budget| {
                let mut product =
                    Product::new(store, Watcher::of_everything(budget)?, &fair, sets, budget);
                accepting_lasso(&mut product, self.first_ball)
            };
            let is_vacuous = match self.ignores_deadlocks {
                true => {
                    within_steps(budget, effort::VACUITY.of(explored.states), any_run)?
                        == Some(None)
                }
                false => store.initial()?.is_empty(),
            };
            return Ok(Outcome { counterexample: None, is_vacuous, explored });
        };
        let mut choice = |(node, edge): Arc| {
            product.expand(node)?;
            Ok((node.state, product.action_of(edge).ok_or_else(unstable)?))
        };
        let [prefix, cycle] = [found.prefix, found.cycle]
            .map(|it| it.into_iter().map(&mut choice).collect::<Result<_, Error>>());
        let trace =
            self.replayed(store, Path { prefix: prefix?, cycle: cycle? }.shortened(), is_bad)?;
        Ok(Outcome { counterexample: Some(trace), is_vacuous: false, explored: store.progress })
    }
}

impl<S: StateSpace<State: fmt::Debug, Action: fmt::Debug>> ModelCheck<'_, S> {
    /// What [`assert_ltl!`](crate::assert_ltl) does.
    #[doc(hidden)]
    #[track_caller]
    pub fn assert(&self, text: &str, budget: &Budget) {
        let syntax =
            omegakit_ltl::Syntax::default().names(self.propositions.iter().map(|it| &it.0));
        let outcome = omegakit_ltl::parse(text, &syntax, budget)
            .map_err(CheckError::Check)
            .and_then(|formula| self.check(&formula, budget));
        match outcome {
            Err(error) => panic!("`{text}` could not be checked: {error}"),
            Ok(Outcome { counterexample: Some(trace), .. }) => {
                panic!("`{text}` is violated:\n{trace}")
            }
            Ok(outcome) => {
                assert!(!outcome.is_vacuous, "`{text}` holds only because there is no fair run")
            }
        }
    }
}

impl<S: StateSpace> fmt::Debug for ModelCheck<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModelCheck")
            .field("propositions", &Vec::from_iter(self.propositions.iter().map(|it| &it.0)))
            .field("fairness", &Vec::from_iter(self.fairness.iter().map(|it| &it.name)))
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
