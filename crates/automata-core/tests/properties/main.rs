//! The crate against naive oracles, on seeded random inputs.

mod editing;
mod fooling;
mod structure;
