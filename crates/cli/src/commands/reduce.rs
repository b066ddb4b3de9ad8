//! `reduce`.

use std::path::Path;

use omegakit::reduction::{self, Method};
use omegakit::{AnyAutomaton, Budget, Error, inclusion, parity, simulation};

use super::results::{Best, transform_to_best};
use crate::args::{Engine, Output, ReduceMethod};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::session::Session;
use crate::shape::ShapeOptions;
use crate::sink::Sink;
use crate::stream::Opened;
use crate::{output, watchdog};

pub fn run(
    a: &Path,
    methods: &[ReduceMethod],
    is_weak: bool,
    verify: bool,
    mut output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let mut config =
        reduction::Config::default().methods(methods.iter().copied().map(method)).weak(is_weak);
    if let Some(effort) = output.shape.shape().and_then(|shape| shape.get_effort()) {
        config = config.effort(effort);
        // Unless a shape changes the result, there is nothing to reduce a second time.
        let rest = ShapeOptions { effort: None, ..output.shape.clone() };
        if rest.shape().is_none() && methods.iter().any(|it| matches!(it, ReduceMethod::Auto)) {
            output.shape = rest;
        }
    }
    // What the allocator counts includes the input and the result, so the work gets a part.
    let budget = session
        .memory()
        .map_or_else(|| session.budget.clone(), |bytes| session.budget.with_memory(bytes / 2));
    // The input is itself a sound result, so reading it is worth a moment past the deadline.
    let untimed = &session.untimed();
    transform_to_best(Opened::new(a, untimed)?, output, untimed, &session.budget, |input, sink| {
        if input.is_last {
            fall_back_to(input.clone(), sink.clone());
        }
        // What is minimal depends on the shape.
        let start = match methods.iter().any(|it| matches!(it, ReduceMethod::Exact)) {
            true => sink.shaped(&input.automaton, input.format, &session.budget)?,
            false => input.automaton.clone(),
        };
        let reduction = reduction::reduce(start, &config, &budget)
            .map_err(|error| Failure::in_file(a, error))?;
        let best = Best::of(reduction, session);
        if verify { verified(best, &input.automaton, is_weak, &budget, session) } else { Ok(best) }
    })
}

/// `best` if it is proved equivalent to `input`. At a limit only the input is known to be right.
fn verified(
    best: Best,
    input: &AnyAutomaton,
    is_weak: bool,
    budget: &Budget,
    session: &Session,
) -> Result<Best, Failure> {
    let config = session.inclusion(Engine::Auto).weak(is_weak);
    match inclusion::equivalence(input, &best.automaton, &config, budget) {
        Ok(outcome) => {
            if let Some(word) = outcome.counterexample() {
                return Err(Error::Internal(format!("the result differs on {word}")).into());
            }
            session.stat("verify: equivalent");
            Ok(best)
        }
        Err(Error::Limit(limit)) => {
            session.stat("verify: not finished");
            Ok(Best { automaton: input.clone(), limit: Some(limit) })
        }
        Err(error) => Err(error.into()),
    }
}

/// If the allocator ends the process, the input itself is a sound result.
fn fall_back_to(input: Input, mut sink: Sink) {
    watchdog::terminal().last_words = Some(Box::new(move |limit| {
        Best::announce(limit);
        let text = sink.render(&input.automaton, input.format, &Budget::unlimited());
        let written = text
            .and_then(|text| sink.write_while_holding_terminal(text))
            .and_then(|()| sink.close());
        written
            .inspect_err(|failure| output::warn(format_args!("error: {failure}")))
            .map_or(Status::BadInput, |()| Status::Yes)
    }));
}

fn method(method: ReduceMethod) -> Method {
    match method {
        ReduceMethod::Auto => Method::Auto,
        ReduceMethod::Bisimulation => Method::Simulation(simulation::Method::Bisimulation),
        ReduceMethod::Forward => Method::Simulation(simulation::Method::Forward),
        ReduceMethod::Backward => Method::Simulation(simulation::Method::Backward),
        ReduceMethod::Lookahead => Method::Simulation(simulation::Method::Lookahead),
        ReduceMethod::Mediated => Method::Simulation(simulation::Method::Mediated),
        ReduceMethod::Normalise => Method::Parity(parity::Method::Normalise),
        ReduceMethod::Moore => Method::Parity(parity::Method::Moore),
        ReduceMethod::Skip => Method::Parity(parity::Method::Skip),
        ReduceMethod::Delayed => Method::Parity(parity::Method::Delayed),
        ReduceMethod::IteratedMoore => Method::Parity(parity::Method::IteratedMoore),
        ReduceMethod::PathRefinement => Method::Parity(parity::Method::PathRefinement),
        ReduceMethod::ThresholdMoore => Method::Parity(parity::Method::ThresholdMoore),
        ReduceMethod::Lsf => Method::Parity(parity::Method::Lsf),
        ReduceMethod::Schewe => Method::Parity(parity::Method::Schewe),
        ReduceMethod::Exact => Method::Exact,
        ReduceMethod::HistoryDeterministic => Method::HistoryDeterministic,
    }
}
