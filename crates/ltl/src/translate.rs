//! From a formula to an automaton of any shape.

use crate::internal::{generalized_buchi, parity, reduced_generalized_buchi};
use omegakit_automata_core::internal::has_fewest_states;
use omegakit_automata_core::{Automaton, Budget, Error, is_deterministic};
use omegakit_constructions::internal::{
    by_simulation, by_zones, determinized, limit_deterministic, marks_on_edges,
};
use omegakit_constructions::to_buchi;
use omegakit_dpa_reduce as parity;
use omegakit_logic::Formula;
use omegakit_logic::internal::{Id, Pool};
use omegakit_support::{effort, nested, within_steps};

use omegakit_constructions::shape::{Condition, Effort, Marks, Shape, reshape};

/// Makes another automaton for the language of the best so far, unless that has no hope.
type Detour<'a> = dyn FnMut(&Automaton, &Budget) -> Result<Option<Automaton>, Error> + 'a;

/// An automaton of this `shape` for the words that satisfy `formula`, over its propositions.
///
/// Unless the shape says otherwise, the marks are on edges, and the condition is generalised Büchi, or
/// parity for a deterministic automaton.
///
/// # Errors
/// Fails if `budget` runs out, there are more propositions than the limit, or no automaton of the shape
/// has the language, which is [`Error::NoDeterministicBuchi`].
///
/// # Complexity
/// Exponential in the formula, and doubly so for a deterministic automaton.
///
/// ```
/// # use omegakit_constructions::shape::Shape;
/// # use omegakit_ltl::{Budget, Error, translate};
/// let formula = "G(request -> F grant)".parse()?;
/// let automaton = translate(&formula, &Shape::default(), &Budget::unlimited())?;
/// assert_eq!(automaton.state_count(), 2);
/// # Ok::<(), Error>(())
/// ```
pub fn translate(formula: &Formula, shape: &Shape, budget: &Budget) -> Result<Automaton, Error> {
    let (mut pool, root) = Pool::of(formula, budget)?;
    if shape.is_limit_deterministic() && !shape.is_monitor() {
        // The routes add formulas, so each gets a pool of its own.
        let deterministic = |turn: &Budget| parity(&mut pool.copy()?, root, turn);
        let nondeterministic = |turn: &Budget| reduced_generalized_buchi(&pool, root, turn);
        return limit_deterministic(&deterministic, &nondeterministic, shape, budget);
    }
    let is_direct = shape.is_deterministic() && !shape.is_monitor();
    let mut shape = shape.clone().marks(shape.get_marks().unwrap_or(Marks::Edges));
    if shape.get_acceptance() == Condition::Any && !shape.is_monitor() {
        shape = shape.acceptance(if is_direct {
            Condition::AnyParity
        } else {
            Condition::GeneralizedBuchi
        });
    }
    let automaton = if is_direct {
        parity(&mut pool, root, budget)?
    } else if shape.get_effort() == Some(Effort::Low) {
        generalized_buchi(&pool, root, budget)?
    } else {
        smallest_nondeterministic(&mut pool, root, &shape, budget)?
    };
    if shape.is_monitor() && shape.get_effort().is_none() {
        shape = shape.effort(Effort::Medium);
    }
    reshape(automaton, &shape, budget)
}

/// The tableau, or an automaton that a detour has made smaller: through Büchi acceptance on states, for
/// which there are more reductions, or through a deterministic automaton.
fn smallest_nondeterministic(
    pool: &mut Pool,
    root: Id,
    shape: &Shape,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let counted = nested(budget);
    let needs_states = shape.get_marks() == Some(Marks::States)
        && shape.get_acceptance() != Condition::GeneralizedBuchi;
    let tableau = reduced_generalized_buchi(pool, root, &counted)?;
    let mut best = if needs_states { reduced_buchi(&tableau, &counted)? } else { tableau };
    let steps = effort::translation_detour(counted.progress());
    let mut detour = |build: &mut Detour<'_>| {
        if best.state_count() > 1 && !has_fewest_states(&best) {
            let found = within_steps(budget, steps, |budget| build(&best, budget))?.flatten();
            best = found.filter(|it| it.state_count() < best.state_count()).unwrap_or(best.clone());
        }
        Ok::<_, Error>(())
    };
    detour(&mut |best, budget| {
        if needs_states || best.state_count() <= 2 || is_deterministic(best, budget)? {
            return Ok(None);
        }
        reduced_on_edges(&reduced_buchi(best, budget)?, budget).map(Some)
    })?;
    detour(&mut |best, budget| {
        let deterministic = match is_deterministic(best, budget)? {
            true if needs_states || best.acceptance().sets() > 1 => return Ok(None),
            true => determinized(&best.into(), budget)?.into_automaton(),
            false => parity(pool, root, budget)?,
        };
        if deterministic.state_count() >= best.state_count() {
            return Ok(None);
        }
        if needs_states {
            reduced_buchi(&deterministic, budget)
        } else {
            reduced_on_edges(&deterministic, budget)
        }
        .map(Some)
    })?;
    Ok(best)
}

fn reduced_buchi(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let counted = nested(budget);
    let buchi = to_buchi(automaton, &counted)?;
    let grant = effort::grant_after(counted.progress());
    let mut reduced = by_simulation(&buchi, grant, budget)?.into_automaton();
    if is_deterministic(&reduced, budget)? {
        let config = parity::Config::default();
        reduced = parity::internal::reduce_with_grant(&reduced, &config, Some(grant), budget)?
            .into_automaton();
    }
    Ok(budget.check().map(|()| reduced)?)
}

fn reduced_on_edges(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let counted = nested(budget);
    let generalized = by_zones(&marks_on_edges(automaton), &counted)?;
    let reduced = by_simulation(&generalized, effort::grant_after(counted.progress()), budget)?;
    Ok(budget.check().map(|()| reduced.into_automaton())?)
}
