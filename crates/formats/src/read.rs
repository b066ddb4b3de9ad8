//! Reading automata of any format.

use std::borrow::Cow;

use omegakit_automata_core::internal::syntax_error;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Circuit, Error};

use crate::{aiger, aldebaran, ba, encoding, hoa, mata};

/// A file format for automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The Hanoi Omega-Automata format, version 1.
    Hoa,
    /// RABIT's Büchi automata.
    Ba,
    /// Aldebaran `.aut` transition systems, in which every state accepts.
    Aldebaran,
    /// An AIGER circuit, ASCII or binary, which stands for its [Mealy machine](Circuit::to_automaton).
    Aiger,
    /// Mata's automata of finite words.
    Mata,
}

/// The automata of one file, in order. Only HOA can hold more than one. It ends at the first error.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_formats::{Format, Reader};
/// let text = "HOA: v1 Acceptance: 0 t --BODY-- --END--\n".repeat(2);
/// let reader = Reader::new(text.as_bytes(), &Budget::unlimited())?;
/// assert_eq!((reader.format(), reader.count()), (Format::Hoa, 2));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<'a> {
    text: Cow<'a, str>,
    format: Format,
    circuit: Option<Circuit>,
    /// Where the next automaton starts; `None` at the end.
    offset: Option<usize>,
    budget: Budget,
}

impl<'a> Reader<'a> {
    /// Decodes `bytes` and tells the format from the content. Blank text is an empty HOA stream.
    ///
    /// # Errors
    /// Fails if the bytes are in no known format, or are a wrong circuit.
    pub fn new(bytes: &'a [u8], budget: &Budget) -> Result<Self, Error> {
        if aiger::is_binary(bytes) {
            return Ok(Self::of_circuit(aiger::read_aiger(bytes, budget)?, budget));
        }
        Self::of_text(encoding::decode(bytes)?, budget)
    }

    fn of_circuit(circuit: Circuit, budget: &Budget) -> Self {
        Self { circuit: Some(circuit), ..Self::with_format("".into(), Format::Aiger, budget) }
    }

    pub(crate) fn of_text(text: Cow<'a, str>, budget: &Budget) -> Result<Self, Error> {
        if starts_as_hoa(text.trim_start()) || is_verdict_without_machine(text.trim_start()) {
            return Ok(Self::with_format(text, Format::Hoa, budget));
        }
        let text = encoding::with_every_line_end(text);
        if aiger::is_ascii(&text) {
            return Ok(Self::of_circuit(aiger::read_text(&text, budget)?, budget));
        }
        detect(&text).map(|format| Self::with_format(text, format, budget))
    }

    pub(crate) fn with_format(text: Cow<'a, str>, format: Format, budget: &Budget) -> Self {
        Self { text, format, circuit: None, offset: Some(0), budget: budget.clone() }
    }

    pub(crate) fn into_text(self) -> String {
        self.text.into_owned()
    }

    /// The format of the file.
    #[must_use]
    pub fn format(&self) -> Format {
        self.format
    }

    /// The circuit of an AIGER file. Its machine, which can be far larger, is built only when it is read.
    #[must_use]
    pub fn circuit(&self) -> Option<&Circuit> {
        self.circuit.as_ref()
    }

    /// The one automaton of the file.
    ///
    /// # Errors
    /// Fails on a syntax error, if there is not exactly one automaton, or if the budget runs out.
    pub fn single(mut self) -> Result<AnyAutomaton, Error> {
        let Some(automaton) = self.next().transpose()? else {
            return Err(syntax_error(&self.text, self.text.len(), "the file holds no automaton"));
        };
        let end = self.offset.unwrap_or_default();
        if self.next().transpose()?.is_some() {
            let start = self.text[end..].find("HOA:").map_or(end, |distance| end + distance);
            return Err(syntax_error(
                &self.text,
                start,
                "a second automaton starts here, but one is expected",
            ));
        }
        Ok(automaton)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<AnyAutomaton, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let offset = self.offset.take()?;
        match self.format {
            Format::Ba => Some(ba::read(&self.text, &self.budget).map(Into::into)),
            Format::Aldebaran => Some(aldebaran::read(&self.text, &self.budget).map(Into::into)),
            Format::Mata => Some(mata::read(&self.text, &self.budget).map(Into::into)),
            Format::Aiger => Some(self.circuit()?.to_automaton(&self.budget).map(Into::into)),
            Format::Hoa => Some(hoa::read(&self.text, offset, &self.budget).transpose()?.map(
                |(automaton, end)| {
                    self.offset = Some(end);
                    automaton
                },
            )),
        }
    }
}

