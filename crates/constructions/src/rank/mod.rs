//! Rank-based complementation.

mod tight;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{AsGraph, Draft, Link};
use omegakit_automata_core::{
    Acceptance, AlternatingAutomaton, AnyAutomaton, Automaton, Budget, Error, Reduction,
};
use omegakit_simulation::{self as simulation, Method};
use omegakit_support::{Charged, Meter, effort};

use crate::alternation::{Ranking, miyano_hayashi, with_buchi_acceptance, without_losing_edges};
use crate::polish::{by_simulation, unreduced};
use crate::race::smallest;
use crate::{Quotient, to_buchi};

/// A complement that uses ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RankRoute {
    /// Through an alternating automaton.
    Alternation,
    /// By tight rankings.
    Tight,
}

/// The smallest complement by any of these `routes`, of which there must be one.
///
/// # Errors
/// Fails if `budget` runs out before there is a complement.
pub fn by_ranks(
    routes: &[RankRoute],
    automaton: &AnyAutomaton,
    quotient: Quotient,
    budget: &Budget,
) -> Result<Reduction, Error> {
    // Each state saved here saves two ranks for all the others.
    let reduction =
        simulation::reduce(&to_buchi(automaton, budget)?, &simulation::Config::default(), budget)?;
    reduction.interrupted().map_or(Ok(()), Err)?;
    let buchi = reduction.automaton();
    let build = |route: RankRoute, budget: &Budget| match route {
        RankRoute::Tight => to_buchi(tight::complement(buchi, budget)?, budget),
        RankRoute::Alternation => by_alternation(buchi, quotient, budget),
    };
    let finish = |route: RankRoute, built: Automaton, steps: u64| match route {
        RankRoute::Tight if quotient != Quotient::None => {
            by_simulation(&built, effort::grant_after(steps), budget)
        }
        _ => unreduced(built),
    };
    smallest(routes, effort::CONSTRUCTION_FIRST_TURN, buchi.state_count(), build, finish, budget)
}

/// The complement by [`rank_complement`] with only the ranks that it needs, `quotient` and Miyano–Hayashi.
fn by_alternation(
    buchi: &Automaton,
    quotient: Quotient,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let ranked = ranked_dual(buchi, Ranking::PerComponent, budget)?;
    let mut alternating = without_losing_edges(ranked.graph(), budget)?;
    if quotient != Quotient::None {
        let method = if quotient == Quotient::Forward { Method::Forward } else { Method::Mediated };
        let reduction = simulation::reduce_alternating(
            &alternating,
            &simulation::Config::default().methods([method]),
            budget,
        )?;
        reduction.interrupted().map_or(Ok(()), Err)?;
        alternating = reduction.into_automaton();
    }
    miyano_hayashi(&alternating, budget)
}

/// Kupferman and Vardi's weak alternating automaton for the words that `automaton` rejects. Its
/// states are the reachable pairs of a state and a rank up to twice the number of states.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Quadratically many states, but the edges grow exponentially with the successors on one letter.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// let others = omegakit_constructions::rank_complement(&automaton, &budget)?;
/// let word = Lasso::new([], [Letter::valuation(["p0"])])?;
/// assert_ne!(others.accepts(&word)?, automaton.accepts(&word)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn rank_complement(
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    ranked_dual(&to_buchi(automaton, budget)?, Ranking::Global, budget)
}

fn ranked_dual(
    buchi: &Automaton,
    ranking: Ranking,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    let mut classes = LetterClasses::new(&[buchi.graph()], budget)?;
    let (nba, mut meter) = (Nba::new(buchi, &classes, 0, budget)?, Meter::new(budget));
    // The dual: all runs at once, and each must accept finitely often.
    let header = buchi.graph().header.blank(classes.alphabet().clone(), Acceptance::co_buchi());
    let mut dual = Draft::new(header);
    let (marked, mut steps) =
        (dual.header.intern_marks(&mut vec![0]), Charged::<Vec<_>>::new(budget));
    dual.initial = vec![dual.conjunction(&mut nba.initial.clone())];
    for state in nba.states() {
        dual.add_state(if nba.accepts_at(state) { marked } else { 0 });
        meter.tick(classes.count())?;
        for letter in 0..classes.count() as u32 {
            let all = dual.conjunction(
                &mut nba.lts.on(state, letter).iter().map(|step| step.target).collect(),
            );
            steps.push((state, Link::unlabelled(all, 0), letter))?;
        }
    }
    classes.add_links(&mut dual, steps.iter().copied())?;
    with_buchi_acceptance(dual.into_alternating().graph(), ranking, budget)
}
