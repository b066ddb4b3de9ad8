//! From the bytes of a file to its automaton, as `docs/formats.md` has it.

mod finite;
mod formula;
mod hoa;
mod letters;
mod mata;
mod tokens;

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use crate::Checked;
use crate::automaton::Edge;
use crate::condition::{Condition, Term};
use crate::limits::Meter;
use crate::tables::Numbering;
pub(crate) use finite::{END, add_end_marker};
pub(crate) use formula::Ltl;
pub(crate) use letters::{DEADLOCK, makes_true};

/// Of text, after unpacking.
const MOST_BYTES: usize = 1 << 31;
/// What is unpacked between two looks at the limits.
const CHUNK: u64 = 1 << 16;

/// An automaton or a formula in the terms of its own file.
#[derive(Default)]
pub(crate) struct File {
    /// Of the propositions or letters.
    pub(crate) names: Numbering<String>,
    /// The label of an edge is one of these terms, or without them the number of a letter.
    pub(crate) labels: Option<Numbering<Term<u32>>>,
    /// The names of the states, if the file has no numbers for them.
    pub(crate) states: Numbering<String>,
    pub(crate) initial: Vec<u32>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) condition: Condition,
    /// Whether its words are finite.
    pub(crate) is_finite: bool,
    /// The states that have marks of their own, with those.
    pub(crate) state_marks: Vec<(u32, u32)>,
    /// In HOA, the other states in the conjunction of each initial state and of each edge.
    pub(crate) other_initial: Vec<Vec<u32>>,
    pub(crate) other_targets: Vec<Vec<u32>>,
    /// The states of an `.aut` file in which a run ends.
    pub(crate) deadlocks: Vec<u32>,
    /// Whether it has named letters, and every state accepts.
    pub(crate) is_system: bool,
    /// Of a formula: itself and its negation among the subformulas.
    pub(crate) formula: Option<[u32; 2]>,
    pub(crate) subformulas: Numbering<Ltl>,
    /// The words of a formula that were read as operators or constants, though they could be names.
    pub(crate) keywords: Vec<String>,
}

pub(crate) fn file(bytes: &[u8], meter: &Meter<'_>) -> Checked<File> {
    meter.charge(bytes.len())?;
    let mut plain = Vec::new();
    let is_packed = bytes.starts_with(b"\x1f\x8b");
    if is_packed {
        let mut stream = MultiGzDecoder::new(bytes).take(MOST_BYTES as u64 + 1);
        let mut unpack = || stream.by_ref().take(CHUNK).read_to_end(&mut plain);
        while let count @ 1.. = unpack().map_err(|error| format!("cannot unpack it: {error}"))? {
            // The buffer doubles as it grows.
            meter.charge(2 * count)?;
        }
    }
    let bytes = if is_packed { &plain } else { bytes };
    require!(bytes.len() <= MOST_BYTES, "the limit is 2 GiB of text");

    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    // Decoding, and the change of line ends below, each make a copy.
    let copies = 2 * usize::from(encoding != UTF_8) + usize::from(!bytes.contains(&b'\n'));
    meter.charge(bytes.len().saturating_mul(copies))?;
    let text = (encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]))
        .filter(|text| !text.contains('\0'))
        .ok_or("the file is not text in UTF-8 or UTF-16")?;
    // With no line feed at all, carriage returns are the line ends, even in a quoted name.
    let text = if text.contains('\n') { text } else { text.replace('\r', "\n").into() };
    let opens = |start: &&str| text.trim_start().starts_with(start);
    match text.strip_prefix("ltl:") {
        Some(formula) => formula::read(formula, meter),
        _ if ["HOA:", "VAR_MAP:", "REALIZABLE", "/*"].iter().any(opens) => hoa::read(&text, meter),
        _ if mata::is_mata(&text) => mata::read(&text, meter),
        _ => letters::read(&text, meter),
    }
}
