//! `synthesize`.

use std::path::Path;

use omegakit::Operand;
use omegakit::formats::Format;
use omegakit::ltl::Syntax;
use omegakit::synthesis::{Config, synthesize};

use super::verdict::Verdict;
use crate::args::{Engine, Output};
use crate::failure::{Failure, Status};
use crate::names;
use crate::operands::Unparsed;
use crate::session::Session;
use crate::sink::Sink;

pub fn run(
    a: &Path,
    inputs: Option<&[String]>,
    named: Option<&[String]>,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let budget = &session.budget;
    let signature =
        [inputs, named].map(|values| names::listed(values.unwrap_or_default(), |_| false));
    let syntax = Syntax::default().names(signature.concat());
    let specification = Unparsed::read(a, usize::MAX, budget)?.parse(&syntax, budget)?;
    let is_known = |name: &str| match &specification {
        Operand::Automaton(automaton) => automaton.alphabet().index_of(name).is_some(),
        Operand::Formula(formula) => formula.propositions().any(|it| it == name),
    };
    let outputs: Vec<&str> = match (named, &specification) {
        (Some(values), _) => names::listed(values, is_known),
        (None, Operand::Formula(_)) => {
            return Err("name the outputs of the formula with --outputs".into());
        }
        // A forgotten option would otherwise pass for the verdict "unrealizable".
        (None, Operand::Automaton(it))
            if it.controllable_propositions().len() == 0 && it.alphabet().is_propositional() =>
        {
            return Err(
                "the automaton has no controllable-AP; name the outputs with --outputs".into()
            );
        }
        (None, Operand::Automaton(automaton)) => automaton.controllable_propositions().collect(),
    };
    let mut config = Config::default().inclusion(session.inclusion(Engine::default()));
    if let Some(values) = inputs {
        config = config.inputs(names::listed(values, is_known));
    }
    let outcome = synthesize(&specification, &outputs, &config, budget)?;
    session.stats(outcome.stages());
    session.notes(outcome.notes());
    let Some(machine) = outcome.machine() else {
        return Verdict::new(false, "realizable", "unrealizable").conclude(session);
    };
    let sink = Sink::new(output, session.options.json);
    let text = sink.render(&machine.into(), Format::Hoa, budget)?;
    sink.conclude(text)
}
