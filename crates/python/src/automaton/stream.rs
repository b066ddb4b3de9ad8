//! Automata from a file of many, each as it arrives.

use std::io::BufReader;

use omegakit::formats::{Stream, StreamError};
use pyo3::prelude::*;

use super::Automaton;
use crate::errors::{Error, raised_in};
use crate::files::Reader;
use crate::limits::Limits;
use crate::listening::{listen, listening};

/// What `read_all` gives.
#[pyclass(module = "omegakit._omegakit", name = "_Automata")]
pub struct Automata {
    /// `None` at the end, so that a file that we opened is closed then.
    stream: Option<Stream<BufReader<Reader>>>,
    place: String,
    is_finite: bool,
}

fn failed(place: &str, error: StreamError) -> PyErr {
    match error {
        StreamError::Read(error) => raised_in(place, error),
        other => Error::new_err(format!("{place}{other}")),
    }
}

#[pymethods]
impl Automata {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self) -> PyResult<Option<Automaton>> {
        let Some(mut stream) = self.stream.take() else { return Ok(None) };
        let next = listen(|| stream.next().transpose().map_err(|it| failed(&self.place, it)))?;
        let Some(mut automaton) = next else { return Ok(None) };
        if self.is_finite {
            automaton = automaton.to_finite().map_err(|it| raised_in(&self.place, it))?.into();
        }
        self.stream = Some(stream);
        Ok(Some(Automaton(automaton)))
    }
}

/// An iterator over the automata in a file, which may be gzipped, or in an open file or pipe. It reads each only when
/// it is asked for that, and ends at the first error. With `finite`, their words are finite even if the text does not say so.
#[pyfunction]
#[pyo3(signature = (source, *, finite=false, memory=None))]
pub fn read_all(
    source: &Bound<'_, PyAny>,
    finite: bool,
    memory: Option<f64>,
) -> PyResult<Automata> {
    let (budget, (reader, place)) =
        (listening(&Limits(None, memory).budget()?), Reader::of(source)?);
    let stream =
        listen(|| Stream::new(BufReader::new(reader), &budget).map_err(|it| failed(&place, it)))?;
    Ok(Automata { stream: Some(stream), place, is_finite: finite })
}
