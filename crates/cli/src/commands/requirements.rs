//! `requirements` and `monitor`.

use std::path::Path;

use omegakit::Error;
use omegakit::ltl::{Syntax, is_formula_file};
use omegakit::requirements::{Analysis, Config, Log, Monitor, Requirements};
use serde_json::{Map, Value, json};

use crate::failure::{Failure, Status};
use crate::operands::{FormulaText, require_one_standard_input};
use crate::session::Session;
use crate::{input, names, watchdog};

/// Whatever its ending is, `path` holds formulas.
fn read(path: &Path, syntax: &Syntax, session: &Session) -> Result<Requirements, Failure> {
    let text = match FormulaText::of_operand(path, &[], session)? {
        Some(text) => text,
        None => FormulaText::of_file(path, &[], session)?,
    };
    if text.specification().is_some() {
        return Err("a TLSF file has assumptions, which a list of requirements lacks; \
                    `synthesize --core` analyses it"
            .into());
    }
    let list = text.requirements(syntax, &session.budget)?;
    if list.is_empty() {
        // This is the error that says so.
        text.parse(syntax, &session.budget)?;
    }
    let requirements = Requirements::new(list).map_err(|error| Failure::in_file(path, error))?;
    Ok(requirements.finite(session.is_finite() || text.is_finite()))
}

pub fn analyze(
    file: &Path,
    [inputs, outputs]: [Option<Vec<String>>; 2],
    session: &Session,
) -> Result<Status, Failure> {
    let [inputs, outputs] =
        [&inputs, &outputs].map(|it| it.as_ref().map(|it| names::listed(it, |_| false)));
    let syntax = Syntax::default().names(inputs.iter().chain(&outputs).flatten());
    let requirements = read(file, &syntax, session)?;
    let config = outputs.into_iter().fold(Config::default(), Config::outputs);
    let config = inputs.into_iter().fold(config, Config::inputs);
    watchdog::leave_deadline_to_library();
    let analysis = requirements
        .analyze(&config, &session.budget)
        .map_err(|error| Failure::in_file(file, error))?;
    watchdog::settle();
    session.notes(analysis.notes());
    session.answer(|| analysis.to_string(), || analysis_json(&analysis))?;
    Ok(analysis.is_consistent().into())
}

fn analysis_json(analysis: &Analysis) -> Value {
    let redundant = analysis
        .redundant()
        .iter()
        .map(|it| json!({ "name": it.name(), "implied_by": it.implied_by() }));
    let vacuous = analysis
        .vacuous()
        .iter()
        .map(|it| json!({ "name": it.name(), "never": format!("{:#}", it.never()) }));
    let mut all = json!({
        "verdict": if analysis.is_consistent() { "consistent" } else { "inconsistent" },
        "conflict": analysis.conflict(),
        "example": analysis.example().map(ToString::to_string),
        "redundant": Value::from_iter(redundant),
        "vacuous": Value::from_iter(vacuous),
        "unknown": Value::from_iter(analysis.doubts().iter().map(ToString::to_string)),
    });
    if let Some(is_realizable) = analysis.is_realizable() {
        (all["realizable"], all["blamed"]) = (is_realizable.into(), analysis.blamed().into());
    }
    all
}

pub fn monitor(file: &Path, log: &Path, session: &Session) -> Result<Status, Failure> {
    require_one_standard_input([file, log])?;
    if is_formula_file(log) && !is_formula_file(file) {
        return Err("the requirements come first, and then the log".into());
    }
    let (in_log, is_live) = (|error| Failure::in_file(log, error), !log.is_file());
    let mut rows = Log::new(input::open(log)?.0);
    let requirements =
        read(file, &Syntax::default().names(rows.names().map_err(in_log)?), session)?;
    let mut monitor = requirements.monitor(&session.budget)?;
    let announce = |monitor: &Monitor| {
        let news =
            monitor.reports().iter().filter(|it| is_live && it.row() == Some(monitor.rows()));
        session.notes(&Vec::from_iter(news.map(ToString::to_string)));
    };
    session.notes(&requirements.notes());
    if !is_live {
        watchdog::leave_deadline_to_library();
    }
    let fed = rows.feed(&mut monitor, announce);
    if let Err(Error::Limit(_)) = fed {
        let found = monitor.reports().iter().filter(|it| !is_live && it.row().is_some());
        let stop = format!("the log was read up to row {}", monitor.rows());
        session.notes(&Vec::from_iter(found.map(ToString::to_string).chain([stop])));
    }
    fed.map_err(in_log)?;
    watchdog::settle();
    session.answer(|| monitor.to_string(), || monitor_json(&monitor))?;
    Ok((!monitor.is_violated()).into())
}

fn monitor_json(monitor: &Monitor) -> Value {
    let reports = monitor.reports().iter().map(|report| {
        let mut own = json!({ "name": report.name(), "verdict": report.verdict().to_string() });
        if let Some(row) = report.row() {
            let values = report.values().map(|(name, value)| (name.to_owned(), value.into()));
            (own["row"], own["values"]) = (row.into(), Map::from_iter(values).into());
        }
        own
    });
    json!({ "rows": monitor.rows(), "requirements": Value::from_iter(reports) })
}
