//! Deterministic parity automata, from the parts of a formula.
//!
//! A Boolean combination is split into its temporal parts. Each gets an automaton by the cheapest
//! construction for its class, and the product of those, under the same Boolean combination of their
//! conditions, goes through the alternating cycle decomposition. The construction for `G F` and `F G` is
//! that of Esparza, Křetínský and Sickert, "One theorem to rule them all".

use std::sync::Mutex;

use omegakit_automata_core::internal::{self, AsGraph, Draft, Header, Journal, Link, Term};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, trim};
use omegakit_constructions::internal::{
    by_cycle_decomposition, completed, determinized, joined, marked_subsets, marks_on_edges,
    negated, reduced_parity, smallest,
};
use omegakit_constructions::intersection;
use omegakit_support::{effort, lock};

use crate::nondeterministic::generalized_buchi;
use omegakit_logic::internal::{Id, Node, Pool};

/// Boolean operators are split this deep, which bounds the recursion.
const MOST_DEPTH: u32 = 16;

/// A way to a deterministic automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Route {
    /// Split Boolean combinations, and treat each part by its class.
    Parts,
    /// Determinise the automaton of the whole formula.
    Whole,
    /// Determinise that of its negation, and negate the result.
    Negation,
}

/// A reduced deterministic parity automaton with marks on edges, over all propositions of the pool. For an
/// obligation it is the minimal weak one of Dax, Eisinger and Klaedtke, "Mechanizing the powerset
/// construction for restricted classes of ω-automata".
///
/// # Errors
/// Fails if `budget` runs out.
pub fn parity(pool: &mut Pool, root: Id, budget: &Budget) -> Result<Automaton, Error> {
    let routes = match pool.class(root).is_obligation {
        true => vec![Route::Parts],
        false if split(pool, root)?.is_none() && recurrence(pool, root).is_none() => {
            vec![Route::Whole, Route::Negation]
        }
        false => vec![Route::Parts, Route::Whole, Route::Negation],
    };
    let (shares_pool, pool) = (budget.threads().get() == 1, Mutex::new(pool));
    let build = |route, turn: &Budget| {
        if shares_pool {
            return parity_by(route, &mut lock(&pool), root, turn);
        }
        // Routes add formulas, so those that run side by side need a pool each.
        let mut own = lock(&pool).copy()?;
        parity_by(route, &mut own, root, turn)
    };
    let finish = |_, built: Automaton, _| Journal::new(0).conclude(Ok(built.clone()), &built);
    let result = smallest(&routes, effort::LTL_DETERMINISTIC_FIRST_TURN, 1, build, finish, budget)?;
    Ok(budget.check().map(|()| result.into_automaton())?)
}

/// [`parity`], by one route.
fn parity_by(route: Route, pool: &mut Pool, root: Id, budget: &Budget) -> Result<Automaton, Error> {
    let result = match route {
        Route::Parts => by_parts(pool, root, MOST_DEPTH, budget)?,
        Route::Whole => whole(pool, root, budget)?,
        Route::Negation => negated(&whole(pool, !root, budget)?, budget)?,
    };
    Ok(marks_on_edges(trim(&result, budget)?.automaton()))
}

fn whole(pool: &Pool, id: Id, budget: &Budget) -> Result<Automaton, Error> {
    let result = determinized(&generalized_buchi(pool, id, budget)?.into(), budget)?;
    Ok(budget.check().map(|()| result.into_automaton())?)
}

fn by_parts(pool: &mut Pool, id: Id, depth: u32, budget: &Budget) -> Result<Automaton, Error> {
    let class = pool.class(id);
    if class.is_safety {
        return whole(pool, id, budget);
    } else if class.is_guarantee {
        return negated(&whole(pool, !id, budget)?, budget);
    }
    match split(pool, id)? {
        Some((operator, operands)) if depth > 0 && class.is_obligation => {
            let parts = operands.into_iter().map(|it| by_parts(pool, it, depth - 1, budget));
            let parts = parts.collect::<Result<_, _>>()?;
            reduced_parity(budget, |budget| joined(parts, operator, budget))
        }
        Some(_) if depth > 0 => {
            let mut product = Product { parts: Vec::new(), automaton: None };
            let condition = product.condition(pool, id, depth, budget)?;
            reduced_parity(budget, |budget| product.under(condition, budget))
        }
        _ => temporal(pool, id, budget),
    }
}

/// The operands of a conjunction or a disjunction. `X` and `G` go inside one, `X` and `F` inside the other.
fn split(pool: &mut Pool, id: Id) -> Result<Option<(Term, Vec<Id>)>, Error> {
    for (operator, id) in [(Term::And, id), (Term::Or, !id)] {
        let mut parts = match pool.node(id) {
            Node::And(operands) => operands.to_vec(),
            Node::Release(Id::FALSE, body) => pool
                .conjuncts(body)
                .into_iter()
                .map(|it| pool.always(it))
                .collect::<Result<_, _>>()?,
            _ => continue,
        };
        if parts.len() > 1 && !parts.contains(&id) {
            parts.iter_mut().for_each(|part| *part = part.negated_if(operator == Term::Or));
            return Ok(Some((operator, parts)));
        }
    }
    Ok(None)
}

/// For `G F g` with a guarantee `g`, that `g`; for its negation the same, and `true`. An automaton that starts again
/// forgets the past, so `g` must not look back.
fn recurrence(pool: &Pool, id: Id) -> Option<(Id, bool)> {
    let found = [false, true].into_iter().find_map(|is_negated| {
        Some((pool.recurring_guarantee(id.negated_if(is_negated))?, is_negated))
    });
    found.filter(|_| pool.definitions(&[id], true).is_empty())
}

