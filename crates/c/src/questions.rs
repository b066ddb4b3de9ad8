//! Questions about languages, and the words that answer them.

use std::ffi::c_char;
use std::ptr::null_mut;

use omegakit::inclusion::{self, Config, Outcome};
use omegakit::{Error, Lasso, constructions, ltl};

use crate::automata::{OmegakitAutomaton, automaton_of};
use crate::boundary::{OmegakitStatus, given, owned_string, returning, text};
use crate::budget::{OmegakitBudget, budget_of};

/// A word: a prefix, and a cycle that repeats for ever. A finite word has an empty cycle.
#[derive(Debug)]
pub struct OmegakitWord(Lasso);

fn handle(word: Option<&Lasso>) -> *mut OmegakitWord {
    word.map_or(null_mut(), |word| Box::into_raw(Box::new(OmegakitWord(word.clone()))))
}

/// [`returning`] for a question. The verdict is a result of its own, so that no failure reads as a yes.
///
/// # Safety
/// Each pointer is null or can be written.
unsafe fn answering(
    counterexample: *mut *mut OmegakitWord,
    out: *mut bool,
    question: impl FnOnce() -> Result<Outcome, Error>,
) -> OmegakitStatus {
    let give = |word: Option<&Lasso>| {
        if !counterexample.is_null() {
            // SAFETY: it is not null, and the caller vouches for the rest.
            unsafe { counterexample.write(handle(word)) };
        }
    };
    give(None);
    let body = || {
        let outcome = question()?;
        give(outcome.counterexample());
        Ok(outcome.holds())
    };
    // SAFETY: the contract is the same.
    unsafe { returning(out, false, body) }
}

/// Whether `larger` accepts every word of `smaller`. Unless `counterexample` is null, it gets a word that only
/// `smaller` accepts, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_included(
    smaller: Option<&OmegakitAutomaton>,
    larger: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
    out: *mut bool,
) -> OmegakitStatus {
    let question = || {
        let (smaller, larger) = (automaton_of(smaller)?, automaton_of(larger)?);
        inclusion::check(smaller, larger, &Config::default(), budget_of(budget)?)
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { answering(counterexample, out, question) }
}

/// Whether the two accept the same words. Unless `counterexample` is null, it gets a word that just one of them
/// accepts, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_equivalent(
    left: Option<&OmegakitAutomaton>,
    right: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
    out: *mut bool,
) -> OmegakitStatus {
    let question = || {
        let (left, right) = (automaton_of(left)?, automaton_of(right)?);
        inclusion::equivalence(left, right, &Config::default(), budget_of(budget)?)
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { answering(counterexample, out, question) }
}

/// `omegakit_included` with the actions `tau` and `i` hidden. Between transition systems, a counterexample is finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_weakly_included(
    smaller: Option<&OmegakitAutomaton>,
    larger: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
    out: *mut bool,
) -> OmegakitStatus {
    let question = || {
        let (smaller, larger) = (automaton_of(smaller)?, automaton_of(larger)?);
        inclusion::check(smaller, larger, &Config::default().weak(true), budget_of(budget)?)
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { answering(counterexample, out, question) }
}

/// `omegakit_equivalent` with the actions `tau` and `i` hidden.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_weakly_equivalent(
    left: Option<&OmegakitAutomaton>,
    right: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
    out: *mut bool,
) -> OmegakitStatus {
    let question = || {
        let (left, right) = (automaton_of(left)?, automaton_of(right)?);
        inclusion::equivalence(left, right, &Config::default().weak(true), budget_of(budget)?)
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { answering(counterexample, out, question) }
}

/// Whether every word of `system` satisfies an LTL formula, which speaks of finite words if `system` does. Unless
/// `counterexample` is null, it gets a word of `system` that does not, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_satisfies(
    system: Option<&OmegakitAutomaton>,
    formula: *const c_char,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
    out: *mut bool,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        answering(counterexample, out, || {
            let (system, budget) = (automaton_of(system)?, budget_of(budget)?);
            let syntax = ltl::Syntax::default().names(system.alphabet().names());
            let formula = ltl::parse(text(formula, "formula")?, &syntax, budget)?;
            inclusion::check(system, formula, &Config::default(), budget)
        })
    }
}

/// Gives a word that the automaton accepts, or null if it is empty. After a failure it is null too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_accepted_word(
    automaton: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitWord,
) -> OmegakitStatus {
    let body = || {
        Ok(handle(
            constructions::accepted_word(automaton_of(automaton)?, budget_of(budget)?)?.as_ref(),
        ))
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, null_mut(), body) }
}

/// Whether the automaton accepts a word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_accepts(
    automaton: Option<&OmegakitAutomaton>,
    word: Option<&OmegakitWord>,
    budget: Option<&OmegakitBudget>,
    out: *mut bool,
) -> OmegakitStatus {
    let body = || {
        constructions::accepts(
            automaton_of(automaton)?,
            &given(word, "word")?.0,
            budget_of(budget)?,
        )
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, false, body) }
}

/// The text of a word, such as `a & !b; cycle{!a & b}`. Free it with `omegakit_string_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_word_text(
    word: Option<&OmegakitWord>,
    out: *mut *mut c_char,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, null_mut(), || owned_string(given(word, "word")?.0.to_string())) }
}

/// The number of letters before the cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_word_prefix_length(
    word: Option<&OmegakitWord>,
    out: *mut usize,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, 0, || Ok(given(word, "word")?.0.prefix().len())) }
}

/// The number of letters in the cycle, which is 0 only for a finite word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_word_cycle_length(
    word: Option<&OmegakitWord>,
    out: *mut usize,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, 0, || Ok(given(word, "word")?.0.cycle().len())) }
}

/// Whether the letter at any `position`, from 0, makes the proposition `name` true, or has that name.
/// It fails past the end of a finite word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_word_has(
    word: Option<&OmegakitWord>,
    position: usize,
    name: *const c_char,
    out: *mut bool,
) -> OmegakitStatus {
    let letter = || -> Result<_, Error> {
        let (prefix, cycle) = given(word, "word").map(|it| (it.0.prefix(), it.0.cycle()))?;
        if cycle.is_empty() && position >= prefix.len() {
            return Err(Error::Invalid(format!(
                "a word of {} letters has no position {position}",
                prefix.len()
            )));
        }
        Ok(prefix.get(position).unwrap_or_else(|| &cycle[(position - prefix.len()) % cycle.len()]))
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, false, || Ok(letter()?.has(text(name, "name")?))) }
}

/// Frees a word. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn omegakit_word_free(word: Option<Box<OmegakitWord>>) {
    drop(word);
}
