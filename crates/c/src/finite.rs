//! Automata of finite words, and runs that go letter by letter.

use std::ffi::c_char;

use omegakit::{AnyAutomaton, Automaton, Error, Letter, StateId, ltl};

use crate::automata::{OmegakitAutomaton, automaton_of};
use crate::boundary::{OmegakitStatus, handing, returning, text, texts};
use crate::budget::{OmegakitBudget, budget_of};

/// Where a run is once it cannot go on. Each step from there stays there, and it is not final.
pub const OMEGAKIT_NO_STATE: u32 = 0xffff_ffff;

/// The minimal deterministic automaton of the finite words that satisfy a formula. If `strong_next`, `X` is read as
/// `X[!]`, which needs a next position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_translate_finite(
    formula: *const c_char,
    strong_next: bool,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let (syntax, budget) =
                (ltl::Syntax::default().strong_next(strong_next), budget_of(budget)?);
            let formula = ltl::parse(text(formula, "formula")?, &syntax, budget)?;
            Ok(omegakit::translate_finite(&formula, budget)?.into())
        })
    }
}

/// The same states and edges as an automaton of finite words, whose final states are the accepting ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_to_finite(
    automaton: Option<&OmegakitAutomaton>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { handing(out, || Ok(automaton_of(automaton)?.to_finite()?.into())) }
}

/// Whether the words of an automaton are finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_is_finite(
    automaton: Option<&OmegakitAutomaton>,
    out: *mut bool,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, false, || Ok(automaton_of(automaton)?.is_finite())) }
}

fn plain(automaton: Option<&OmegakitAutomaton>) -> Result<&Automaton, Error> {
    match automaton_of(automaton)? {
        AnyAutomaton::Nondeterministic(plain) => Ok(plain),
        _ => {
            Err(Error::Unsupported("an alternating automaton is in several states at once".into()))
        }
    }
}

fn state_in(automaton: &Automaton, state: u32) -> Result<Option<StateId>, Error> {
    match (state, automaton.state_count()) {
        (OMEGAKIT_NO_STATE, _) => Ok(None),
        (_, count) if (state as usize) < count => Ok(Some(StateId::new(state))),
        (_, count) => Err(Error::Invalid(format!("there is no state {state} among {count}"))),
    }
}

fn number(state: Option<StateId>) -> u32 {
    state.map_or(OMEGAKIT_NO_STATE, |state| state.index() as u32)
}

/// The state in which a run starts, or `OMEGAKIT_NO_STATE`. It fails if there are several.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_initial_state(
    automaton: Option<&OmegakitAutomaton>,
    out: *mut u32,
) -> OmegakitStatus {
    let body = || {
        let mut states = plain(automaton)?.initial_states();
        match (states.next(), states.next()) {
            (first, None) => Ok(number(first)),
            _ => Err(Error::Unsupported(
                "there are several initial states; determinise the automaton first".into(),
            )),
        }
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, 0, body) }
}

/// The state that a letter leads to, or `OMEGAKIT_NO_STATE`. It fails if there are several. The `names` are the
/// propositions that hold, or the one named letter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_step(
    automaton: Option<&OmegakitAutomaton>,
    state: u32,
    names: *const *const c_char,
    count: usize,
    out: *mut u32,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        returning(out, 0, || {
            let (automaton, names) = (plain(automaton)?, texts(names, count, "names")?);
            let letter = match names[..] {
                _ if automaton.alphabet().is_propositional() => Letter::valuation(names),
                [name] => Letter::named(name),
                _ => {
                    return Err(Error::Invalid(format!("a named letter is one name, not {count}")));
                }
            };
            let Some(state) = state_in(automaton, state)? else { return Ok(OMEGAKIT_NO_STATE) };
            automaton.step(state, &letter).map(number)
        })
    }
}

/// Whether a run of an automaton of finite words may end in `state`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_is_final(
    automaton: Option<&OmegakitAutomaton>,
    state: u32,
    out: *mut bool,
) -> OmegakitStatus {
    let body = || {
        let automaton = plain(automaton)?;
        if !automaton.is_finite() {
            return Err(Error::Unsupported(
                "only an automaton of finite words has final states".into(),
            ));
        }
        Ok(state_in(automaton, state)?
            .is_some_and(|state| !automaton.state_marks(state).is_empty()))
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, false, body) }
}
