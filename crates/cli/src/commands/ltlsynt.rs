//! `ltlsynt`: the calls that other tools make to that program.

use std::path::Path;

use omegakit::formats::{self, Reader};
use omegakit::synthesis::{Config, Form, Outcome, realize, synthesize};
use omegakit::{AnyAutomaton, Specification};

use super::drop_in::refuse_json;
use super::ltl2tgba::read_formulas;
use super::spot_output::Style;
use super::spot_partition::Partition;
use crate::args::Engine;
use crate::failure::{Failure, Status, display_name};
use crate::session::Session;
use crate::spot_args::Ltlsynt;
use crate::{input, output, specification, watchdog};

pub fn run(options: &Ltlsynt, session: &Session) -> Result<Status, Failure> {
    refuse_json(session)?;
    session.require_infinite("the stand-in for ltlsynt; use `omegakit synthesize`")?;
    let _ = output::HAS_VERDICTS.set(());
    let (style, budget) = (Style::new(options.hoaf.as_deref())?, &session.budget);
    let form = match options.aiger {
        _ if options.realizability || options.quiet && !options.verify => Form::Verdict,
        Some(_) if options.dot => return Err("--dot draws machines, not circuits".into()),
        Some(_) => Form::Circuit,
        None => Form::Machine,
    };
    let is_moore = options.semantics.as_ref().map(|name| name.eq_ignore_ascii_case("moore"));
    let config = (Config::default().form(form).inclusion(session.inclusion(Engine::default())))
        .moore(is_moore == Some(true))
        .verify(options.verify);
    let (specifications, games) = (specifications(options, session)?, games(options, session)?);
    let realized = specifications.into_iter().map(|specification| {
        realize(&is_moore.into_iter().fold(specification, Specification::moore), &config, budget)
    });
    let solved = games.iter().map(|game| {
        synthesize(game, &Vec::from_iter(game.controllable_propositions()), &config, budget)
    });
    let mut are_realizable = true;
    for outcome in realized.chain(solved) {
        let outcome = outcome?;
        session.stats(outcome.stages());
        are_realizable &= outcome.is_realizable();
        if !options.quiet {
            let text = report(&outcome, options, style)?;
            let _terminal = watchdog::terminal();
            output::print(&text)?;
        }
    }
    watchdog::settle();
    Ok(are_realizable.into())
}

/// All are read before any is solved, so a slip in the last costs no time.
fn specifications(options: &Ltlsynt, session: &Session) -> Result<Vec<Specification>, Failure> {
    let partition = Partition::new(options, &session.budget)?;
    let formulas = read_formulas(&options.sources(), options.lbt_input, session)?;
    let split = formulas.into_iter().map(|formula| partition.split(formula));
    split.chain(options.tlsf.iter().map(|argument| tlsf(argument, session))).collect()
}

/// The specification of `FILE` or `FILE/n=4,m=2`.
fn tlsf(argument: &str, session: &Session) -> Result<Specification, Failure> {
    let (path, parameters) = match argument.rsplit_once('/') {
        Some((path, list)) if list.contains('=') && !Path::new(argument).exists() => {
            (path, list.split(',').map(specification::parameter).collect::<Result<_, _>>()?)
        }
        _ => (argument, Vec::new()),
    };
    let (path, budget) = (Path::new(path), &session.budget);
    let read = specification::tlsf(path, &input::bytes(path, budget)?, &parameters, budget)?;
    if read.is_finite() {
        let name = display_name(path);
        return Err(Failure::Message(format!(
            "{name}: its SEMANTICS is Finite; use `omegakit synthesize`"
        )));
    }
    Ok(read)
}

fn games(options: &Ltlsynt, session: &Session) -> Result<Vec<AnyAutomaton>, Failure> {
    let mut all = Vec::new();
    for path in &options.from_pgame {
        let bytes = input::bytes(path, &session.budget)?;
        let failed = |error| Failure::in_file(path, error);
        let refused = |cause| Err(Failure::Message(format!("{}: {cause}", display_name(path))));
        for game in Reader::new(&bytes, &session.budget).map_err(failed)? {
            match game.map_err(failed)? {
                game if game.is_game() => all.push(game),
                _ => return refused("the automaton has no controllable-AP"),
            }
        }
    }
    Ok(all)
}

fn report(outcome: &Outcome, options: &Ltlsynt, style: Style<'_>) -> Result<String, Failure> {
    let status = match outcome.is_realizable() {
        _ if options.hide_status => "",
        true => "REALIZABLE\n",
        false => "UNREALIZABLE\n",
    };
    let (controller, check) = match (outcome.circuit(), outcome.machine()) {
        (Some(circuit), _) => (formats::to_aiger(circuit)?, "c\nCircuit was verified\n"),
        (_, Some(machine)) => (
            if options.dot { formats::to_dot(machine) } else { style.text(machine.into())? },
            "/*Strategy was verified*/\n",
        ),
        _ => (String::new(), ""),
    };
    Ok([status, &controller, if options.verify { check } else { "" }].concat())
}
