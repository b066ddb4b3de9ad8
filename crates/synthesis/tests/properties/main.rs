//! The crate against naive oracles, on seeded random inputs.

mod circuits;
mod synthesis;
