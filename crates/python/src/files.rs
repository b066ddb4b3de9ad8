//! Python's files as streams.

use std::io::{self, Read};
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::automaton::bytes_of;
use crate::listening::end_with;

const PIECE: usize = 1 << 16;

/// A file of text or of bytes. Its exceptions leave through [`listen`](crate::listening::listen).
pub struct Reader {
    read: Py<PyAny>,
    /// A text may have more bytes than were asked for.
    rest: io::Cursor<Vec<u8>>,
}

impl Reader {
    /// An open file, or the one at a path, which is closed with the reader. The text starts the message of an error.
    pub fn of(source: &Bound<'_, PyAny>) -> PyResult<(Self, String)> {
        let (file, place) = if source.hasattr("read")? {
            (source.clone(), String::new())
        } else {
            let path: PathBuf = source.extract()?;
            let file = source.py().import("omegakit._files")?.call_method1("Unpacked", (&path,))?;
            (file, format!("{}: ", path.display()))
        };
        let read = source.py().import("omegakit._files")?.call_method1("piecewise", (file,))?;
        Ok((Self { read: read.unbind(), rest: io::Cursor::default() }, place))
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.position() == self.rest.get_ref().len() as u64 {
            let piece = Python::attach(|py| bytes_of(&self.read.bind(py).call1((PIECE,))?));
            self.rest = io::Cursor::new(piece.map_err(|error| io::Error::other(end_with(error)))?);
        }
        self.rest.read(buffer)
    }
}
