//! `complement`, `determinize` and `random`.

use std::path::Path;

use omegakit::constructions::{self, Algorithm, Quotient};
use omegakit::formats::{Format, Game};
use omegakit::{AnyAutomaton, games, random};

use super::convert::transform;
use super::solve::wrap_game;
use crate::args::{ComplementMethod, Output, Random, RandomKind, RankReduction, Target};
use crate::failure::{Failure, Status};
use crate::output::Sink;
use crate::session::Session;

pub fn complement(
    a: &Path,
    method: ComplementMethod,
    reduce: RankReduction,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let config = constructions::Config::default()
        .algorithm(if matches!(method, ComplementMethod::Rank) {
            Algorithm::Rank
        } else {
            Algorithm::Auto
        })
        .quotient(match reduce {
            RankReduction::None => Quotient::None,
            RankReduction::Forward => Quotient::Forward,
            RankReduction::Mediated => Quotient::Mediated,
        });
    transform(a, output, session, |input, sink| {
        let result = constructions::complement(input.automaton, &config, &session.budget)?;
        session.stat(format_args!(
            "complement: {} states, {} edges",
            result.state_count(),
            result.edge_count()
        ));
        sink.render(&result.into(), input.format, &session.budget)
    })
}

/// `.ba` has no parity condition, so the result is HOA whatever the input was.
pub fn determinize(a: &Path, mut output: Output, session: &Session) -> Result<Status, Failure> {
    output.to.get_or_insert(Target::Hoa);
    transform(a, output, session, |input, sink| {
        let result = omegakit::determinize(input.automaton, &session.budget)?;
        session.stats(result.stages());
        sink.render(&result.into_automaton().into(), input.format, &session.budget)
    })
}

pub fn random(options: Random, session: &Session) -> Result<Status, Failure> {
    let (budget, to) = (&session.budget, options.output.to);
    let sink = Sink::new(options.output, session);
    let config = random::Config::new(options.states, options.seed)
        .letters(options.letters)
        .named_letters(to == Some(Target::Ba))
        .transition_density(options.transition_density)
        .acceptance_density(options.acceptance_density)
        .priorities(options.priorities)
        .max_degree(options.degree);
    let automaton: AnyAutomaton = match options.kind {
        RandomKind::TabakovVardi => random::tabakov_vardi(&config, budget)?.into(),
        RandomKind::Alternating => random::alternating(&config, budget)?.into(),
        RandomKind::Parity => random::parity(&config, budget)?.into(),
        RandomKind::Game => {
            let game = Game::from(games::random_arena(&config, budget)?);
            let text = match to {
                None => wrap_game(game.to_pgsolver(), "pgsolver", session),
                Some(Target::Dot) => wrap_game(game.to_dot(None), "dot", session),
                Some(_) => {
                    return Err("a game is written in PGSolver's format, or with --to dot".into());
                }
            };
            return sink.conclude(&text, session);
        }
    };
    let text = sink.render(&automaton, Format::Hoa, budget)?;
    sink.conclude(&text, session)
}
