//! The crate against naive oracles, on seeded random inputs.

mod finite;
mod past;
mod translation;
