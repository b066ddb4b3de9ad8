//! The crate against naive oracles, on seeded random inputs.

mod finite;
mod formulas;
mod inclusion;
mod spellings;
