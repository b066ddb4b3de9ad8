//! Logs in CSV, as spreadsheets and loggers save them.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use csv::{ByteRecord, ReaderBuilder, Trim};
use encoding_rs_io::DecodeReaderBytesBuilder;
use omegakit_automata_core::Error;
use omegakit_automata_core::internal::suggestion;
use smallvec::SmallVec;

use crate::monitor::{number_in, printable};
use crate::{Monitor, Value};

/// The header is among so many first lines that are not empty.
const MOST_TITLE_LINES: usize = 200;

/// No row is longer. A quote that is never closed would otherwise take in the whole log.
const MOST_ROW_BYTES: u64 = 1 << 22;

/// A row that is put after the last. It is missing if a quote is left open.
const END: &[u8] = b"\n\0";

/// Where they give equally many cells, the last counts. That keeps a decimal comma in a log of one column.
const SEPARATORS: [u8; 3] = [b',', b'\t', b';'];

/// A table with a column for each signal, in UTF-8 or in UTF-16 with a byte-order mark.
///
/// Its header is the first line that names all signals, and what stands above that is ignored. The header shows
/// whether commas, semicolons or tabs separate the cells. Empty rows do not count.
///
/// ```
/// use omegakit_requirements::{Budget, Log, Requirements, Syntax};
/// let budget = Budget::unlimited();
/// let mut monitor = Requirements::parse("low: G(level <= 3)", &Syntax::default(), &budget)?.monitor(&budget)?;
/// Log::new("time;level\n1;2,5\n2;3,25\n".as_bytes()).feed(&mut monitor, |_| ())?;
/// assert_eq!(monitor.reports()[0].to_string(), "low: violated at row 2, where level = 3.25");
/// # Ok::<(), omegakit_requirements::Error>(())
/// ```
pub struct Log<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    /// The first lines that are not empty, as far as they have been read.
    head: Vec<Vec<u8>>,
}

/// The place of the header among the first lines, and what it says.
struct Header {
    line: usize,
    separator: u8,
    names: Vec<String>,
}

impl fmt::Debug for Log<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Log").finish_non_exhaustive()
    }
}

fn unreadable(error: impl fmt::Display) -> Error {
    Error::Invalid(error.to_string())
}

fn reader<R: Read>(source: R, separator: u8, trim: Trim) -> csv::Reader<R> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .trim(trim)
        .from_reader(source)
}

/// A cell without its blanks. After a blank, the reader leaves the quotes too.
fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(cell)
}

fn cells(line: &[u8], separator: u8) -> Vec<String> {
    let record = reader(line, separator, Trim::All).byte_records().next().and_then(Result::ok);
    record.iter().flatten().map(|it| bare(&String::from_utf8_lossy(it)).to_owned()).collect()
}

impl<'a> Log<'a> {
    /// The log in `source`, which is read only as far as needed.
    pub fn new(source: impl Read + 'a) -> Self {
        let text =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
        Self { source: BufReader::new(Box::new(text)), head: Vec::new() }
    }

    /// The line with this `number` among the first.
    fn line(&mut self, number: usize) -> Result<Option<&[u8]>, Error> {
        while self.head.len() <= number.min(MOST_TITLE_LINES - 1) {
            let is_end = |byte: &io::Result<u8>| matches!(byte, Ok(b'\n' | b'\r'));
            let bytes = self.source.by_ref().take(MOST_ROW_BYTES).bytes().skip_while(is_end);
            let line: Vec<u8> =
                bytes.take_while(|it| !is_end(it)).collect::<Result<_, _>>().map_err(unreadable)?;
            if line.contains(&0) {
                return Err(unreadable(
                    "a NUL byte: this is not a text file; save the log as CSV in UTF-8",
                ));
            } else if line.is_empty() && self.source.fill_buf().map_err(unreadable)?.is_empty() {
                break;
            }
            self.head.push(line);
        }
        Ok(self.head.get(number).map(Vec::as_slice))
    }

    /// The texts in the cells above the first value. As [known names](crate::Syntax::names), they tell that a word
    /// such as `Fail` in a requirement is a signal.
    ///
    /// # Errors
    /// Fails if the log cannot be read.
    pub fn names(&mut self) -> Result<Vec<String>, Error> {
        let is_constant = |it: &String| {
            number_in(it).is_some()
                || ["true", "false"].iter().any(|word| it.eq_ignore_ascii_case(word))
        };
        let (mut names, mut width) = (Vec::new(), 0);
        for number in 0.. {
            let Some(line) = self.line(number)? else { break };
            let own = SEPARATORS
                .map(|it| cells(line, it))
                .into_iter()
                .max_by_key(Vec::len)
                .unwrap_or_default();
            // A row that is as wide as the line above it has values, even if they are words.
            if number > 0
                && (own.iter().any(is_constant)
                    || own.len() == width && !own.contains(&String::new()))
            {
                break;
            }
            width = own.iter().filter(|it| !it.is_empty()).count();
            names.extend(own.into_iter().filter(|it| !is_constant(it)));
        }
        Ok(names)
    }

