//! The split into inputs and outputs, and what a specification assumes of its inputs.

use omegakit_automata_core::internal::suggestion;
use omegakit_logic::internal::{arithmetic, variables};
use omegakit_support::{effort, within_steps};
use rustc_hash::FxHashSet;

use omegakit_automata_core::{Budget, Error};
use omegakit_ltl::{
    self as ltl, Binary, Formula, Operand, Requirement, Specification, Unary, View,
};

/// Its propositions.
fn names_of(specification: &Operand) -> Vec<&str> {
    match specification {
        Operand::Automaton(automaton) => automaton.alphabet().names().collect(),
        Operand::Formula(formula) => formula.propositions().collect(),
    }
}

/// The inputs and the outputs, each once. Unless the `inputs` are listed, they are all other names.
pub(super) fn signals(
    specification: &Operand,
    inputs: Option<&[String]>,
    outputs: &[&str],
) -> Result<(Vec<String>, Vec<String>), Error> {
    let names = names_of(specification);
    let inputs = inputs.map(|listed| with_comparisons(listed.iter().map(String::as_str), &names));
    let (inputs, outputs) = (inputs.as_deref(), &with_comparisons(outputs.iter().copied(), &names));
    require_fit(&names, inputs, outputs)?;
    let mut seen = FxHashSet::default();
    let mut new = |names: Vec<&str>| {
        Vec::from_iter(names.into_iter().map(str::to_owned).filter(|it| seen.insert(it.clone())))
    };
    let outputs = new(outputs.to_vec());
    Ok((new(inputs.map_or(names, <[_]>::to_vec)), outputs))
}

/// The `listed` signals, where a variable stands for all its comparisons among the `names`.
fn with_comparisons<'a>(listed: impl Iterator<Item = &'a str>, names: &[&'a str]) -> Vec<&'a str> {
    let variables = variables(names.iter().copied());
    let own = |name| match variables.get(name) {
        Some(variable) => variable.comparisons.iter().map(|it| it.0).collect(),
        None => vec![name],
    };
    listed.flat_map(own).collect()
}

/// `formula`, where each player must give its comparisons values that fit together.
pub(crate) fn with_arithmetic(formula: &Formula, outputs: &[String]) -> Formula {
    let axioms = |are_outputs: bool| {
        let is_meant = |name: &&str| outputs.iter().any(|it| it == name) == are_outputs;
        arithmetic(formula.propositions().filter(is_meant)).map(Formula::always)
    };
    let promised = axioms(true).map_or_else(|| formula.clone(), |it| it & formula.clone());
    axioms(false).map_or_else(|| promised.clone(), |it| it.implies(promised.clone()))
}

/// Refuses a guarantee `H …`, which FRET writes for every step, and which in LTL speaks of the first.
pub(super) fn require_future(specification: &Specification) -> Result<(), Error> {
    let is_historical =
        |it: &&Requirement| matches!(it.formula().view(), View::Unary(Unary::Historically, _));
    specification.guarantees().iter().find(is_historical).map_or(Ok(()), |it| {
        Err(Error::Ambiguous(format!(
            "the guarantee `{}` starts with `H`, and may be meant for every step or for the first; write `G` in its \
             place for every step, or leave it out for the first",
            it.name().escape_debug()
        )))
    })
}

/// Refuses the names that are probably misspelt. Without `inputs`, every other name is an input, so only an
/// output that nothing mentions gives a slip away.
fn require_fit(names: &[&str], inputs: Option<&[&str]>, outputs: &[&str]) -> Result<(), Error> {
    let Some(inputs) = inputs else {
        let Some(name) = outputs.iter().find(|name| !names.contains(name)) else { return Ok(()) };
        let hint = suggestion(name, names.iter().copied().filter(|it| !outputs.contains(it)));
        return Err(Error::Ambiguous(format!(
            "the specification does not mention the output `{}`{hint}{} If it is unused on purpose, list the \
             inputs too",
            name.escape_debug(),
            if hint.is_empty() { "." } else { "" },
        )));
    };
    if let Some(name) = inputs.iter().find(|name| outputs.contains(name)) {
        return Err(Error::Invalid(format!(
            "`{}` is both an input and an output",
            name.escape_debug()
        )));
    }
    let listed = || inputs.iter().chain(outputs).copied();
    match names.iter().find(|&&name| !listed().any(|it| it == name)) {
        Some(name) => Err(Error::Invalid(format!(
            "`{}` is neither an input nor an output{}",
            name.escape_debug(),
            suggestion(name, listed())
        ))),
        None => Ok(()),
    }
}

/// Whether the premises of some conjunct `A -> G` can never hold, so that its guarantees bind nobody.
pub(super) fn assumes_too_much(specification: &Formula, budget: &Budget) -> Result<bool, Error> {
    let search = |budget: &Budget| {
        let mut stack = vec![(specification, Formula::constant(true))];
        while let Some((formula, assumed)) = stack.pop() {
            let (premise, rest) = match formula.view() {
                View::Binary(Binary::And, left, right) => {
                    stack.extend([(left, assumed.clone()), (right, assumed)]);
                    continue;
                }
                View::Binary(Binary::Implies, premise, rest) => (premise, rest),
                View::Binary(Binary::Or, left, right) => match (left.view(), right.view()) {
                    (View::Unary(Unary::Not, premise), _) => (premise, right),
                    (_, View::Unary(Unary::Not, premise)) => (premise, left),
                    _ => continue,
                },
                _ => continue,
            };
            let assumed = assumed & premise.clone();
            if ltl::satisfy(&assumed, &ltl::Config::default(), budget)?.model().is_none() {
                return Ok(true);
            }
            stack.push((rest, assumed));
        }
        Ok::<_, Error>(false)
    };
    Ok(within_steps(budget, effort::CONTRADICTORY_ASSUMPTIONS, search)? == Some(true))
}
