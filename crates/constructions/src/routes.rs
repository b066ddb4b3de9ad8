//! The constructions that lead to a deterministic automaton or a complement, and the race among them.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::support::{nested, within_steps};
use omegakit_automata_core::{
    AnyAutomaton, Automaton, Budget, Error, Limit, Reduction, is_deterministic, trim,
};
use omegakit_dpa_reduce as parity;

use crate::conditions::by_cycle_decomposition;
use crate::determinize::{Prepared, safra};
use crate::ncsb;
use crate::parts::Parts;
use crate::polish::{by_parity_methods, grant_after};

/// The work that each route gets in the first round, and how that grows from round to round.
const FIRST_STEPS: u64 = 1 << 21;
const GROWTH: u64 = 4;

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
            let finish = |_, result, steps| by_parity_methods(&result, grant_after(steps), budget);
            return race(other, &[Route::Safra, Route::BySccs], finish, budget);
        }
    };
    by_parity_methods(&deterministic, grant_after(counted.progress()), budget)
}

/// The smallest result of those `routes` that take about as little work as the quickest. `finish` makes a
/// result of what a route has built in so many steps.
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
    let (mut steps, mut best) = (FIRST_STEPS.max(preparation.progress()), None::<Reduction>);
    while best.is_none() {
        for route in open.clone() {
            let counted = nested(budget);
            let built = match open.len() {
                1 if best.is_none() => build(route, &counted).map(Some),
                _ => within_steps(&counted, steps, |budget| build(route, budget)),
            };
            let work = counted.progress();
            let result = built.and_then(|built| {
                built.map(|it| finish(route, it, work + preparation.progress())).transpose()
            });
            match (result, best.take()) {
                (Err(Error::Limit(limit)), Some(best)) => return interrupted(best, limit),
                (Err(error), _) => return Err(error),
                (Ok(None), earlier) => {
                    // With steps to spare, it was memory that it lacked.
                    open.retain(|&other| other != route || work > steps);
                    best = earlier;
                }
                (Ok(Some(result)), earlier) => {
                    let size = |it: &Reduction| it.automaton().state_count();
                    best = earlier.into_iter().chain([result]).min_by_key(size);
                    // There is little hope of ending far below the size of the input.
                    if best.iter().any(|it| size(it) <= prepared.automaton.state_count()) {
                        break;
                    }
                }
            }
        }
        steps = steps.saturating_mul(GROWTH);
    }
    best.ok_or(Limit::Memory.into())
}

fn interrupted(best: Reduction, limit: Limit) -> Result<Reduction, Error> {
    let (mut journal, automaton) = Journal::after(best);
    journal.interrupted = Some(limit);
    journal.conclude(Ok(automaton.clone()), &automaton)
}
