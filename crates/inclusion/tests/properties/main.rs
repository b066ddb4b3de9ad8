//! The crate against naive oracles, on seeded random inputs.

mod certificates;
mod formulas;
mod inclusion;
mod portfolio;
mod spellings;