const HOA_STARTS: [&str; 3] = ["HOA:", "VAR_MAP:", "/*"];

pub(crate) const REALIZABLE: &str = "REALIZABLE";
pub(crate) const UNREALIZABLE: &str = "UNREALIZABLE";

pub(crate) const FORMULA_HINT: &str =
    "a file of formulas needs the ending .ltl, or ltl:@ before its name";

pub(crate) const NEVER_CLAIM: &str =
    "this is a Spin never claim, which is not read; Spot's `autfilt` converts it to HOA";

pub(crate) fn starts_as_hoa(content: &str) -> bool {
    HOA_STARTS.iter().any(|start| after_verdicts(content).starts_with(start))
}

/// Whether more text could make `content` start as HOA does.
pub(crate) fn may_start_as_hoa(content: &str) -> bool {
    let rest = after_verdicts(content);
    HOA_STARTS.iter().chain(&[REALIZABLE, UNREALIZABLE]).any(|start| start.starts_with(rest))
}

/// `content` without the verdicts of a synthesis tool. Only what follows tells them from states of `.ba`.
fn after_verdicts(mut content: &str) -> &str {
    while let Some(rest) = content.strip_prefix(REALIZABLE).or(content.strip_prefix(UNREALIZABLE)) {
        content = rest.trim_start();
    }
    content
}

/// The reader of HOA explains these.
fn is_verdict_without_machine(content: &str) -> bool {
    let rest = after_verdicts(content);
    rest.len() < content.len() && rest.is_empty()
}

/// The format of a text that does not start as HOA does.
fn detect(text: &str) -> Result<Format, Error> {
    let mut lines = encoding::lines(text);
    let Some((offset, first)) = lines.next() else { return Ok(Format::Hoa) };
    if aldebaran::is_header(first) {
        Ok(Format::Aldebaran)
    } else if mata::is_mata(text) {
        Ok(Format::Mata)
    } else if first.starts_with("never") && !first.contains("->") && text.trim_end().ends_with('}')
    {
        Err(syntax_error(text, offset, NEVER_CLAIM))
    } else if crate::is_tlsf(text.as_bytes()) {
        Err(syntax_error(
            text,
            offset,
            "this is TLSF; to stand for its formula, the file needs the ending .tlsf",
        ))
    } else if text.contains("\n--BODY--") {
        Err(syntax_error(text, offset, "a HOA file must start with `HOA: v1`"))
    } else if first.starts_with("digraph") && text.contains('{') {
        Err(syntax_error(text, offset, "dot is written but not read"))
    } else if text.contains("->") || ba::is_bare(text) {
        Ok(Format::Ba)
    } else if first.ends_with(';') {
        Err(syntax_error(text, offset, "this looks like a game, but an automaton is expected"))
    } else {
        Err(syntax_error(
            text,
            offset,
            format!(
                "unknown format: expected `HOA: v1`, `des (`, `aag`, or .ba transitions `letter,source->target`; {FORMULA_HINT}"
            ),
        ))
    }
}

/// Reads the one automaton of a file in any [`Format`].
///
/// # Errors
/// Fails on a syntax error, if there is not exactly one automaton, or if `budget` runs out.
///
/// # Complexity
/// Linear in the text and the number of states.
///
/// ```
/// # use omegakit_automata_core::*;
/// let automaton = omegakit_formats::read(b"des (0, 1, 1)\n(0, tick, 0)", &Budget::unlimited())?;
/// assert_eq!(automaton.state_count(), 1);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn read(bytes: &[u8], budget: &Budget) -> Result<AnyAutomaton, Error> {
    Reader::new(bytes, budget)?.single()
}

/// Reads one nondeterministic automaton: [`read`] without a limit.
///
/// # Errors
/// Fails as [`read`] does, and if the automaton is alternating.
///
/// ```
/// let automaton = omegakit_formats::parse("a,p->q\nb,q->p\nq")?;
/// assert_eq!(automaton.state_count(), 2);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn parse(text: impl AsRef<[u8]>) -> Result<Automaton, Error> {
    match read(text.as_ref(), &Budget::unlimited())? {
        AnyAutomaton::Nondeterministic(automaton) => Ok(automaton),
        _ => Err(Error::Unsupported(
            "the automaton is alternating, but a nondeterministic one is expected".into(),
        )),
    }
}
