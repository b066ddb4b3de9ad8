//! Files, standard input and gzip.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use omegakit::formats::{Format, Reader};
use omegakit::{AnyAutomaton, Budget, Error, Limit};

use crate::failure::{Failure, display_name};

/// The most text that one file may unpack to.
const MOST_BYTES: usize = 1 << 31;
/// What is read between two looks at the limits: more passes them further, less costs more calls.
const CHUNK: u64 = 1 << 22;

pub type Source = Box<dyn Read + Send>;

/// An automaton with the format that it came in.
#[derive(Clone, Debug)]
pub struct Input {
    pub automaton: AnyAutomaton,
    pub format: Format,
    /// Whether it is known that no other follows it.
    pub is_last: bool,
}

impl Input {
    pub fn only(reader: Reader<'_>) -> Result<Self, Error> {
        Ok(Self { format: reader.format(), automaton: reader.single()?, is_last: true })
    }
}

/// The unpacked content of a file, and its size if that is known.
pub fn open(path: &Path) -> Result<(Source, usize), Failure> {
    let opened = || -> io::Result<(Source, usize)> {
        let (mut source, size): (Source, u64) = if path == Path::new("-") {
            (Box::new(io::stdin()), 0)
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            (Box::new(file), size)
        };
        let mut magic = Vec::new();
        source.by_ref().take(2).read_to_end(&mut magic)?;
        let is_packed = magic == [0x1f, 0x8b];
        let whole = Cursor::new(magic).chain(source);
        Ok(if is_packed {
            (Box::new(MultiGzDecoder::new(whole)), 0)
        } else {
            (Box::new(whole), size as usize)
        })
    };
    opened().map_err(|error| Failure::io(path, &error))
}

fn too_large(path: &Path) -> Failure {
    Failure::Message(format!(
        "{}: the text exceeds the limit of {} GiB",
        display_name(path),
        MOST_BYTES >> 30
    ))
}

pub fn bytes(path: &Path, budget: &Budget) -> Result<Vec<u8>, Failure> {
    bytes_within(path, budget, usize::MAX)
}

fn bytes_within(path: &Path, budget: &Budget, room: usize) -> Result<Vec<u8>, Failure> {
    let (mut source, size) = open(path)?;
    if size > MOST_BYTES {
        return Err(too_large(path));
    } else if size > room {
        return Err(Failure::Limit(Limit::Memory));
    }
    let mut bytes = Vec::with_capacity(size + 1);
    loop {
        let count = source
            .by_ref()
            .take(CHUNK)
            .read_to_end(&mut bytes)
            .map_err(|error| Failure::io(path, &error))?;
        budget.check().map_err(Failure::Limit)?;
        // No text has four NUL bytes in a row, so the reader can refuse this without the rest.
        if (count as u64) < CHUNK || bytes.ends_with(&[0; 4]) {
            return Ok(bytes);
        } else if bytes.len() > MOST_BYTES {
            return Err(too_large(path));
        } else if bytes.len() > room {
            return Err(Failure::Limit(Limit::Memory));
        }
    }
}

/// What `take` gets from the reader of a file. A text of more than `room` bytes is too much memory.
pub fn read<T>(
    path: &Path,
    room: usize,
    budget: &Budget,
    take: impl FnOnce(Reader<'_>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let bytes = bytes_within(path, budget, room)?;
    Reader::new(&bytes, budget).and_then(take).map_err(|error| Failure::in_file(path, error))
}

/// The one automaton in the `bytes` of a file.
pub fn automaton_in(path: &Path, bytes: &[u8], budget: &Budget) -> Result<Input, Failure> {
    Reader::new(bytes, budget).and_then(Input::only).map_err(|error| Failure::in_file(path, error))
}
