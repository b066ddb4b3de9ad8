//! `translate`.

use std::path::{Path, PathBuf};

use omegakit::formats::Format;
use omegakit::ltl::Syntax;
use omegakit::shape::reshape;
use omegakit::{Formula, translate, translate_finite};

use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::operands::FormulaText;
use crate::session::Session;
use crate::sink::Sink;
use crate::watchdog;

/// What an error calls one of `count` formulas.
pub fn nth_of(index: usize, count: usize) -> PathBuf {
    if count == 1 { "FORMULA".into() } else { format!("FORMULA {}", index + 1).into() }
}

/// All formulas are read before any is translated, so a slip in the last costs no time.
pub fn run(
    texts: &[String],
    files: &[PathBuf],
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let (syntax, budget) = (&Syntax::default(), &session.budget);
    let (mut sources, mut formulas) = (Vec::new(), Vec::new());
    for (index, text) in texts.iter().enumerate() {
        let text = match FormulaText::of_operand(Path::new(text), &[], session)? {
            Some(operand) => operand,
            None => FormulaText::of_argument(text, nth_of(index, texts.len()), session)?,
        };
        formulas.push(text.parse(syntax, budget)?);
        sources.push(text);
    }
    for file in files {
        let text = FormulaText::of_file(file, &[], session)?;
        formulas.extend(text.parse_each(syntax, budget)?);
        sources.push(text);
    }
    let session = &session.beside(sources.iter().any(FormulaText::is_finite));
    sources.iter().try_for_each(|text| text.require_fitting(session))?;
    write(&formulas, session.is_finite(), output, session)
}

/// Writes the automaton of each formula, in the shape that `output` asks for.
pub fn write(
    formulas: &[Formula],
    is_finite: bool,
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
    let (has_shape, shape) =
        (output.shape.shape().is_some(), output.shape.shape().unwrap_or_default());
    let mut sink = Sink::new(output, session.options.json);
    for (index, formula) in formulas.iter().enumerate() {
        let automaton = match is_finite {
            true => {
                translate_finite(formula, &session.budget).and_then(|minimal| match has_shape {
                    true => reshape(minimal, &shape, &session.budget),
                    false => Ok(minimal),
                })
            }
            false => translate(formula, &shape, &session.budget),
        }
        .map_err(|error| Failure::in_file(&nth_of(index, formulas.len()), error))?;
        sink.write(sink.spell(&automaton.into(), Format::Hoa, &session.budget)?)?;
    }
    watchdog::settle();
    sink.close().map(|()| Status::Yes)
}
