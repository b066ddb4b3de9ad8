//! The questions about languages.

use std::path::Path;

use omegakit::inclusion::{self, Side};
use omegakit::{Automaton, Error, Lasso, Letter, StateId, accepting_run, constructions};
use omegakit::{Operand, ltl};
use serde_json::{Value, json};

use super::nondeterministic;
use super::sides::Sides;
use super::verdict::{Verdict, letter_json};
use crate::args::Search;
use crate::failure::{Failure, Status, printable};
use crate::names;
use crate::operands::{self, Pair};
use crate::replace::replace;
use crate::session::Session;
use crate::stream::Opened;

impl Search {
    fn absent(&self) -> Vec<&str> {
        names::listed(&self.absent, |_| false)
    }

    pub fn syntax(&self) -> ltl::Syntax {
        ltl::Syntax::default().names(self.absent())
    }

    pub fn config(&self, session: &Session) -> inclusion::Config {
        session.inclusion(self.engine).absent(self.absent()).weak(self.weak)
    }
}

fn config(
    search: &Search,
    operands: &[&Path],
    session: &Session,
) -> Result<inclusion::Config, Failure> {
    let Some(path) = &search.certificate else { return Ok(search.config(session)) };
    if path == Path::new("-") {
        return Err("--certificate needs a file, since standard output has the verdict".into());
    } else if let Ok(real) = path.canonicalize()
        && operands.iter().any(|operand| operand.canonicalize().is_ok_and(|it| it == real))
    {
        return Err("the certificate would overwrite an automaton that it is about".into());
    }
    Ok(search.config(session).certify(true))
}

/// Writes the certificate, if there is one. That comes before the verdict, which a failure must not leave behind.
fn save(outcome: &inclusion::Outcome, search: &Search) -> Result<(), Failure> {
    let Some(path) = &search.certificate else { return Ok(()) };
    let Some(text) = outcome.certificate() else { return crate::stale::remove_certificate(path) };
    crate::watchdog::settle();
    replace(path, text).map_err(|error| Failure::io(path, &error))
}

/// While a proof is sought the library holds a verdict, which it returns at the deadline.
fn await_proof(search: &Search) {
    if search.certificate.is_some() {
        crate::watchdog::leave_deadline_to_library();
    }
}

/// A yes whose certificate was asked for, and not found within the limits, is no success.
fn status(verdict: Status, outcome: &inclusion::Outcome, search: &Search) -> Status {
    let lacks_proof =
        outcome.holds() && search.certificate.is_some() && outcome.certificate().is_none();
    if lacks_proof { Status::Unknown } else { verdict }
}

pub fn include(
    a: &Path,
    b: &Path,
    search: &Search,
    explain: bool,
    session: &Session,
) -> Result<Status, Failure> {
    let config = config(search, &[a, b], session)?;
    let sides = Sides::read([a, b], search, usize::MAX, session)?;
    // A run and a certificate name the states of the machine.
    if let (Sides::Circuit(controller), false, None) = (&sides, explain, &search.certificate) {
        let word = controller.counterexample(&session.budget)?;
        return Verdict::unless(word.as_ref(), "included").conclude(session);
    }
    let Pair { left, right, is_finite } = sides.languages(&session.budget)?;
    await_proof(search);
    let outcome = inclusion::check(&left, &right, &config.finite(is_finite), &session.budget)?;
    session.stats(outcome.stages());
    save(&outcome, search)?;
    let mut verdict = Verdict::of(&outcome, "included");
    session.notes(outcome.notes());
    if let Some(word) = outcome.counterexample().filter(|_| explain) {
        let automaton =
            session.with_dead_ends(operands::automaton_of(left, is_finite, &session.budget)?)?;
        let automaton = nondeterministic(automaton, session)?;
        add_run(&mut verdict, &automaton, word, session)?;
    }
    Ok(status(verdict.conclude(session)?, &outcome, search))
}

fn add_run(
    verdict: &mut Verdict<'_>,
    automaton: &Automaton,
    word: &Lasso,
    session: &Session,
) -> Result<(), Failure> {
    let run = accepting_run(automaton, word, &session.budget)?
        .ok_or_else(|| Error::Internal("A rejects the counterexample".into()))?;
    let name = |state: StateId| {
        automaton.state_name(state).map_or_else(|| state.to_string(), str::to_owned)
    };
    let lines = |steps: &[(StateId, Letter)]| -> String {
        steps
            .iter()
            .map(|(state, letter)| {
                format!(
                    "  {}  reads  {}\n",
                    printable(&name(*state)),
                    printable(&letter.to_string())
                )
            })
            .collect()
    };
    let objects = |steps: &[(StateId, Letter)]| -> Value {
        steps.iter().map(|(state, letter)| json!({ "state": state.index(), "name": name(*state), "letter": letter_json(letter) })).collect()
    };
    let mut text = format!("accepting run of A:\n{}", lines(run.prefix()));
    if !word.is_finite() {
        text += &format!("then forever:\n{}", lines(run.cycle()));
    }
    verdict.add(
        &text,
        "run",
        json!({ "prefix": objects(run.prefix()), "cycle": objects(run.cycle()) }),
    );
    Ok(())
}

