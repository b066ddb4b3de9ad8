//! From specifications to circuits.

use std::ffi::c_char;
use std::ptr::null_mut;

use omegakit::synthesis::{Config, Form, realize};
use omegakit::{Budget, Error, Specification, formats, ltl};

use crate::boundary::{OmegakitStatus, array, owned_string, returning, text, texts};
use crate::budget::{OmegakitBudget, budget_of};

/// [`returning`] for synthesis. The verdict is a result of its own, so that no failure reads as "unrealizable".
///
/// # Safety
/// Each pointer is null or can be written.
unsafe fn realizing(
    budget: Option<&OmegakitBudget>,
    circuit: *mut *mut c_char,
    out: *mut bool,
    specification: impl FnOnce(&Budget) -> Result<Specification, Error>,
) -> OmegakitStatus {
    let give = |text: *mut c_char| {
        if !circuit.is_null() {
            // SAFETY: it is not null, and the caller vouches for the rest.
            unsafe { circuit.write(text) };
        }
    };
    give(null_mut());
    let body = || {
        let form = if circuit.is_null() { Form::Verdict } else { Form::Circuit };
        let budget = budget_of(budget)?;
        let outcome = realize(&specification(budget)?, &Config::default().form(form), budget)?;
        if let Some(controller) = outcome.circuit() {
            give(owned_string(formats::to_aiger(controller)?)?);
        }
        Ok(outcome.is_realizable())
    };
    // SAFETY: the contract is the same.
    unsafe { returning(out, false, body) }
}

/// Whether a controller can set the `outputs` so that an LTL formula holds, whatever the other names do. If
/// `moore`, it must do so before it sees the inputs of the step. Unless `circuit` is null, it gets such a
/// controller in ASCII AIGER, or null. Free that with `omegakit_string_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_synthesize(
    formula: *const c_char,
    outputs: *const *const c_char,
    count: usize,
    moore: bool,
    budget: Option<&OmegakitBudget>,
    circuit: *mut *mut c_char,
    out: *mut bool,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        realizing(budget, circuit, out, |budget| {
            let outputs = texts(outputs, count, "outputs")?;
            let syntax = ltl::Syntax::default().names(&outputs);
            let formula = ltl::parse(text(formula, "formula")?, &syntax, budget)?;
            Ok(Specification::new(formula, outputs).moore(moore))
        })
    }
}

/// The same for a formula of finite words: the controller wins as soon as the word so far satisfies it. If
/// `strong_next`, `X` is read as `X[!]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_synthesize_finite(
    formula: *const c_char,
    strong_next: bool,
    outputs: *const *const c_char,
    count: usize,
    moore: bool,
    budget: Option<&OmegakitBudget>,
    circuit: *mut *mut c_char,
    out: *mut bool,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        realizing(budget, circuit, out, |budget| {
            let outputs = texts(outputs, count, "outputs")?;
            let syntax = ltl::Syntax::default().names(&outputs).strong_next(strong_next);
            let formula = ltl::parse(text(formula, "formula")?, &syntax, budget)?;
            Ok(Specification::new(formula, outputs).moore(moore).finite(true))
        })
    }
}

/// The same for the text of a TLSF file, in which the parameters with these `names` get these `values`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_synthesize_tlsf(
    tlsf: *const c_char,
    names: *const *const c_char,
    values: *const i64,
    count: usize,
    budget: Option<&OmegakitBudget>,
    circuit: *mut *mut c_char,
    out: *mut bool,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        realizing(budget, circuit, out, |budget| {
            let values = array(values, count, "values")?.iter().copied();
            let parameters = Vec::from_iter(texts(names, count, "names")?.into_iter().zip(values));
            formats::read_tlsf(text(tlsf, "tlsf")?.as_bytes(), &parameters, budget)
        })
    }
}
