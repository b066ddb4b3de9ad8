//! `ltl2tgba`: the calls that other tools make to that program.

use std::path::Path;

use omegakit::ltl::{self, Syntax};
use omegakit::shape::Shape;
use omegakit::{Formula, formats, translate};

use super::drop_in::{preferring_determinism, refuse_json};
use super::spot_output::{Destination, Style};
use super::translate::nth_of;
use crate::failure::{Failure, Status};
use crate::session::Session;
use crate::shape::{Effort, Kind};
use crate::spot_args::{Ltl2tgba, Source};
use crate::{input, watchdog};

pub fn run(options: &Ltl2tgba, session: &Session) -> Result<Status, Failure> {
    refuse_json(session)?;
    session.require_infinite("the stand-in for ltl2tgba; use `omegakit translate`")?;
    let style = Style::new(options.hoaf.as_deref())?;
    let mut destination = Destination::new(options.output.as_deref())?;
    let mut shape = options.shape.options(&options.order)?;
    shape.acceptance = shape.acceptance.or((!shape.monitor).then_some(Kind::GeneralizedBuchi));
    // The translation has its own reductions, which already give more than Spot's highest level does.
    shape.effort = options.shape.any.then_some(Effort::Low);
    let is_claim = options.order.last_of(&["hoaf", "spin"]) == Some("spin");
    if is_claim {
        shape.acceptance = Some(Kind::Buchi);
    }
    for formula in read_formulas(&options.sources(), options.lbt_input, session)? {
        let formula = if options.negate { !formula } else { formula };
        let shaped = |shape: &Shape| translate(&formula, shape, &session.budget);
        let automaton = preferring_determinism(shape.shape().unwrap_or_default(), shaped)?;
        destination.write(match is_claim {
            true => formats::to_never_claim(&automaton)?,
            false => style.text(automaton.into())?,
        })?;
    }
    watchdog::settle();
    destination.close().map(|()| Status::Yes)
}

/// All formulas are read before any is translated, so a slip in the last costs no time.
pub fn read_formulas(
    sources: &[Source<'_>],
    is_lbt: bool,
    session: &Session,
) -> Result<Vec<Formula>, Failure> {
    let syntax = Syntax::default().like_spot(true);
    let parse = |text: &str, source: &Path| {
        let formula = match is_lbt {
            true => ltl::parse_lbt(text),
            false => ltl::parse(text, &syntax, &session.budget),
        };
        formula.map_err(|error| Failure::in_file(source, error))
    };
    let mut all = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        match *source {
            Source::Text(text) => all.push(parse(text, &nth_of(index, sources.len()))?),
            Source::File(path) => {
                let bytes = input::bytes(path, &session.budget)?;
                let text =
                    formats::decode(&bytes).map_err(|error| Failure::in_file(path, error))?;
                let lines = text.lines().flat_map(|line| line.split('\r')).enumerate();
                let is_formula = |line: &str| line.trim().starts_with(|first| first != '#');
                for (number, line) in lines.filter(|(_, line)| is_formula(line)) {
                    // The blank lines give an error its place in the file.
                    let in_place = |_| parse(&("\n".repeat(number) + line), path);
                    all.push(parse(line, path).or_else(in_place)?);
                }
            }
        }
    }
    Ok(all)
}
