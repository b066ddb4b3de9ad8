//! New automata from old ones.

use std::ffi::c_char;

use omegakit::operations::{self, Config};
use omegakit::{Automaton, Budget, DeadEnds, Error, constructions, reduction};

use crate::automata::{OmegakitAutomaton, automaton_of};
use crate::boundary::{OmegakitStatus, handing, texts};
use crate::budget::{OmegakitBudget, budget_of};

fn plain(automaton: Option<&OmegakitAutomaton>, budget: &Budget) -> Result<Automaton, Error> {
    constructions::without_alternation(automaton_of(automaton)?, budget)
}

/// The words that both accept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_product(
    left: Option<&OmegakitAutomaton>,
    right: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(operations::product(
                &plain(left, budget)?,
                &plain(right, budget)?,
                &Config::default(),
                budget,
            )?
            .into_automaton()
            .into())
        })
    }
}

/// The words that either accepts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_union(
    left: Option<&OmegakitAutomaton>,
    right: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(operations::union(
                &plain(left, budget)?,
                &plain(right, budget)?,
                &Config::default(),
                budget,
            )?
            .into_automaton()
            .into())
        })
    }
}

/// The words that `left` accepts and `right` rejects.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_difference(
    left: Option<&OmegakitAutomaton>,
    right: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(operations::difference(
                &plain(left, budget)?,
                automaton_of(right)?,
                &Config::default(),
                budget,
            )?
            .into_automaton()
            .into())
        })
    }
}

/// A Büchi automaton, or one of finite words, for the words that it rejects.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_complement(
    automaton: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(constructions::complement(automaton_of(automaton)?, &Default::default(), budget)?
                .into())
        })
    }
}

/// A reduced deterministic parity automaton. For finite words, the minimal deterministic automaton.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_determinize(
    automaton: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(omegakit::determinize(automaton_of(automaton)?, budget)?.into_automaton().into())
        })
    }
}

/// A smaller automaton of the same kind. When the budget runs out, that is the smallest so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_reduce(
    automaton: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(reduction::reduce(automaton_of(automaton)?, &Default::default(), budget)?
                .into_automaton()
                .into())
        })
    }
}

/// `omegakit_reduce` for a transition system that needs to keep only its weak traces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_reduce_weakly(
    system: Option<&OmegakitAutomaton>,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    let body = || {
        let config = reduction::Config::default().weak(true);
        Ok(reduction::reduce(automaton_of(system)?, &config, budget_of(budget)?)?
            .into_automaton()
            .into())
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { handing(out, body) }
}

/// Hides these propositions, or erases these letters from each word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_project(
    automaton: Option<&OmegakitAutomaton>,
    hidden: *const *const c_char,
    count: usize,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            Ok(operations::project(
                &plain(automaton, budget)?,
                &texts(hidden, count, "hidden")?,
                budget,
            )?
            .into())
        })
    }
}

/// Gives each of the `old_names` the new name at its position, all at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_rename(
    automaton: Option<&OmegakitAutomaton>,
    old_names: *const *const c_char,
    new_names: *const *const c_char,
    count: usize,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let budget = budget_of(budget)?;
            let pairs = texts(old_names, count, "old_names")?.into_iter().zip(texts(
                new_names,
                count,
                "new_names",
            )?);
            Ok(operations::rename(&plain(automaton, budget)?, &Vec::from_iter(pairs), budget)?
                .into())
        })
    }
}

/// Settles what a state without successors means. If `repeat`, a run stays there for ever; otherwise there
/// is no such run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_with_dead_ends(
    automaton: Option<&OmegakitAutomaton>,
    repeat: bool,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    let body = || {
        let (budget, choice) =
            (budget_of(budget)?, if repeat { DeadEnds::Repeat } else { DeadEnds::Ignore });
        Ok(omegakit::with_dead_ends(&plain(automaton, budget)?, choice, budget)?.into())
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { handing(out, body) }
}

/// Declares names that never occur in a system, so that a formula may mention them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_with_absent(
    automaton: Option<&OmegakitAutomaton>,
    names: *const *const c_char,
    count: usize,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let system = plain(automaton, budget_of(budget)?)?;
            Ok(operations::with_absent(&system, &texts(names, count, "names")?)?.into())
        })
    }
}
