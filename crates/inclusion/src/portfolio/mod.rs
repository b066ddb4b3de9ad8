//! The engine `auto`: cheap steps first, then several engines that take turns.

mod bit_product;
mod board;
mod complement;
mod lassos;
mod prefixes;
mod product;
mod scheduler;
mod shrink;
mod simulations;

use std::sync::Arc;

use omegakit_automata_core::internal::support::within_steps;
use omegakit_automata_core::{Budget, Error, Limit};

use crate::pair::{Log, Pair, Verdict};
use crate::{Config, ramsey};
use board::{Board, Problem};

/// What every engine is. It gives `None` if it has run out of ideas; a complete one never does.
type Run = fn(&Arc<Board>, &Config, &Budget) -> Result<Option<Verdict>, Limit>;

#[derive(Clone, Copy, Debug)]
struct Engine {
    name: &'static str,
    /// Its share of the work.
    weight: u64,
    run: Run,
}

/// Ties go to the earlier one.
const ENGINES: [Engine; 6] = [
    Engine {
        name: "complement product",
        weight: 2,
        run: |board, _, budget| board.on_latest(budget, complement::from_initial_states),
    },
    Engine {
        name: "simulations",
        weight: 6,
        run: |board, _, budget| simulations::run(board, budget),
    },
    Engine {
        name: "prefix antichain",
        weight: 3,
        run: |board, _, budget| board.on_latest(budget, complement::from_minimal_prefixes),
    },
    Engine {
        name: "bit-parallel product",
        weight: 8,
        run: |board, _, budget| board.on_latest(budget, bit_product::prove),
    },
    Engine {
        name: "short lassos",
        weight: 1,
        run: |board, _, budget| board.on_latest(budget, lassos::sample),
    },
    Engine {
        name: "metagraph search",
        weight: 1,
        run: |board, config, budget| {
            board.on_latest(budget, |problem, budget| {
                if problem.allows_matrices() {
                    ramsey::search(&problem.pair, config, budget).map(Some)
                } else {
                    Ok(None)
                }
            })
        },
    },
];

/// The names of the engines, for [`Config::only`].
pub fn engine_names() -> impl Iterator<Item = &'static str> {
    ENGINES.iter().map(|engine| engine.name)
}

/// Most pairs are decided within this much work for each state and edge, and never need a thread.
const FIRST_STEPS_PER_SIZE: u64 = 24;
const FIRST_STEPS: u64 = 1 << 16;

pub(crate) fn decide(mut pair: Pair, config: &Config, log: &mut Log) -> Result<Verdict, Error> {
    let budget = log.budget().clone();

    if config.only.is_none() {
        let allowance = FIRST_STEPS + FIRST_STEPS_PER_SIZE * pair.size() as u64;
        let problem = Problem::new(pair);
        if let Some(verdict) = within_steps(&budget, allowance, |budget| {
            complement::from_initial_states(&problem, budget)
        })?
        .flatten()
        {
            return Ok(log.decided("first look", verdict));
        }
        log.note("first look", "open");
        pair = problem.pair;
    }
    if shrink::cheaply(&mut pair, &budget)? {
        return Ok(log.decided("bisimulation", Verdict::Included));
    }
    log.sizes("cheap steps", &pair);
    let engines: Vec<Engine> = ENGINES
        .into_iter()
        .filter(|engine| config.only.is_none_or(|name| name == engine.name))
        .collect();
    let board = Arc::new(Board::new(pair));
    let (reports, result) = scheduler::race(&engines, &board, config, &budget);
    log.skip_work();
    log.sizes("last pair", &board.latest().pair);
    for report in reports {
        log.engine(report.name, report.steps, report.has_decided);
    }
    result?.ok_or_else(|| Error::Unsupported("the engine has given up".into()))
}
