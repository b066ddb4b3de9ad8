//! `product`, `union`, `difference`, `project` and `rename`.

use std::path::{Path, PathBuf};

use omegakit::ltl::Syntax;
use omegakit::operations::{self, Config};
use omegakit::{Automaton, Budget, Error};

use super::nondeterministic;
use super::results::transform;
use crate::args::Output;
use crate::failure::{Failure, Status};
use crate::operands::{self, Unparsed};
use crate::session::Session;

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Product,
    Union,
    Difference,
}

/// Combines each automaton of `a` with all of `others`, from left to right.
pub fn combine(
    operator: Operator,
    a: &Path,
    others: &[PathBuf],
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    operands::require_one_standard_input(others.iter().map(PathBuf::as_path).chain([a]))?;
    let (config, budget) =
        (Config::default().keep_determinism(output.shape.deterministic), &session.budget);
    let read = |path: &PathBuf| Unparsed::read(path, &[], usize::MAX, session);
    let unparsed = others.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let session = &session.beside(unparsed.iter().any(Unparsed::is_finite));
    transform(a, output, session, |input, sink| {
        operands::require_fitting(&input.automaton, session)?;
        let session = &session.beside(input.automaton.is_finite());
        let mut result = nondeterministic(input.automaton, session)?;
        for (path, other) in others.iter().zip(&unparsed) {
            let other =
                other.parse(&Syntax::default().names(result.alphabet().names()), session)?;
            let other = &session.with_dead_ends(operands::automaton_of(
                other,
                session.is_finite(),
                budget,
            )?)?;
            operands::require_alike((a, &(&result).into()), (path, other))?;
            let plain = || nondeterministic(other.clone(), session);
            let outcome = match operator {
                Operator::Product => operations::product(&result, &plain()?, &config, budget),
                Operator::Union => operations::union(&result, &plain()?, &config, budget),
                Operator::Difference => operations::difference(&result, other, &config, budget),
            };
            result = outcome?.into_automaton();
        }
        sink.render_new(result, input.format, budget)
    })
}

/// Writes what `change` makes of each automaton of `a`.
pub fn change_names(
    a: &Path,
    output: Output,
    session: &Session,
    change: impl Fn(&Automaton, &Budget) -> Result<Automaton, Error>,
) -> Result<Status, Failure> {
    transform(a, output, session, |input, sink| {
        let result = change(&nondeterministic(input.automaton, session)?, &session.budget);
        let result = result.map_err(|error| Failure::in_file(a, error))?;
        sink.render_new(result, input.format, &session.budget)
    })
}