pub fn equiv(a: &Path, b: &Path, search: &Search, session: &Session) -> Result<Status, Failure> {
    let config = config(search, &[a, b], session)?;
    let Pair { left, right, is_finite } =
        Pair::read([a, b], &search.param, &search.syntax(), session)?;
    await_proof(search);
    let outcome = inclusion::equivalence(left, right, &config.finite(is_finite), &session.budget)?;
    session.stats(outcome.stages());
    save(&outcome, search)?;
    let mut verdict = Verdict::of(&outcome, "equivalent");
    session.notes(outcome.notes());
    if let Some(side) = outcome.accepted_by() {
        let side = if side == Side::Left { "A" } else { "B" };
        verdict.add(&format!("accepted by: {side}\n"), "accepted_by", side.into());
    }
    Ok(status(verdict.conclude(session)?, &outcome, search))
}

pub fn universal(a: &Path, search: &Search, session: &Session) -> Result<Status, Failure> {
    let config = config(search, &[a], session)?;
    let ask = |operand: Operand, is_finite: bool| {
        await_proof(search);
        let outcome =
            inclusion::universality(operand, &config.clone().finite(is_finite), &session.budget)?;
        session.stats(outcome.stages());
        save(&outcome, search)?;
        session.notes(outcome.notes());
        let verdict = Verdict::unless(outcome.counterexample(), "universal");
        Ok(status(verdict.print(session)?, &outcome, search))
    };
    // A certificate is about one automaton and a parameter about one formula, not a stream.
    if search.certificate.is_none() && search.param.is_empty() {
        return ask_each(a, &ltl::Syntax::default(), session, ask);
    }
    let (operand, is_finite) = operands::one(a, &search.param, session)?;
    ask(operand, is_finite).inspect(|_| crate::watchdog::settle())
}

/// Of a stream, the answer is yes if it is so for every automaton. `ask` also learns whether the words are finite.
fn ask_each(
    a: &Path,
    syntax: &ltl::Syntax,
    session: &Session,
    mut ask: impl FnMut(Operand, bool) -> Result<Status, Failure>,
) -> Result<Status, Failure> {
    let _ = crate::output::HAS_VERDICTS.set(());
    if let Some((formula, is_finite)) = operands::formula(a, syntax, session)? {
        // The process ends with the answer, and freeing a long formula would be a tenth of its time.
        std::mem::forget(formula.clone());
        return ask(formula.into(), is_finite).inspect(|_| crate::watchdog::settle());
    }
    let mut all = true;
    Opened::new(a, session)?.for_each(session, |input| {
        let is_finite = input.automaton.is_finite();
        ask(input.automaton.into(), is_finite).map(|answer| all &= matches!(answer, Status::Yes))
    })?;
    crate::watchdog::settle();
    Ok(all.into())
}

pub fn empty(a: &Path, session: &Session) -> Result<Status, Failure> {
    ask_each(a, &ltl::Syntax::default(), session, |operand, is_finite| {
        let word = match operand {
            Operand::Automaton(automaton) => {
                constructions::accepted_word(automaton, &session.budget)?
            }
            Operand::Formula(formula) if is_finite => {
                omegakit::finite_model(&formula, &session.budget)?
            }
            Operand::Formula(formula) => {
                let outcome = ltl::satisfy(&formula, &ltl::Config::default(), &session.budget)?;
                session.stats(outcome.stages());
                outcome.model().cloned()
            }
        };
        Verdict::unless(word.as_ref(), "empty").print(session)
    })
}

pub fn accepts(a: &Path, word: &str, session: &Session) -> Result<Status, Failure> {
    ask_each(a, &ltl::Syntax::default().names_in(word), session, |operand, is_finite| {
        let accepts = if is_finite { omegakit::accepts_finite } else { omegakit::accepts };
        let is_accepted = accepts(operand, word, &session.budget)
            .map_err(|error| Failure::in_file(Path::new("WORD"), error))?;
        Verdict::new(is_accepted, "accepted", "rejected").print(session)
    })
}
