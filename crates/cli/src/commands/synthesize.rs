//! `synthesize`.

use omegakit::formats::Format;
use omegakit::ltl::{Requirement, Syntax};
use omegakit::synthesis::{Config, Form, Outcome, realize, synthesize};
use omegakit::{AnyAutomaton, Error, Operand, Specification};
use serde_json::json;

use super::verdict::Verdict;
use crate::args::{Engine, Output, Synthesize, Target};
use crate::circuit;
use crate::failure::{Failure, Status, printable};
use crate::names;
use crate::operands::Unparsed;
use crate::session::Session;
use crate::shape::{Kind, ShapeOptions};
use crate::sink::Sink;
use crate::specification::{self, Source};
use crate::stale;

/// What a controller is sought for.
enum Subject {
    Specification(Specification),
    /// An automaton, with the inputs if they are listed, and the outputs.
    Game(AnyAutomaton, Option<Vec<String>>, Vec<String>),
}

pub fn run(mut options: Synthesize, session: &Session) -> Result<Status, Failure> {
    refuse_what_is_no_machine(&options.output)?;
    let budget = &session.budget;
    let subject = match Source::read(&options.spec, &options.param, session)? {
        Source::Tlsf(it) => {
            specification::require_declared(
                "--inputs",
                options.inputs.as_deref(),
                it.inputs().unwrap_or_default(),
            )?;
            specification::require_declared("--outputs", options.outputs.as_deref(), it.outputs())?;
            options.output.to = options.output.target().or(Some(Target::Aiger));
            let is_finite = it.is_finite() || session.is_finite();
            Subject::Specification(it.finite(is_finite))
        }
        Source::Other(operand) => subject(&operand, &options, session)?,
    };
    let form = match options.output.target() {
        _ if options.realizability => Form::Verdict,
        Some(Target::Aiger | Target::Aig) => Form::Circuit,
        _ => Form::Machine,
    };
    let config = (Config::default().form(form).inclusion(session.inclusion(Engine::default())))
        .moore(options.moore)
        .counter_strategy(options.counter_strategy)
        .core(options.core)
        .verify(options.verify);
    let outcome = match &subject {
        Subject::Specification(it) => realize(it, &config, budget),
        Subject::Game(automaton, inputs, outputs) => {
            let config = inputs.iter().fold(config, |config, names| config.inputs(names));
            synthesize(
                automaton,
                &Vec::from_iter(outputs.iter().map(String::as_str)),
                &config,
                budget,
            )
        }
    };
    let outcome = outcome.map_err(|error| match error {
        Error::Syntax(_) => Failure::in_file(&options.spec, error),
        other => other.into(),
    })?;
    session.stats(outcome.stages());
    session.notes(outcome.notes());
    // A machine has the shapes that are left, and reshaping would keep only its language.
    let output = Output { shape: ShapeOptions::default(), ..options.output };
    let (machine, circuit) = (
        outcome.machine().or(outcome.counter_machine()),
        outcome.circuit().or(outcome.counter_circuit()),
    );
    let has_strategy = machine.is_some() || circuit.is_some();
    if has_strategy {
        session.stat(if outcome.is_verified() {
            "check: passed"
        } else {
            "check: not finished; --verify insists"
        });
    }
    if let Some(core) = outcome
        .unrealizable_core()
        .filter(|_| has_strategy || !(options.core || session.options.json))
    {
        session.notes(&[blame(core).trim_end().to_owned()]);
    }
    if let Some(machine) = machine {
        let sink = Sink::new(output, session.options.json);
        let text = sink.render(&machine.into(), Format::Hoa, budget)?;
        sink.conclude(text)?;
    } else if let Some(circuit) = circuit {
        let is_file = output.output.as_ref().is_some_and(|path| path.as_os_str() != "-");
        circuit::write(circuit, if is_file { circuit::SIGNATURE } else { "" }, output, session)?;
    } else {
        if let Some(path) = &output.output {
            let game =
                if let Subject::Game(automaton, ..) = &subject { Some(automaton) } else { None };
            stale::remove_machine(path, game, &session.untimed().budget)?;
        }
        verdict(&outcome, options.core).conclude(session)?;
    }
    Ok(outcome.is_realizable().into())
}

