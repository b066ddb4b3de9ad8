//! The crate against naive oracles, on seeded random inputs.

mod meaning;
mod rewriting;
mod syntax;
