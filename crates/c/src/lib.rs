//! The C interface of omegakit. `docs/c.md` is its manual, and the header is generated from here.
//!
//! A handle arrives as `Option<&T>`, which has the layout of a pointer, so a null one is an ordinary error.
//! Only text and arrays are raw pointers.

#![allow(unsafe_code, reason = "exporting a symbol and reading a C string need it")]
#![allow(
    clippy::missing_safety_doc,
    reason = "one contract holds for all: a pointer is null or valid"
)]

mod automata;
mod boundary;
mod budget;
mod builder;
mod finite;
mod operations;
mod questions;
mod synthesis;
