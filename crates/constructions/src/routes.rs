//! The constructions that lead to a deterministic automaton or a complement, and the race among them.

use omegakit_automata_core::{
    AnyAutomaton, Automaton, Budget, Error, Reduction, is_deterministic, trim,
};
use omegakit_dpa_reduce as parity;
use omegakit_support::{effort, nested};

use crate::conditions::by_cycle_decomposition;
use crate::determinize::{Prepared, safra};
use crate::ncsb;
use crate::parts::Parts;
use crate::polish::by_parity_methods;
use crate::race::smallest;

/// A construction on a Büchi automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Safra's construction on the whole automaton.
    Safra,
    /// The same on each accepting SCC, and the product of the reduced results.
    BySccs,
    /// A nondeterministic complement, if each accepting SCC is weak or deterministic.
    Ncsb,
}

/// A reduced deterministic parity automaton. One that is such already keeps its convention.
///
/// # Errors
/// Fails if `budget` runs out before there is a deterministic automaton.
pub fn determinized(automaton: &AnyAutomaton, budget: &Budget) -> Result<Reduction, Error> {
    let counted = nested(budget);
    let deterministic = match automaton {
        AnyAutomaton::Nondeterministic(plain) if parity::applies_to(plain, budget)? => {
            return parity::reduce(plain, &parity::Config::default(), budget);
        }
        AnyAutomaton::Nondeterministic(plain) if is_deterministic(plain, budget)? => {
            by_cycle_decomposition(trim(plain, &counted)?.automaton(), &counted)?
        }
        other => {
            let finish =
                |_, result, steps| by_parity_methods(&result, effort::grant_after(steps), budget);
            return race(other, &[Route::Safra, Route::BySccs], finish, budget);
        }
    };
    by_parity_methods(&deterministic, effort::grant_after(counted.progress()), budget)
}

/// The [`smallest`] result of those `routes` that apply.
pub(crate) fn race(
    automaton: &AnyAutomaton,
    routes: &[Route],
    finish: impl Fn(Route, Automaton, u64) -> Result<Reduction, Error>,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let preparation = nested(budget);
    let prepared = Prepared::for_construction(automaton.clone(), &preparation)?;
    let parts = Parts::new(&prepared.automaton, budget)?;
    let mut open = routes.to_vec();
    open.retain(|route| match route {
        Route::Safra => true,
        Route::BySccs => parts.count() > 1,
        Route::Ncsb => parts.are_deterministic_or_weak(),
    });
    if open.is_empty() {
        return Err(Error::Unsupported(format!("none of {routes:?} applies")));
    }
    let build = |route: Route, budget: &Budget| match route {
        Route::Safra => safra(&prepared, budget),
        Route::BySccs => parts.determinize(budget),
        Route::Ncsb => ncsb::complement(&prepared, &parts, budget),
    };
    let finish = |route, built, steps| finish(route, built, steps + preparation.progress());
    // There is little hope of ending far below the size of the input.
    let enough = prepared.automaton.state_count();
    let steps = effort::CONSTRUCTION_FIRST_TURN.max(preparation.progress());
    smallest(&open, steps, enough, build, finish, budget)
}
