//! `convert`.

use std::path::Path;

use omegakit::{AnyAutomaton, accepting_run, constructions, formats};

use super::results::transform;
use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::session::Session;
use crate::sink::Sink;

pub fn run(
    a: &Path,
    buchi: bool,
    highlight: Option<&str>,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    if highlight.is_some() && output.target() != Some(Target::Dot) {
        return Err("--highlight needs --to dot".into());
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
    transform(a, output, session, |Input { automaton, format, .. }, sink| {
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
        let word = formats::parse_lasso(word, plain.alphabet())
            .map_err(|error| Failure::in_file(Path::new("WORD"), error))?;
        let run = accepting_run(plain, &word, budget)?
            .ok_or("the automaton rejects the word, so there is no run to draw")?;
        Ok(sink.wrap(formats::run_to_dot(plain, &run), &automaton, "dot").into())
    })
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
