//! A condition as a Boolean function of which sets recur.

use omegakit_automata_core::internal::letters::label_of;
use omegakit_automata_core::internal::{Formula, LabelIndex, LabelNode, Labels, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{effort, within_steps};

/// Where a set occurs in both `Fin` and `Inf` terms, the terms may cancel. This gives the condition as an
/// irredundant disjunction of prime implicants then, if that is no longer.
pub(super) fn without_complements(formula: &Formula, budget: &Budget) -> Result<Formula, Limit> {
    let only = |keeps_fin: bool| {
        let terms = formula.0.iter().filter(|it| matches!(it, Term::Fin(_)) == keeps_fin);
        Formula(terms.copied().collect()).atoms()
    };
    let finite = only(true);
    if !only(false).iter().any(|atom| finite.binary_search(atom).is_ok()) {
        return Ok(formula.clone());
    }
    let cover =
        within_steps(budget, effort::PRIME_IMPLICANTS, |budget| prime_cover(formula, budget))?
            .flatten();
    Ok(cover.filter(|it| it.0.len() <= formula.0.len()).unwrap_or_else(|| formula.clone()))
}

fn prime_cover(formula: &Formula, budget: &Budget) -> Result<Option<Formula>, Limit> {
    let (atoms, mut bdd, mut stack) = (formula.atoms(), Bdd::new(budget), Vec::new());
    let variable = |atom| atoms.partition_point(|&other| other < atom) as u32;
    for &term in &formula.0 {
        let function = match term {
            Term::Constant(value) => Function::constant(value),
            Term::Inf(atom) => bdd.variable(variable(atom))?,
            Term::Fin(atom) => !bdd.variable(variable(atom))?,
            Term::And => bdd.all(&mut stack.split_off(stack.len() - 2))?,
            Term::Or => bdd.any(&mut stack.split_off(stack.len() - 2))?,
        };
        stack.push(function);
    }
    let mut labels = Labels::default();
    let cover = label_of(&mut bdd, stack[0], &mut labels)?;
    let literal = |id: LabelIndex| match labels.get(id) {
        LabelNode::True | LabelNode::False => Some(Term::Constant(id == LabelIndex::TRUE)),
        LabelNode::Atom(index) => Some(Term::Inf(atoms[index])),
        LabelNode::Not(operand) => match labels.get(operand) {
            LabelNode::Atom(index) => Some(Term::Fin(atoms[index])),
            _ => None,
        },
        _ => None,
    };
    let cube = |id: LabelIndex| {
        let literals = if let LabelNode::And(operands) = labels.get(id) { operands } else { &[id] };
        let terms = literals.iter().map(|&it| literal(it).map(|term| Formula(vec![term])));
        terms.collect::<Option<Vec<_>>>().map(|terms| Formula::joined(Term::And, terms))
    };
    let cubes = if let LabelNode::Or(operands) = labels.get(cover) { operands } else { &[cover] };
    let cubes = cubes.iter().map(|&id| cube(id)).collect::<Option<Vec<_>>>();
    Ok(cubes.map(|cubes| Formula::joined(Term::Or, cubes)))
}
