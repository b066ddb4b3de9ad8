//! Questions about languages, and the words that answer them.

use std::ffi::c_char;
use std::ptr::null_mut;

use omegakit::inclusion::{self, Config};
use omegakit::{Error, Formula, Lasso, constructions};

use crate::automata::{OmegakitAutomaton, automaton_of};
use crate::boundary::{OmegakitStatus, given, owned_string, returning, text};
use crate::budget::{OmegakitBudget, budget_of};

/// An infinite word: a prefix, and a cycle that repeats for ever.
#[derive(Debug)]
pub struct OmegakitWord(Lasso);

fn handle(word: Option<&Lasso>) -> *mut OmegakitWord {
    word.map_or(null_mut(), |word| Box::into_raw(Box::new(OmegakitWord(word.clone()))))
}

/// Gives a word that `smaller` accepts and `larger` rejects, or null if it is included. Look at the status
/// first: after a failure it is null too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_included(
    smaller: Option<&OmegakitAutomaton>,
    larger: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
) -> OmegakitStatus {
    let check = || {
        inclusion::check(
            automaton_of(smaller)?,
            automaton_of(larger)?,
            &Config::default(),
            budget_of(budget)?,
        )
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(counterexample, null_mut(), || Ok(handle(check()?.counterexample()))) }
}

/// Gives a word that just one of the two accepts, or null if they are equivalent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_equivalent(
    left: Option<&OmegakitAutomaton>,
    right: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
) -> OmegakitStatus {
    let check = || {
        inclusion::equivalence(
            automaton_of(left)?,
            automaton_of(right)?,
            &Config::default(),
            budget_of(budget)?,
        )
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(counterexample, null_mut(), || Ok(handle(check()?.counterexample()))) }
}

/// Gives a word of `system` that violates an LTL formula, or null if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_satisfies(
    system: Option<&OmegakitAutomaton>,
    formula: *const c_char,
    budget: Option<&OmegakitBudget>,
    counterexample: *mut *mut OmegakitWord,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        returning(counterexample, null_mut(), || {
            let formula: Formula = text(formula, "formula")?.parse()?;
            Ok(handle(
                inclusion::check(
                    automaton_of(system)?,
                    formula,
                    &Config::default(),
                    budget_of(budget)?,
                )?
                .counterexample(),
            ))
        })
    }
}

/// Gives a word that the automaton accepts, or null if it is empty.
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

/// The number of letters in the cycle, which is at least 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_word_cycle_length(
    word: Option<&OmegakitWord>,
    out: *mut usize,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, 0, || Ok(given(word, "word")?.0.cycle().len())) }
}

/// Whether the letter at any `position`, from 0, makes the proposition `name` true, or has that name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_word_has(
    word: Option<&OmegakitWord>,
    position: usize,
    name: *const c_char,
    out: *mut bool,
) -> OmegakitStatus {
    let letter = || -> Result<_, Error> {
        let (prefix, cycle) = given(word, "word").map(|it| (it.0.prefix(), it.0.cycle()))?;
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
