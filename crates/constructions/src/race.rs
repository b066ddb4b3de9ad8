//! A race among constructions whose results may differ greatly in size.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{Automaton, Budget, Error, Reduction};
use omegakit_support::Race;

/// What is built with more than this many times the states of a finished result is not worth finishing.
const HOPELESS: usize = 8;

/// The smallest result of those `routes` that take about as little work as the quickest, or the first with
/// at most `enough` states. Each gets so many `steps` at first. `finish` makes a result of what a route has
/// built in some number of steps. There must be a route.
///
/// # Errors
/// Fails if `budget` runs out before there is a result.
pub fn smallest<R: Copy + Send + Sync>(
    routes: &[R],
    steps: u64,
    enough: usize,
    build: impl Fn(R, &Budget) -> Result<Automaton, Error> + Sync,
    finish: impl Fn(R, Automaton, u64) -> Result<Reduction, Error>,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let (mut race, build) = (Race::new(budget), &build);
    for &route in routes {
        race.enter("route", move |turn| Ok(Some((route, build(route, turn)?, turn.progress()))));
    }
    let (mut best, size) = (None::<Reduction>, |it: &Reduction| it.automaton().state_count());
    let ended = race.compare_in_rounds(steps, |(route, built, work)| {
        if best.as_ref().is_none_or(|best| built.state_count() <= HOPELESS * size(best)) {
            let result = finish(route, built, work)?;
            best = best.take().into_iter().chain([result]).min_by_key(size);
        }
        Ok(best.as_ref().is_some_and(|best| size(best) <= enough))
    });
    match (ended, best) {
        (Err(Error::Limit(limit)), Some(best)) => {
            let (mut journal, automaton) = Journal::after(best);
            journal.interrupted = Some(limit);
            journal.conclude(Ok(automaton.clone()), &automaton)
        }
        (ended, best) => ended.map(|()| best.expect("no route gives up")),
    }
}