fn subject(
    unparsed: &Unparsed,
    options: &Synthesize,
    session: &Session,
) -> Result<Subject, Failure> {
    let (budget, is_finite) = (&session.budget, session.is_finite() || unparsed.is_finite());
    if is_finite && !matches!(unparsed, Unparsed::Formula(_)) {
        return Err("synthesis for finite words needs a formula, not an automaton".into());
    }
    let file = match unparsed {
        Unparsed::Formula(text) => text.file().map(|path| (text, path)),
        _ => None,
    };
    let beside = match file {
        Some((_, path)) if options.outputs.is_none() => {
            specification::signals_beside(path, budget)?
        }
        _ => None,
    };
    let lists = [
        options.inputs.as_deref().or(beside.as_ref().and_then(|it| it.inputs.as_deref())),
        options.outputs.as_deref().or(beside.as_ref().map(|it| &it.outputs[..])),
    ];
    let syntax = Syntax::default()
        .names(lists.map(|values| names::listed(values.unwrap_or_default(), |_| false)).concat());
    let operand = unparsed.parse(&syntax, session)?;
    let is_known = |name: &str| match &operand {
        Operand::Automaton(automaton) => automaton.alphabet().index_of(name).is_some(),
        Operand::Formula(formula) => formula.propositions().any(|it| it == name),
    };
    let [inputs, outputs] = lists.map(|values| {
        Some(Vec::from_iter(names::listed(values?, is_known).into_iter().map(str::to_owned)))
    });
    match (operand, outputs) {
        (Operand::Formula(formula), Some(outputs)) => {
            let specification = match file {
                Some((text, _)) => {
                    Specification::from_requirements(&text.requirements(&syntax, budget)?, outputs)
                }
                None => Specification::new(formula, outputs),
            };
            Ok(Subject::Specification(
                inputs
                    .into_iter()
                    .fold(specification.finite(is_finite), Specification::with_inputs),
            ))
        }
        (Operand::Formula(_), None) => Err("name the outputs of the formula with --outputs".into()),
        (Operand::Automaton(automaton), Some(outputs)) => {
            Ok(Subject::Game(automaton, inputs, outputs))
        }
        // A forgotten option would otherwise pass for the verdict "unrealizable".
        (Operand::Automaton(it), None) if !it.is_game() && it.alphabet().is_propositional() => {
            Err("the automaton has no controllable-AP; name the outputs with --outputs".into())
        }
        (Operand::Automaton(automaton), None) => {
            let outputs = automaton.controllable_propositions().map(str::to_owned).collect();
            Ok(Subject::Game(automaton, inputs, outputs))
        }
    }
}

/// The guarantees of an unrealizable core, a line for each.
fn blame(core: &[Requirement]) -> String {
    let line = |it: &Requirement| {
        format!("  {}\n", printable(&format!("{}: {}", it.name(), it.formula())))
    };
    let heading = if core.len() == 1 {
        "no controller can meet this guarantee"
    } else {
        "no controller can meet these guarantees together"
    };
    format!("{heading}:\n{}", String::from_iter(core.iter().map(line)))
}

fn verdict(outcome: &Outcome, lists_core: bool) -> Verdict<'static> {
    let mut verdict = Verdict::new(outcome.is_realizable(), "realizable", "unrealizable");
    if let Some(core) = outcome.unrealizable_core() {
        let entries =
            core.iter().map(|it| json!({ "name": it.name(), "formula": it.formula().to_string() }));
        verdict.add(
            &if lists_core { blame(core) } else { String::new() },
            "core",
            entries.collect(),
        );
    }
    verdict
}

fn refuse_what_is_no_machine(output: &Output) -> Result<(), Failure> {
    if output.to == Some(Target::Ltl) {
        return Err("a controller is no formula; `omegakit convert --to ltl` writes that of a specification".into());
    }
    let cause = if output.shape.complete {
        "--complete would allow every output".to_owned()
    } else if !matches!(output.shape.acceptance, None | Some(Kind::Any)) {
        "--acceptance would add a condition".to_owned()
    } else if output.shape.limit_deterministic {
        "--limit-deterministic would add a condition".to_owned()
    } else if let Some(ending) = output.target().and_then(Target::lettered_ending) {
        format!("a {ending} file cannot tell inputs from outputs")
    } else {
        return Ok(());
    };
    Err(Failure::Message(format!(
        "{cause}, so the result would be no Mealy machine; for an automaton of its words, pipe the machine into `omegakit convert`"
    )))
}
