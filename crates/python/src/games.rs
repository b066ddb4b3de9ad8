//! Parity games.

use std::sync::Arc;

use omegakit::formats;
use omegakit::games::{self, Arena, Objective, Player, VertexId};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::automaton::bytes_of;
use crate::errors::{Error, no_truth_value, raised};
use crate::limits::Limits;
use crate::{Pickled, drawing, restorer};

/// A parity game. Vertex i has the owner, the priority and the successors at position i of the lists.
///
/// Player 0 wins a play if its highest recurring priority is even, and player 1 otherwise. `str` gives
/// PGSolver's format.
#[pyclass(module = "omegakit", frozen)]
pub struct Game(Arc<formats::Game>);

/// The winners and the winning strategies of a game.
#[pyclass(module = "omegakit", frozen, get_all)]
pub struct Solution {
    /// For each vertex, the player who wins from it: 0 or 1.
    winners: Py<PyDict>,
    /// For each vertex whose owner wins from it, the successor to move to.
    strategy: Py<PyDict>,
    /// The game, unless this comes from a pickle of release 0.2.
    game: Option<Py<Game>>,
}

#[pymethods]
impl Solution {
    /// The picture of its game, in which player 0 wins in the blue region and player 1 in the orange one. The moves of
    /// the strategies are bold.
    fn show<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let lost =
            || Error::new_err("a solution from release 0.2 lacks its game; solve that again");
        let game = &self.game.as_ref().ok_or_else(lost)?.get().0;
        let entry = |vertex: VertexId| {
            let winner = self.winners.bind(py).as_any().get_item(game.id(vertex))?.extract()?;
            let target = self.strategy.bind(py).get_item(game.id(vertex))?;
            let target = target.map(|it| it.extract()).transpose()?;
            Ok((Player::of_priority(winner), target.and_then(|it| game.vertex(it))))
        };
        let solution = game.arena().vertices().map(entry).collect::<PyResult<_>>()?;
        drawing::picture(py, game.to_dot(Some(&solution)))
    }

    #[pyo3(signature = (**_options))]
    fn _repr_mimebundle_<'py>(
        this: &Bound<'py, Self>,
        _options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        drawing::bundle(this)
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value("a solution", "its `winners` say who wins from each vertex"))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<Solution of {} vertices>", self.winners.bind(py).len())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        Ok((
            restorer(py, "_restore_solution")?,
            (&self.winners, &self.strategy, &self.game).into_pyobject(py)?,
        ))
    }
}

#[pyfunction]
#[pyo3(signature = (winners, strategy, game=None))]
pub fn _restore_solution(
    winners: Py<PyDict>,
    strategy: Py<PyDict>,
    game: Option<Py<Game>>,
) -> Solution {
    Solution { winners, strategy, game }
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

    /// Who wins from each vertex, and how.
    #[pyo3(signature = (*, timeout=None, memory=None))]
    fn solve(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        memory: Option<f64>,
    ) -> PyResult<Solution> {
        let (game, shared) = (&self.0, self.0.clone());
        let solution =
            Limits(timeout, memory).run(py, game.arena().edge_count(), move |budget| {
                games::solve(shared.arena(), &Objective::Parity, &Default::default(), budget)
            })?;
        let (winners, strategy) = (PyDict::new(py), PyDict::new(py));
        for vertex in game.arena().vertices() {
            py.check_signals()?;
            winners.set_item(game.id(vertex), u8::from(solution.winner(vertex) == Player::Odd))?;
            if let Some(target) = solution.strategy(vertex) {
                strategy.set_item(game.id(vertex), game.id(target))?;
            }
        }
        let game = Some(Py::new(py, Self(game.clone()))?);
        Ok(Solution { winners: winners.unbind(), strategy: strategy.unbind(), game })
    }

    /// The number of edges.
    #[getter]
    fn edge_count(&self) -> usize {
        self.0.arena().edge_count()
    }

    /// Its picture, however large. The vertices of player 0 are diamonds, and those of player 1 boxes.
    fn show<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        drawing::picture(py, self.0.to_dot(None))
    }

    #[pyo3(signature = (**_options))]
    fn _repr_mimebundle_<'py>(
        this: &Bound<'py, Self>,
        _options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        drawing::bundle(this)
    }

    fn __repr__(&self) -> String {
        format!("<Game with {} vertices>", self.0.arena().vertices().count())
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
    memory: Option<f64>,
) -> PyResult<Game> {
    let bytes = bytes_of(text)?;
    Ok(Game(Arc::new(
        Limits(timeout, memory)
            .run(text.py(), bytes.len(), move |budget| formats::Game::read(&bytes, budget))?,
    )))
}