    fn header(&mut self, signals: &[&str]) -> Result<Header, Error> {
        let found = |header: &Header| {
            signals.iter().filter(|&it| header.names.iter().any(|name| name == it)).count()
        };
        let rank = |header: &Header| (found(header), header.names.len());
        let mut best = None::<Header>;
        for number in 0.. {
            let Some(line) = self.line(number)? else { break };
            let split =
                |separator| Header { line: number, separator, names: cells(line, separator) };
            let own = SEPARATORS.map(split).into_iter().max_by_key(rank).expect("there are three");
            if found(&own) == signals.len() {
                return Ok(own);
            }
            best = best.filter(|it| rank(it) >= rank(&own)).or(Some(own));
        }
        let names = best.ok_or_else(|| unreadable("the log is empty"))?.names;
        let missing =
            Vec::from_iter(signals.iter().filter(|&it| !names.iter().any(|name| name == it)));
        let unused = names.iter().map(String::as_str).filter(|it| !signals.contains(it));
        let quoted =
            Vec::from_iter(missing.iter().map(|it| format!("`{}`", printable(it)))).join(", ");
        let hint =
            missing.iter().map(|it| suggestion(it, unused.clone())).find(|it| !it.is_empty());
        let hint = hint.unwrap_or_else(|| {
            format!("; its header seems to be: {:.200}", printable(&names.join(", ")))
        });
        Err(unreadable(format!("the log has no column {quoted}{hint}")))
    }

    /// Gives `monitor` all rows. `on_violation` sees it after each row that violates a requirement anew.
    ///
    /// # Errors
    /// Fails if a column is missing or named twice, a cell is unreadable, there is no row, or the budget of the
    /// monitor runs out.
    pub fn feed(
        mut self,
        monitor: &mut Monitor,
        mut on_violation: impl FnMut(&Monitor),
    ) -> Result<(), Error> {
        let signals = Vec::from_iter(monitor.signals());
        let Header { line, separator, names } = self.header(&signals)?;
        let column = |signal: &str| {
            let mut places = (0..names.len()).filter(|&it| names[it] == signal);
            let twice = || unreadable(format!("two columns are named `{}`", printable(signal)));
            places.next().filter(|_| places.next().is_none()).ok_or_else(twice)
        };
        let columns = signals.into_iter().map(column).collect::<Result<Vec<_>, _>>()?;
        let ahead = self.head[line + 1..].iter().flat_map(|it| it.iter().copied().chain([b'\n']));
        let source = io::Cursor::new(Vec::from_iter(ahead))
            .chain(self.source)
            .chain(END)
            .take(MOST_ROW_BYTES);
        let (mut rows, mut record, before) =
            (reader(source, separator, Trim::None), ByteRecord::new(), monitor.rows());
        while rows.read_byte_record(&mut record).map_err(unreadable)? {
            let row = monitor.rows() + 1;
            if rows.get_ref().limit() == 0 {
                return Err(unreadable(format!(
                    "row {row} is longer than 4 MiB; is a quote left open?"
                )));
            }
            if record.as_slice().ends_with(END) {
                return Err(unreadable(format!("row {row} has a quote that is never closed")));
            } else if record.as_slice() == &END[1..] {
                continue;
            }
            rows.get_mut().set_limit(MOST_ROW_BYTES);
            let is_blank = |cell: &[u8]| cell.trim_ascii().is_empty();
            if is_blank(record.as_slice()) {
                continue;
            } else if record.len() > names.len() && !record.iter().skip(names.len()).all(is_blank) {
                let (found, expected) = (record.len(), names.len());
                return Err(unreadable(format!(
                    "row {row} has {found} cells, but the header has {expected}"
                )));
            }
            let value = |&column: &usize| {
                let cell =
                    str::from_utf8(record.get(column).unwrap_or_default()).map_or("\u{fffd}", bare);
                // Between semicolons, a comma is a decimal one.
                let decimal = (separator == b';' && cell.contains(',')).then(|| number_in(cell));
                decimal.flatten().map_or(Value::Text(cell), Value::Number)
            };
            if monitor.step_in_order(&SmallVec::<[_; 32]>::from_iter(columns.iter().map(value)))? {
                on_violation(monitor);
            }
        }
        if monitor.rows() == before { Err(unreadable("the log has no rows")) } else { Ok(()) }
    }
}
