//! The crate against naive oracles, on seeded random inputs.

mod formulas;
mod inclusion;
mod spellings;
