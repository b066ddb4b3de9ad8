//! `synthesize`.

use std::path::Path;

use omegakit::Operand;
use omegakit::formats::Format;
use omegakit::synthesis::{Config, synthesize};

use super::verdict::Verdict;
use crate::args::{Engine, Output};
use crate::failure::{Failure, Status};
use crate::session::Session;
use crate::sink::Sink;
use crate::{input, names, output};

pub fn run(
    a: &Path,
    named: Option<&[String]>,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let budget = &session.budget;
    let specification = input::operand(a, budget)?;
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
    let config = Config::default().inclusion(session.inclusion(Engine::default()));
    let outcome = synthesize(&specification, &outputs, &config, budget)?;
    session.stats(outcome.stages());
    let Some(machine) = outcome.machine() else {
        for name in outputs.iter().filter(|name| !is_known(name)) {
            output::doubt(&format!("the specification does not mention the output `{name}`"));
        }
        return Verdict::new(false, "realizable", "unrealizable").conclude(session);
    };
    let sink = Sink::new(output, session.options.json);
    let text = sink.render(&machine.into(), Format::Hoa, budget)?;
    sink.conclude(text)
}
