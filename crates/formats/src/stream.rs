//! Automata from a reader, each as soon as it has arrived.

use std::io::{self, BufRead, ErrorKind};
use std::{error, fmt};

use encoding_rs::Decoder;
use omegakit_automata_core::{AnyAutomaton, Budget, Circuit, Error, Limit};
use omegakit_support::Charge;

use crate::read::{may_start_as_hoa, starts_as_hoa};
use crate::{Format, Reader, aiger, encoding, hoa};

/// The most text that is held at once: of one automaton, or of one line of them.
const MOST_BYTES: usize = 1 << 31;
/// The most that is decoded at once. More costs memory; less moves the rest of the text more often.
const CHUNK: usize = 1 << 16;
const END: &str = "--END--";

/// Why a [`Stream`] ended early.
#[derive(Debug)]
#[non_exhaustive]
pub enum StreamError {
    /// The reader failed, or one automaton has more than 2 GiB of text.
    Io(io::Error),
    /// The text is wrong, or the budget ran out.
    Read(Error),
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Read(error) => error.fmt(f),
        }
    }
}

impl error::Error for StreamError {}

impl From<Error> for StreamError {
    fn from(error: Error) -> Self {
        Self::Read(error)
    }
}

impl From<Limit> for StreamError {
    fn from(limit: Limit) -> Self {
        Self::Read(limit.into())
    }
}

/// Like [`Reader`], for a pipe or a file of any length. It ends at the first error.
///
/// A HOA automaton is given as soon as its `--END--` has been read, and its text is then let go.
/// The other formats have no end mark, so they are read to the end of the input.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_formats::{Format, Stream};
/// let text = "HOA: v1 Acceptance: 0 t --BODY-- --END--\n".repeat(2);
/// let stream = Stream::new(text.as_bytes(), &Budget::unlimited())?;
/// assert_eq!((stream.format(), stream.count()), (Format::Hoa, 2));
/// # Ok::<(), omegakit_formats::StreamError>(())
/// ```
pub struct Stream<R> {
    source: R,
    /// The first bytes, which tell the encoding.
    head: Vec<u8>,
    /// `None` once the source has ended.
    decoder: Option<Decoder>,
    /// What has been decoded, without the first `dropped_lines` lines.
    text: String,
    dropped_lines: usize,
    charge: Charge,
    /// Where the next automaton starts; `None` at the end.
    offset: Option<usize>,
    /// The text up to here ends with [`END`], so it may hold whole automata.
    ready: usize,
    /// Where a string or comment starts that the last [`END`] turned out to be in.
    unclosed: Option<usize>,
    /// Bytes that are no text follow `text`. The automata before them are still given.
    damage: Option<String>,
    format: Format,
    circuit: Option<Circuit>,
    budget: Budget,
}

impl<R> fmt::Debug for Stream<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("format", &self.format).finish_non_exhaustive()
    }
}

impl<R: BufRead> Stream<R> {
    /// Reads until the content tells the format. Blank text is an empty HOA stream.
    ///
    /// # Errors
    /// Fails if `source` does, the bytes are not text in a known format, or `budget` runs out.
    pub fn new(mut source: R, budget: &Budget) -> Result<Self, StreamError> {
        let head = head_of(&mut source, budget)?;
        let mut stream = Self {
            source,
            decoder: Some(encoding::of(&head).0.new_decoder_with_bom_removal()),
            head,
            text: String::new(),
            dropped_lines: 0,
            charge: Charge::new(budget),
            offset: Some(0),
            ready: 0,
            unclosed: None,
            damage: None,
            format: Format::Hoa,
            circuit: None,
            budget: budget.clone(),
        };
        if aiger::is_binary(&stream.head) {
            let circuit = aiger::read_aiger(&std::mem::take(&mut stream.head), budget)?;
            return Ok(Self { format: Format::Aiger, circuit: Some(circuit), ..stream });
        }
        stream.decode(&stream.head.clone(), false)?;
        stream.detect()?;
        Ok(stream)
    }

    /// The format of the input.
    #[must_use]
    pub fn format(&self) -> Format {
        self.format
    }

    /// As [`Reader::circuit`].
    #[must_use]
    pub fn circuit(&self) -> Option<&Circuit> {
        self.circuit.as_ref()
    }

    fn detect(&mut self) -> Result<(), StreamError> {
        let mut blank = 0;
        loop {
            let content = self.text[blank..].trim_start();
            blank = self.text.len() - content.len();
            if starts_as_hoa(content) {
                return Ok(());
            } else if !may_start_as_hoa(content) || !self.fill()? {
                break;
            }
        }
        while self.fill()? {}
        let reader = Reader::of_text(std::mem::take(&mut self.text).into(), &self.budget)?;
        self.circuit = reader.circuit().cloned();
        (self.format, self.text) = (reader.format(), reader.into_text());
        Ok(())
    }

    /// Waits for more text. Tells whether the source was still open.
    fn fill(&mut self) -> Result<bool, StreamError> {
        if let Some(cause) = &self.damage {
            return Err(encoding::damaged(&self.renumbered(), cause).into());
        } else if self.decoder.is_none() {
            return Ok(false);
        }
        self.budget.check()?;
        let chunk = match self.source.fill_buf() {
            Ok(bytes) => bytes[..bytes.len().min(CHUNK)].to_vec(),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(true),
            Err(error) => return Err(StreamError::Io(error)),
        };
        self.source.consume(chunk.len());
        self.decode(&chunk, chunk.is_empty()).map(|()| true)
    }

