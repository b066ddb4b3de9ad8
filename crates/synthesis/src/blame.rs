//! The guarantees that make a specification unrealizable.

use omegakit_automata_core::{Budget, Error};
use omegakit_ltl::{Requirement, Specification};

use crate::question::{Goal, Question};
use crate::signature::with_arithmetic;
use crate::{Config, Form};

/// A minimal set of guarantees with which `question`, which is that of `specification`, is still lost.
/// Most guarantees can usually go, so they are dropped in halves.
pub(crate) fn unrealizable_core(
    specification: &Specification,
    question: &Question,
    budget: &Budget,
) -> Result<Vec<Requirement>, Error> {
    let (guarantees, config) = (specification.guarantees(), Config::default().form(Form::Verdict));
    let (mut kept, mut candidates) = (Vec::from_iter(0..guarantees.len()), Vec::new());
    candidates.push(0..guarantees.len());
    while let Some(dropped) = candidates.pop() {
        let rest = Vec::from_iter(kept.iter().copied().filter(|it| !dropped.contains(it)));
        let formula = with_arithmetic(&specification.with_guarantees(&rest), &question.outputs);
        let weaker =
            Question { goal: Goal::new(formula, specification.is_finite()), ..question.clone() };
        if !rest.is_empty() && !weaker.solve(&config, budget)?.is_won {
            kept = rest;
        } else if dropped.len() > 1 {
            let middle = dropped.start.midpoint(dropped.end);
            candidates.extend([dropped.start..middle, middle..dropped.end]);
        }
    }
    Ok(kept.into_iter().map(|position| guarantees[position].clone()).collect())
}
