//! Parity games, and synthesis.

use std::collections::BTreeMap;
use std::sync::Arc;

use omegakit::games::{self, Arena, Objective, Player, VertexId};
use omegakit::{formats, synthesis};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::automaton::{Automaton, bytes_of};
use crate::errors::raised;
use crate::limits::Limits;
use crate::questions::operand_of;

/// A parity game. Vertex i has the owner, the priority and the successors at position i of the lists.
///
/// Player 0 wins a play if its highest recurring priority is even, and player 1 otherwise.
#[pyclass(module = "omegakit", frozen)]
pub struct Game(Arc<formats::Game>);

/// The winners and the winning strategies of a game.
#[pyclass(module = "omegakit", frozen, get_all)]
pub struct Solution {
    /// For each vertex, the player who wins from it: 0 or 1.
    winners: BTreeMap<u32, u8>,
    /// For each vertex whose owner wins from it, the successor to move to.
    strategy: BTreeMap<u32, u32>,
}

type Maps = (BTreeMap<u32, u8>, BTreeMap<u32, u32>);

#[pymethods]
impl Solution {
    #[new]
    fn new(winners: BTreeMap<u32, u8>, strategy: BTreeMap<u32, u32>) -> Self {
        Self { winners, strategy }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Maps) {
        (py.get_type::<Self>(), (self.winners.clone(), self.strategy.clone()))
    }
}

#[pymethods]
impl Game {
    #[new]
    fn new(owners: Vec<u32>, priorities: Vec<u32>, successors: Vec<Vec<u32>>) -> PyResult<Self> {
        if owners.len() != priorities.len()
            || owners.len() != successors.len()
            || owners.iter().any(|&it| it > 1)
        {
            return Err(PyValueError::new_err(
                "the three lists must be equally long, and each owner 0 or 1",
            ));
        }
        let mut builder = Arena::builder();
        for ((owner, priority), targets) in owners.into_iter().zip(priorities).zip(successors) {
            let vertex = builder.add_vertex(Player::of_priority(owner), priority);
            targets
                .into_iter()
                .for_each(|target| _ = builder.add_edge(vertex, VertexId::new(target)));
        }
        Ok(Self(Arc::new(builder.build().map_err(raised)?.into())))
    }

    /// Solves it.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn solve(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<usize>,
    ) -> PyResult<Solution> {
        let game = self.0.clone();
        Limits(timeout, memory).run(py, move |budget| {
            let solution =
                games::solve(game.arena(), &Objective::Parity, &Default::default(), budget)?;
            let vertices = game.arena().vertices();
            Ok(Solution {
                winners: vertices
                    .clone()
                    .map(|it| (game.id(it), u8::from(solution.winner(it) == Player::Odd)))
                    .collect(),
                strategy: vertices
                    .filter_map(|it| Some((game.id(it), game.id(solution.strategy(it)?))))
                    .collect(),
            })
        })
    }

    fn __str__(&self) -> String {
        self.0.to_pgsolver()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((py.import("omegakit")?.getattr("parse_game")?, (self.__str__(),)))
    }
}

/// The game in a text in PGSolver's format. Its vertices keep their numbers.
#[pyfunction]
#[pyo3(signature = (text, *, timeout=None, memory=None))]
pub fn parse_game(
    text: &Bound<'_, PyAny>,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Game> {
    let bytes = bytes_of(text)?;
    Ok(Game(Arc::new(
        Limits(timeout, memory)
            .run(text.py(), move |budget| formats::Game::read(&bytes, budget))?,
    )))
}

/// A Mealy machine that sets the `outputs` so that the specification holds whatever the inputs are, or None if
/// there is none.
#[pyfunction]
#[pyo3(signature = (specification, outputs, *, timeout=None, memory=None))]
pub fn synthesize(
    specification: &Bound<'_, PyAny>,
    outputs: Vec<String>,
    timeout: Option<f64>,
    memory: Option<usize>,
) -> PyResult<Option<Automaton>> {
    let operand = operand_of(specification)?;
    let outcome = Limits(timeout, memory).run(specification.py(), move |budget| {
        synthesis::synthesize(
            &operand,
            &Vec::from_iter(outputs.iter().map(String::as_str)),
            &Default::default(),
            budget,
        )
    })?;
    Ok(outcome.machine().map(|machine| Automaton(machine.into())))
}
