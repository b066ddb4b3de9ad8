//! Automata, state by state.

use std::ffi::c_char;

use omegakit::{Alphabet, Automaton, AutomatonBuilder, StateId, formats, ltl};

use crate::automata::OmegakitAutomaton;
use crate::boundary::{OmegakitStatus, array, given, guarded, handing, returning, text, texts};

/// An automaton under construction. Only one thread at a time may use it.
#[derive(Debug)]
pub struct OmegakitBuilder {
    builder: AutomatonBuilder,
    alphabet: Alphabet,
}

/// Starts an automaton over these propositions, or these letters if `are_letters`. The acceptance condition is
/// a formula as in HOA, such as `Inf(0)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_builder_new(
    names: *const *const c_char,
    count: usize,
    are_letters: bool,
    acceptance: *const c_char,
    out: *mut *mut OmegakitBuilder,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            let names = texts(names, count, "names")?;
            let alphabet =
                if are_letters { Alphabet::letters(names) } else { Alphabet::propositions(names) }?;
            let acceptance = formats::parse_acceptance(text(acceptance, "acceptance")?)?;
            Ok(OmegakitBuilder {
                builder: Automaton::builder(alphabet.clone(), acceptance),
                alphabet,
            })
        })
    }
}

/// Adds a state in these acceptance sets, and gives its number. Numbers count from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_builder_add_state(
    builder: Option<&mut OmegakitBuilder>,
    is_initial: bool,
    marks: *const u32,
    mark_count: usize,
    out: *mut u32,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        returning(out, 0, || {
            let (builder, marks) =
                (&mut given(builder, "builder")?.builder, array(marks, mark_count, "marks")?);
            let state = builder.add_state();
            marks.iter().for_each(|&set| _ = builder.mark_state(state, set));
            if is_initial {
                builder.add_initial(state);
            }
            Ok(state.index() as u32)
        })
    }
}

/// Adds an edge in these acceptance sets. Its label is the name of a letter, or a formula without temporal
/// operators such as `a & !b`. A state or a set that does not exist is reported by `omegakit_builder_build`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_builder_add_edge(
    builder: Option<&mut OmegakitBuilder>,
    source: u32,
    label: *const c_char,
    target: u32,
    marks: *const u32,
    mark_count: usize,
) -> OmegakitStatus {
    guarded(|| {
        let OmegakitBuilder { builder, alphabet } = given(builder, "builder")?;
        // SAFETY: the caller's pointers are null or valid.
        let (label, marks) = unsafe { (text(label, "label")?, array(marks, mark_count, "marks")?) };
        let label = ltl::parse_label(label, alphabet)?.to_label(builder)?;
        builder.add_marked_edge(
            StateId::new(source),
            label,
            StateId::new(target),
            marks.iter().copied(),
        );
        Ok(())
    })
}

/// The automaton so far. The builder stays usable, and must still be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_builder_build(
    builder: Option<&OmegakitBuilder>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { handing(out, || Ok(given(builder, "builder")?.builder.clone().build()?.into())) }
}

/// Frees a builder. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn omegakit_builder_free(builder: Option<Box<OmegakitBuilder>>) {
    drop(builder);
}
