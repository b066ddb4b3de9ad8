//! `complement`, `determinize` and `random`.

use std::path::Path;

use omegakit::constructions::internal::complement_with_report;
use omegakit::constructions::{self, Algorithm, Quotient};
use omegakit::formats::{Format, Game};
use omegakit::shape::Shape;
use omegakit::{AnyAutomaton, games, random};

use super::results::{Best, transform_to_best};
use super::solve::wrap_game;
use super::translate;
use crate::args::{ComplementMethod, Output, Random, RandomKind, RankReduction, Target};
use crate::failure::{Failure, Status};
use crate::operands;
use crate::session::Session;
use crate::shape::{Kind, Marks, ShapeOptions};
use crate::sink::Sink;
use crate::stream::Opened;

pub fn complement(
    a: &Path,
    method: ComplementMethod,
    reduce: RankReduction,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let formula = match method {
        ComplementMethod::Auto => operands::formula(a, &Default::default(), session)?,
        ComplementMethod::Rank => None,
    };
    // On finite words the negation would lack the empty word.
    if let Some((formula, false)) = &formula {
        let mut output = output;
        let ShapeOptions { deterministic, limit_deterministic, acceptance, .. } = output.shape;
        if !deterministic && !limit_deterministic && acceptance.is_none() {
            output.shape.acceptance = Some(Kind::Buchi);
            output.shape.marks.get_or_insert(Marks::States);
        }
        return translate::write(&[!formula.clone()], false, output, session);
    }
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
    // These shapes need no Büchi automaton in between.
    let is_direct = matches!(method, ComplementMethod::Auto)
        && (output.shape.deterministic
            || !matches!(output.shape.acceptance, None | Some(Kind::Buchi)));
    let file = match formula {
        Some((formula, _)) => Opened::of_formula(a, formula, true, session)?,
        None => Opened::new(a, session)?,
    };
    transform_to_best(file, output, session, &session.budget, |input, _| {
        if is_direct {
            let config = config.clone().shape(Shape::default());
            let automaton =
                constructions::complement(&input.automaton, &config, &session.budget)?.into();
            return Ok(Best { automaton, limit: None });
        }
        let result = complement_with_report(&input.automaton, &config, &session.budget)?;
        let (states, edges) = (result.automaton().state_count(), result.automaton().edge_count());
        let best = Best::of(result, session);
        session.stat(format_args!("complement: {states} states, {edges} edges"));
        Ok(best)
    })
}

/// `.ba` has no parity condition, so the result is HOA whatever the input was, unless the words are finite.
pub fn determinize(a: &Path, mut output: Output, session: &Session) -> Result<Status, Failure> {
    if let Some((formula, is_finite)) = operands::formula(a, &Default::default(), session)? {
        output.shape.deterministic |= !output.shape.limit_deterministic;
        return translate::write(&[formula], is_finite, output, session);
    }
    let file = Opened::new(a, session)?;
    if !session.is_finite() && !file.is_mata() {
        output.to = output.target().or(Some(Target::Hoa));
    }
    output.shape.deterministic |=
        output.shape.shape().is_some() && !output.shape.limit_deterministic;
    transform_to_best(file, output, session, &session.budget, |input, _| {
        Ok(Best::of(omegakit::determinize(&input.automaton, &session.budget)?, session))
    })
}

pub fn random(options: Random, session: &Session) -> Result<Status, Failure> {
    if !matches!(options.kind, RandomKind::TabakovVardi) {
        session.require_infinite("this kind; tabakov-vardi has it")?;
    }
    let (budget, to) = (&session.budget, options.output.target());
    let has_shape = options.output.shape.shape().is_some();
    let sink = Sink::new(options.output, session.options.json);
    let config = random::Config::new(options.states, options.seed)
        .letters(options.letters)
        .named_letters(to.and_then(Target::lettered_ending).is_some())
        .transition_density(options.transition_density)
        .acceptance_density(options.acceptance_density)
        .priorities(options.priorities)
        .max_degree(options.degree);
    let automaton: AnyAutomaton = match options.kind {
        RandomKind::TabakovVardi if session.is_finite() || to == Some(Target::Mata) => {
            random::tabakov_vardi(&config, budget)?.to_finite()?.into()
        }
        RandomKind::TabakovVardi => random::tabakov_vardi(&config, budget)?.into(),
        RandomKind::Alternating => random::alternating(&config, budget)?.into(),
        RandomKind::Parity => random::parity(&config, budget)?.into(),
        RandomKind::Game if has_shape => return Err("a game has no shape".into()),
        RandomKind::Game => {
            let game = Game::from(games::random_arena(&config, budget)?);
            let text = match to {
                None => wrap_game(game.to_pgsolver(), "pgsolver", session),
                Some(Target::Dot) => wrap_game(game.to_dot(None), "dot", session),
                Some(_) => {
                    return Err("a game is written in PGSolver's format, or with --to dot".into());
                }
            };
            return sink.conclude(text);
        }
    };
    let text = sink.render(&automaton, Format::Hoa, budget)?;
    sink.conclude(text)
}
