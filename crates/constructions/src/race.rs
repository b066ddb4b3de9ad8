//! A race among constructions whose results may differ greatly in size.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{Automaton, Budget, Error, Limit, Reduction};
use omegakit_support::{nested, within_steps};

/// How the work that each route gets grows from round to round.
const GROWTH: u64 = 4;
/// What is built with more than this many times the states of a finished result is not worth finishing.
const HOPELESS: usize = 8;

/// The smallest result of those `routes` that take about as little work as the quickest, or the first with
/// at most `enough` states. Each gets so many `steps` at first. `finish` makes a result of what a route has
/// built in some number of steps. There must be a route.
///
/// # Errors
/// Fails if `budget` runs out before there is a result.
pub fn smallest<R: Copy + PartialEq>(
    mut routes: Vec<R>,
    mut steps: u64,
    enough: usize,
    mut build: impl FnMut(R, &Budget) -> Result<Automaton, Error>,
    finish: impl Fn(R, Automaton, u64) -> Result<Reduction, Error>,
    budget: &Budget,
) -> Result<Reduction, Error> {
    let (mut best, size) = (None::<Reduction>, |it: &Reduction| it.automaton().state_count());
    while best.is_none() {
        for route in routes.clone() {
            let counted = nested(budget);
            let built = match routes.len() {
                1 if best.is_none() => build(route, &counted).map(Some),
                _ => within_steps(&counted, steps, |budget| build(route, budget)),
            };
            let work = counted.progress();
            let most = best.as_ref().map_or(usize::MAX, |it| HOPELESS * size(it));
            let finished = built.and_then(|built| {
                let hopeful = built.filter(|it| it.state_count() <= most);
                hopeful.map(|it| finish(route, it, work)).transpose()
            });
            match (finished, best.take()) {
                (Err(Error::Limit(limit)), Some(best)) => {
                    let (mut journal, automaton) = Journal::after(best);
                    journal.interrupted = Some(limit);
                    return journal.conclude(Ok(automaton.clone()), &automaton);
                }
                (result, earlier) => {
                    let result = result?;
                    // One that fails with steps to spare lacks memory.
                    routes.retain(|&other| other != route || result.is_some() || work > steps);
                    best = earlier.into_iter().chain(result).min_by_key(size);
                }
            }
            if best.iter().any(|it| size(it) <= enough) {
                break;
            }
        }
        steps = steps.saturating_mul(GROWTH);
    }
    best.ok_or(Limit::Memory.into())
}
