//! `convert`.

use std::path::Path;

use omegakit::{AnyAutomaton, accepting_run, constructions, formats};

use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::output::Sink;
use crate::session::Session;
use crate::stream;

pub fn run(
    a: &Path,
    buchi: bool,
    highlight: Option<&str>,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    if highlight.is_some() && output.to != Some(Target::Dot) {
        return Err("--highlight needs --to dot".into());
    }
    let budget = &session.budget;
    if output.to == Some(Target::Dot)
        && let Some(game) = game_in(a, session)?
    {
        return Sink::new(output, session)
            .conclude(&super::solve::wrap_game(game.to_dot(None), "dot", session), session);
    }
    transform(a, output, session, |Input { automaton, format, .. }, sink| {
        // .ba has no other acceptance, so there the conversion goes without saying.
        let needs_buchi = buchi || sink.target(format) == Target::Ba;
        let automaton = if needs_buchi {
            constructions::to_buchi(automaton, budget)?.into()
        } else {
            automaton
        };
        let Some(word) = highlight else { return sink.render(&automaton, format, budget) };
        let AnyAutomaton::Nondeterministic(plain) = &automaton else {
            return Err("a run of an alternating automaton cannot be drawn; add --buchi".into());
        };
        let word = formats::parse_lasso(word, plain.alphabet())
            .map_err(|error| Failure::in_file(Path::new("WORD"), 0, error))?;
        let run = accepting_run(plain, &word, budget)?
            .ok_or("the automaton rejects the word, so there is no run to draw")?;
        Ok(sink.wrap(formats::run_to_dot(plain, &run), &automaton, format))
    })
}

/// The game in a file, if it holds one. Standard input cannot be read twice, so it never does.
fn game_in(path: &Path, session: &Session) -> Result<Option<formats::Game>, Failure> {
    if !path.is_file() {
        return Ok(None);
    }
    let bytes = crate::input::bytes(path, &session.budget)?;
    match formats::Game::read(&bytes, &session.budget) {
        Err(error) if bytes.starts_with(b"parity ") => Err(Failure::in_file(path, 0, error)),
        game => Ok(game.ok()),
    }
}

/// Writes the text that `step` makes of each automaton in a file.
pub fn transform(
    a: &Path,
    output: Output,
    session: &Session,
    mut step: impl FnMut(Input, &Sink) -> Result<String, Failure>,
) -> Result<Status, Failure> {
    let (mut sink, mut is_first) = (Sink::new(output, session), true);
    stream::for_each(a, session, |input| {
        if !std::mem::take(&mut is_first)
            && sink.target(input.format) == Target::Ba
            && !session.options.json
        {
            return Err("the input holds several automata, but a .ba file can hold only one".into());
        }
        let text = step(input, &sink)?;
        sink.write(&text)
    })?;
    session.settle();
    sink.close().map(|()| Status::Yes)
}
