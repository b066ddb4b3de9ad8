//! `translate` and `ltl2tgba`.

use std::path::{Path, PathBuf};

use omegakit::formats::{self, Format};
use omegakit::ltl::Syntax;
use omegakit::shape::Shape;
use omegakit::{Automaton, Error, Formula, translate};

use super::drop_in::{Style, preferring_determinism};
use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::operands::FormulaText;
use crate::session::Session;
use crate::shape::{Effort, Kind, Marks};
use crate::sink::Sink;
use crate::spot_args::Ltl2tgba;
use crate::watchdog;

/// What an error calls one of `count` formulas.
fn nth_of(index: usize, count: usize) -> PathBuf {
    if count == 1 { "FORMULA".into() } else { format!("FORMULA {}", index + 1).into() }
}

/// All formulas are read before any is translated, so a slip in the last costs no time.
fn read(
    texts: &[String],
    files: &[PathBuf],
    syntax: &Syntax,
    session: &Session,
) -> Result<Vec<Formula>, Failure> {
    let mut all = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        let text = match FormulaText::of_operand(Path::new(text), &session.budget)? {
            Some(operand) => operand,
            None => FormulaText::of_argument(text, nth_of(index, texts.len()))?,
        };
        all.push(text.parse(syntax, &session.budget)?);
    }
    for file in files {
        all.extend(
            FormulaText::of_file(file, &session.budget)?.parse_each(syntax, &session.budget)?,
        );
    }
    Ok(all)
}

pub fn run(
    texts: &[String],
    files: &[PathBuf],
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    write(&read(texts, files, &Syntax::default(), session)?, output, session)
}

/// Writes the automaton of each formula, in the shape that `output` asks for.
pub fn write(
    formulas: &[Formula],
    mut output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    if let Some(ending) = output.target().and_then(Target::lettered_ending)
        && formulas.len() > 1
        && !session.options.json
    {
        return Err(Failure::Message(format!(
            "there are several formulas, but a {ending} file can hold only one automaton"
        )));
    } else if output.target() == Some(Target::Ba) {
        output.shape = output.shape.for_ba().unwrap_or(output.shape);
    }
    let shape = output.shape.shape().unwrap_or_default();
    let mut sink = Sink::new(output, session.options.json);
    for (index, formula) in formulas.iter().enumerate() {
        let automaton = translate(formula, &shape, &session.budget)
            .map_err(|error| Failure::in_file(&nth_of(index, formulas.len()), error))?;
        sink.write(sink.spell(&automaton.into(), Format::Hoa, &session.budget)?)?;
    }
    watchdog::settle();
    sink.close().map(|()| Status::Yes)
}

pub fn ltl2tgba(options: &Ltl2tgba, session: &Session) -> Result<Status, Failure> {
    let mut texts = [&options.formula[..], &options.formulas].concat();
    if texts == ["-"] {
        texts.clear();
    }
    let files =
        if texts.is_empty() && options.file.is_empty() { &["-".into()] } else { &options.file[..] };
    let (style, mut shape) = (Style::new(options.hoaf.as_deref())?, options.shape.options()?);
    shape.acceptance = shape.acceptance.or((!shape.monitor).then_some(Kind::GeneralizedBuchi));
    // The translation has its own reductions, which already give more than Spot's highest level does.
    shape.effort = options.shape.any.then_some(Effort::Low);
    if options.spin {
        (shape.acceptance, shape.marks) = (Some(Kind::Buchi), Some(Marks::States));
    }
    let mut sink = Sink::of_stand_in(options.output.clone());
    for formula in read(&texts, files, &Syntax::default().like_spot(true), session)? {
        let formula = if options.negate { !formula } else { formula };
        let shaped = |shape: &Shape| translate(&formula, shape, &session.budget);
        let automaton =
            with_a_state(preferring_determinism(shape.shape().unwrap_or_default(), shaped)?)?;
        sink.write(
            if options.spin {
                formats::to_never_claim(&automaton)?
            } else {
                style.text(automaton.into())?
            }
            .into(),
        )?;
    }
    watchdog::settle();
    sink.close().map(|()| Status::Yes)
}

/// Spot gives even `false` an initial state, and its callers count on that.
fn with_a_state(automaton: Automaton) -> Result<Automaton, Error> {
    if automaton.state_count() > 0 {
        return Ok(automaton);
    }
    let mut builder = automaton.derive();
    let state = builder.add_state();
    builder.add_initial(state);
    builder.build()
}
