//! `translate`.

use std::path::{Path, PathBuf};

use omegakit::formats::Format;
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
fn read(texts: &[String], files: &[PathBuf], session: &Session) -> Result<Vec<Formula>, Failure> {
    let (syntax, mut all) = (&session.syntax(), Vec::new());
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
    let mut session = session.clone();
    let paths = texts.iter().map(Path::new).chain(files.iter().map(PathBuf::as_path));
    session.options.finite |= { paths }.any(omegakit::ltl::is_finite_formula_file);
    write(&read(texts, files, &session)?, output, &session)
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
        let automaton = match session.options.finite {
            true => translate_finite(formula, &session.budget),
            false => translate(formula, &shape, &session.budget),
        }
        .map_err(|error| Failure::in_file(&nth_of(index, formulas.len()), error))?;
        sink.write(sink.spell(&automaton.into(), Format::Hoa, &session.budget)?)?;
    }
    watchdog::settle();
    sink.close().map(|()| Status::Yes)
}