    fn decode(&mut self, bytes: &[u8], is_last: bool) -> Result<(), StreamError> {
        let Some(decoder) = &mut self.decoder else { return Ok(()) };
        let old = self.text.len();
        if old > MOST_BYTES {
            return Err(too_large());
        }
        let mut piece = String::new();
        self.damage = encoding::decode_part(decoder, bytes, is_last, &self.head, &mut piece).err();
        if self.text.capacity() - old < piece.len() {
            let more = piece.len().max(old / 2);
            self.charge.set(old + more)?;
            self.text.try_reserve_exact(more).map_err(|_| Limit::Memory)?;
        }
        self.text += &piece;
        let from = old.saturating_sub(END.len() - 1);
        if is_last && self.damage.is_none() {
            (self.decoder, self.ready) = (None, self.text.len());
        } else if let Some(found) =
            memchr::memmem::find_iter(&self.text.as_bytes()[from..], END).last()
        {
            self.ready = from + found + END.len();
        }
        Ok(())
    }

    /// The text with a blank line for each dropped one, so that an error has its true place.
    fn renumbered(&self) -> String {
        encoding::with_line_feeds(("\n".repeat(self.dropped_lines) + &self.text).into()).into()
    }

    /// Lets go of the whole lines before `offset`, and returns its new value.
    fn drop_lines(&mut self, offset: usize) -> usize {
        let done = &self.text.as_bytes()[..offset];
        let length = memchr::memrchr(b'\n', done).map_or(0, |last| last + 1);
        self.dropped_lines += memchr::memchr_iter(b'\n', &done[..length]).count();
        self.text.drain(..length);
        self.ready = self.ready.saturating_sub(length);
        self.unclosed = self.unclosed.map(|start| start - length);
        offset - length
    }

    fn next_hoa(&mut self, mut offset: usize) -> Result<Option<AnyAutomaton>, StreamError> {
        loop {
            if let Some((automaton, end)) = self.ready_hoa(offset)? {
                self.offset = Some(end);
                return Ok(Some(automaton));
            }
            offset = self.drop_lines(offset);
            let tried = self.ready;
            while self.ready == tried && self.decoder.is_some() {
                self.fill()?;
            }
            if self.decoder.is_none() {
                let last = self.ready_hoa(offset)?;
                self.offset = last.as_ref().map(|&(_, end)| end);
                return Ok(last.map(|(automaton, _)| automaton));
            }
        }
    }

    /// The automaton at `offset`, if all of it is there.
    fn ready_hoa(&mut self, offset: usize) -> Result<Option<(AnyAutomaton, usize)>, Error> {
        let (text, is_open) = (&self.text[..self.ready], self.decoder.is_some());
        let unclosed = |from| hoa::unclosed(text, from, &self.budget).filter(|_| is_open);
        // Going on from the last false end keeps many of them from costing a reading each.
        self.unclosed = self.unclosed.and_then(unclosed);
        if self.unclosed.is_some() {
            return Ok(None);
        }
        match hoa::read(text, offset, &self.budget) {
            Err(Error::Syntax(_)) => self.unclosed = unclosed(offset),
            read => return read,
        }
        if self.unclosed.is_some() {
            return Ok(None);
        }
        hoa::read(&self.renumbered(), self.dropped_lines + offset, &self.budget).map(|_| None)
    }
}

fn too_large() -> StreamError {
    let cause = format!("the text exceeds the limit of {} GiB", MOST_BYTES >> 30);
    StreamError::Io(io::Error::new(ErrorKind::FileTooLarge, cause))
}

/// The bytes that tell the encoding, or all of a binary circuit, which has none.
fn head_of(source: &mut impl BufRead, budget: &Budget) -> Result<Vec<u8>, StreamError> {
    let (mut head, mut charge, mut wanted) = (Vec::new(), Charge::new(budget), encoding::HEAD);
    loop {
        let mut piece = io::Read::take(&mut *source, wanted as u64);
        let count = io::Read::read_to_end(&mut piece, &mut head).map_err(StreamError::Io)?;
        if count < wanted || !aiger::may_be_binary(&head) {
            return Ok(head);
        } else if head.len() > MOST_BYTES {
            return Err(too_large());
        }
        budget.check()?;
        charge.set(head.capacity())?;
        // A pipe of HOA must not be asked for more than its first automaton has.
        wanted = head.len().min(CHUNK);
    }
}

impl<R: BufRead> Iterator for Stream<R> {
    type Item = Result<AnyAutomaton, StreamError>;

    fn next(&mut self) -> Option<Self::Item> {
        let offset = self.offset.take()?;
        if self.format == Format::Hoa {
            return self.next_hoa(offset).transpose();
        } else if let Some(circuit) = &self.circuit {
            return Some(circuit.to_automaton(&self.budget).map(Into::into).map_err(Into::into));
        }
        let text = std::mem::take(&mut self.text);
        let read = Reader::with_format(text.into(), self.format, &self.budget).next();
        self.charge = Charge::new(&self.budget);
        read.map(|read| Ok(read?))
    }
}
