//! Automata: from text, from formulas, and to text.

use std::ffi::c_char;

use omegakit::formats::{self, Format};
use omegakit::shape::{Condition, Marks, Shape, reshape};
use omegakit::{AnyAutomaton, Error, Parity};

use crate::boundary::{OmegakitStatus, array, given, handing, owned_string, returning, text};
use crate::budget::{OmegakitBudget, budget_of};

/// An automaton. It never changes, so threads may share it.
#[derive(Debug)]
pub struct OmegakitAutomaton(AnyAutomaton);

impl<A: Into<AnyAutomaton>> From<A> for OmegakitAutomaton {
    fn from(automaton: A) -> Self {
        Self(automaton.into())
    }
}

pub(crate) fn automaton_of(automaton: Option<&OmegakitAutomaton>) -> Result<&AnyAutomaton, Error> {
    Ok(&given(automaton, "automaton")?.0)
}

/// A format: the Hanoi Omega-Automata format.
pub const OMEGAKIT_FORMAT_HOA: u32 = 0;
/// A format: RABIT's.
pub const OMEGAKIT_FORMAT_BA: u32 = 1;
/// A format: a picture for Graphviz.
pub const OMEGAKIT_FORMAT_DOT: u32 = 2;
/// A format: Mata's, for finite words.
pub const OMEGAKIT_FORMAT_MATA: u32 = 3;
/// A format: Aldebaran's `.aut`, for transition systems.
pub const OMEGAKIT_FORMAT_AUT: u32 = 4;

/// A shape is one kind of acceptance, joined by `|` with any of the flags after them. This kind is whatever is
/// cheapest.
pub const OMEGAKIT_SHAPE_ANY: u32 = 0;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_BUCHI: u32 = 1;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_GENERALIZED_BUCHI: u32 = 2;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_RABIN: u32 = 3;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_STREETT: u32 = 4;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_PARITY_MIN_EVEN: u32 = 5;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_PARITY_MIN_ODD: u32 = 6;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_PARITY_MAX_EVEN: u32 = 7;
/// A kind of acceptance.
pub const OMEGAKIT_SHAPE_PARITY_MAX_ODD: u32 = 8;
/// A flag: at most one run on each word.
pub const OMEGAKIT_SHAPE_DETERMINISTIC: u32 = 0x100;
/// A flag: at least one run on each word.
pub const OMEGAKIT_SHAPE_COMPLETE: u32 = 0x200;
/// A flag: the acceptance marks are on states.
pub const OMEGAKIT_SHAPE_MARKS_ON_STATES: u32 = 0x400;
/// A flag: a limit-deterministic Büchi automaton that is good for Markov decision processes.
pub const OMEGAKIT_SHAPE_LIMIT_DETERMINISTIC: u32 = 0x800;

fn shape_of(bits: u32) -> Result<Shape, Error> {
    let condition = match bits
        & !(OMEGAKIT_SHAPE_DETERMINISTIC
            | OMEGAKIT_SHAPE_COMPLETE
            | OMEGAKIT_SHAPE_MARKS_ON_STATES
            | OMEGAKIT_SHAPE_LIMIT_DETERMINISTIC)
    {
        OMEGAKIT_SHAPE_ANY => Condition::Any,
        OMEGAKIT_SHAPE_BUCHI => Condition::Buchi,
        OMEGAKIT_SHAPE_GENERALIZED_BUCHI => Condition::GeneralizedBuchi,
        OMEGAKIT_SHAPE_RABIN => Condition::Rabin,
        OMEGAKIT_SHAPE_STREETT => Condition::Streett,
        OMEGAKIT_SHAPE_PARITY_MIN_EVEN => Condition::Parity(Parity::MinEven),
        OMEGAKIT_SHAPE_PARITY_MIN_ODD => Condition::Parity(Parity::MinOdd),
        OMEGAKIT_SHAPE_PARITY_MAX_EVEN => Condition::Parity(Parity::MaxEven),
        OMEGAKIT_SHAPE_PARITY_MAX_ODD => Condition::Parity(Parity::MaxOdd),
        _ => return Err(Error::Invalid(format!("{bits:#x} is no shape"))),
    };
    let shape = Shape::default()
        .acceptance(condition)
        .deterministic(bits & OMEGAKIT_SHAPE_DETERMINISTIC != 0)
        .limit_deterministic(bits & OMEGAKIT_SHAPE_LIMIT_DETERMINISTIC != 0);
    let shape = shape.complete(bits & OMEGAKIT_SHAPE_COMPLETE != 0);
    Ok(if bits & OMEGAKIT_SHAPE_MARKS_ON_STATES != 0 { shape.marks(Marks::States) } else { shape })
}

/// Reads the one automaton in these bytes: HOA, `.ba`, `.aut`, `.mata`, or AIGER for the machine of a circuit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_parse(
    bytes: *const c_char,
    length: usize,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            Ok(formats::read(array(bytes.cast(), length, "bytes")?, budget_of(budget)?)?.into())
        })
    }
}

/// An automaton of this shape for an LTL formula.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_translate(
    formula: *const c_char,
    shape: u32,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        handing(out, || {
            Ok(omegakit::translate(
                &omegakit::ltl::parse(
                    text(formula, "formula")?,
                    &Default::default(),
                    budget_of(budget)?,
                )?,
                &shape_of(shape)?,
                budget_of(budget)?,
            )?
            .into())
        })
    }
}

/// An automaton of this shape with the same language.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_reshape(
    automaton: Option<&OmegakitAutomaton>,
    shape: u32,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut OmegakitAutomaton,
) -> OmegakitStatus {
    let body =
        || Ok(reshape(automaton_of(automaton)?, &shape_of(shape)?, budget_of(budget)?)?.into());
    // SAFETY: the caller's pointers are null or valid.
    unsafe { handing(out, body) }
}

/// The text of an automaton in one of the formats. Free it with `omegakit_string_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_write(
    automaton: Option<&OmegakitAutomaton>,
    format: u32,
    budget: Option<&OmegakitBudget>,
    out: *mut *mut c_char,
) -> OmegakitStatus {
    let body = || {
        let (automaton, budget) = (automaton_of(automaton)?, budget_of(budget)?);
        owned_string(match format {
            OMEGAKIT_FORMAT_HOA => formats::write(automaton, Format::Hoa, budget)?,
            OMEGAKIT_FORMAT_BA => formats::write(automaton, Format::Ba, budget)?,
            OMEGAKIT_FORMAT_MATA => formats::write(automaton, Format::Mata, budget)?,
            OMEGAKIT_FORMAT_AUT => formats::write(automaton, Format::Aldebaran, budget)?,
            OMEGAKIT_FORMAT_DOT => formats::to_dot(automaton),
            _ => return Err(Error::Invalid(format!("{format} is no format"))),
        })
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, std::ptr::null_mut(), body) }
}

/// The number of states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_state_count(
    automaton: Option<&OmegakitAutomaton>,
    out: *mut usize,
) -> OmegakitStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { returning(out, 0, || Ok(automaton_of(automaton)?.state_count())) }
}

/// Frees an automaton. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn omegakit_automaton_free(automaton: Option<Box<OmegakitAutomaton>>) {
    drop(automaton);
}
