//! An `acc-name` that does not spell its condition, and whether the two still agree.

use std::sync::Arc;

use super::formula::{Atom, Formula, Term};
use super::{Acceptance, Parity};
use crate::internal::Graph;
use crate::{Budget, Error, Limit, limits};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::sort_unique;

/// What the name of a condition says that it is.
#[derive(Debug)]
pub(super) struct Claim {
    formula: Formula,
    /// Made by the reader, which alone knows the place.
    objection: Error,
}

impl Acceptance {
    /// Prefers `name` if it is a name of this condition. If it is that of another, [`check_name`] may
    /// later fail with the `objection` to the two: this condition, and the named one.
    pub(crate) fn declared_as(
        self,
        name: &str,
        objection: impl FnOnce(&Self, &Self) -> Error,
    ) -> Self {
        if self.has_name(name) {
            return self.called(name);
        }
        let claim = named(name, self.sets).map(|other| {
            Arc::new(Claim { objection: objection(&self, &other), formula: other.formula })
        });
        Self { claim, ..self }
    }
}

/// The condition that HOA calls `name`. A name without its number is taken to cover all `sets`.
fn named(name: &str, sets: u32) -> Option<Acceptance> {
    let (words, numbers): (Vec<_>, Vec<_>) =
        name.split(' ').partition(|word| word.parse::<u32>().is_err());
    let numbers = Vec::from_iter(numbers.iter().filter_map(|word| word.parse::<u32>().ok()));
    if numbers.iter().map(|&it| u64::from(it)).sum::<u64>() > u64::from(limits::ACCEPTANCE_SETS) {
        return None;
    }
    let [count, pairs] = [sets, sets / 2].map(|all| numbers.first().copied().unwrap_or(all));
    Some(match words[..] {
        ["all"] => Acceptance::all(),
        ["none"] => Acceptance::none(),
        ["Buchi"] => Acceptance::buchi(),
        ["co-Buchi"] => Acceptance::co_buchi(),
        ["generalized-Buchi"] => Acceptance::generalized_buchi(count),
        ["generalized-co-Buchi"] => !Acceptance::generalized_buchi(count),
        ["Rabin"] => Acceptance::rabin(pairs),
        ["Streett"] => Acceptance::streett(pairs),
        ["parity", "min", "even"] => Acceptance::parity(Parity::MinEven, count),
        ["parity", "min", "odd"] => Acceptance::parity(Parity::MinOdd, count),
        ["parity", "max", "even"] => Acceptance::parity(Parity::MaxEven, count),
        ["parity", "max", "odd"] => Acceptance::parity(Parity::MaxOdd, count),
        ["generalized-Rabin"] => {
            let mut next = 0;
            let clauses = numbers.get(1..)?.iter().map(|size| {
                let first = next;
                next += 1 + size;
                (first + 1..next)
                    .fold(Acceptance::fin(first), |all, set| all & Acceptance::inf(set))
            });
            clauses.reduce(|one, other| one | other).unwrap_or_else(Acceptance::none)
        }
        _ => return None,
    })
}

/// Fails if the condition of `graph` was read under the name of another, and the two can disagree on
/// the marks that its edges have.
#[allow(clippy::missing_errors_doc)]
pub fn check_name(graph: &Graph, budget: &Budget) -> Result<(), Error> {
    let Acceptance { formula, claim: Some(claim), .. } = &graph.header.acceptance else {
        return Ok(());
    };
    let mut used = Vec::from_iter(graph.links.items().iter().map(|link| link.marks));
    sort_unique(&mut used);
    let marks = Vec::from_iter(used.iter().map(|&id| &graph.header.marks[id]));
    if can_differ([formula, &claim.formula], &marks, budget)? {
        return Err(claim.objection.clone());
    }
    Ok(())
}

/// Tools differ on runs without any mark and on sets that nothing is in, so only what `marks` allow counts.
fn can_differ(pair: [&Formula; 2], marks: &[&[u32]], budget: &Budget) -> Result<bool, Limit> {
    let mut bdd = Bdd::new(budget);
    let mut atoms = pair.map(Formula::atoms).concat();
    sort_unique(&mut atoms);
    bdd.meter.tick(atoms.len().saturating_mul(marks.len()))?;
    atoms.retain(|atom| marks.iter().any(|edge| atom.holds(edge)));
    // Diagrams recurse once for each variable.
    if atoms.len() > limits::PROPOSITIONS {
        return Ok(true);
    }
    let [one, other] = [function(pair[0], &atoms, &mut bdd)?, function(pair[1], &atoms, &mut bdd)?];
    let difference = bdd.xor(one, other)?;
    // Every run repeats some edge.
    for edge in marks {
        let mut repeated = Function::TRUE;
        for (variable, _) in atoms.iter().enumerate().rev().filter(|(_, atom)| atom.holds(edge)) {
            repeated = bdd.branch(variable as u32, Function::FALSE, repeated)?;
        }
        if bdd.meets(difference, repeated)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `formula` with a variable for the recurrence of each of `atoms`. No other atom recurs.
fn function(formula: &Formula, atoms: &[Atom], bdd: &mut Bdd) -> Result<Function, Limit> {
    let mut stack = Vec::new();
    for &term in &formula.assuming(|atom| atoms.binary_search(&atom).is_err().then_some(false)).0 {
        let variable = |atom| atoms.partition_point(|&other| other < atom) as u32;
        let mut operand = || stack.pop().expect("well-formed postfix");
        let value = match term {
            Term::Constant(value) => Function::constant(value),
            Term::Inf(atom) => bdd.variable(variable(atom))?,
            Term::Fin(atom) => !bdd.variable(variable(atom))?,
            Term::And => bdd.and(operand(), operand())?,
            Term::Or => bdd.or(operand(), operand())?,
        };
        stack.push(value);
    }
    Ok(stack[0])
}
