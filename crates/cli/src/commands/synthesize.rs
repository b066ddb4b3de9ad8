//! `synthesize`.

use std::path::Path;

use omegakit::formats::Format;
use omegakit::ltl::Syntax;
use omegakit::synthesis::{Config, synthesize};
use omegakit::{Error, Operand};

use super::verdict::Verdict;
use crate::args::{Engine, Output, Target};
use crate::failure::{Failure, Status};
use crate::names;
use crate::operands::Unparsed;
use crate::session::Session;
use crate::shape::{Kind, ShapeOptions};
use crate::sink::Sink;
use crate::stale;

pub fn run(
    a: &Path,
    inputs: Option<&[String]>,
    named: Option<&[String]>,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    refuse_what_is_no_machine(&output)?;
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
        (None, Operand::Automaton(it)) if !it.is_game() && it.alphabet().is_propositional() => {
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
    let outcome =
        synthesize(&specification, &outputs, &config, budget).map_err(|error| match error {
            Error::Syntax(_) => Failure::in_file(a, error),
            other => other.into(),
        })?;
    session.stats(outcome.stages());
    session.notes(outcome.notes());
    let Some(machine) = outcome.machine() else {
        if let Some(path) = &output.output {
            stale::remove_machine(path, &specification, &session.untimed().budget)?;
        }
        return Verdict::new(false, "realizable", "unrealizable").conclude(session);
    };
    // A machine has the shapes that are left, and reshaping would keep only its language.
    let sink = Sink::new(Output { shape: ShapeOptions::default(), ..output }, session.options.json);
    let text = sink.render(&machine.into(), Format::Hoa, budget)?;
    sink.conclude(text)
}

fn refuse_what_is_no_machine(output: &Output) -> Result<(), Failure> {
    let cause = if output.shape.complete {
        "--complete would allow every output".to_owned()
    } else if !matches!(output.shape.acceptance, None | Some(Kind::Any)) {
        "--acceptance would add a condition".to_owned()
    } else if let Some(ending) = output.target().and_then(Target::lettered_ending) {
        format!("a {ending} file cannot tell inputs from outputs")
    } else {
        return Ok(());
    };
    Err(Failure::Message(format!(
        "{cause}, so the result would be no Mealy machine; for an automaton of its words, pipe the machine into `omegakit convert`"
    )))
}
