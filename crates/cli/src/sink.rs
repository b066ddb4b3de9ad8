//! Where results go, and in which format.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use omegakit::formats::{self, Format};
use omegakit::shape::reshape;
use omegakit::{AcceptanceKind, AnyAutomaton, Automaton, Budget};
use serde_json::json;

use crate::args::{Output, Target};
use crate::failure::{Failure, Status, display_name};
use crate::replace::{filled_file, replace};
use crate::shape::ShapeOptions;
use crate::{output, watchdog};

/// The text of a result, with what its reader should be warned of.
#[derive(Debug)]
pub struct Rendered {
    text: String,
    caveat: Option<String>,
}

impl From<String> for Rendered {
    fn from(text: String) -> Self {
        Self { text, caveat: None }
    }
}

/// Results go straight to standard output, or at the end to a file.
#[derive(Clone, Debug)]
pub struct Sink {
    to: Option<Target>,
    file: Option<PathBuf>,
    shape: ShapeOptions,
    json: bool,
    is_stand_in: bool,
    pending: Vec<u8>,
}

impl Sink {
    pub fn new(options: Output, json: bool) -> Self {
        let (to, file) = (options.target(), options.output.filter(|path| path != Path::new("-")));
        Self { to, file, shape: options.shape, json, is_stand_in: false, pending: Vec::new() }
    }

    /// To Spot's tools the ending of a file means nothing, and to have no result is no error.
    pub fn of_stand_in(output: Option<PathBuf>) -> Self {
        Self {
            to: None,
            is_stand_in: true,
            ..Self::new(Output { output, ..Output::default() }, false)
        }
    }

    /// The format for an automaton that came from a file in the format `input`; `None` for a picture.
    pub fn format(&self, automaton: &AnyAutomaton, input: Format) -> Option<Format> {
        match self.to {
            None => Some(input.for_result(automaton)),
            Some(Target::Hoa) => Some(Format::Hoa),
            Some(Target::Ba) => Some(Format::Ba),
            Some(Target::Aut) => Some(Format::Aldebaran),
            Some(Target::Mata) => Some(Format::Mata),
            Some(Target::Dot | Target::Aiger | Target::Aig | Target::Ltl) => None,
        }
    }

    /// `.ba` has no other acceptance, so there the conversion goes without saying.
    pub fn implies_buchi(&self, automaton: &AnyAutomaton, input: Format) -> bool {
        self.shape.shape().is_none()
            && !automaton.is_finite()
            && self.format(automaton, input) == Some(Format::Ba)
    }

    /// Gives `automaton` the shape that the options ask for.
    pub fn shaped(
        &self,
        automaton: &AnyAutomaton,
        input: Format,
        budget: &Budget,
    ) -> Result<AnyAutomaton, Failure> {
        let Some(shape) = self.shape.shape() else { return Ok(automaton.clone()) };
        // A `.ba` input gives way to HOA for a shape that needs it, and determinism may need it.
        let stays_ba = self.format(automaton, input) == Some(Format::Ba)
            && (self.to.is_some() || !self.shape.deterministic);
        let for_ba = self.shape.for_ba().filter(|_| stays_ba).and_then(|options| options.shape());
        Ok(reshape(automaton, &for_ba.unwrap_or(shape), budget)?.into())
    }

    /// Like [`render`](Self::render), for the result of an operation, whose condition may not suit `.ba`.
    pub fn render_new(
        &self,
        automaton: Automaton,
        input: Format,
        budget: &Budget,
    ) -> Result<Rendered, Failure> {
        let automaton = AnyAutomaton::from(automaton);
        if self.implies_buchi(&automaton, input) {
            let buchi = omegakit::constructions::to_buchi(automaton, budget)?;
            return self.spell(&buchi.into(), input, budget);
        }
        self.render(&automaton, input, budget)
    }

    pub fn render(
        &self,
        automaton: &AnyAutomaton,
        input: Format,
        budget: &Budget,
    ) -> Result<Rendered, Failure> {
        self.spell(&self.shaped(automaton, input, budget)?, input, budget)
    }

    /// The text of an automaton that has its shape already.
    pub fn spell(
        &self,
        automaton: &AnyAutomaton,
        input: Format,
        budget: &Budget,
    ) -> Result<Rendered, Failure> {
        if matches!(self.to, Some(Target::Aiger | Target::Aig)) {
            return Err("an automaton is no circuit; `omegakit synthesize` writes AIGER".into());
        } else if self.to == Some(Target::Ltl) {
            return Err("an automaton cannot be written as a formula".into());
        }
        let fits_ba = || matches!(automaton, AnyAutomaton::Nondeterministic(plain) if plain.is_state_based() && plain.acceptance().is(AcceptanceKind::Buchi));
        let keeps_format =
            self.shape.shape().is_none() || self.shape.for_ba().is_some() && fits_ba();
        let input = if keeps_format { input } else { Format::Hoa };
        let Some(format) = self.format(automaton, input) else {
            return Ok(self.wrap(formats::to_dot(automaton), automaton, "dot").into());
        };
        let text = formats::write(automaton, format, budget)?;
        let name = match format {
            Format::Aldebaran => "aut".to_owned(),
            other => format!("{other:?}").to_lowercase(),
        };
        Ok(Rendered { text: self.wrap(text, automaton, &name), caveat: format.caveat(automaton) })
    }

    /// With `--json`, puts the text of `automaton` in an object.
    pub fn wrap(&self, text: String, automaton: &AnyAutomaton, format: &str) -> String {
        if !self.json {
            return text;
        }
        let view = automaton.to_alternating();
        let (states, edges) = (view.state_count(), view.edge_count());
        format!(
            "{}\n",
            json!({ "format": format, "states": states, "edges": edges, "automaton": text })
        )
    }

    pub fn write(&mut self, result: Rendered) -> Result<(), Failure> {
        let _terminal = watchdog::terminal();
        self.write_while_holding_terminal(result)
    }

    pub fn write_while_holding_terminal(&mut self, result: Rendered) -> Result<(), Failure> {
        if let Some(caveat) = result.caveat {
            output::warn(format_args!("warning: {caveat}"));
        }
        if self.file.is_none() {
            return output::print(&result.text);
        }
        self.pending.extend(result.text.bytes());
        Ok(())
    }

    /// Writes the only result.
    pub fn conclude(mut self, result: impl Into<Rendered>) -> Result<Status, Failure> {
        watchdog::settle();
        self.write(result.into())?;
        self.close().map(|()| Status::Yes)
    }

    /// Writes the only result, which is no text.
    pub fn conclude_binary(mut self, bytes: Vec<u8>) -> Result<Status, Failure> {
        watchdog::settle();
        if self.file.is_none() {
            output::print_binary(&bytes)?;
        }
        self.pending = bytes;
        self.close().map(|()| Status::Yes)
    }

    /// Writes the file, if there is one. No limit may end the process meanwhile.
    pub fn close(self) -> Result<(), Failure> {
        let Some(path) = &self.file else { return Ok(()) };
        if self.pending.is_empty() && filled_file(path).is_some() {
            // With a status of success, the old content would pass for the result.
            let refusal = format!(
                "{}: there is no result to write, so the file is left as it was",
                display_name(path)
            );
            return if self.is_stand_in { Ok(()) } else { Err(Failure::Message(refusal)) };
        }
        let written = if formats::has_gzip_ending(path) && !self.is_stand_in {
            gzipped(&self.pending).and_then(|bytes| replace(path, bytes))
        } else {
            replace(path, &self.pending)
        };
        written.map_err(|error| Failure::io(path, &error))
    }
}

fn gzipped(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}