/// An automaton for a formula that is not split.
fn temporal(pool: &mut Pool, id: Id, budget: &Budget) -> Result<Automaton, Error> {
    let Some((goal, is_negated)) = recurrence(pool, id) else { return whole(pool, id, budget) };
    let never = pool.always(!goal)?;
    let again = reduced_parity(budget, |budget| match pool.class(goal).is_safety {
        true => overlapping(&generalized_buchi(pool, goal, budget)?, budget),
        false => restarting(&whole(pool, never, budget)?, budget),
    })?;
    if is_negated { negated(&again, budget) } else { Ok(again) }
}

/// The automaton for `G F g`, from one for a `g` that looks only a bounded way ahead. An attempt starts at
/// every position, and each success accepts. Its state depends only on the last few letters, so products
/// of such automata stay small.
fn overlapping(attempt: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = attempt.graph();
    let &[start] = &graph.initial[..] else { return Ok(attempt.clone()) };
    let is_done = |state: u32| graph.links[state].iter().any(|link| link.target == state);
    let mut draft = with_restarts(attempt, is_done);
    draft.links.push((start, Link::unlabelled(start, 0)));
    marked_subsets(&draft.into_automaton(), budget)
}

/// A Büchi automaton in which just the edges into a state that `is_done` accept, and lead to the start.
fn with_restarts(automaton: &Automaton, is_done: impl Fn(u32) -> bool) -> Draft {
    let mut draft = Draft::copy_of(marks_on_edges(automaton).graph());
    draft.header =
        Header { marks_on_edges: true, ..draft.header.with_acceptance(Acceptance::buchi()) };
    let marked = draft.header.intern_marks(&mut vec![0]);
    for (_, link) in &mut draft.links {
        (link.target, link.marks) =
            if is_done(link.target) { (draft.initial[0], marked) } else { (link.target, 0) };
    }
    draft
}

/// The automaton for `G F g`, from a safety automaton for `G !g`: where that has no edge, `g` has come,
/// and the run accepts and starts again.
fn restarting(never: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let alive = trim(never, budget)?.into_automaton();
    let draft =
        with_restarts(&completed(&alive, budget)?, |state| state as usize == alive.state_count());
    Ok(trim(&draft.into_automaton(), budget)?.into_automaton())
}

/// The product of the complete automata of some parts.
struct Product {
    /// Each part, with its condition on the sets of the product.
    parts: Vec<(Id, internal::Formula)>,
    automaton: Option<Automaton>,
}

impl Product {
    /// The condition under which the product accepts the words of `id`. It adds the parts that this needs.
    fn condition(
        &mut self,
        pool: &mut Pool,
        id: Id,
        depth: u32,
        budget: &Budget,
    ) -> Result<internal::Formula, Error> {
        if let Some((part, condition)) = self.parts.iter().find(|it| it.0 == id || it.0 == !id) {
            return Ok(if *part == id { condition.clone() } else { condition.dual() });
        }
        let parts = split(pool, id)?.filter(|_| depth > 0 && !pool.class(id).is_obligation);
        let Some((operator, operands)) = parts else {
            let automaton = by_parts(pool, id, depth, budget)?;
            return self.add(id, &automaton, budget);
        };
        // The obligations go together first, since their product has a minimal form.
        let (weak, mut others): (Vec<Id>, Vec<Id>) =
            operands.into_iter().partition(|&it| pool.class(it).is_obligation);
        if !weak.is_empty() {
            others
                .insert(0, if operator == Term::And { pool.and(&weak)? } else { pool.or(&weak)? });
        }
        let conditions = others.into_iter().map(|it| self.condition(pool, it, depth - 1, budget));
        Ok(internal::Formula::joined(operator, conditions.collect::<Result<Vec<_>, _>>()?))
    }

    fn add(
        &mut self,
        id: Id,
        part: &Automaton,
        budget: &Budget,
    ) -> Result<internal::Formula, Error> {
        let complete = completed(part, budget)?;
        let shift = self.automaton.as_ref().map_or(0, |all| all.acceptance().sets());
        let condition = internal::formula(complete.acceptance()).shifted(shift);
        self.automaton = Some(match &self.automaton {
            Some(all) => intersection(all, &complete, budget)?,
            None => complete,
        });
        self.parts.push((id, condition.clone()));
        Ok(condition)
    }

    fn under(self, condition: internal::Formula, budget: &Budget) -> Result<Automaton, Error> {
        let product =
            self.automaton.ok_or_else(|| Error::Internal("a product of no parts".into()))?;
        let mut draft = Draft::copy_of(product.graph());
        draft.header.acceptance = internal::acceptance(product.acceptance().sets(), condition);
        by_cycle_decomposition(trim(&draft.into_automaton(), budget)?.automaton(), budget)
    }
}

#[cfg(test)]
mod tests {
    use omegakit_automata_core::is_deterministic;
    use omegakit_testkit::formulas::{formula, past_formula, patterned, words};
    use omegakit_testkit::support::{config, unlimited};
    use proptest::prelude::*;

    use super::{Pool, Route, parity_by};

    proptest! {
        #![proptest_config(config(400))]

        #[test]
        fn each_route_has_the_language(formula in prop_oneof![formula(3), patterned(), past_formula(3)], words in words(25)) {
            for route in [Route::Parts, Route::Whole, Route::Negation] {
                let (mut pool, root) = Pool::of(&formula, &unlimited())?;
                let automaton = parity_by(route, &mut pool, root, &unlimited())?;
                prop_assert!(is_deterministic(&automaton, &unlimited())?);
                for word in &words {
                    prop_assert_eq!(automaton.accepts(word)?, formula.holds_on(word), "{}", word);
                }
            }
        }
    }
}
