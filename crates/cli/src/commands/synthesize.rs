//! `synthesize`.

use std::path::Path;

use omegakit::Operand;
use omegakit::formats::Format;
use omegakit::synthesis::{Config, synthesize};

use super::verdict::Verdict;
use crate::args::{Engine, Output};
use crate::failure::{Failure, Status};
use crate::input;
use crate::session::Session;
use crate::sink::Sink;

pub fn run(
    a: &Path,
    named: Option<&[String]>,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let budget = &session.budget;
    let specification = input::operand(a, budget)?;
    let outputs: Vec<&str> = match (named, &specification) {
        (Some(names), _) => {
            names.iter().map(String::as_str).filter(|name| !name.is_empty()).collect()
        }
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
        return Verdict::new(false, "realizable", "unrealizable").conclude(session);
    };
    let sink = Sink::new(output, session.options.json);
    let text = sink.render(&machine.into(), Format::Hoa, budget)?;
    sink.conclude(text)
}
