//! `reduce`.

use std::path::Path;

use omegakit::reduction::{self, Method};
use omegakit::{Budget, Limit, inclusion, parity, simulation};

use super::convert::transform;
use crate::args::{Engine, Output, ReduceMethod};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::output::{self, Sink};
use crate::session::Session;
use crate::watchdog;

pub fn run(
    a: &Path,
    methods: &[ReduceMethod],
    verify: bool,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let config = reduction::Config::default().methods(methods.iter().copied().map(method));
    // What the allocator counts includes the input and the result, so the work gets a part.
    let budget = session
        .memory()
        .map_or_else(|| session.budget.clone(), |bytes| session.budget.with_memory(bytes / 2));
    // The input is itself a sound result, so reading it is worth a moment past the deadline.
    transform(a, output, &session.untimed(), |input, sink| {
        if input.is_last {
            fall_back_to(input.clone(), sink.clone());
        }
        let reduction = reduction::reduce(&input.automaton, &config, &budget)
            .map_err(|error| Failure::in_file(a, 0, error))?;
        session.stats(reduction.stages());
        let mut result = reduction.automaton();
        let mut limit = reduction.interrupted();
        if verify {
            match inclusion::equivalence(
                &input.automaton,
                result,
                &session.inclusion(Engine::Auto),
                &budget,
            ) {
                Ok(outcome) => outcome.counterexample().map_or(Ok(()), |word| {
                    Err(Failure::Message(format!("internal error: the result differs on {word}")))
                })?,
                // Only the input is known to be right then.
                Err(omegakit::Error::Limit(reached)) => {
                    (result, limit) = (&input.automaton, Some(reached))
                }
                Err(error) => return Err(error.into()),
            }
            session.stat(if std::ptr::eq(result, &input.automaton) {
                "verify: not finished"
            } else {
                "verify: equivalent"
            });
        }
        if input.is_last {
            session.settle();
        }
        limit.into_iter().for_each(say_interrupted);
        sink.render(result, input.format, &Budget::unlimited())
    })
}

fn say_interrupted(limit: Limit) {
    output::warn(format_args!("omegakit: {limit}; the result is the smallest sound one so far"));
}

/// If a limit ends the process from outside, the input itself is a sound result.
fn fall_back_to(input: Input, mut sink: Sink) {
    watchdog::terminal().last_words = Some(Box::new(move |limit| {
        say_interrupted(limit);
        let text = sink.render(&input.automaton, input.format, &Budget::unlimited());
        let written = text
            .and_then(|text| sink.write_while_holding_terminal(&text))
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
    }
}
