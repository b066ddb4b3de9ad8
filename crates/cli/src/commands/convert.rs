//! `convert`.

use std::path::Path;

use omegakit::{AnyAutomaton, accepting_run, constructions, formats, ltl};
use serde_json::json;

use super::results::transform_opened;
use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::operands::Unparsed;
use crate::session::Session;
use crate::shape::ShapeOptions;
use crate::sink::Sink;
use crate::specification::{Parameters, Source};
use crate::stream::Opened;

pub fn run(
    a: &Path,
    buchi: bool,
    highlight: Option<&str>,
    parameters: &Parameters,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    if highlight.is_some() && output.target() != Some(Target::Dot) {
        return Err("--highlight needs --to dot".into());
    }
    let names_formula_file =
        output.to.is_none() && output.output.as_deref().is_some_and(ltl::is_formula_file);
    if output.to == Some(Target::Ltl) || names_formula_file {
        if buchi || output.shape != ShapeOptions::default() {
            return Err("a formula has no shape; leave out the options for automata".into());
        }
        return write_formula(a, parameters, output, session);
    } else if !parameters.is_empty() {
        return Err("--param needs --to ltl; the other commands read that formula as ltl:@-".into());
    }
    let budget = &session.budget;
    if output.target() == Some(Target::Dot)
        && let Some(game) = game_in(a, session)?
    {
        return Sink::new(output, session.options.json).conclude(super::solve::wrap_game(
            game.to_dot(None),
            "dot",
            session,
        ));
    }
    let file = Opened::new(a, session)?;
    if let Some(circuit) = file.circuit()
        && !buchi
        && !session.is_finite()
        && output.shape.shape().is_none()
        && matches!(output.target(), None | Some(Target::Aiger | Target::Aig))
    {
        return crate::circuit::write(circuit, "", output, session);
    }
    transform_opened(file, output, session, |Input { automaton, format, .. }, sink| {
        let automaton = if buchi || sink.implies_buchi(&automaton, format) {
            constructions::to_buchi(automaton, budget)?.into()
        } else {
            automaton
        };
        let automaton = sink.shaped(&automaton, format, budget)?;
        let Some(word) = highlight else { return sink.spell(&automaton, format, budget) };
        let AnyAutomaton::Nondeterministic(plain) = &automaton else {
            return Err("a run of an alternating automaton cannot be drawn; add --buchi".into());
        };
        let parse =
            if plain.is_finite() { formats::parse_finite_word } else { formats::parse_lasso };
        let word = parse(word, plain.alphabet())
            .map_err(|error| Failure::in_file(Path::new("WORD"), error))?;
        let run = accepting_run(plain, &word, budget)?
            .ok_or("the automaton rejects the word, so there is no run to draw")?;
        Ok(sink.wrap(formats::run_to_dot(plain, &run), &automaton, "dot").into())
    })
}

fn write_formula(
    a: &Path,
    parameters: &Parameters,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let (formula, is_finite) = match Source::read(a, parameters, session)? {
        Source::Tlsf(specification) => (specification.formula().clone(), specification.is_finite()),
        Source::Other(Unparsed::Formula(text)) => {
            (text.parse(&ltl::Syntax::default(), &session.budget)?, text.is_finite())
        }
        Source::Other(_) => return Err("an automaton cannot be written as a formula".into()),
    };
    let (text, is_finite) = (formula.to_string(), is_finite || session.is_finite());
    let line = if session.options.json {
        json!({ "format": "ltl", "formula": text, "finite": is_finite }).to_string()
    } else {
        text
    };
    if is_finite {
        session.notes(&["this formula speaks of finite words".to_owned()]);
    }
    Sink::new(output, session.options.json).conclude(line + "\n")
}

/// The game in a file, if it holds one. Standard input cannot be read twice, so it never does.
fn game_in(path: &Path, session: &Session) -> Result<Option<formats::Game>, Failure> {
    if !path.is_file() {
        return Ok(None);
    }
    let bytes = crate::input::bytes(path, &session.budget)?;
    match formats::Game::read(&bytes, &session.budget) {
        Err(error) if bytes.starts_with(b"parity ") => Err(Failure::in_file(path, error)),
        game => Ok(game.ok()),
    }
}
